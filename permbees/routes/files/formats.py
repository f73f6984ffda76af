"""The files that hold a tour problem, and the evidence for each."""

import re
from functools import partial
from typing import NoReturn

from permbees.places.columns import AXES
from permbees.places.files import edges
from permbees.places.files.edges import Pairs, find_bare_edges, has_edge_headings, is_edge_header
from permbees.places.files.matrices import parse_matrix
from permbees.places.files.matrix_layout import find_labelled_square, find_square
from permbees.places.files.triangles import find_triangle, parse_triangle
from permbees.reading.cells.numbers import is_number
from permbees.reading.columns import chosen_header
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.reading.table import Row
from permbees.routes.files import maps, route_benchmarks
from permbees.routes.files.objects import costs_from_frame
from permbees.routes.files.other_tables import table_role
from permbees.routes.files.roads import MATRIX_FORMATS
from permbees.routes.files.tsplib import read_tsplib
from permbees.routes.model.route import Route
from permbees.routes.problem import TSP
from permbees.routes.stops import axes
from permbees.routes.stops.columns import BESIDE_COSTS, RULE_ROLES, STOPS, TIME_ROLES
from permbees.routes.stops.layout import Layout, find_layout, is_point_header
from permbees.routes.stops.positions import (
    find_angles,
    find_paired,
    is_degrees_header,
    is_pair_header,
    parse_angles,
    parse_paired,
)
from permbees.routes.stops.reader import parse_points, stops_without_places
from permbees.routes.stops.two_places import has_two_places, parse_two_places

TSPLIB_KEYWORD = re.compile(
    r"^[^\S\n]*+(DIMENSION[^\S\n]*+[:\s]\s*+\d|EDGE_WEIGHT_|NODE_COORD_|TYPE[^\S\n]*+:)",
    re.IGNORECASE | re.MULTILINE,
)
FLEET_LINE = re.compile(
    r"^[^\S\n]*+(TYPE\W++\w*?(VRP|PDPTW|MTSP)|DEMAND_SECTION|(VEHICLES|SALESMEN)[\s:]++(?!1\b)\d)",
    re.IGNORECASE | re.MULTILINE,
)
HEAD_CHARACTERS = 100_000


def is_stop_header(row: Row) -> bool:
    """It names the stops, and gives them a window."""
    return _names_only(row) and not STOPS.find(row.cells).keys().isdisjoint(TIME_ROLES[:3])


def has_named_stops(file: InputFile) -> bool:
    return _header(file) is not None


def read_named_stops(file: InputFile) -> TSP:
    table, header = file.table, _header(file) or file.table.head[0]
    layout = Layout(header, [], table.head_below(header), False)
    return _named(stops_without_places(table, layout), file)


def _names_only(row: Row) -> bool:
    roles = STOPS.find(row.cells).keys()
    return bool(roles & {"name", "id"}) and not roles & AXES and not row.numbers


def _header(file: InputFile) -> Row | None:
    table, options = file.table, file.options
    if options.axes or options.roles.keys() & AXES:
        return None
    if options.matrix is None:
        return next(filter(is_stop_header, table.head[:10]), None)
    header = chosen_header(table) or next(filter(_names_only, table.head[:10]), None)
    return None if header is None or STOPS.find(header.cells).keys() & AXES else header


def _has_tsplib_keyword(file: InputFile) -> bool:
    found = TSPLIB_KEYWORD.search(file.document.text, 0, HEAD_CHARACTERS)
    return found is not None and not maps.is_xml(file)


def is_vrplib(file: InputFile) -> bool:
    return _has_tsplib_keyword(file) and FLEET_LINE.search(file.document.text) is not None


def _is_tsplib(file: InputFile) -> bool:
    return _has_tsplib_keyword(file) and not is_vrplib(file)


def _is_labelled_matrix(file: InputFile) -> bool:
    return file.found(find_labelled_square) is not None


def _is_bare_matrix(file: InputFile) -> bool:
    return not _has_all_pairs(file) and bool(file.found(find_triangle) or file.found(find_square))


def _read_matrix(file: InputFile) -> TSP:
    labelled, triangle = file.found(find_labelled_square), file.found(find_triangle)
    # Where spaces separate the cells, the rows of an upper half have lost their places.
    if triangle and (not labelled or (triangle.step < 0 and _is_flush(file))):
        return _named(Route(parse_triangle(triangle, BESIDE_COSTS)), file)
    if square := labelled or file.found(find_square):
        return _named(Route(parse_matrix(square, BESIDE_COSTS, labelled is not None)), file)
    raise file.table.error(file.table.head[0], "expected rows of costs")


def _read_edges(file: InputFile) -> TSP:
    return _named(Route(edges.read_edges(file)), file)


def _named(route: Route, file: InputFile) -> TSP:
    return TSP.of(route, file.document.stem)


def _is_flush(file: InputFile) -> bool:
    return all("" not in row.cells[1:] for row in file.table.head[-2:])


def _has_axes(file: InputFile) -> bool:
    has_headings = file.options.header is not False and any(map(is_point_header, file.table.head))
    return has_headings and not _is_labelled_matrix(file) and not _has_angles(file)


def _has_angles(file: InputFile) -> bool:
    return file.found(find_angles) is not None


def _has_paired_cells(file: InputFile) -> bool:
    return not file.options.axes and not _has_angles(file) and file.found(find_paired) is not None


def _are_bare_points(file: InputFile) -> bool:
    if (
        file.options.columns
        or file.options.read_as
        or _has_all_pairs(file)
        or _is_bare_matrix(file)
    ):
        return False
    layout = file.found(find_layout)
    return layout is not None and axes.are_bare_points(file.table, layout)


def _read_points(file: InputFile) -> TSP:
    return _named(parse_points(file.table, file.found(find_layout)), file)


def _read_paired(file: InputFile) -> TSP:
    paired = file.found(find_paired)
    assert paired is not None
    return _named(parse_paired(file.table, paired), file)


def _read_angles(file: InputFile) -> TSP:
    angles = file.found(find_angles)
    assert angles is not None
    return _named(parse_angles(file.table, angles), file)


def _has_only_addresses(file: InputFile) -> bool:
    has_word = re.match(r".{0,200}\b(address|street|postcode)", file.document.text, re.IGNORECASE)
    return has_word is not None and not any(
        "." in cell and is_number(cell) for cell in file.table.head[-1].cells
    )


def _refuse_addresses(file: InputFile) -> NoReturn:
    cause = "there are addresses, but no coordinates; add the columns lat and lon"
    raise file.document.error(None, cause)


def _has_all_pairs(file: InputFile) -> bool:
    bare = file.found(find_bare_edges)
    return bare is not None and bare.pairs is Pairs.ALL


_points = partial(
    Format,
    read=_read_points,
    roles=axes.ROLES,
    companions=MATRIX_FORMATS,
    has_records=True,
)
_paired = partial(
    Format,
    evidence=Evidence.LAYOUT,
    recognises=_has_paired_cells,
    read=_read_paired,
    is_header=is_pair_header,
    seen="two coordinates in one column",
    roles=["name", *RULE_ROLES],
    companions=MATRIX_FORMATS,
    has_records=True,
)
_matrix = partial(Format, "matrix", read=_read_matrix, from_frame=costs_from_frame)
_edges = partial(Format, "edges", read=_read_edges, roles=edges.EDGES.by_role, has_records=True)

# Of those that share a name, the first reads what `--read-as` forces on them.
FORMATS = (
    _points(
        "points",
        Evidence.LAYOUT,
        _has_axes,
        is_header=is_point_header,
        table_role=table_role,
        seen="the headings of coordinates",
    ),
    _points(
        "points",
        Evidence.SHAPE,
        _are_bare_points,
        seen="the shape of a list of points",
        needs="x and y, or latitude and longitude",
    ),
    _points(
        "points",
        Evidence.LAYOUT,
        lambda file: any(map(has_two_places, file.table.head[:10])) and not _has_axes(file),
        read=lambda file: _named(parse_two_places(file.table), file),
        is_header=has_two_places,
        seen="the places of pickups and their deliveries",
    ),
    _paired("points"),
    _points("lat-lon", Evidence.LAYOUT, lambda _: False),
    _paired("lat-lon", recognises=_has_angles, read=_read_angles, is_header=is_degrees_header),
    _paired(
        "lat-lon",
        recognises=lambda file: file.options.read_as == "lat-lon" and _has_paired_cells(file),
    ),
    _matrix(Evidence.LAYOUT, _is_labelled_matrix, seen="the same labels above and beside it"),
    _matrix(Evidence.SHAPE, _is_bare_matrix, seen="the shape of a matrix"),
    _edges(
        Evidence.LAYOUT,
        lambda file: has_edge_headings(file.table) and not _is_labelled_matrix(file),
        is_header=is_edge_header,
        seen="the headings of edges",
    ),
    _edges(
        Evidence.SHAPE,
        lambda file: file.found(find_bare_edges) is not None,
        seen="pairs of ids, as a list of edges does",
        needs="from, to and cost",
    ),
    Format(
        "stops",
        Evidence.LIKENESS,
        has_named_stops,
        read_named_stops,
        is_header=is_stop_header,
        roles=["name", *RULE_ROLES],
        companions=MATRIX_FORMATS,
    ),
    Format("tsptw", Evidence.KEYWORD, route_benchmarks.has_windows, route_benchmarks.read_windows),
    Format("pdtsp", Evidence.KEYWORD, route_benchmarks.has_pickups, route_benchmarks.read_pickups),
    Format("", Evidence.LIKENESS, _has_only_addresses, _refuse_addresses),
    Format("tsplib", Evidence.KEYWORD, _is_tsplib, read_tsplib),
    Format(
        "map", Evidence.KEYWORD, maps.is_geojson, maps.read_geojson, roles=["name", *RULE_ROLES]
    ),
    Format("map", Evidence.KEYWORD, maps.is_xml, maps.read_xml, roles=["name", *RULE_ROLES]),
)
