"""Tables of points: x, y and perhaps z, or latitude and longitude."""

import logging
import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.places.checks import coordinate_fault
from permbees.places.columns import axis_names
from permbees.places.files.edges import EDGES, pairs_in
from permbees.places.metrics import Metric
from permbees.places.places import Places, unit_in
from permbees.reading.account import account_for, leave_out_rows
from permbees.reading.cells.numbers import is_number, number_in
from permbees.reading.cells.words import as_names, distinct, is_sum
from permbees.reading.columns import chosen_columns
from permbees.reading.document import PlacedError
from permbees.reading.options import ReadOptions
from permbees.reading.sources.frames import frame_document
from permbees.reading.table import SPACE, Row, Table
from permbees.reading.values import decimal_mark, read_numbers
from permbees.routes.model.route import Route
from permbees.routes.model.source import Source
from permbees.routes.stops.axes import Axes, find_axes
from permbees.routes.stops.columns import STOPS, described, naming_columns, stop_roles
from permbees.routes.stops.layout import Layout, find_layout, is_point_header
from permbees.routes.stops.own_table import added_columns
from permbees.routes.stops.rules import read_stop_rules

log = logging.getLogger("permbees")


def parse_points(table: Table, layout: Layout | None) -> Route:
    if layout is None:
        raise table.error(table.head[0], "expected two coordinates or more in each row")
    axes = find_axes(table, layout)
    if layout.header and not any(row.cell(at) for row in layout.rows(table) for at in axes.columns):
        return stops_without_places(table, layout)
    _leave_out_total(table, layout, axes.columns)

    def cells() -> Iterator[Row]:
        for row in _rows(table, layout, axes.columns):
            yield Row(row.line, [row.cell(axis) for axis in axes.columns])

    numbers, mark = read_numbers(table, cells)
    return stops_problem(table, layout, axes, numbers.reshape(-1, len(axes.columns)), mark)


def _leave_out_total(table: Table, layout: Layout, axes: Sequence[int]) -> None:
    """A stop may be called Total too, but its coordinates are not the sums of the others'."""
    if not table.ends_in_total:
        return
    *rows, last = layout.rows(table)
    with suppress(InputError):
        sums = [(sum(number_in(row.cell(at)) for row in rows), last.cell(at)) for at in axes]
        if all(not cell or math.isclose(it, number_in(cell), rel_tol=1e-3) for it, cell in sums):
            leave_out_rows(table, [last], "the total in ")
            table.drop(last)


def read_frame(frame: Any, on_globe: bool | None) -> Route:
    """The stops in a data frame. Their notes are not raised yet."""
    read_as = None if on_globe is None else "lat-lon" if on_globe else "points"
    table = Table(frame_document(frame), ReadOptions(read_as=read_as), is_point_header)
    return replace(parse_points(table, find_layout(table)), notes=table.document.notes)


def stops_without_places(table: Table, layout: Layout) -> Route:
    """The problem has no costs yet."""
    count = sum(1 for _ in table.body(layout.header, layout.width))
    problem = stops_problem(table, layout, Axes([], on_globe=False), np.zeros((count, 2)), ".")
    return replace(problem, places=Places(problem.labels))


def stops_problem(table: Table, layout: Layout, axes: Axes, points: Floats, mark: str) -> Route:
    """The points, with the names and the other cells of their rows."""
    document, metric = table.document, Metric.GREAT_CIRCLE if axes.on_globe else Metric.EUCLIDEAN
    if fault := coordinate_fault(points, metric):
        raise table.error(next(islice(layout.rows(table), fault[0], None)), fault[1])
    layout.check_count(table, len(points))
    labels, names, is_exact = _labels(table, layout, [*axes.columns, *axes.parts], len(points))
    problem = Route(Places.of_points(points, metric, labels))
    separator = "," if table.separator == SPACE else table.separator
    label_column = names if is_exact else None
    headings = list(layout.headings or _made_up_headings(layout, axes, label_column))
    for column, heading in sorted(table.ignored.items()):  # a saved route still has them
        headings += [""] * (column + 1 - len(headings))
        headings[column] = heading
    rows, lines = partial(_cells, table, layout), partial(_lines, table, layout)
    problem.source = Source(headings, rows, label_column, separator, mark, document, lines)
    problem.source = problem.source._replace(mark_of=partial(_mark_of, table, layout, axes))
    chosen = chosen_columns(table, layout.top, layout.headings, layout.width)
    try:
        passed_over = [*table.ignored, *added_columns(headings)]
        rules = read_stop_rules(
            problem.source, labels, names, chosen, passed_over, table.options.dates
        )
        problem.source = problem.source._replace(roles=rules.roles)
        problem = rules.on(problem)
    except PlacedError:
        raise
    except InputError as error:
        raise document.error(None, str(error)) from None
    if not axes.on_globe and layout.headings and axes.columns:
        unit = unit_in(layout.headings[axes.columns[0]])
        problem.places = replace(problem.places, given_unit=unit)

    headings = layout.headings or [""] * layout.width
    used = stop_roles(axes.columns, axes.on_globe, names) | rules.roles
    ends = {"starts": rules.start, "ends": rules.end}
    told = (
        f"; it {verb} at {labels[at]}"
        for verb, at in ends.items()
        if at is not None and not rules.depots[1:]
    )
    document.tell(described(headings, used, axes.on_globe) + "".join(told))
    used |= dict.fromkeys(axes.parts, "part of a coordinate")
    used |= dict.fromkeys(added_columns(headings), "from a saved route")
    counted_from = min([layout.top, *layout.counts]) if not layout.header else layout.header
    account_for(
        table, headings, used, counted_from, STOPS, has_header=counted_from is not layout.sample[0]
    )
    if axes.is_guess:
        _tell_the_guess(table, layout, axes, points)
    elif len(axes.columns) == 2 and not (axes.on_globe or table.options.read_as):
        _doubt_plane(table, points)
    return problem


def _rows(table: Table, layout: Layout, axes: Sequence[int]) -> Iterator[Row]:
    """A row with too many cells may have a stray separator, which would shift its numbers."""
    fewest = max(axes) + 1 if table.separator == SPACE else 0
    for row in layout.rows(table):
        if not fewest <= len(row.cells) <= layout.width:
            raise table.error(row, f"there are {len(row.cells)} cells, but {layout.width} columns")
        yield row


def _cells(table: Table, layout: Layout) -> Iterator[list[str]]:
    return (row.cells for row in layout.rows(table, with_ignored=True))


def _mark_of(table: Table, layout: Layout, axes: Axes, heading: str) -> str | None:
    """The column's own numbers decide, and else the coordinates. A unit may follow a number."""
    if heading not in layout.headings:
        return None

    def numbers() -> Iterator[Row]:
        for columns in ([layout.headings.index(heading)], axes.columns):
            for row in layout.rows(table):
                words = (word for at in columns for word in row.cell(at).strip("[]").split()[:1])
                yield Row(row.line, [*filter(is_number, words)])

    return decimal_mark(table, numbers)


def _lines(table: Table, layout: Layout) -> Iterator[int]:
    return (row.line for row in layout.rows(table))


def _labels(
    table: Table, layout: Layout, axes: Sequence[int], size: int
) -> tuple[Sequence[Hashable], int | None, bool]:
    """The first column whose names all differ, or else the likeliest with its repeats counted.

    Returns the labels, their column, and whether it holds them exactly.
    """
    texts = [column for column in range(layout.width) if column not in layout.numeric_columns]
    is_numbering = not any(layout.headings[:1]) and all(
        row.cell(0).isdecimal() for row in layout.sample
    )
    columns = naming_columns(layout.headings, [*texts, 0] if is_numbering else texts, axes)
    columns = [column for column in columns if any(row.cell(column) for row in layout.sample)]
    if "name" in (chosen := chosen_columns(table, layout.top, layout.headings, layout.width)):
        columns = [chosen["name"]]
    index = table.document.index
    index = index if index is not None and len(index) == size else None
    if index is not None and isinstance(index[0], str | tuple) and "name" not in chosen:
        return distinct(index), 0, isinstance(index[0], str) and len(set(index)) == size
    fallback: tuple[Sequence[Hashable], int | None] = (
        distinct(index) if index else range(1, size + 1),
        None,
    )
    for rank, column in enumerate(columns[:3]):
        names = as_names(row.cell(column) for row in layout.rows(table))
        if is_sum(names[-1]):
            *_, last = layout.rows(table)
            raise table.error(last, f"{names[-1]!r} looks like a sum; delete or rename the row")
        if "" not in names and len(set(names)) == size:
            return names, column, True
        if rank == 0 and not all(is_number(str(name)) for name in names):
            fallback = distinct(names), column
    return *fallback, False


def _made_up_headings(layout: Layout, axes: Axes, label_column: int | None) -> list[str]:
    known = stop_roles(axes.columns, axes.on_globe, label_column)
    return [known.get(column, f"column {column + 1}") for column in range(layout.width)]


def _tell_the_guess(table: Table, layout: Layout, axes: Axes, points: Floats) -> None:
    """Bare numbers are the usual way to write points, but other headings are not."""
    is_whole = bool((points == np.floor(points)).all())
    is_plane = points.shape[1] == 2 and not axes.on_globe
    may_be_globe = is_plane and (np.abs(points) <= 180).all()
    advice = (
        f"; for latitude and longitude, add {option('read_as', 'lat-lon')}" if may_be_globe else ""
    )
    names = axis_names(points.shape[1], axes.on_globe)
    headings = [layout.headings[axis] for axis in axes.columns if layout.headings]
    is_told = table.options.columns is not None or table.options.read_as is not None
    if any(map(str.isalpha, "".join(headings))) and not is_told:
        table.document.warn(f"{listed([*map(repr, headings)])} are taken for {names}{advice}")
    elif len(axes.columns) == 3 and not is_told and pairs_in(points):
        edges = option(
            "columns", {it: at + 1 for it, at in zip(EDGES.by_role, axes.columns, strict=True)}
        )
        raise table.document.error(None, f"these look like edges; if so, add {edges}")
    elif len(axes.columns) == 3 and not is_told and (layout.width > 3 or is_whole):
        table.document.warn(
            f"the last number of each row is taken for z; if not, use {option('columns')}"
        )
    elif is_plane and not is_told and _could_be_edges(points):
        table.document.warn(
            f"these rows are read as points; for edges, add {option('read_as', 'edges')}"
        )
    elif may_be_globe and not is_told and _look_like_degrees(points):
        table.document.warn(
            f"these numbers are read as x and y{advice}, or else {option('read_as', 'points')}"
        )
    else:
        columns = listed([axis + 1 for axis in axes.columns])
        log.info("%s: columns %s are read as %s%s.", table.document.place, columns, names, advice)


def _doubt_plane(table: Table, points: Floats) -> None:
    is_town = len(points) > 2 and (np.abs(points) <= 180).all() and np.ptp(points, 0).max() < 3
    if is_town and _look_like_degrees(points):
        advice = (
            f"if y is the latitude, add {option('read_as', 'lat-lon')}, "
            f"and else {option('read_as', 'points')}"
        )
        table.document.warn(f"x and y look like degrees, but are read as a plane; {advice}")


def _look_like_degrees(points: Floats) -> bool:
    """Places have many decimals, and lie close together for their distance from 0."""
    has_many_decimals = (np.abs(points * 100 - np.rint(points * 100)) > 1e-6).any()
    is_clustered = (np.ptp(points, axis=0) < np.abs(points).min(axis=0)).any()
    is_close = (points % 1).any() and (
        3 * np.ptp(points, axis=0) < np.abs(points).min(axis=0)
    ).all()
    is_like = (has_many_decimals and is_clustered) or is_close
    return bool(is_like and np.abs(points).max(axis=0).min() <= 90)


def _could_be_edges(points: Floats) -> bool:
    is_small = len(points) >= 8 and 0 <= points.min() <= 1 and points.max() <= len(points)
    return bool(is_small and pairs_in(np.pad(points, ((0, 0), (0, 1)), constant_values=1)))
