"""A table of stops with no coordinates, whose costs must then come from a matrix."""

import numpy as np

from permbees.tables.chosen_columns import chosen_header
from permbees.tables.input_file import InputFile
from permbees.tables.table import Row
from permbees.tsp.adapters.columns import point_roles, time_roles
from permbees.tsp.files.point_axes import Axes
from permbees.tsp.files.point_layout import Layout
from permbees.tsp.files.point_tables import stops_problem
from permbees.tsp.problem import TSP

AXES = {"x", "y", "latitude", "longitude"}


def is_stop_header(row: Row) -> bool:
    """It names the stops, and gives them a window."""
    return _names_only(row) and bool(
        time_roles(row.cells).keys() & {"earliest", "latest", "window"}
    )


def has_named_stops(file: InputFile) -> bool:
    return _header(file) is not None


def read_named_stops(file: InputFile) -> TSP:
    """The problem has no costs yet."""
    table, header = file.table, _header(file) or file.table.head[0]
    count = sum(1 for _ in table.body(header, len(header.cells)))
    layout = Layout(header, [], table.head_below(header), joins_names=False)
    problem = stops_problem(table, layout, Axes([], on_globe=False), np.zeros((count, 2)), ".")
    problem.coordinates = problem.metric = None
    return problem


def _names_only(row: Row) -> bool:
    roles = point_roles(row.cells).keys()
    return bool(roles & {"name", "id"}) and not roles & AXES and not row.numbers


def _header(file: InputFile) -> Row | None:
    table, options = file.table, file.options
    if options.axes or options.roles.keys() & AXES:
        return None
    if options.matrix is None:
        return next(filter(is_stop_header, table.head[:10]), None)
    header = chosen_header(table) or next(filter(_names_only, table.head[:10]), None)
    return None if header is None or point_roles(header.cells).keys() & AXES else header
