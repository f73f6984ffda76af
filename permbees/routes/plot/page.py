"""A route as a page for the driver's phone. `page.js` draws what is gathered here."""

from collections.abc import Sequence
from typing import Any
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
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import label_heading, own_table

# Phones hand this address to their map app. Nothing is sent until the link is tapped.
DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
AXES = ("x", "y", "z", "latitude", "longitude")
ADDRESS_WORDS = "address street postcode zip city town adresse straße strasse plz ort"
STEPS = 10**7  # across the map


def tour_page(problem: TSP, tour: Longs) -> Page:
    chart = flat_map(problem.places)
    notes = [INVENTED] if chart.is_invented else []
    late: list[int] = []
    if problem.timing is not None:
        table = problem.timetable(tour)
        lines, late = dict(time_lines(problem, table)), np.flatnonzero(table.lateness).tolist()
        notes.append(f"The route {lines['times']}.")
        notes += [f"On time: {lines['on time']}."] if "on time" in lines else []
    columns = _time_columns(problem, tour) | _own_columns(problem, tour)
    columns["next leg"] = [rough_length(problem, leg) for leg in problem.legs(tour).tolist()]
    facts = {
        "notes": notes,
        "isOpen": problem.is_open,
        "points": _on_grid(chart, chart.points[tour]),
        "legs": _on_grid(chart, legs_on(chart, problem.passed(tour))),
        "names": [printable(problem.labels[stop]) for stop in tour.tolist()],
        "columns": list(columns.items()),
        "lateVisits": late,
        "linkStart": DIRECTIONS,
        "linkEnds": _destinations(problem, tour),
    }
    return page_from("permbees.routes.plot", facts)


def _on_grid(chart: Map, points: Floats) -> list[int]:
    """Whole numbers keep the page small. North is up, and x and y take turns."""
    scale = np.array([1, -chart.aspect])
    lowest, extent = (chart.points * scale).min(axis=0), np.ptp(chart.points * scale, axis=0).max()
    steps = (points * scale - lowest) / (extent or 1) * STEPS
    return list(steps.round().astype(np.int64).ravel().tolist())


def _time_columns(problem: TSP, tour: Longs) -> dict[str, list[str]]:
    """A round trip has one more row, for its return."""
    if (timing := problem.timing) is None:
        return {}
    table = problem.timetable(tour)
    columns = {
        "arrive": [*map(timing.spoken, table.arrivals.tolist())],
        "wait": [timing.spoken_span(wait) if wait else "" for wait in table.waits.tolist()],
        "leave": [*map(timing.spoken, table.departures[: problem.size].tolist())],
        "late by": [timing.spoken_span(late) if late else "" for late in table.lateness.tolist()],
    }
    if problem.has_set_start:
        columns["arrive"][0] = ""
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _own_columns(problem: TSP, tour: Longs) -> dict[str, list[str]]:
    """Without the names and the coordinates. A space keeps a heading apart from any of ours."""
    headings, cells_of = own_table(problem)
    shown = [at for at in range(len(headings)) if at != headings.index(label_heading(problem))]
    axes = [at for role, each in STOPS.find(headings).items() if role in AXES for at in each]
    rows = [cells_of(stop) for stop in tour.tolist()] if len(shown) > len(axes) else []
    columns = {
        printable(headings[at]) + " " * (at + 1): [unescaped(cell_text(row[at])) for row in rows]
        for at in shown
        if at not in axes
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _destinations(problem: TSP, tour: Longs) -> Sequence[str]:
    """What a map is asked for: a latitude and a longitude, or else an address."""
    if (places := problem.places.on_globe) is not None:
        return [f"{north:.6f},{east:.6f}" for east, north in places[tour].tolist()]
    headings, cells_of = own_table(problem)
    parts = [at for at, heading in enumerate(headings) if has_word(heading, ADDRESS_WORDS)]
    if not any(has_word(headings[at], "address street adresse straße strasse") for at in parts):
        return []
    rows: list[list[Any]] = [cells_of(stop) for stop in tour.tolist()]
    return [quote(", ".join(filter(None, (cell_text(row[at]) for at in parts)))) for row in rows]
