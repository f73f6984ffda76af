"""Square tables of costs, with labels above, beside, both or neither."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.formats.table import Row, Table, is_number
from permbees.formats.table_headers import as_names
from permbees.formats.table_layout import is_point_header
from permbees.formats.table_numbers import read_numbers
from permbees.formats.text import quoted
from permbees.tsp.columns import is_matrix
from permbees.tsp.problem import TSP
from permbees.tsp.validation import LARGEST_MAGNITUDE, MOST_CITIES_IN_A_MATRIX

BLANKS = ("", "-", "–", "—", "x", "X")
MOST_TITLE_ROWS = 10
WIDEST_POINTS = 4  # a number and three coordinates


@dataclass(frozen=True)
class Square:
    header: Row | None
    first: Row
    size: int
    has_row_labels: bool

    def rows(self, table: Table) -> Iterator[Row]:
        return chain([self.first], table.rows(after=self.first))

    def costs(self, table: Table) -> Iterator[Row]:
        """Each row's cells for costs, with nan for a blank."""
        for row in self.rows(table):
            cells = row.cells[self.has_row_labels :]
            if len(cells) > self.size:
                raise table.error(row, f"there are {len(cells)} costs, but {self.size} cities")
            cells += [""] * (self.size - len(cells))
            yield Row(row.line, ["nan" if cell in BLANKS else cell for cell in cells])


def find_square(table: Table) -> Square | None:
    """The matrix that the table holds, or None if it should be points."""
    forced = table.options.read_as == "matrix"
    if square := _labelled_both_ways(table):
        return square
    if not forced and any(map(is_point_header, table.head)):
        return None
    square = _by_shape(table)
    if forced or square is None:
        if forced and square is None:
            raise table.error(table.head[0], "expected rows of costs")
        return square
    rows = sum(1 for _ in islice(square.rows(table), 2 * square.size + 1))
    if square.size > WIDEST_POINTS:  # a damaged matrix should be told so
        is_near = rows <= 2 * square.size and not _has_text(square)
        return square if rows == square.size or is_near else None
    if rows != square.size or _has_text(square):
        return None
    numbers = read_numbers(table, lambda: square.costs(table))[0].reshape(rows, rows)
    if rows == WIDEST_POINTS:
        return None if (np.diff(numbers[:, 0]) == 1).all() and numbers.diagonal().any() else square
    if np.isnan(numbers).any() and not np.isnan(numbers.diagonal()).all():
        return None
    if (verdict := is_matrix(numbers)) is None:
        cause = "this may be points or costs; say which with --read-as points or --read-as matrix"
        raise table.error(square.first, cause)
    return square if verdict else None


def parse_matrix(table: Table, square: Square) -> TSP:
    size = square.size
    if size > MOST_CITIES_IN_A_MATRIX:
        cause = f"a matrix may have {MOST_CITIES_IN_A_MATRIX:,} cities, not {size:,}"
        raise table.error(square.first, cause)
    starts = [Row(row.line, row.cells[:1]) for row in islice(square.rows(table), 2 * size + 1)]
    if len(starts) != size:
        cause = f"a matrix of {size} columns needs {size} rows, not {len(starts)}"
        advice = "; if these are points, name the coordinates with --columns"
        raise table.error(starts[min(size, len(starts) - 1)], cause + advice)
    costs = read_numbers(table, lambda: square.costs(table))[0].reshape(size, size)
    labels, columns = _labels(table, square, starts)
    costs = _completed(costs if columns is None else costs[:, columns])
    for row, column in np.argwhere(~(costs >= -LARGEST_MAGNITUDE))[:1]:
        cause = f"the cost from {labels[row]} to {labels[column]} is missing or unusable"
        raise table.error(starts[row], cause + "; write inf to forbid an edge")
    return TSP.from_matrix(costs, labels=labels, name=table.document.stem)


def _labelled_both_ways(table: Table) -> Square | None:
    """Headings that the rows below repeat as their labels, in any order."""
    head = table.head
    for index, header in enumerate(head[: 0 if table.options.header is False else MOST_TITLE_ROWS]):
        below = head[index + 1 :]
        names = {row.cells[0].casefold() for row in below}
        # The corner may have a title, be empty, or be left out.
        for labels in (header.cells[1:], header.cells):
            is_bare = labels is not header.cells and is_number(header.cells[0])
            fits = (
                len(names) == len(below) > 1
                and names <= set(map(str.casefold, labels))
                and not is_bare
            )
            if fits and (len(below) == len(labels) or len(labels) > WIDEST_POINTS):
                widest = max(len(row.cells) for row in below)
                if labels is not header.cells or widest == len(labels) + 1:
                    return Square(header, below[0], len(labels), has_row_labels=True)
    return None


def _by_shape(table: Table) -> Square | None:
    head = table.head
    widest = max(len(row.cells) for row in head[-3:])
    full = [row for row in head if len(row.cells) >= max(min(2, widest), widest - 1)]
    data = [row for row in full if row.numbers and 2 * row.numbers >= len(row.cells) - 2]
    if not data:
        return None
    has_row_labels = not any(is_number(row.cells[0]) or row.cells[0] in BLANKS for row in data[1:])
    has_row_labels &= not is_number(data[-1].cells[0])
    size, start = widest - has_row_labels, head.index(data[0])
    is_numbering = data[0].cells in ([str(at + first) for at in range(size)] for first in (0, 1))
    is_one_too_many = is_numbering and sum(1 for _ in islice(table.rows(data[0]), size + 1)) == size
    if (table.options.header is None and is_one_too_many) or (table.options.header and not start):
        start += 1
    header = head[start - 1] if start and head[start - 1] in full else None
    return Square(header, head[start], size, has_row_labels) if start < len(head) else None


def _has_text(square: Square) -> bool:
    cells = square.first.cells[square.has_row_labels :]
    return square.size <= 10 and not all(is_number(cell) or cell in BLANKS for cell in cells)


def _labels(
    table: Table, square: Square, starts: list[Row]
) -> tuple[Sequence[Hashable], list[int] | None]:
    """The labels in the order of the rows, and the column of each if that may differ."""
    above = square.header.cells[-square.size :] if square.header else []
    names = [row.cells[0] for row in starts] if square.has_row_labels else above
    if not names:
        return range(1, square.size + 1), None
    top, column_of = square.header or square.first, {name: at for at, name in enumerate(above)}
    folded = {name.casefold(): at for at, name in enumerate(above)}
    if len(folded) == len(above) == len({name.casefold() for name in names}):
        column_of = {name: folded[name.casefold()] for name in names if name.casefold() in folded}
    if len(names) != square.size:
        raise table.error(top, f"there are {len(names)} headings, but {square.size} cities")
    seen = set()
    for name, row in zip(names, starts, strict=True):
        if name in seen or (above and name not in column_of):
            fault = "is given to two cities" if name in seen else "has no column"
            raise table.error(row if square.has_row_labels else top, f"{quoted(name)} {fault}")
        seen.add(name)
    return as_names(names), [
        column_of[name] for name in names
    ] if above and above != names else None


def _completed(costs: Floats) -> Floats:
    """A table of distances often leaves one half empty."""
    np.fill_diagonal(costs, 0.0)
    is_blank = np.isnan(costs)
    half = len(costs) * (len(costs) - 1) // 2
    if is_blank.sum() == half and half in (np.triu(is_blank).sum(), np.tril(is_blank).sum()):
        return np.where(is_blank, costs.T, costs)
    return costs
