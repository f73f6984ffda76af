"""Positions that are no plain numbers: two in one cell, or in degrees, minutes and seconds."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from permbees.reading.cells.positions import (
    ONE_ANGLE,
    TWO_ANGLES,
    degrees_in,
    is_pair,
    pair_in,
)
from permbees.reading.headings import words_in, words_of
from permbees.reading.table import MAX_TITLE_ROWS, Row, Table
from permbees.routes.model.route import Route
from permbees.routes.stops.axes import Axes
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.layout import Layout, is_point_header
from permbees.routes.stops.reader import stops_problem

LATITUDE_FIRST = {"latlon", "latlng", "latlong", "latitudelongitude", "gps"}
LONGITUDE_FIRST = {"lonlat", "lnglat", "longlat", "longitudelatitude"}
HEADINGS = {"coordinates", "coords", "koordinaten", "wkt", "geometry", "xy"}

HAS_MINUTES_OR_SIDE = re.compile(r"[°º] ?(\d[\d.,]* ?['′’]|[NSEW]$)")
PART = re.compile(
    r"(lat|lon|lng)(?:itude|gitude|g)?(?:(d)(?:eg|egrees)?|(m)(?:in|inutes)?|(s)(?:ec|econds)?)"
)
SIDES = {
    "lat": ("ns", "latdir", "lathemisphere"),
    "lon": ("ew", "londir", "longdir", "lonhemisphere"),
}


class Paired(NamedTuple):
    layout: Layout
    column: int


def is_pair_header(row: Row) -> bool:
    known = HEADINGS | LATITUDE_FIRST | LONGITUDE_FIRST
    return 1 < len(row.cells) < 100 and any(_last_words(cell) & known for cell in row.cells)


def find_paired(table: Table) -> Paired | None:
    head = table.head
    columns = [at for at, cell in enumerate(head[-1].cells[:100]) if is_pair(cell)]
    if len(columns) != 1 or any(map(is_point_header, head)):
        return None
    (column,) = columns
    start = next(at for at, row in enumerate(head) if is_pair(row.cell(column)))
    header = next(filter(is_pair_header, head[:start]), head[start - 1] if start else None)
    header = header if header and len(header.cells) > column else None
    sample = table.head_below(header)
    is_measured = any("." in row.cell(column) or "(" in row.cell(column) for row in sample)
    if not (is_measured or (header and is_pair_header(header))):
        return None
    if 2 * sum(is_pair(row.cell(column)) for row in sample) < len(sample):
        return None
    return Paired(Layout(header, [], sample, joins_names=False), column)


def parse_paired(table: Table, paired: Paired) -> Route:
    """Decimals in the range of degrees are latitude and longitude, as every map gives them."""
    layout, column = paired
    points = np.array(list(_pairs(table, paired)))
    words = _last_words(layout.headings[column]) if layout.headings else set()
    if words & LONGITUDE_FIRST or layout.sample[0].cell(column).upper().startswith("POINT"):
        degrees = points[:, ::-1]
    else:
        degrees = points
    are_degrees = (np.abs(degrees) <= (90, 180)).all() and (points != np.floor(points)).any()
    on_globe = bool(
        words & (LATITUDE_FIRST | LONGITUDE_FIRST) or (are_degrees and "xy" not in words)
    )
    on_globe = {"lat-lon": True, "points": False}.get(table.options.read_as or "", on_globe)
    problem = stops_problem(
        table, layout, Axes([column], on_globe), degrees if on_globe else points, "."
    )
    if on_globe:
        first = "latitude" if degrees is points else "longitude"
        table.document.notes.read_as += f"; the {first} stands first"
    return problem


def _pairs(table: Table, paired: Paired) -> Iterator[tuple[float, float]]:
    for row in table.body(paired.layout.header, paired.layout.width):
        with table.at(row):
            pair = pair_in(row.cell(paired.column))
        yield pair


def _last_words(heading: str) -> set[str]:
    """The last two words also count as one, so that "Position (lat, lon)" has "latlon"."""
    words = re.findall(r"[^\W_]+", heading[:200].casefold())
    return words_in(heading) | {"".join(words[-2:])}


class Angles(NamedTuple):
    layout: Layout
    # For the latitude and the longitude, the columns of the degrees, minutes, seconds and side; or
    # one column with all of those. Both may be in the same column.
    columns: tuple[list[int | None], list[int | None]]


def is_degrees_header(row: Row) -> bool:
    return _in_parts(row) is not None


def find_angles(table: Table) -> Angles | None:
    head = table.head
    for header in head[:-1][:MAX_TITLE_ROWS]:
        if columns := _in_parts(header):
            return Angles(Layout(header, [], table.head_below(header), joins_names=False), columns)
    last = head[-1].cells[:100]
    found = [at for at, cell in enumerate(last) if HAS_MINUTES_OR_SIDE.search(cell)]
    patterns = {1: TWO_ANGLES, 2: ONE_ANGLE}
    if len(found) not in patterns or not all(
        patterns[len(found)].fullmatch(last[at]) for at in found
    ):
        return None
    start = next(at for at, row in enumerate(head) if "°" in row.cell(found[0]).replace("º", "°"))
    layout = Layout(head[start - 1] if start else None, [], head[start:], joins_names=False)
    is_turned = STOPS.find(layout.headings).get("longitude") == found[:1] or re.search(
        "[EW]", last[found[0]]
    )
    first, second = found[::-1] if is_turned and len(found) == 2 else (found[0], found[-1])
    return Angles(layout, ([first], [second]))


def parse_angles(table: Table, angles: Angles) -> Route:
    layout, columns = angles
    points = []
    for row in table.body(layout.header, layout.width):
        texts = [_as_text(row, each) for each in columns]
        if columns[0] == columns[1] and (both := TWO_ANGLES.fullmatch(texts[0])):
            texts = [both[1], both[6]]
        with table.at(row):
            points.append([*map(degrees_in, texts, ("NS", "EW"))])
    axes = list(dict.fromkeys(each[0] or 0 for each in columns))
    parts = [at for each in columns for at in each[1:] if at is not None]
    return stops_problem(table, layout, Axes(axes, True, parts=parts), np.array(points), ".")


def _in_parts(header: Row) -> tuple[list[int | None], list[int | None]] | None:
    if header.numbers or len(header.cells) > 100:
        return None
    found: dict[str, list[int | None]] = {axis: [None] * 4 for axis in SIDES}
    for at, heading in enumerate("".join(words_of(cell)) for cell in header.cells):
        if part := PART.fullmatch(heading):
            found["lat" if part[1] == "lat" else "lon"][(part.lastindex or 0) - 2] = at
        for axis in (axis for axis, sides in SIDES.items() if heading in sides):
            found[axis][3] = at
    has_both = all(None not in each[:2] for each in found.values())
    return (found["lat"], found["lon"]) if has_both else None


def _as_text(row: Row, columns: list[int | None]) -> str:
    marks = ("°", "'", '"', "") if len(columns) > 1 else ("",)
    cells = ("" if at is None else row.cell(at) for at in columns)
    return "".join(cell.upper() + mark for cell, mark in zip(cells, marks, strict=True) if cell)
