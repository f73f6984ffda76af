"""Tables of points: x, y and perhaps z, or latitude and longitude."""

import logging
from collections.abc import Hashable, Iterator, Sequence
from functools import partial

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError, unknown_name
from permbees.tables.decimals import read_numbers
from permbees.tables.names import as_names
from permbees.tables.table import SPACE, Row, Table, is_number
from permbees.tsp.adapters.columns import Source, distinct, named_axes, naming_columns, point_roles
from permbees.tsp.files.point_layout import Layout
from permbees.tsp.model.metrics import Metric
from permbees.tsp.model.validation import coordinate_fault
from permbees.tsp.problem import TSP

log = logging.getLogger("permbees")

SUMS = ("total", "totals", "grand total", "sum", "summe", "gesamt", "average")
CHOOSE = "name the coordinates with --columns"


def parse_points(table: Table, layout: Layout) -> TSP:
    axes, on_globe, is_guess = _axes(table, layout)
    metric = Metric.GREAT_CIRCLE if on_globe else Metric.EUCLIDEAN
    rows = partial(_rows, table, layout, axes)
    numbers, mark = read_numbers(
        table, lambda: (Row(row.line, [row.cell(axis) for axis in axes]) for row in rows())
    )
    points = numbers.reshape(-1, len(axes))
    if fault := coordinate_fault(points, metric):
        raise table.error(next(row for at, row in enumerate(rows()) if at == fault[0]), fault[1])
    layout.check_count(table, len(points))
    if is_guess:
        _tell_the_guess(table, axes, points, on_globe)

    labels, label_column = _labels(table, layout, axes, len(points))
    problem = TSP.from_coordinates(points, metric=metric.name, labels=labels)
    separator = "," if table.separator == SPACE else table.separator
    headings = layout.headings or _made_up_headings(layout, axes, on_globe, label_column)
    problem.source = Source(headings, partial(_cells, table, layout), label_column, separator, mark)
    problem.name = table.document.stem
    return problem


def _axes(table: Table, layout: Layout) -> tuple[list[int], bool, bool]:
    """The coordinates' columns, whether they are on the globe, and whether that is a guess."""
    on_globe = {"lat-lon": True, "points": False}.get(table.options.read_as or "")
    if table.options.columns is not None:
        chosen = [_column(table, layout, column) for column in table.options.columns]
        headings = [layout.headings[column] for column in chosen if layout.headings]
        known = named_axes(headings, on_globe)
        if known and len(known[0]) == len(chosen):
            return [chosen[place] for place in known[0]], known[1], False
        return chosen, bool(on_globe), on_globe is None
    try:
        if known := named_axes(layout.headings, on_globe):
            return *known, False
    except InputError as error:
        raise table.error(layout.top, f"{error}; {CHOOSE}") from None
    return _guessed_axes(table, layout), bool(on_globe), True


def _guessed_axes(table: Table, layout: Layout) -> list[int]:
    found, numeric = point_roles(layout.headings), layout.numeric_columns
    for role in ("latitude", "longitude", "x", "y"):
        if role in found:
            heading = layout.headings[found[role][0]]
            raise table.error(layout.top, f"the column {heading!r} has no partner; {CHOOSE}")
    naming = naming_columns(layout.headings, (), ())
    numeric = [column for column in numeric if column not in naming]
    if len(numeric) > 2:
        firsts = [row.cell(numeric[0]) for row in layout.sample]
        steps = np.diff([int(cell[:18]) if cell.isdecimal() else np.nan for cell in firsts])
        if len(steps) > 1 and (steps == 1).all():
            numeric = numeric[1:]
        elif len(steps) > 3 and (steps > 0).all() and table.options.read_as != "points":
            cause = f"column {numeric[0] + 1} may be a coordinate or the stops' numbers; {CHOOSE}"
            raise table.error(layout.sample[0], cause)
    if len(numeric) < 2:
        raise table.error(layout.sample[0], "expected two coordinates or more in each row")
    if len(numeric) > (2 if layout.headings else 3):
        cause = f"{len(numeric)} columns hold numbers, and they make no square matrix; {CHOOSE}"
        raise table.error(layout.top, cause)
    return numeric


def _column(table: Table, layout: Layout, given: str | int) -> int:
    headings = [heading.casefold() for heading in layout.headings]
    if isinstance(given, str) and given.casefold() in headings:
        return headings.index(given.casefold())
    if str(given).isdecimal() and 1 <= int(given) <= layout.width:
        return int(given) - 1
    known = layout.headings or [str(column + 1) for column in range(layout.width)]
    raise table.error(layout.top, str(unknown_name("column", str(given), known)))


def _rows(table: Table, layout: Layout, axes: Sequence[int]) -> Iterator[Row]:
    """A row with too many cells may have a stray separator, which would shift its numbers."""
    fewest = max(axes) + 1 if table.separator == SPACE else 0
    for row in layout.rows(table):
        if not fewest <= len(row.cells) <= layout.width:
            raise table.error(row, f"there are {len(row.cells)} cells, but {layout.width} columns")
        yield row


def _cells(table: Table, layout: Layout) -> Iterator[list[str]]:
    return (row.cells for row in layout.rows(table))


def _labels(
    table: Table, layout: Layout, axes: Sequence[int], size: int
) -> tuple[Sequence[Hashable], int | None]:
    """The first column whose names all differ, or else the likeliest with its repeats counted."""
    texts = [column for column in range(layout.width) if column not in layout.numeric_columns]
    is_numbering = not any(layout.headings[:1]) and all(
        row.cell(0).isdecimal() for row in layout.sample
    )
    columns = naming_columns(layout.headings, [*texts, 0] if is_numbering else texts, axes)
    columns = [column for column in columns if any(row.cell(column) for row in layout.sample)]
    fallback: Sequence[Hashable] = range(1, size + 1)
    for rank, column in enumerate(columns[:3]):
        names = as_names(row.cell(column) for row in layout.rows(table))
        if str(names[-1]).casefold().rstrip(":") in SUMS:
            *_, last = layout.rows(table)
            raise table.error(last, f"{names[-1]!r} looks like a sum; delete or rename the row")
        if "" not in names and len(set(names)) == size:
            return names, column
        if rank == 0 and not all(is_number(str(name)) for name in names):
            fallback = distinct(names)
    return fallback, None


def _made_up_headings(
    layout: Layout, axes: Sequence[int], on_globe: bool, label_column: int | None
) -> list[str]:
    known = dict(zip(axes, ("latitude", "longitude") if on_globe else "xyz", strict=False))
    known |= {} if label_column is None else {label_column: "name"}
    return [known.get(column, f"column {column + 1}") for column in range(layout.width)]


def _tell_the_guess(table: Table, axes: Sequence[int], points: Floats, on_globe: bool) -> None:
    names = "latitude and longitude" if on_globe else "x, y and z" if len(axes) == 3 else "x and y"
    may_be_globe = len(axes) == 2 and not on_globe and (np.abs(points).max(axis=0) <= 180).all()
    advice = " For latitude and longitude, add --read-as lat-lon." if may_be_globe else ""
    columns = ", ".join(str(axis + 1) for axis in axes)
    log.info("%s: columns %s are read as %s.%s", table.document.path, columns, names, advice)
