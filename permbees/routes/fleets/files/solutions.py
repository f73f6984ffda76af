"""A fleet's routes as VRPLIB's `.sol`, and the choice of a reader for saved routes."""

import re
from collections.abc import Hashable
from functools import partial
from typing import Any

from permbees.core.errors import InputError, InvalidSolutionError
from permbees.family_interface import SavedSolution, Writer
from permbees.places.files.tsplib import node_numbers
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText
from permbees.reading.sources.json_text import (
    as_tuples,
    is_json,
    parse_json,
    saved_list,
    saved_objective,
)
from permbees.routes.files.map_routes import MAP_WRITERS
from permbees.routes.files.maps import XML
from permbees.routes.fleets.files.maps import as_map, parse_features, parse_map
from permbees.routes.fleets.files.route_tables import parse_table
from permbees.routes.fleets.problem import Fleet, Routes

ROUTE_LINE = re.compile(r"^[^\S\n]*+Route[^\S\n]*+#?(\d{1,9})[^\S\n]*+:(.*+)$", re.I | re.MULTILINE)
OBJECTIVE_LINE = re.compile(r"^Objective:? *+(\w++)", re.MULTILINE)


def format_sol(fleet: Fleet, solution: Any) -> str:
    """Nodes count from 0 in the order of the file, and route k is that of vehicle k."""
    visits, names = fleet.visits(solution), fleet.vehicles
    used = max((at for at, name in enumerate(names, start=1) if name in visits), default=1)
    lines = [
        " ".join([f"Route #{number}:", *map(str, visits.get(name, ()))])
        for number, name in enumerate(names[:used], start=1)
    ]
    lines.append(f"Cost {fleet.rank(solution).cost}")
    if fleet.model.objective != "length":
        lines.append(f"Objective: {fleet.model.objective}")
    return "\n".join([*lines, ""])


def parse_sol(document: Document, fleet: Fleet) -> SavedSolution:
    routes: dict[Hashable, list[int]] = {}
    names, line, read = fleet.vehicles, 1, 0
    for found in ROUTE_LINE.finditer(document.text):
        line, read = line + document.text.count("\n", read, found.start()), found.start()
        section, number = NumberText(document, line, found[2]), int(found[1])
        nodes = node_numbers(section, section.numbers()).tolist()
        if max(nodes, default=0) >= fleet.size:
            raise document.error(line, f"there is no node {max(nodes)}; they count from 0 here")
        if nodes and not 1 <= number <= len(names):
            cause = f"route {number} has no vehicle, since there are {len(names)}"
            raise InvalidSolutionError(cause)
        if nodes and routes.setdefault(names[number - 1], nodes) is not nodes:
            raise document.error(line, f"route {number} appears twice")
    labelled = {name: [fleet.labels[node] for node in own] for name, own in routes.items()}
    objective = OBJECTIVE_LINE.search(document.text)
    return SavedSolution(labelled, objective=objective[1] if objective else None)


def parse_result(document: Document, content: Any) -> SavedSolution:
    routes = saved_list(document, content, "routes")
    try:
        if all(isinstance(route, list) for route in routes):
            return SavedSolution([as_tuples(route) for route in routes])
        by_vehicle: Routes = {}
        for route in routes:
            by_vehicle.setdefault(route["vehicle"], []).extend(as_tuples(route["stops"]))
    except (KeyError, TypeError, RecursionError):
        raise InputError(f'{document.path}: each route needs its "vehicle" and "stops"') from None
    return SavedSolution(by_vehicle, objective=saved_objective(content, "length"))


def parse_routes(document: Document, fleet: Fleet) -> SavedSolution:
    if XML.match(document.text):
        return parse_map(document, fleet)
    if not is_json(document):
        return (parse_sol if ROUTE_LINE.search(document.text) else parse_table)(document, fleet)
    content = parse_json(document)
    if isinstance(content, dict) and "features" in content:
        return parse_features(document, content, fleet)
    return parse_result(document, content)


def writers(fleet: Fleet) -> dict[str, Writer]:
    maps = MAP_WRITERS if fleet.model.route.places.on_globe is not None else {}
    return {".sol": format_sol} | {ending: partial(as_map, write) for ending, write in maps.items()}
