"""Routes as a page for the dispatcher's screen, the driver's phone and paper.

`page.js` draws what is gathered here.
"""

import hashlib
import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.wording import printable
from permbees.places.charts import INVENTED, Map, flat_map, legs_on
from permbees.plots.picture import Page, page_from
from permbees.reading.cells.words import unescaped
from permbees.reading.document import cell_text
from permbees.reading.headings import has_word
from permbees.routes.model.descriptions import rough_length, time_lines
from permbees.routes.model.route import Route
from permbees.routes.model.timetable import Itinerary
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import label_heading, own_table

# Phones hand this address to their map app. Nothing is sent until the link is tapped.
DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
AXES = ("x", "y", "z", "latitude", "longitude")
ADDRESS_WORDS = "address street postcode zip city town adresse straße strasse plz ort"
STEPS = 10**7  # across the map
TOUR_COLOUR = "#c27c00"


class ShownRoute(NamedTuple):
    name: str  # empty for a lone route
    summary: str
    colour: str
    walk: Longs  # each visit, with any return
    numbers: Sequence[int | None]  # of the visits. A depot has none
    times: Itinerary | None


def tour_page(problem: TSP, tour: Longs) -> Page:
    times, summary = None, ""
    if problem.timing is not None:
        times = problem.timetable(tour)
        lines = dict(time_lines(problem, times))
        summary = f"The route {lines['times']}."
        summary += f" On time: {lines['on time']}." if "on time" in lines else ""
    walk = tour if problem.is_open else np.append(tour, tour[0])
    numbers = [*range(1, len(tour) + 1), None][: len(walk)]
    return routes_page(problem, [ShownRoute("", summary, TOUR_COLOUR, walk, numbers, times)], {})


def routes_page(problem: Route, routes: Sequence[ShownRoute], unserved: Mapping[int, str]) -> Page:
    """`unserved` has the reason for each stop that is left out."""
    chart, own = flat_map(problem.places), _OwnCells(problem)
    facts = {
        "notes": [INVENTED] if chart.is_invented else [],
        "routes": [_route_facts(problem, route, chart, own) for route in routes],
        "unserved": {
            "names": [_name(problem.labels[stop]) for stop in unserved],
            "points": _on_grid(chart, chart.points[list(unserved)]),
            "reasons": list(unserved.values()),
        },
        "linkStart": DIRECTIONS,
    }
    return page_from("permbees.routes.plot", facts)


def _route_facts(problem: Route, route: ShownRoute, chart: Map, own: "_OwnCells") -> dict[str, Any]:
    walk, stops = route.walk, route.walk.tolist()
    is_round = len(stops) > 1 and stops[0] == stops[-1]
    legs = problem.edge_costs(walk[:-1], walk[1:]).tolist()
    columns = _time_columns(problem, route) | own.columns(stops[: len(stops) - is_round])
    columns["to the next"] = [rough_length(problem, leg) for leg in legs]
    names = [_name(problem.labels[stop]) for stop in stops]
    digest = hashlib.sha256(json.dumps([problem.name, route.name]).encode()).hexdigest()
    return {
        "name": printable(route.name),
        "key": digest[:16],
        "summary": route.summary,
        "colour": route.colour,
        "isRound": is_round,
        "numbers": list(route.numbers),
        "names": names,
        "points": _on_grid(chart, chart.points[walk]),
        "legs": _on_grid(chart, legs_on(chart, problem.places.passed(stops))),
        "columns": [[heading.strip(), cells] for heading, cells in columns.items() if any(cells)],
        "lateVisits": [] if route.times is None else np.flatnonzero(route.times.lateness).tolist(),
        "linkEnds": own.destinations(stops),
    }


def _name(label: Hashable) -> str:
    """A bare number would be taken for that of the visit."""
    return f"stop {label}" if str(label).isdecimal() else printable(label)


def _on_grid(chart: Map, points: Floats) -> list[int]:
    """Whole numbers keep the page small. North is up, and x and y take turns."""
    scale = np.array([1, -chart.aspect])
    lowest, extent = (chart.points * scale).min(axis=0), np.ptp(chart.points * scale, axis=0).max()
    steps = (points * scale - lowest) / (extent or 1) * STEPS
    return list(steps.round().astype(np.int64).ravel().tolist())


def _time_columns(problem: Route, route: ShownRoute) -> dict[str, list[str]]:
    if (timing := problem.timing) is None or (table := route.times) is None:
        return {}

    def spans(numbers: Floats) -> list[str]:
        return [timing.spoken_span(span) if span > 1e-9 else "" for span in numbers.tolist()]

    stays = table.departures - table.arrivals - table.waits
    columns = {
        "arrive": [*map(timing.spoken, table.arrivals.tolist())],
        "wait": spans(table.waits),
        "stay": spans(stays.round(9)),
        "leave": [*map(timing.spoken, table.departures.tolist())],
        "late by": spans(table.lateness),
    }
    if problem.has_set_start:
        columns["arrive"][0] = ""
    if route.numbers[-1] is None:
        columns["leave"][-1] = ""
    return columns


class _OwnCells:
    """The user's columns, without the names, the coordinates and the service, which is the stay."""

    def __init__(self, problem: Route) -> None:
        self._places = problem.places.on_globe
        self._headings, self._cells_of = own_table(problem)
        roles = STOPS.find(self._headings)
        told = (*AXES, *(["service"] if problem.timing else []))
        hidden = {at for role in told for at in roles.get(role, ())}
        hidden.add(self._headings.index(label_heading(problem)))
        self._shown = [at for at in range(len(self._headings)) if at not in hidden]

    def columns(self, stops: list[int]) -> dict[str, list[str]]:
        """Spaces keep a heading apart from any of ours."""
        rows = [self._cells_of(stop) for stop in stops] if self._shown else []
        return {
            printable(self._headings[at]) + " " * (at + 1): [
                unescaped(cell_text(row[at])) for row in rows
            ]
            for at in self._shown
        }

    def destinations(self, stops: list[int]) -> list[str]:
        """What a map is asked for: a latitude and a longitude, or else an address."""
        if self._places is not None:
            return [f"{north:.6f},{east:.6f}" for east, north in self._places[stops].tolist()]
        headings = self._headings
        parts = [at for at, heading in enumerate(headings) if has_word(heading, ADDRESS_WORDS)]
        if not any(has_word(headings[at], "address street adresse straße strasse") for at in parts):
            return []
        rows = map(self._cells_of, stops)
        return [
            quote(", ".join(filter(None, (cell_text(row[at]) for at in parts)))) for row in rows
        ]
