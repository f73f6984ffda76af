"""The numbers in a table's cells. One way of writing decimals must fit the whole file."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from permbees.core.arrays import Floats
from permbees.tables.document import quoted
from permbees.tables.numbers import NUMBER
from permbees.tables.table import Row, Table

Cells = Callable[[], Iterator[Row]]  # each call gives the rows afresh, with number cells only

MARKS = {"point": ".", "comma": ","}
OTHER_MARK = {".": ",", ",": "."}
GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9]\d{{0,2}}([{other}'’ \u00a0\u202f]\d{{3}})+([{mark}]\d*)?")
    for mark, other in OTHER_MARK.items()
}
SPELLINGS = str.maketrans({"−": "-", "∞": "inf"})


def read_numbers(table: Table, cells: Cells) -> tuple[Floats, str]:
    """All the numbers end to end, and the decimal mark that they use."""
    mark = MARKS[table.options.decimal] if table.options.decimal else _decimal_mark(table, cells)

    def numbers(row: Row) -> list[float]:
        joined = "".join(row.cells)
        if OTHER_MARK[mark] not in joined and "_" not in joined and joined.isascii():
            try:
                return [float(cell.replace(",", ".")) for cell in row.cells]
            except ValueError:
                pass
        return [_number(table, row, cell, mark) for cell in row.cells]

    return np.fromiter(chain.from_iterable(map(numbers, cells())), np.float64), mark


def _number(table: Table, row: Row, cell: str, mark: str) -> float:
    text = re.sub(rf"[^\d{mark}+−-]", "", cell) if GROUPED[mark].fullmatch(cell) else cell
    is_mixed = OTHER_MARK[mark] in text
    text = text.replace(mark, ".").translate(SPELLINGS)
    if is_mixed or not NUMBER.fullmatch(text):
        if not cell:
            raise table.error(row, "a number is missing")
        style = "a decimal point" if mark == "." else "a decimal comma"
        advice = f" with {style}, as the file is read (see --decimal)" if is_mixed else ""
        raise table.error(row, f"{quoted(cell)} is not a number{advice}")
    return float(text)


def _decimal_mark(table: Table, cells: Cells) -> str:
    """The first cell that can be read only one way decides. 1,234 and 1.234 can be read both."""
    text = table.document.text
    if table.separator != ";" and ("," not in text or (table.separator == "," and '"' not in text)):
        return "."
    doubtful: dict[str, tuple[Row, str]] = {}
    has_unmarked = False
    for row in cells():
        for cell in row.cells:
            mark = max(".,", key=cell.rfind)
            if mark not in cell:
                has_unmarked = True
            elif not GROUPED[OTHER_MARK[mark]].fullmatch(cell):
                return mark
            elif cell.count(mark) > 1:
                return OTHER_MARK[mark]
            else:
                doubtful.setdefault(mark, (row, cell))
    # Semicolons go with decimal commas. Numbers that all end in three digits have three decimals.
    usual = "," if table.separator == ";" else "."
    for mark, (row, cell) in doubtful.items():
        if mark != usual and (has_unmarked or len(doubtful) > 1 or table.separator == ","):
            cause = f"{quoted(cell)} may have decimals or thousands; "
            raise table.error(row, cause + "say which with --decimal point or --decimal comma")
    return next(iter(doubtful), ".")
