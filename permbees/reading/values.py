"""The values in a table's cells. One way of writing decimals must fit the whole file."""

import math
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.reading.cells.durations import CLOCK, Span, parts_of, span_in
from permbees.reading.cells.numbers import GROUPED, OTHER_MARK, number_in
from permbees.reading.table import Row, Table

Cells = Callable[[], Iterator[Row]]  # each call gives the rows afresh, with number cells only

MARKS = {"point": ".", "comma": ","}


def read_numbers(table: Table, cells: Cells) -> tuple[Floats, str]:
    """All the numbers end to end, and the decimal mark that they use."""
    mark = decimal_mark(table, cells)

    def numbers(row: Row) -> list[float]:
        joined = "".join(row.cells)
        if OTHER_MARK[mark] not in joined and "_" not in joined and joined.isascii():
            try:
                return [float(cell.replace(",", ".")) for cell in row.cells]
            except ValueError:
                pass
        with table.at(row):
            return [number_in(cell, mark) for cell in row.cells]

    return np.fromiter(chain.from_iterable(map(numbers, cells())), np.float64), mark


def decimal_mark(table: Table, cells: Cells) -> str:
    """The first cell that can be read only one way decides. 1,234 and 1.234 can be read both."""
    if table.options.decimal:
        return MARKS[table.options.decimal]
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
            raise table.error(
                row,
                cause
                + f"say which with {option('decimal', 'point')} or {option('decimal', 'comma')}",
            )
    return next(iter(doubtful), ".")


def read_spans(
    table: Table, cells: Sequence[tuple[Row, str, str | None]], endless: bool = False
) -> list[Span]:
    """Each cell comes with its row, and with the unit that holds unless it has its own."""
    rows: dict[tuple[str, str | None], Row] = {}
    for row, cell, unit in cells:
        rows.setdefault((cell, unit), row)

    def numbers() -> Iterator[Row]:
        for (cell, _), row in rows.items():
            with table.at(row):
                yield Row(row.line, [number for number, _ in parts_of(cell)])

    mark, spans = decimal_mark(table, numbers), {}
    for (cell, unit), row in rows.items():
        with table.at(row):
            span = spans[cell, unit] = span_in(cell, unit, "." if CLOCK.fullmatch(cell) else mark)
        if not (math.isfinite(span.amount) or (endless and span.amount > 0)):
            raise table.error(row, f"a time cannot be {span.amount}")
    return [spans[cell, unit] for _, cell, unit in cells]


def check_spelt_alike(table: Table, names: Iterable[tuple[Row, Hashable, str]]) -> None:
    """Refuse a name spelt in two ways within one scope, which would make two things of one."""
    first_seen: dict[tuple[Hashable, str], tuple[Row, str]] = {}
    for row, scope, name in names:
        letters = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        earlier_row, earlier = first_seen.setdefault((scope, letters), (row, name))
        if name != earlier:
            raise table.error(
                row,
                f"{name!a} is nearly {earlier!a} of {table.document.at(earlier_row.line)}; "
                "spell them alike, or give them names that differ more",
            )
