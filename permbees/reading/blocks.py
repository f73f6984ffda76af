"""A large block of plain numbers, read by NumPy in one go."""

import csv
import re
from functools import partial
from itertools import islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.reading.table import SPACE, Row, Table

CHUNK_ROWS = 50
POWERS = np.array([float(10**power) for power in range(23)])
LONG = re.compile(rb"[\d.]{17}")


def plain_block(table: Table, first: Row, labels: int) -> tuple[list[Row], Floats] | None:
    """Each row's leading cells, and the numbers after them. None if any cell needs more care."""
    if table.is_masked:
        return None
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
        chunks = (rests[at : at + CHUNK_ROWS] for at in range(0, len(rests), CHUNK_ROWS))
        return starts, np.concatenate([_numbers(chunk, separator) for chunk in chunks])
    except ValueError:
        return None


def _numbers(lines: list[str], separator: str) -> Floats:
    """NumPy reads whole numbers four times as fast, so the points are put back afterwards.

    That is exact while the digits and the power of ten each fit a float.
    """
    load = partial(np.loadtxt, delimiter=separator.strip(SPACE) or None, comments=None, ndmin=2)
    text = "\n".join([*lines, ""]).encode()
    if text.translate(None, b"0123456789.- \n" + separator.encode()) or LONG.search(text, 0, 999):
        return load(lines)
    try:
        digits = load([line.replace(".", "") for line in lines], dtype=np.int64)
    except ValueError:
        return load(lines)
    codes, decimals = np.frombuffer(text, np.uint8), np.zeros(digits.size, np.int64)
    if len(points := np.flatnonzero(codes == ord("."))):
        is_digit = (codes >= ord("0")) & (codes <= ord("9"))
        ends = np.flatnonzero(is_digit[:-1] & ~is_digit[1:] & (codes[1:] != ord(".")))
        cells = np.searchsorted(ends, points)
        if not (is_digit[points - 1] & is_digit[points + 1]).all() or not np.diff(cells).all():
            return load(lines)
        decimals[cells] = ends[cells] - points
    if not -(2**53) < digits.min() <= digits.max() < 2**53 or decimals.max() >= len(POWERS):
        return load(lines)
    return np.asarray(digits / POWERS[decimals].reshape(digits.shape))


def _decimals_are_plain(table: Table, lines: list[str]) -> bool:
    """Whether the only mark in the numbers is the one that goes with the separator."""
    usual = table.options.decimal or ("comma" if table.separator == ";" else "point")
    other = "." if usual == "comma" else ","
    return other == table.separator or not any(other in line for line in lines)
