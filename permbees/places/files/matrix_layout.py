"""Whether a table holds a square of costs, and where. Labels may stand above and beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, takewhile

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.options import option
from permbees.places.columns import has_axes
from permbees.places.conventions import is_matrix
from permbees.reading.blocks import plain_block
from permbees.reading.cells.durations import is_time, minutes_in
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import BLANKS, is_sum
from permbees.reading.table import MAX_TITLE_ROWS, Row, Table
from permbees.reading.values import read_numbers

NULLS = frozenset(("null", "NULL", "None"))  # no edge
NO_COST = BLANKS - NULLS | {"x", "X"}
WIDEST_POINTS = 4  # a number and three coordinates
SMALLEST_BLOCK = 50


@dataclass(frozen=True)
class Square:
    table: Table
    header: Row | None
    first: Row
    size: int
    label_columns: int  # beside the costs
    name_column: int = 0  # the one of them that names the cities
    last_line: int | None = None  # if other things stand below it
    columns_after: int = 0  # to the right of the costs

    @property
    def has_row_names(self) -> bool:
        return bool(self.label_columns or self.name_column)

    def cost_cells(self, row: Row) -> list[str]:
        end = self.label_columns + self.size if self.columns_after else None
        return row.cells[self.label_columns : end]

    @cached_property
    def starts(self) -> list[Row]:
        """The rows, cut to their names. Reading stops once there are far too many."""
        rows = self._block[0] if self._block else islice(self._rows(), 2 * self.size + 1)
        return [Row(row.line, [row.cell(self.name_column)]) for row in rows]

    @property
    def has_text(self) -> bool:
        return not all(map(is_cost, self.cost_cells(self.first)))

    @cached_property
    def has_clock_times(self) -> bool:
        """Whether costs are written as 1:30 or 90 min. They are then counted in minutes."""
        return any(map(is_time, self.cost_cells(self.first)))

    @property
    def has_plain_diagonal(self) -> bool:
        """Whether the first rows have there what a table of costs would: one filler, or blanks."""
        rows = [row for row in self.table.head if row.line >= self.first.line][: self.size]
        cells = {row.cell(self.label_columns + at) for at, row in enumerate(rows)}
        return len(rows) > 2 and len(cells - NO_COST) <= 1

    @property
    def numbers_above(self) -> list[str]:
        top = self.header or self.first
        above = (row for row in self.table.head if row.line < top.line)
        return [cell for row in above if row.numbers == len(row.cells) for cell in row.cells]

    def costs(self) -> Floats:
        """A blank is NaN. There must be as many rows as columns."""
        if self._block:
            return self._block[1]
        return read_numbers(self.table, self._cost_cells)[0].reshape(self.size, self.size)

    @cached_property
    def _block(self) -> tuple[list[Row], Floats] | None:
        if self.size < SMALLEST_BLOCK or self.last_line or self.columns_after:
            return None
        block = plain_block(self.table, self.first, self.label_columns)
        return block if block and block[1].shape[1] == self.size else None

    def _rows(self) -> Iterator[Row]:
        rows = chain([self.first], self.table.rows(after=self.first))
        return takewhile(lambda row: row.line <= (self.last_line or row.line), rows)

    def _cost_cells(self) -> Iterator[Row]:
        for row in self._rows():
            cells = self.cost_cells(row)
            if len(cells) > self.size:
                raise self.table.error(row, f"there are {len(cells)} costs, but {self.size} cities")
            cells = as_minutes(self.table, row, cells) if self.has_clock_times else cells
            yield Row(row.line, as_numbers(cells + [""] * (self.size - len(cells))))


def as_minutes(table: Table, row: Row, cells: list[str]) -> list[str]:
    """Where the costs are times."""
    if strays := [cell for cell in cells if is_number(cell) and cell.strip("0.,")]:
        raise table.error(row, f"{strays[0]} is no time such as 1:30, as the other costs are")
    with table.at(row):
        return [
            f"{minutes_in(it):.6f}".rstrip("0").rstrip(".") if is_time(it) else it for it in cells
        ]


def is_cost(cell: str) -> bool:
    return is_number(cell) or cell in NO_COST or cell in NULLS or is_time(cell)


def as_numbers(cells: list[str]) -> list[str]:
    return ["nan" if cell in NO_COST else "inf" if cell in NULLS else cell for cell in cells]


def find_labelled_square(table: Table) -> Square | None:
    """Headings that the rows below repeat as their labels, in any order."""
    if table.options.header is False:
        return None
    for index, header in enumerate(table.head[:MAX_TITLE_ROWS]):
        if index and has_axes(table.head[index - 1].cells):  # what follows are points
            return None
        below, cells = table.head[index + 1 :], header.cells
        if below and (square := _among_other_cells(table, header, below[0])):
            return square
        last_line = _end_of_block(header, below)
        below = [row for row in below if row.line <= (last_line or row.line)]
        # The corner may be empty or have a title. A number there begins a row of costs.
        for columns, names in ((1, 0), (2, 1), (2, 0)):
            if not is_number(cells[0]) and _repeat(below, names, cells[columns:]):
                is_shifted = columns == 1 and all(not is_cost(row.cell(1)) for row in below)
                has_text = all(not all(map(is_cost, row.cells[columns:])) for row in below)
                if not is_shifted and not (has_text and header.numbers):
                    return Square(
                        table, header, below[0], len(cells) - columns, columns, names, last_line
                    )
        lacks_corner = max((len(row.cells) for row in below), default=0) == len(cells) + 1
        is_ragged = header.numbers and len({len(row.cells) for row in below}) > 1
        if lacks_corner and not is_ragged and _repeat(below, 0, cells):
            return Square(table, header, below[0], len(cells), 1, last_line=last_line)
    return None


def _among_other_cells(table: Table, header: Row, first: Row) -> Square | None:
    """Find a square that has remarks or its rows' names to its right, or has totals."""
    for left, names_at in ((1, 0), (0, len(first.cells) - 1)):
        if is_number(name := first.cell(names_at)) or name not in header.cells[left:]:
            continue
        end = width = max(len(header.cells), names_at + 1)
        while end > left and not _has_costs(table, header, end - 1):
            end -= 1
        if end == width and not table.ends_in_total:
            continue
        rows = islice(table.rows(after=header), width + 1)
        names = {row.line: row.cell(names_at) for row in rows}
        last_line = names.popitem()[0] - 1 if is_sum(names[max(names)]) else None
        is_square = len(names) > 2 and sorted(header.cells[left:end]) == sorted(names.values())
        if is_square and (end < width or last_line):
            return Square(table, header, first, len(names), left, names_at, last_line, width - end)
    return None


def _has_costs(table: Table, header: Row, column: int) -> bool:
    cells = (row.cell(column) for row in table.head_below(header))
    return not is_sum(header.cell(column)) and any(cell and is_cost(cell) for cell in cells)


def _end_of_block(header: Row, below: list[Row]) -> int | None:
    """The last line of a square that an empty line parts from what follows, such as workings."""
    for size in range(max(2, len(header.cells) - 2), min(len(header.cells) + 1, len(below))):
        last, following = below[size - 1], below[size]
        if following.line > last.line + 1 and following.cells[0] not in header.cells[1:]:
            return last.line
    return None


def find_square(table: Table) -> Square | None:
    """The matrix that the table holds by its shape alone."""
    square = _by_shape(table)
    if square is None or table.options.read_as == "matrix":
        return square
    counts = square.numbers_above
    if not (
        counts in ([], [str(square.size)], [str(square.size)] * 2) or square.has_plain_diagonal
    ):
        return None
    return square if _holds_costs(square) else None


def _holds_costs(square: Square) -> bool:
    rows, size = len(square.starts), square.size
    if size <= WIDEST_POINTS:
        return rows == size and not square.has_text and _are_costs(square)
    # A matrix with a row too many or too few is still claimed, so that the error can say so.
    if rows != size or square.has_text:
        return rows <= 2 * size and square.has_plain_diagonal
    return True


def _are_costs(square: Square) -> bool:
    """A square so small that only its numbers can tell it from points."""
    numbers = square.costs()
    if square.size == WIDEST_POINTS:
        is_numbered = (np.diff(numbers[:, 0]) == 1).all()
        return not (is_numbered and numbers.diagonal().any())
    if np.isnan(numbers).any() and not np.isnan(numbers.diagonal()).all():
        return False
    verdict = is_matrix(numbers)
    if verdict is None:
        cause = (
            "this may be points or costs; "
            f"say which with {option('read_as', 'points')} or {option('read_as', 'matrix')}"
        )
        raise square.table.error(square.first, cause)
    return verdict


def _repeat(rows: list[Row], column: int, labels: list[str]) -> bool:
    """Whether each row has another of the labels there. Of a wide table, we see only some."""
    names = {row.cell(column).casefold() for row in rows}
    is_complete = len(rows) == len(labels) or len(labels) > WIDEST_POINTS
    return is_complete and len(names) == len(rows) > 1 and names <= set(map(str.casefold, labels))


def _by_shape(table: Table) -> Square | None:
    """Rows of about the same width that hold mostly numbers."""
    head = table.head
    widest = max(len(row.cells) for row in head[-3:])
    full = [row for row in head if len(row.cells) >= max(min(2, widest), widest - 1)]
    data = [row for row in full if row.numbers and 2 * _filled(row) >= len(row.cells) - 2]
    if not data:
        return None
    texts = [at for at in (0, 1) if not any(is_cost(row.cell(at)) for row in data[1:] or data)]
    label_columns = max(texts, default=-1) + 1
    distinct = [at for at in texts if len({row.cell(at) for row in data}) == len(data)]
    size, start = widest - label_columns, head.index(data[0])
    if table.options.header is None:
        start += _numbers_the_columns(table, data[0], size)
    elif table.options.header:
        start = max(start, 1)
    if start == len(head) or size < 1:
        return None
    header = head[start - 1] if start and head[start - 1] in full else None
    return Square(table, header, head[start], size, label_columns, max(distinct or texts or [0]))


def _filled(row: Row) -> int:
    return row.numbers + sum(cell in NULLS for cell in row.cells)


def _numbers_the_columns(table: Table, row: Row, size: int) -> bool:
    """Whether the row counts up from 0 or 1, and the rows below make a square without it."""
    counts_up = row.cells in ([str(first + at) for at in range(size)] for first in (0, 1))
    return counts_up and sum(1 for _ in islice(table.rows(after=row), size + 1)) == size
