"""Tables of stops that have both coordinates in one cell, as they are copied from a map."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from permbees.tables.headings import words_in
from permbees.tables.table import Row, Table
from permbees.tsp.files.point_axes import Axes
from permbees.tsp.files.point_layout import Layout, is_point_header
from permbees.tsp.files.point_tables import stops_problem
from permbees.tsp.problem import TSP

NUMBER = r"([-+−]?\d++(?:\.\d++)?(?:e[-+]?\d++)?)°?"
PAIR = re.compile(
    rf"(POINT ?)?[(\[]? ?{NUMBER} ?([NS])?(?: ?[,;] ?| ){NUMBER} ?([EW])? ?[)\]]?", re.I | re.ASCII
)
ONE_NUMBER = re.compile(r"[-+−]?\d++[, ]\d++(\.\d++)?")  # such as 48,1 or 1,234.5
LATITUDE_FIRST = {"latlon", "latlng", "latlong", "latitudelongitude", "gps"}
LONGITUDE_FIRST = {"lonlat", "lnglat", "longlat", "longitudelatitude"}
HEADINGS = {"coordinates", "coords", "koordinaten", "wkt", "geometry", "xy"}


class Paired(NamedTuple):
    layout: Layout
    column: int


def is_pair_header(row: Row) -> bool:
    known = HEADINGS | LATITUDE_FIRST | LONGITUDE_FIRST
    return 1 < len(row.cells) < 100 and any(_last_words(cell) & known for cell in row.cells)


def find_paired(table: Table) -> Paired | None:
    head = table.head
    columns = [at for at, cell in enumerate(head[-1].cells[:100]) if _is_pair(cell)]
    if len(columns) != 1 or any(map(is_point_header, head)):
        return None
    (column,) = columns
    start = next(at for at, row in enumerate(head) if _is_pair(row.cell(column)))
    header = next(filter(is_pair_header, head[:start]), head[start - 1] if start else None)
    header = header if header and len(header.cells) > column else None
    sample = table.head_below(header)
    is_measured = any("." in row.cell(column) or "(" in row.cell(column) for row in sample)
    if not (is_measured or (header and is_pair_header(header))):
        return None
    if 2 * sum(_is_pair(row.cell(column)) for row in sample) < len(sample):
        return None
    return Paired(Layout(header, [], sample, joins_names=False), column)


def parse_paired(table: Table, paired: Paired) -> TSP:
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
        cell = row.cell(paired.column)
        if not (found := PAIR.fullmatch(cell)):
            raise table.error(row, f"expected two coordinates in one cell, not {cell[:40]!r}")
        first, second = (float(found[group].replace("−", "-")) for group in (2, 4))
        yield (
            -first if found[3] in ("S", "s") else first,
            -second if found[5] in ("W", "w") else second,
        )


def _is_pair(cell: str) -> bool:
    return PAIR.fullmatch(cell) is not None and not ONE_NUMBER.fullmatch(cell)


def _last_words(heading: str) -> set[str]:
    """With the last two as one, so that "Position (lat, lon)" has "latlon"."""
    words = re.findall(r"[^\W_]+", heading[:200].casefold())
    return words_in(heading) | {"".join(words[-2:])}
