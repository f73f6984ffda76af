"""A route as GPX, KML or GeoJSON (RFC 7946), and such a file read back."""

import html
import json
import math
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from permbees.core.arrays import Longs
from permbees.family_interface import SavedSolution
from permbees.reading.cells.words import unescaped
from permbees.reading.document import Document, cell_text
from permbees.routes.files.maps import OUR_MARK, parse_xml
from permbees.routes.files.route_tables import route_table
from permbees.routes.model.descriptions import unusual_objective
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import label_heading
from permbees.writing.workbook import NOT_IN_XML

GPX = {"version": "1.1", "creator": OUR_MARK, "xmlns": "http://www.topografix.com/GPX/1/1"}
KML = {"xmlns": "http://www.opengis.net/kml/2.2"}

Line = list[list[float]]
DURATION_REMARK = "planned for the least duration"


def format_gpx(problem: TSP, tour: Longs) -> str:
    """Some devices show only waypoints and others only routes, so it has both."""
    root, stops = Element("gpx", GPX), _stops(problem, tour)

    def add_point(parent: Element, tag: str, stop: tuple[str, str, str, list[str]]) -> None:
        name, longitude, latitude, details = stop
        point = SubElement(parent, tag, lat=latitude, lon=longitude)
        _add_text(point, "name", name)
        _add_text(point, "desc", "\n".join(details))

    for stop in stops:
        add_point(root, "wpt", stop)
    route = SubElement(root, "rte")
    _add_text(route, "name", problem.name)
    if problem.minimises_duration:
        _add_text(route, "desc", DURATION_REMARK)
    for stop in stops if problem.is_open else [*stops, stops[0]]:
        add_point(route, "rtept", stop)
    return _as_text(root)


def format_kml(problem: TSP, tour: Longs) -> str:
    root, stops = Element("kml", KML), _stops(problem, tour)
    folder = SubElement(root, "Document")
    _add_text(folder, "name", problem.name)
    for name, longitude, latitude, details in stops:
        mark = SubElement(folder, "Placemark")
        _add_text(mark, "name", name)
        _add_text(mark, "description", "<br>".join(map(html.escape, details)))  # read as HTML
        _add_text(SubElement(mark, "Point"), "coordinates", f"{longitude},{latitude}")
    mark = SubElement(folder, "Placemark", id=OUR_MARK)
    _add_text(mark, "name", "open route" if problem.is_open else "round trip")
    if problem.minimises_duration:
        _add_text(mark, "description", DURATION_REMARK)
    line = SubElement(mark, "LineString")
    _add_text(line, "tessellate", "1")  # it follows the ground, and takes the short way round
    passed = stops if problem.is_open and len(stops) > 1 else [*stops, stops[0]]
    _add_text(line, "coordinates", " ".join(f"{stop[1]},{stop[2]}" for stop in passed))
    return _as_text(root)


def parse_map_route(document: Document, problem: TSP) -> SavedSolution:
    """The stops are known by their names."""
    root = parse_xml(document)
    marks = [*root.iter("rtept")] or [*root.iter("wpt")]
    marks += [mark for mark in root.iter("Placemark") if mark.find("Point") is not None]
    known = {_fit_for_xml(label).strip(): label for label in problem.labels}
    names = [mark.findtext("name", "").strip() for mark in marks]
    is_open = root.findtext(f".//Placemark[@id='{OUR_MARK}']/name") == "open route"
    is_open |= root.get("creator") == OUR_MARK and len(names) == problem.size
    remarks = map(root.findtext, ("rte/desc", f".//Placemark[@id='{OUR_MARK}']/description"))
    objective = "duration" if DURATION_REMARK in remarks else None
    tour = problem.positions([known.get(name, name) for name in names])
    return SavedSolution(tour, is_open, objective)


def _stops(problem: TSP, tour: Longs) -> list[tuple[str, str, str, list[str]]]:
    """Each with its name, its longitude and latitude, and the lines that describe it."""
    places, (headings, rows) = problem.places.on_globe, route_table(problem, tour)
    assert places is not None
    stops, roles = [], STOPS.find(headings)
    axes = (headings[at] for axis in ("latitude", "longitude") for at in roles.get(axis, ()))
    told = (label_heading(problem), *axes)
    for visit, (stop, row) in enumerate(zip(tour.tolist(), rows, strict=True), start=1):
        cells = {
            heading: unescaped(cell_text(cell)) for heading, cell in zip(headings, row, strict=True)
        }
        details = [
            f"{heading}: {cell}" for heading, cell in cells.items() if cell and heading not in told
        ]
        longitude, latitude = (f"{angle:.7f}" for angle in places[stop])
        name = str(problem.labels[stop])
        stops.append((name, longitude, latitude, [f"Visit {visit} of {len(tour)}", *details]))
    return stops


def _fit_for_xml(text: Any) -> str:
    return NOT_IN_XML.sub(lambda mark: ascii(mark[0])[1:-1], str(text))


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _fit_for_xml(text)


def _as_text(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def format_geojson(problem: TSP, tour: Longs) -> str:
    all_places = problem.places.on_globe
    assert all_places is not None
    places = all_places[tour].tolist()
    returns = not problem.is_open or len(places) == 1  # a line needs two positions
    lines = _cut_at_date_line([*places, places[0]] if returns else places)
    length_name = "length_km" if problem.places.unit == "km" else "cost_of_legs"
    whole = {"name": problem.name, length_name: problem.length(tour), "open": problem.is_open}
    if objective := unusual_objective(problem):
        whole["objective"] = objective
    kind, shape = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
    features = [_feature(kind, shape, whole)]
    headings, rows = route_table(problem, tour)
    for order, (city, place, row) in enumerate(zip(tour, places, rows, strict=True), start=1):
        cells = [None if isinstance(c, float) and not math.isfinite(c) else c for c in row]
        details = dict(zip(headings, cells, strict=True))
        details |= {"visit": order, "stop_label": problem.labels[city]}
        features.append(_feature("Point", place, details))
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, default=str) + "\n"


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
    """Or a map would draw the leg the long way round."""
    lines = [places[:1]]
    for (x, y), (next_x, next_y) in pairwise(places):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            crossing = y + (next_y - y) * (edge - x) / (next_x + 2 * edge - x or 1)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([next_x, next_y])
    return lines
