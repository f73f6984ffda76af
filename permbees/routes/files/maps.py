"""The stops in GeoJSON, GPX and KML files. Each becomes a table, and is read as one."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree import ElementTree

from permbees.core.wording import counted, listed
from permbees.reading.document import Document, from_cells
from permbees.reading.formats import InputFile
from permbees.reading.options import ReadOptions
from permbees.reading.sources.json_text import parse_json
from permbees.reading.table import Table
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import RULE_ROLES, STOPS
from permbees.routes.stops.layout import Layout
from permbees.routes.stops.own_table import LEG, TOTAL
from permbees.routes.stops.reader import parse_points

HEAD_CHARACTERS, MAX_CHARACTERS, MAX_LEVELS, MAX_PROPERTIES = 20_000, 2**28, 100, 1000
GEOJSON = re.compile(
    r'"type"\s*+:\s*+"(Feature|FeatureCollection|GeometryCollection|MultiPoint|LineString|Polygon)"'
)
XML = re.compile(r"\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?(gpx|kml)\b)")
OUR_MARK = "permbees"  # on the line of a route that we wrote
OUR_PROPERTIES = (LEG, TOTAL, "visit", "stop_vehicle")
OUR_LINE_PROPERTIES = ("length_km", "cost_of_legs")


class Stop(NamedTuple):
    latitude: Any
    longitude: Any
    details: dict[str, Any]


def is_geojson(file: InputFile) -> bool:
    text = file.document.text
    # With sorted keys, the types come after the first feature's coordinates.
    end = len(text) if '"coordinates"' in text[:HEAD_CHARACTERS] else HEAD_CHARACTERS
    return bool(re.match(r"\s*+[{\[]", text) and GEOJSON.search(text, 0, end))


def is_xml(file: InputFile) -> bool:
    return XML.match(file.document.text) is not None


def read_geojson(file: InputFile) -> TSP:
    document, content = file.document, parse_json(file.document)
    stops, others = [], Counter[str]()
    try:
        for geometry, details in _geometries(content):
            kind, places = geometry["type"], geometry.get("coordinates", [])
            if kind in ("Point", "MultiPoint"):
                each = [places] if kind == "Point" else places
                stops += [Stop(north, east, _own(details)) for east, north, *_ in each]
            elif details.keys().isdisjoint(OUR_LINE_PROPERTIES):
                others[str(kind)[:20]] += 1
        crs = str(content.get("crs") or "") if isinstance(content, dict) else ""
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise document.error(None, "the GeoJSON has a feature that is not well formed") from None
    # No map grid has all its stops within 360 m of its origin, so its code need not be known.
    is_projected = bool(crs) and not all(map(_fits_degrees, stops))
    return _problem(file, "GeoJSON", stops, others, is_projected)


def _fits_degrees(stop: Stop) -> bool:
    return all(not isinstance(it, int | float) or abs(it) <= 360 for it in stop[:2])


def read_xml(file: InputFile) -> TSP:
    root = parse_xml(file.document)
    if root.tag == "kml":
        return _problem(file, "KML", *_placemarks(file.document, root))
    if root.tag != "gpx":
        raise file.document.error(None, f"this is XML of <{root.tag[:40]}>, not GPX or KML")
    kinds = {"wpt": "waypoint", "rtept": "route point", "trkpt": "track point"}
    found = {kind: points for tag, kind in kinds.items() if (points := list(root.iter(tag)))}
    if root.get("creator") == OUR_MARK:
        found.pop("route point", None)
    kind = next(iter(found), "")
    if kind == "track point":
        file.document.warn("there are no waypoints, so each point of the track is a stop")
    stops = [Stop(each.get("lat"), each.get("lon"), _texts(each)) for each in found.pop(kind, [])]
    return _problem(file, "GPX", stops, Counter({kind: len(each) for kind, each in found.items()}))


def _geometries(content: Any) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    for each in content if isinstance(content, list) else content.get("features", [content]):
        details = dict(each.get("properties") or {})
        details |= {"id": each["id"]} if "id" in each and "id" not in details else {}
        geometry = each.get("geometry", each) or {"type": "empty feature"}
        yield from ((part, details) for part in geometry.get("geometries", [geometry]))


def _own(details: dict[str, Any]) -> dict[str, Any]:
    """Drop what `-o route.geojson` has added."""
    if "stop_label" not in details:
        return details
    return {key: value for key, value in details.items() if key not in OUR_PROPERTIES}


def parse_xml(document: Document) -> ElementTree.Element:
    """The tree, with no namespaces in its tags."""
    if "<!ENTITY" in document.text or "<!ATTLIST" in document.text:
        raise document.error(None, "the XML declares entities, which are not read")
    if len(document.text) > MAX_CHARACTERS:
        raise document.error(None, f"more than {MAX_CHARACTERS // 2**20} MB of XML")
    level = 0
    try:
        source = io.StringIO(document.text.lstrip())
        for event, element in ElementTree.iterparse(source, ("start", "end")):
            level += 1 if event == "start" else -1
            element.tag = element.tag.rpartition("}")[2]
            if level > MAX_LEVELS:
                raise document.error(None, f"the XML is more than {MAX_LEVELS} levels deep")
    except ElementTree.ParseError as error:
        raise document.error(
            error.position[0], f"bad XML: {str(error).partition(':')[0]}"
        ) from None
    root: ElementTree.Element = element
    return root


def _texts(element: ElementTree.Element) -> dict[str, Any]:
    idle = ("styleUrl", "sym", "time", "visibility", "open")
    texts = {child.tag: (child.text or "").strip() for child in element if child.tag not in idle}
    for data in (*element.iter("Data"), *element.iter("SimpleData")):
        texts[data.get("name", "data")] = (data.findtext("value") or data.text or "").strip()
    return {name: text for name, text in texts.items() if text}


def _placemarks(document: Document, root: ElementTree.Element) -> tuple[list[Stop], Counter[str]]:
    stops: list[Stop] = []
    others = Counter[str]()
    for mark in root.iter("Placemark"):
        points = [point.findtext("coordinates", "").split(",") for point in mark.iter("Point")]
        if any(len(point) not in (2, 3) for point in points):
            raise document.error(None, f"placemark {len(stops) + 1} has no longitude,latitude")
        stops += [Stop(north, east, _texts(mark)) for east, north, *_ in points]
        others["other placemark"] += not points and mark.get("id") != OUR_MARK
    return stops, +others


def _problem(
    file: InputFile, kind: str, stops: list[Stop], others: Counter[str], is_projected: bool = False
) -> TSP:
    document = file.document
    left_out = listed([counted(count, name) for name, count in others.items()])
    if not stops:
        raise document.error(
            None, f"the {kind} has no points" + (f", only {left_out}" if others else "")
        )
    if others:
        document.warn(f"only the {counted(len(stops), 'stop')} are read, and not the {left_out}")
    keys = list(dict.fromkeys(key for stop in stops for key in stop.details))
    if len(keys) > MAX_PROPERTIES:
        raise document.error(None, f"the stops have more than {MAX_PROPERTIES:,} properties")
    axes = ["y", "x"] if is_projected else ["latitude", "longitude"]
    repeats = {at for role, each in STOPS.find(keys).items() if role in axes for at in each}
    keys = [key for at, key in enumerate(keys) if at not in repeats]
    # A blank at the start of a row, or a #, would make it empty or a remark.
    rows = (
        [
            *(cell if cell not in (None, "") else "nan" for cell in stop[:2]),
            *map(stop.details.get, keys),
        ]
        for stop in stops
    )
    cells = replace(from_cells(document.path, [[*axes, *keys], *rows]), notes=document.notes)
    name = file.options.roles.get("name", "stop_label" if "stop_label" in keys else None)
    columns: dict[str, str | int] = {axes[0]: 1, axes[1]: 2} | ({"name": name} if name else {})
    columns |= {role: at for role, at in file.options.roles.items() if role in RULE_ROLES}
    table = Table(cells, ReadOptions(columns=columns, decimal="point"), file.is_header)
    if len(table.head) < 2:
        raise document.error(None, f"the {kind} has no usable coordinates")
    problem = parse_points(table, Layout(table.head[0], [], table.head[1:], joins_names=False))
    document.tell(
        f"{kind} stops, " + ("in the plane of its own map grid" if is_projected else "on the globe")
    )
    return TSP.of(problem, document.stem)
