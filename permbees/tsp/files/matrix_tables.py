"""Square tables of costs."""

from collections.abc import Hashable, Sequence

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.tables.names import as_names
from permbees.tables.text import quoted
from permbees.tsp.files.matrix_layout import Square
from permbees.tsp.model.validation import LARGEST_MAGNITUDE, check_matrix_size
from permbees.tsp.problem import TSP


def parse_matrix(square: Square) -> TSP:
    _check_shape(square)
    costs = square.costs()
    labels: Sequence[Hashable] = range(1, square.size + 1)
    if square.header or square.has_row_labels:
        names = _names(square)
        labels = as_names(names)
        if square.header and names != _headings(square):
            costs = costs[:, _columns_of(names, square)]
    costs = _completed(costs)
    is_unusable = ~(costs >= -LARGEST_MAGNITUDE)
    if is_unusable.any():
        row, column = np.argwhere(is_unusable)[0]
        cause = f"the cost from {labels[row]} to {labels[column]} is missing or unusable"
        raise square.table.error(square.starts[row], cause + "; write inf to forbid an edge")
    return TSP.from_matrix(costs, labels=labels, name=square.table.document.stem)


def _check_shape(square: Square) -> None:
    table, size = square.table, square.size
    try:
        check_matrix_size(size)
    except InputError as error:
        raise table.error(square.first, str(error)) from None
    rows = len(square.starts)
    if rows != size:
        cause = f"a matrix of {size} columns needs {size} rows, not {rows}"
        advice = "; if these are points, name the coordinates with --columns"
        raise table.error(square.starts[min(size, rows - 1)], cause + advice)


def _headings(square: Square) -> list[str]:
    return square.header.cells[-square.size :] if square.header else []


def _names(square: Square) -> list[str]:
    """The cities' names in the order of the rows."""
    table, top = square.table, square.header or square.first
    names = [row.cells[0] for row in square.starts] if square.has_row_labels else _headings(square)
    if len(names) != square.size:
        raise table.error(top, f"there are {len(names)} headings, but {square.size} cities")
    seen = set()
    for name, row in zip(names, square.starts, strict=True):
        if name in seen:
            place = row if square.has_row_labels else top
            raise table.error(place, f"{quoted(name)} is given to two cities")
        seen.add(name)
    return names


def _columns_of(names: list[str], square: Square) -> list[int]:
    """Letter case does not count, unless it alone tells two cities apart."""
    headings = _headings(square)
    case_matters = any(len(set(map(str.casefold, each))) < len(each) for each in (names, headings))
    spelling = str.strip if case_matters else str.casefold
    column_of = {spelling(heading): column for column, heading in enumerate(headings)}
    for name, row in zip(names, square.starts, strict=True):
        if spelling(name) not in column_of:
            raise square.table.error(row, f"{quoted(name)} has no column")
    return [column_of[spelling(name)] for name in names]


def _completed(costs: Floats) -> Floats:
    """A table of distances often leaves one half empty."""
    np.fill_diagonal(costs, 0.0)
    is_blank = np.isnan(costs)
    half = len(costs) * (len(costs) - 1) // 2
    if is_blank.sum() == half and half in (np.triu(is_blank).sum(), np.tril(is_blank).sum()):
        return np.where(is_blank, costs.T, costs)
    return costs
