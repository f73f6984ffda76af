"""A table with a pickup and its delivery in each row, which becomes a row for each."""

import re
from dataclasses import replace

from permbees.places.columns import has_axes
from permbees.reading.document import from_cells
from permbees.reading.table import Row, Table
from permbees.routes.model.route import Route
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.layout import Layout, is_point_header
from permbees.routes.stops.reader import parse_points

SIDES = {
    "pickup": re.compile(r"(?i)^(pick[\W_]?(up)?|origin|source)[\W_]*+(?=\w)"),
    "delivery": re.compile(
        r"(?i)^(deliver(y)?|del(?![a-z])|drop[\W_]?(off)?|dest(ination)?)[\W_]*+(?=\w)"
    ),
}


def _of_side(headings: list[str], side: str) -> dict[str, int]:
    """The columns whose headings begin with this side, by the rest of the heading."""
    return {SIDES[side].sub("", it): at for at, it in enumerate(headings) if SIDES[side].match(it)}


def has_two_places(row: Row) -> bool:
    return len(row.cells) < 200 and all(has_axes([*_of_side(row.cells, side)]) for side in SIDES)


def parse_two_places(table: Table) -> Route:
    """A column that only one side has is that stop's alone. The others hold for both."""
    header = next(filter(has_two_places, table.head))
    sides = {side: _of_side(header.cells, side) for side in SIDES}
    own = list(dict.fromkeys(heading for columns in sides.values() for heading in columns))
    sided = {at for columns in sides.values() for at in columns.values()}
    shared = [at for at in range(len(header.cells)) if at not in sided and header.cells[at]]
    found = STOPS.find(header.cells)
    names = next(
        (at for at in (*found.get("id", ()), *found.get("shipment", ())) if at in shared), None
    )
    rows = [["stop", "type", "shipment", *own, *(header.cells[at] for at in shared)]]
    for number, row in enumerate(table.body(header, len(header.cells)), start=1):
        for side, columns in sides.items():
            cells = (row.cell(columns[it]) if it in columns else "" for it in own)
            name = f"{side} {number if names is None else row.cell(names)}"
            rows.append([name, side, str(number), *cells, *map(row.cell, shared)])
    document = table.document
    text = from_cells(document.path, rows).text
    document = replace(document, text=text, separator=",", is_of_cells=True, bad_cells={})
    options = replace(
        table.options, range=None, separator=None, columns={"name": 1} | table.options.roles
    )
    doubled = Table(document, options, is_point_header)
    route = parse_points(doubled, Layout(doubled.head[0], [], doubled.head[1:], joins_names=False))
    document.notes.read_as += "; each row has both, so messages count two rows for each"
    return route
