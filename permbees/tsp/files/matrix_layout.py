"""Whether a table holds a square of costs, and where. Labels may stand above and beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.tables.decimals import read_numbers
from permbees.tables.table import Row, Table, is_number
from permbees.tsp.adapters.columns import is_matrix
from permbees.tsp.files.point_layout import is_point_header

BLANKS = frozenset(("", "-", "–", "—", "x", "X"))
MOST_TITLE_ROWS = 10
WIDEST_POINTS = 4  # a number and three coordinates
WIDEST_POINTS_WITH_TEXT = 10


@dataclass(frozen=True)
class Square:
    table: Table
    header: Row | None
    first: Row
    size: int
    has_row_labels: bool

    @cached_property
    def starts(self) -> list[Row]:
        """Each row with only its first cell. Of far too many rows, enough to know it."""
        return [Row(row.line, row.cells[:1]) for row in islice(self._rows(), 2 * self.size + 1)]

    @property
    def has_text(self) -> bool:
        cells = self.first.cells[self.has_row_labels :]
        return not all(is_number(cell) or cell in BLANKS for cell in cells)

    def costs(self) -> Floats:
        """With NaN for a blank. There must be as many rows as columns."""
        return read_numbers(self.table, self._cost_cells)[0].reshape(self.size, self.size)

    def _rows(self) -> Iterator[Row]:
        return chain([self.first], self.table.rows(after=self.first))

    def _cost_cells(self) -> Iterator[Row]:
        for row in self._rows():
            cells = row.cells[self.has_row_labels :]
            if len(cells) > self.size:
                raise self.table.error(row, f"there are {len(cells)} costs, but {self.size} cities")
            cells += [""] * (self.size - len(cells))
            yield Row(row.line, ["nan" if cell in BLANKS else cell for cell in cells])


def find_square(table: Table) -> Square | None:
    """The matrix that the table holds, or None if it should be points."""
    if square := _by_labels(table):
        return square
    if table.options.read_as == "matrix":
        if square := _by_shape(table):
            return square
        raise table.error(table.head[0], "expected rows of costs")
    if any(map(is_point_header, table.head)):
        return None
    square = _by_shape(table)
    return square if square and _holds_costs(square) else None


def _holds_costs(square: Square) -> bool:
    rows, size = len(square.starts), square.size
    if size <= WIDEST_POINTS:
        return rows == size and not square.has_text and _are_costs(square)
    # A matrix with a row too many or too few should be told so, and not be tried as points.
    may_be_points = size <= WIDEST_POINTS_WITH_TEXT and square.has_text
    return rows == size or (rows <= 2 * size and not may_be_points)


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
        cause = "this may be points or costs; say which with --read-as points or --read-as matrix"
        raise square.table.error(square.first, cause)
    return verdict


def _by_labels(table: Table) -> Square | None:
    """Headings that the rows below repeat as their labels, in any order."""
    if table.options.header is False:
        return None
    for index, header in enumerate(table.head[:MOST_TITLE_ROWS]):
        below, cells = table.head[index + 1 :], header.cells
        # The corner may be empty or have a title. A number there begins a row of costs.
        if not is_number(cells[0]) and _begin_with(below, cells[1:]):
            return Square(table, header, below[0], len(cells) - 1, has_row_labels=True)
        lacks_corner = max((len(row.cells) for row in below), default=0) == len(cells) + 1
        if lacks_corner and _begin_with(below, cells):
            return Square(table, header, below[0], len(cells), has_row_labels=True)
    return None


def _begin_with(rows: list[Row], labels: list[str]) -> bool:
    """Whether each row begins with another of the labels. Of a wide table, we see only some."""
    names = {row.cells[0].casefold() for row in rows}
    is_complete = len(rows) == len(labels) or len(labels) > WIDEST_POINTS
    return is_complete and len(names) == len(rows) > 1 and names <= set(map(str.casefold, labels))


def _by_shape(table: Table) -> Square | None:
    """Rows of about the same width that hold mostly numbers."""
    head = table.head
    widest = max(len(row.cells) for row in head[-3:])
    full = [row for row in head if len(row.cells) >= max(min(2, widest), widest - 1)]
    data = [row for row in full if row.numbers and 2 * row.numbers >= len(row.cells) - 2]
    if not data:
        return None
    has_row_labels = not is_number(data[-1].cells[0]) and not any(
        is_number(row.cells[0]) or row.cells[0] in BLANKS for row in data[1:]
    )
    size, start = widest - has_row_labels, head.index(data[0])
    if table.options.header is None:
        start += _numbers_the_columns(table, data[0], size)
    elif table.options.header:
        start = max(start, 1)
    if start == len(head):
        return None
    header = head[start - 1] if start and head[start - 1] in full else None
    return Square(table, header, head[start], size, has_row_labels)


def _numbers_the_columns(table: Table, row: Row, size: int) -> bool:
    """Whether the row counts up from 0 or 1, and the rows below make a square without it."""
    counts_up = row.cells in ([str(first + at) for at in range(size)] for first in (0, 1))
    return counts_up and sum(1 for _ in islice(table.rows(after=row), size + 1)) == size
