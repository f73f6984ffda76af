"""Grids of numbers with names beside them, such as times by job and machine."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from permbees.core.arrays import Floats
from permbees.reading.account import account_for
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import BLANKS
from permbees.reading.formats import InputFile
from permbees.reading.headings import has_word
from permbees.reading.table import Row
from permbees.reading.values import read_numbers

MACHINE = re.compile(
    r"(m|mc|machine|maschine|station|stage|wc|resource)[\W_]*+(\d++|(?<=[\W_])[a-z])( ?\(\w+\))?",
    re.I,
)
JOB = re.compile(r"(j|job)[\W_]*+\d++", re.IGNORECASE)
NO_TIME = BLANKS | {"x", "/", "inf", "∞"}


def is_machine_header(row: Row) -> bool:
    return sum(1 for cell in row.cells[:100] if MACHINE.fullmatch(cell)) >= 2


def is_job_header(row: Row) -> bool:
    return sum(1 for cell in row.cells[:100] if JOB.fullmatch(cell)) >= 2


class Grid(NamedTuple):
    numbers: Floats
    rows: list[Row]
    row_names: list[str] | None
    column_names: list[str] | None


def pair_named(
    files: Sequence[InputFile], first_words: str, second_words: str
) -> tuple[InputFile, InputFile] | None:
    """The one table whose name has any of the first words, and the one other with the second."""
    grids = [file for file in files if _is_grid(file)]
    firsts = [file for file in grids if has_word(file.name, first_words)]
    seconds = [file for file in grids if has_word(file.name, second_words) and file not in firsts]
    return (firsts[0], seconds[0]) if len(firsts) == len(seconds) == 1 else None


def read_grid(file: InputFile, role: str, may_be_uneven: bool = False) -> Grid:
    """Names may stand above the numbers, and beside them. A short row is filled with NaN."""
    table, top = file.table, file.table.head[0]
    header = (
        top if not all(map(is_number, top.cells)) and not _is_like(top, table.head[-1]) else None
    )
    rows = list(table.body(header, max(len(row.cells) for row in table.head)))
    width = len((header or rows[0]).cells)
    if may_be_uneven and not header:
        width = max(len(row.cells) for row in rows)
    corner = header is not None and (not top.cells[0] or has_word(top.cells[0], "job jobs id name"))
    names = int(corner or not all(is_number(row.cells[0]) for row in rows))
    roles = dict.fromkeys(range(width), role) | dict.fromkeys(range(names), "name")
    account_for(
        table, header.cells if header else [""] * width, roles, top, has_header=bool(header)
    )
    for row in rows:
        if len(row.cells) > width or (len(row.cells) < width and not may_be_uneven):
            raise table.error(row, f"there are {len(row.cells)} cells, but {width} columns")
    filled = [Row(line, cells[names:] + ["nan"] * (width - len(cells))) for line, cells in rows]
    numbers = read_numbers(table, lambda: iter(filled))[0]
    return Grid(
        numbers.reshape(len(rows), -1),
        rows,
        [row.cells[0] for row in rows] if names else None,
        header.cells[names:] if header else None,
    )


def _is_grid(file: InputFile) -> bool:
    head = file.table.head
    are_numbers = all(row.numbers >= max(1, len(row.cells) - 1) for row in head[1:])
    return len(head) > 1 and are_numbers and any(row.numbers > 1 for row in head)


def _is_like(row: Row, other: Row) -> bool:
    """Whether it too has a name and then numbers, which do not merely count the columns."""
    counts = ([str(first + at) for at in range(row.numbers)] for first in (0, 1))
    has_as_many_names = len(row.cells) - row.numbers == len(other.cells) - other.numbers
    return bool(row.cells[0]) and has_as_many_names and row.cells[1:] not in counts
