"""A large block of plain numbers, read by NumPy in one go."""

import csv
import re
from itertools import islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.tables.table import SPACE, Row, Table


def plain_block(table: Table, first: Row, labels: int) -> tuple[list[Row], Floats] | None:
    """Each row's leading cells, and the numbers after them. None if any cell needs more care."""
    separator = table.separator
    mark = re.escape(separator)
    cell = (
        r'\s*+(?:"[^"]*+"|[^\s"]++)\s'
        if separator == SPACE
        else rf'(?:"[^"]*+"|[^"{mark}]*+){mark}'
    )
    leading = re.compile(f"(?:{cell}){{{labels}}}")
    if table.document.is_of_cells and any(line.count('"') % 2 for line in table.lines()):
        return None
    starts, rests = [], []
    for number, line in islice(enumerate(table.lines(), start=1), first.line - 1, None):
        if not (line := line.rstrip(separator + " \t\n")):
            continue
        if line.lstrip().startswith("#") or not (names := leading.match(line)):
            return None
        reader = csv.reader(
            [" ".join(names[0].split()) if separator == SPACE else names[0]], delimiter=separator
        )
        starts.append(Row(number, [name.strip() for name in next(reader)[:labels]]))
        rests.append(line[names.end() :])
    if not all(rests) or not _decimals_are_plain(table, rests):
        return None
    if separator != ",":
        rests = [rest.replace(",", ".") for rest in rests]
    try:
        delimiter = None if separator == SPACE else separator
        return starts, np.loadtxt(rests, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None


def _decimals_are_plain(table: Table, lines: list[str]) -> bool:
    """Whether the only mark in the numbers is the one that goes with the separator."""
    usual = table.options.decimal or ("comma" if table.separator == ";" else "point")
    other = "." if usual == "comma" else ","
    return other == table.separator or not any(other in line for line in lines)
