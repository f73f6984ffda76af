"""One route or several as GPX, KML or GeoJSON (RFC 7946), and such a file read back."""

import html
import json
import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from permbees.core.arrays import Longs
from permbees.family_interface import SavedSolution
from permbees.places.charts import route_colour
from permbees.reading.cells.words import unescaped
from permbees.reading.document import Document, cell_text
from permbees.routes.files.maps import OUR_MARK, parse_xml
from permbees.routes.files.route_tables import route_table
from permbees.routes.model.descriptions import unusual_objective
from permbees.routes.model.route import Route
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import label_heading, own_table
from permbees.writing.workbook import NOT_IN_XML

GPX = {"version": "1.1", "creator": OUR_MARK, "xmlns": "http://www.topografix.com/GPX/1/1"}
KML = {"xmlns": "http://www.opengis.net/kml/2.2"}

Line = list[list[float]]
REMARK = "planned for the least "
DURATION_REMARK = f"{REMARK}duration"


class Mark(NamedTuple):
    """A visit on the map."""

    label: Hashable
    position: list[float]  # the longitude first
    visit: str  # such as "Visit 3 of 12"
    cells: dict[str, Any]  # by their headings


class MapRoute(NamedTuple):
    name: str
    marks: list[Mark]
    returns: bool  # to its first mark
    facts: dict[str, Any]  # about the whole of it, such as an objective that is not the default

    @property
    def passed(self) -> list[Mark]:
        return [*self.marks, self.marks[0]] if self.returns else self.marks

    @property
    def remark(self) -> str | None:
        return f"{REMARK}{self.facts['objective']}" if "objective" in self.facts else None


def mapped_tour(problem: TSP, tour: Longs) -> list[MapRoute]:
    places, (headings, rows) = problem.places.on_globe, route_table(problem, tour)
    assert places is not None
    marks = [
        Mark(
            problem.labels[stop],
            places[stop].tolist(),
            f"Visit {at} of {len(tour)}",
            dict(zip(headings, row, strict=True)),
        )
        for at, (stop, row) in enumerate(zip(tour.tolist(), rows, strict=True), start=1)
    ]
    facts: dict[str, Any] = {length_name(problem): problem.length(tour), "open": problem.is_open}
    if objective := unusual_objective(problem):
        facts["objective"] = objective
    return [MapRoute(problem.name, marks, not problem.is_open, facts)]


def length_name(problem: Route) -> str:
    return "length_km" if problem.places.unit == "km" else "cost_of_legs"


def format_gpx(problem: Route, routes: Sequence[MapRoute]) -> str:
    """Some devices show only waypoints and others only routes, so it has both."""
    root, details = Element("gpx", GPX), _details_of(problem)

    def add_point(parent: Element, tag: str, mark: Mark) -> None:
        longitude, latitude = (f"{angle:.7f}" for angle in mark.position)
        point = SubElement(parent, tag, lat=latitude, lon=longitude)
        _add_text(point, "name", mark.label)
        _add_text(point, "desc", "\n".join(details(mark)))

    for mark in {mark.label: mark for route in routes for mark in route.marks}.values():
        add_point(root, "wpt", mark)
    for route in routes:
        line = SubElement(root, "rte")
        _add_text(line, "name", route.name)
        if route.remark:
            _add_text(line, "desc", route.remark)
        for mark in route.passed:
            add_point(line, "rtept", mark)
    return _as_text(root)


def format_kml(problem: Route, routes: Sequence[MapRoute]) -> str:
    """Each vehicle has a folder, and its own colour."""
    root, details = Element("kml", KML), _details_of(problem)
    whole = SubElement(root, "Document")
    _add_text(whole, "name", problem.name)
    for number, route in enumerate(routes):
        folder = whole
        if "vehicle" in route.facts:
            _add_text(folder := SubElement(whole, "Folder"), "name", route.name)
        for mark in route.marks:
            point = SubElement(folder, "Placemark")
            _add_text(point, "name", mark.label)
            _add_text(point, "description", "<br>".join(map(html.escape, details(mark))))  # as HTML
            _add_text(SubElement(point, "Point"), "coordinates", _coordinates([mark]))
        way = SubElement(folder, "Placemark", id=f"{OUR_MARK}{number or ''}")
        _add_text(way, "name", "round trip" if route.returns else "open route")
        if route.remark:
            _add_text(way, "description", route.remark)
        if "vehicle" in route.facts:
            red, green, blue = re.findall("..", route_colour(number)[1:])
            _add_text(
                SubElement(SubElement(way, "Style"), "LineStyle"), "color", f"ff{blue}{green}{red}"
            )
        line = SubElement(way, "LineString")
        _add_text(line, "tessellate", "1")  # it follows the ground, and takes the short way round
        _add_text(line, "coordinates", _coordinates(_as_line(route)))
    return _as_text(root)


def _coordinates(marks: Sequence[Mark]) -> str:
    return " ".join("{:.7f},{:.7f}".format(*mark.position) for mark in marks)


def _as_line(route: MapRoute) -> list[Mark]:
    """A line needs two positions."""
    return route.passed * (1 + (len(route.passed) == 1))


def _details_of(problem: Route) -> Callable[[Mark], list[str]]:
    """What gives the lines that describe a visit."""
    headings, _ = own_table(problem)
    roles = STOPS.find(headings)
    axes = (headings[at] for axis in ("latitude", "longitude") for at in roles.get(axis, ()))
    told = {label_heading(problem), *axes}

    def details(mark: Mark) -> list[str]:
        cells = {
            it: round(cell, 3) if isinstance(cell, float) else cell
            for it, cell in mark.cells.items()
        }
        texts = {it: unescaped(cell_text(cell)) for it, cell in cells.items() if it not in told}
        return [mark.visit, *(f"{heading}: {text}" for heading, text in texts.items() if text)]

    return details


def objective_in(root: Element) -> str | None:
    remarks = map(root.findtext, ("rte/desc", f".//Placemark[@id='{OUR_MARK}']/description"))
    return next((it.removeprefix(REMARK) for it in remarks if it and it.startswith(REMARK)), None)


def labels_in_xml(labels: Iterable[Hashable]) -> dict[str, Hashable]:
    return {_fit_for_xml(label).strip(): label for label in labels}


def parse_map_route(document: Document, problem: TSP) -> SavedSolution:
    """The stops are known by their names."""
    root = parse_xml(document)
    marks = [*root.iter("rtept")] or [*root.iter("wpt")]
    marks += [mark for mark in root.iter("Placemark") if mark.find("Point") is not None]
    known = labels_in_xml(problem.labels)
    names = [mark.findtext("name", "").strip() for mark in marks]
    is_open = root.findtext(f".//Placemark[@id='{OUR_MARK}']/name") == "open route"
    is_open |= root.get("creator") == OUR_MARK and len(names) == problem.size
    tour = problem.positions([known.get(name, name) for name in names])
    return SavedSolution(tour, is_open, objective_in(root))


def _fit_for_xml(text: Any) -> str:
    return NOT_IN_XML.sub(lambda mark: ascii(mark[0])[1:-1], str(text))


def _add_text(parent: Element, tag: str, text: object) -> None:
    SubElement(parent, tag).text = _fit_for_xml(text)


def _as_text(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def format_geojson(_: Route, routes: Sequence[MapRoute]) -> str:
    features = []
    for route in routes:
        lines = _cut_at_date_line([mark.position for mark in _as_line(route)])
        kind, shape = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        features.append(_feature(kind, shape, {"name": route.name, **route.facts}))
        owner = {"stop_vehicle": route.facts["vehicle"]} if "vehicle" in route.facts else {}
        for order, mark in enumerate(route.marks, start=int(not owner)):
            cells = {
                it: None if isinstance(cell, float) and not math.isfinite(cell) else cell
                for it, cell in mark.cells.items()
            }
            details = cells | {"visit": order, "stop_label": mark.label} | owner
            features.append(_feature("Point", mark.position, details))
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, default=str) + "\n"


MAP_WRITERS = {".geojson": format_geojson, ".gpx": format_gpx, ".kml": format_kml}


def as_result(collection: dict[str, Any]) -> dict[str, Any]:
    """The fields of a JSON result that a collection of ours stands for."""
    try:
        line, *stops = (feature["properties"] for feature in collection["features"])
        tour = [stop["stop_label"] for stop in stops]
        return {"tour": tour, "open": line["open"], "objective": line.get("objective")}
    except (KeyError, TypeError, ValueError):
        return {}


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_date_line(places: Line) -> list[Line]:
    """An uncut leg would be drawn the long way round."""
    lines = [places[:1]]
    for (x, y), (next_x, next_y) in pairwise(places):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            crossing = y + (next_y - y) * (edge - x) / (next_x + 2 * edge - x or 1)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([next_x, next_y])
    return lines
