"""The files that hold a tour problem, and the evidence for each."""

import re
from functools import partial
from itertools import combinations, zip_longest
from typing import NoReturn

from permbees.family_interface import Evidence, Format, Guess
from permbees.tables.input_file import InputFile
from permbees.tables.machine_names import MACHINE
from permbees.tables.names import counts_up
from permbees.tables.table import is_number
from permbees.tsp.adapters.columns import TIME_HEADINGS, may_be_axes
from permbees.tsp.files import edge_tables, maps, named_stops, point_axes, route_benchmarks
from permbees.tsp.files.degrees import find_angles, is_degrees_header, parse_angles
from permbees.tsp.files.edge_layout import Pairs, find_bare_edges, has_edge_headings, is_edge_header
from permbees.tsp.files.matrix_layout import find_labelled_square, find_square
from permbees.tsp.files.matrix_tables import parse_matrix
from permbees.tsp.files.objects import costs_from_frame, points_from_frame
from permbees.tsp.files.paired_cells import find_paired, is_pair_header, parse_paired
from permbees.tsp.files.point_layout import Layout, find_layout, is_point_header
from permbees.tsp.files.point_tables import parse_points
from permbees.tsp.files.triangles import find_triangle, parse_triangle
from permbees.tsp.files.tsplib import parse_tsplib
from permbees.tsp.problem import TSP

TSPLIB_KEYWORD = re.compile(
    r"^[^\S\n]*+(DIMENSION[^\S\n]*+[:\s]\s*+\d|EDGE_WEIGHT_|NODE_COORD_|TYPE[^\S\n]*+:)",
    re.IGNORECASE | re.MULTILINE,
)
HEAD_CHARACTERS = 100_000

MATRIX_FORMATS = ("matrix", "edges", "tsplib")
MAX_NUMBERS_OF_A_POINT = 12  # a wider table with no known heading is more likely a matrix


def _has_tsplib_keyword(file: InputFile) -> bool:
    found = TSPLIB_KEYWORD.search(file.document.text, 0, HEAD_CHARACTERS)
    return found is not None and not maps.is_xml(file)


def _is_labelled_matrix(file: InputFile) -> bool:
    return file.found(find_labelled_square) is not None


def _is_bare_matrix(file: InputFile) -> bool:
    return not _has_all_pairs(file) and bool(file.found(find_triangle) or file.found(find_square))


def _read_matrix(file: InputFile) -> TSP:
    labelled, triangle = file.found(find_labelled_square), file.found(find_triangle)
    # Where spaces separate the cells, the rows of an upper half have lost their places.
    if triangle and (not labelled or (triangle.step < 0 and _is_flush(file))):
        return parse_triangle(triangle)
    if square := labelled or file.found(find_square):
        return parse_matrix(square, is_labelled=labelled is not None)
    raise file.table.error(file.table.head[0], "expected rows of costs")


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
    return layout is not None and point_axes.are_bare_points(file.table, layout)


def _read_points(file: InputFile) -> TSP:
    if layout := file.found(find_layout):
        return parse_points(file.table, layout)
    raise file.table.error(file.table.head[0], "expected two coordinates or more in each row")


def _read_paired(file: InputFile) -> TSP:
    paired = file.found(find_paired)
    assert paired is not None
    return parse_paired(file.table, paired)


def _read_angles(file: InputFile) -> TSP:
    angles = file.found(find_angles)
    assert angles is not None
    return parse_angles(file.table, angles)


def _guess_points(file: InputFile) -> Guess | None:
    """Of the columns of numbers, the two with the most decimals."""
    layout = file.found(find_layout)
    if layout is None or not _is_regular(file) or _is_about_work(file, layout.headings):
        return None
    cells = {at: [row.cell(at) for row in layout.sample] for at in layout.numeric_columns}
    decimals = {
        at: sum(not cell.lstrip("-").isdecimal() for cell in own) / len(own)
        for at, own in cells.items()
        if not counts_up(own)
    }
    axes = sorted(sorted(decimals, key=lambda at: -decimals[at])[:2])
    if not 2 <= len(decimals) <= MAX_NUMBERS_OF_A_POINT:
        return None
    likelihood = 0.2 + 0.6 * min(decimals[at] for at in axes)
    return Guess(likelihood, "a list of points", {"columns": [_column(layout, at) for at in axes]})


def _column(layout: Layout, at: int) -> str | int:
    heading = layout.headings[at] if at < len(layout.headings) else ""
    is_plain = heading and layout.headings.count(heading) == 1 and not set(heading) & set(",=")
    return heading if is_plain else at + 1


def _is_about_work(file: InputFile, headings: list[str]) -> bool:
    columns = zip_longest(*(row.cells[:50] for row in file.table.head[1:]), fillvalue="")
    has_machines = any(all(map(MACHINE.fullmatch, column)) for column in columns)
    return has_machines or (bool(headings) and not may_be_axes(headings, (), has_decimals=True))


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


def _guess_edges(file: InputFile) -> Guess | None:
    """Two columns have names in common, and a later one has numbers."""
    head, last = file.table.head, file.table.head[-1]
    if len(last.cells) < 3 or not _is_regular(file) or _is_about_work(file, head[0].cells):
        return None
    columns = {at: {row.cell(at) for row in head[1:]} for at in range(min(len(last.cells), 50))}
    start, end = max(
        combinations(columns, 2), key=lambda ends: len(columns[ends[0]] & columns[ends[1]])
    )
    shared = columns[start] & columns[end]
    costs = [at for at in columns if at not in (start, end) and is_number(last.cells[at])]
    if (
        len(shared) < 2
        or not costs
        or 2 * len(shared) < min(len(columns[start]), len(columns[end]))
    ):
        return None
    layout = Layout(None if head[0].numbers else head[0], [], head[1:], joins_names=False)
    chosen = dict(
        zip(edge_tables.ROLES, (_column(layout, at) for at in (start, end, costs[-1])), strict=True)
    )
    return Guess(
        0.45 if all(map(is_number, shared)) else 0.9, "a list of edges", {"columns": chosen}
    )


def _is_regular(file: InputFile) -> bool:
    """Whether it has columns at all."""
    widths = [len(row.cells) for row in file.table.head]
    is_even = 2 * widths.count(widths[-1]) > len(widths) or file.table.separator != " "
    return len(widths) >= 3 and is_even


_points = partial(
    Format,
    read=_read_points,
    roles=point_axes.ROLES,
    from_frame=points_from_frame,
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
    roles=["name", *TIME_HEADINGS],
    companions=MATRIX_FORMATS,
    has_records=True,
)
_matrix = partial(Format, "matrix", read=_read_matrix, from_frame=costs_from_frame)
_edges = partial(
    Format, "edges", read=edge_tables.read_edges, roles=edge_tables.ROLES, has_records=True
)

# Of those that share a name, the first reads what `--read-as` forces on them.
FORMATS = (
    _points(
        "points",
        Evidence.LAYOUT,
        _has_axes,
        is_header=is_point_header,
        seen="the headings of coordinates",
    ),
    _points(
        "points",
        Evidence.SHAPE,
        _are_bare_points,
        seen="the shape of a list of points",
        guess=_guess_points,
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
        guess=_guess_edges,
    ),
    Format(
        "stops",
        Evidence.LIKENESS,
        named_stops.has_named_stops,
        named_stops.read_named_stops,
        is_header=named_stops.is_stop_header,
        roles=["name", *TIME_HEADINGS],
        companions=MATRIX_FORMATS,
    ),
    Format("tsptw", Evidence.KEYWORD, route_benchmarks.has_windows, route_benchmarks.read_windows),
    Format("pdtsp", Evidence.KEYWORD, route_benchmarks.has_pickups, route_benchmarks.read_pickups),
    Format("", Evidence.LIKENESS, _has_only_addresses, _refuse_addresses),
    Format("tsplib", Evidence.KEYWORD, _has_tsplib_keyword, lambda f: parse_tsplib(f.document)),
    Format(
        "map", Evidence.KEYWORD, maps.is_geojson, maps.read_geojson, roles=["name", *TIME_HEADINGS]
    ),
    Format("map", Evidence.KEYWORD, maps.is_xml, maps.read_xml, roles=["name", *TIME_HEADINGS]),
)
