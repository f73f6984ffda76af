"""Square tables of costs."""

from collections.abc import Hashable, Sequence
from itertools import islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.places.checks import LARGEST_MAGNITUDE, check_matrix_size
from permbees.places.conventions import as_meant, has_ordinary_diagonal
from permbees.places.files.matrix_layout import Square
from permbees.places.places import Places
from permbees.reading.account import account_for
from permbees.reading.cells.words import as_names
from permbees.reading.columns import Columns
from permbees.reading.table import Row, Table

ORDINARY_DIAGONAL = "the diagonal holds ordinary numbers, which no tour uses; are these costs?"


def parse_matrix(square: Square, known: Columns, is_labelled: bool = False) -> Places:
    """`is_labelled` says that the same labels stand above and beside it."""
    table = square.table
    _check_shape(square)
    _account(square, known)
    costs = square.costs()
    labels: Sequence[Hashable] = range(1, square.size + 1)
    shared = {row.cells[0] for row in square.starts} & set(_headings(square))
    is_labelled = is_labelled or (square.has_row_names and 2 * len(shared) > square.size)
    if not is_labelled and table.options.read_as is None and has_ordinary_diagonal(costs):
        _doubt_diagonal(square, costs)
    if square.header or square.label_columns:
        names = _names(square)
        labels = as_names(names)
        if square.header and names != _headings(square):
            costs = costs[:, _columns_of(names, square)]
    if strays := [count for count in square.numbers_above if count != str(square.size)]:
        table.document.warn(f"the numbers above the matrix are not used: {listed(strays)}")
    if len(np.unique(costs.diagonal()[np.isfinite(costs.diagonal())])) > 1:
        table.document.leave_out("the diagonal")
    unit = " in minutes" if square.has_clock_times else ""
    table.document.tell(f"a matrix of costs{unit}, from each row's city to each column's")
    return meant_places(table, costs, labels, square.starts)


def meant_places(
    table: Table, costs: Floats, labels: Sequence[Hashable], rows: Sequence[Row] = ()
) -> Places:
    document = table.document
    np.fill_diagonal(costs, 0.0)
    advice = f"{option('literal', True)} takes the numbers as they stand"
    costs, warnings = as_meant(costs, table.options.literal, advice)
    for warning in warnings:
        document.warn(warning)
    is_unusable = ~(costs >= -LARGEST_MAGNITUDE)
    if is_unusable.any():
        row, column = divmod(int(is_unusable.argmax()), len(costs))
        cause = f"the cost from {labels[row]} to {labels[column]} is missing or unusable"
        line = rows[row].line if row < len(rows) else None
        raise document.error(line, cause + "; write inf to forbid an edge")
    return Places.of_matrix(costs, labels)


def _account(square: Square, known: Columns) -> None:
    width, beside = square.label_columns + square.size, square.label_columns
    headings = [""] * width if square.header is None else ["", "", *square.header.cells][-width:]
    if square.header and square.columns_after:
        headings = [*map(square.header.cell, range(width + square.columns_after))]
    roles = dict.fromkeys(range(beside, width), "cost to this city")
    roles |= {square.name_column: "name"} if square.has_row_names else {}
    counts = (
        row
        for row in square.table.head
        if row.cells in ([str(square.size)], [str(square.size)] * 2)
    )
    top = square.header or min([square.first, *islice(counts, 1)])
    has_header = top is not square.first
    account_for(
        square.table,
        headings,
        roles,
        top,
        known,
        has_header=has_header,
        last_line=square.last_line,
    )


def _doubt_diagonal(square: Square, costs: Floats) -> None:
    """A table of jobs by machines may well be square."""
    if len(square.numbers_above) > 1:
        seen = "two counts stand above a square with an ordinary diagonal"
    elif (
        square.header or square.label_columns or (np.diff(costs[:, 0]) == 1).all()
    ) and not np.array_equal(costs, costs.T):
        seen = "this square has an ordinary diagonal, and no labels that are the same both ways"
    else:
        square.table.document.warn(ORDINARY_DIAGONAL)
        return
    cause = (
        f"{seen}, so it may be another kind of table; "
        f"if it holds costs, add {option('read_as', 'matrix')}"
    )
    raise square.table.error(square.first, cause)


def _check_shape(square: Square) -> None:
    table, size = square.table, square.size
    try:
        check_matrix_size(size)
    except InputError as error:
        raise table.error(square.first, str(error)) from None
    rows = len(square.starts)
    if rows != size:
        cause = f"a matrix of {size} columns needs {size} rows, not {rows}"
        raise table.error(square.starts[min(size, rows - 1)], cause)


def _headings(square: Square) -> list[str]:
    if square.header and square.columns_after:
        return square.cost_cells(square.header)
    return square.header.cells[-square.size :] if square.header else []


def _names(square: Square) -> list[str]:
    """The cities' names in the order of the rows."""
    table, top = square.table, square.header or square.first
    names = [row.cells[0] for row in square.starts] if square.has_row_names else _headings(square)
    if len(names) != square.size:
        raise table.error(top, f"there are {len(names)} headings, but {square.size} cities")
    seen = set()
    for name, row in zip(names, square.starts, strict=True):
        if name in seen:
            place = row if square.label_columns else top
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
