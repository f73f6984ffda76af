"""A fleet's routes for the writers of maps, and such files read back."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from permbees.family_interface import SavedSolution
from permbees.reading.document import Document
from permbees.reading.sources.json_text import as_tuples
from permbees.routes.files.map_routes import (
    MapRoute,
    Mark,
    labels_in_xml,
    length_name,
    objective_in,
)
from permbees.routes.files.maps import parse_xml
from permbees.routes.fleets.files.route_tables import RouteTable
from permbees.routes.fleets.model.trips import vehicle_title
from permbees.routes.fleets.problem import Fleet, Routes


def as_map(write: Callable[..., str], fleet: Fleet, solution: Any) -> str:
    model, table, routes = fleet.model, RouteTable(fleet), []
    places = model.route.places.on_globe
    assert places is not None
    for trip in fleet.trips(solution):
        name, returns = vehicle_title(trip.vehicle), bool(trip.walk[0] == trip.walk[-1])
        visits = [
            "start",
            *(f"visit {at + 1} of {len(trip.stops)}" for at in range(len(trip.stops))),
            "end",
        ]
        marks = [
            Mark(
                fleet.labels[it.place],
                places[it.place].tolist(),
                f"{name}, {visit}",
                dict(zip(table.headings, it.cells, strict=True)),
            )
            for it, visit in zip(table.visits(trip), visits, strict=False)
        ]
        facts = {"vehicle": trip.vehicle, length_name(model.route): round(trip.length, 3)}
        facts |= {} if model.objective == "length" else {"objective": model.objective}
        routes.append(MapRoute(name, marks[: len(marks) - returns], returns, facts))
    return write(replace(model.route, name=fleet.name), routes)


def parse_map(document: Document, fleet: Fleet) -> SavedSolution:
    """Vehicles and stops are known by their names."""
    root, labels = parse_xml(document), labels_in_xml(fleet.labels)
    titles = {vehicle_title(name): name for name in fleet.vehicles}
    names = {text: titles[str(title)] for text, title in labels_in_xml(titles).items()}
    visits = []
    for route in (*root.iter("rte"), *root.iter("Folder")):
        name = route.findtext("name", "").strip()
        marks = [
            *route.iter("rtept"),
            *(it for it in route.iter("Placemark") if it.find("Point") is not None),
        ]
        stops = (mark.findtext("name", "").strip() for mark in marks)
        visits += [(names.get(name, name), labels.get(stop, stop)) for stop in stops]
    return SavedSolution(_routes(fleet, visits), objective=objective_in(root))


def parse_features(document: Document, collection: dict[str, Any], fleet: Fleet) -> SavedSolution:
    try:
        records = [feature["properties"] for feature in collection["features"]]
        visits = [
            (it["stop_vehicle"], as_tuples(it["stop_label"]))
            for it in records
            if "stop_label" in it
        ]
        objective = records[0].get("objective") if records else None
        return SavedSolution(_routes(fleet, visits), objective=objective)
    except (AttributeError, KeyError, TypeError):
        raise document.error(
            None, "this GeoJSON does not hold routes as permbees saves them"
        ) from None


def _routes(fleet: Fleet, visits: list[tuple[Hashable, Hashable]]) -> Routes:
    routes: Routes = {}
    depots = {fleet.labels[depot] for depot in fleet.model.depots}
    for vehicle, label in (visit for visit in visits if visit[1] not in depots):
        routes.setdefault(vehicle, []).append(label)
    return routes
