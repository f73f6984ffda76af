"""A tour problem, its costs and a route's times, in words and in the fields of a result."""

from typing import Any

import numpy as np

from permbees.core.wording import counted, format_cost, listed
from permbees.places.metrics import Metric
from permbees.places.places import KM_IN
from permbees.reading.cells.durations import SECONDS_IN, spoken_length
from permbees.routes.model.route import Route
from permbees.routes.model.timetable import Itinerary


def summary(problem: Route, as_stops: bool = False) -> str:
    """Campaigns know an instance by this too, so its words must stay, except `as_stops`."""
    timing, details = problem.timing, [] if problem.places.symmetric else ["asymmetric"]
    if len(problem.fixed_edges):
        details.append(counted(len(problem.fixed_edges), "fixed edge"))
    if len(problem.before) and as_stops:
        details.append("some in a set order")
    elif len(problem.before):
        details.append(counted(len(problem.before), "precedence"))
    if timing is not None and timing.has_deadlines:
        windows = np.count_nonzero(np.isfinite(timing.latest) | (timing.earliest > 0))
        details.append(counted(int(windows), "time window"))
    if problem.is_open:
        details.append("open route")
    words = ("stop", "stops") if as_stops or (timing and timing.binds) else ("city", "cities")
    return ", ".join([counted(problem.size, *words), *details])


def unusual_objective(problem: Route) -> str | None:
    return "duration" if problem.minimises_duration else None


def cost_name(problem: Route) -> str:
    if problem.minimises_duration:
        return "duration"
    places = problem.places
    if places.given_unit in SECONDS_IN:
        return "travel time"
    unit = "km" if places.metric is Metric.GREAT_CIRCLE else places.given_unit
    return f"length ({'m' if unit == 'metres' else unit})" if unit in KM_IN else "length"


def spoken_cost(problem: Route, cost: float) -> str:
    """Spell the cost in full. A time is also given in hours and minutes."""
    unit = (
        problem.timing.unit
        if problem.timing and problem.minimises_duration
        else problem.places.given_unit
    )
    if unit not in SECONDS_IN or not np.isfinite(cost):
        return format_cost(cost)
    return f"{format_cost(cost)} {unit} ({_rough_time(cost, unit)})"


def rough_length(problem: Route, length: float) -> str:
    """Spell the length as a picture gives it, such as 479.3 km."""
    unit = problem.places.unit
    if unit in SECONDS_IN:
        return _rough_time(length, unit)
    if unit == "metres" and length >= 1000:
        length, unit = length / 1000, "km"
    rounded = round(length, 1) if abs(length) >= 10 else float(f"{length:.3g}")
    return format_cost(rounded) + (f" {'m' if unit == 'metres' else unit}" if unit in KM_IN else "")


def rough_cost(problem: Route, cost: float) -> str:
    if problem.timing is not None and problem.minimises_duration:
        return f"duration {problem.timing.spoken_span(cost)}"
    return f"{cost_name(problem).partition(' (')[0]} {rough_length(problem, cost)}"


def time_fields(problem: Route, table: Itinerary) -> dict[str, Any]:
    timing = problem.timing
    assert timing is not None
    return {
        "objective": timing.objective,
        "arrivals": [timing.written(time) for time in table.arrivals[: problem.size].tolist()],
        "finish": timing.written(table.departures[-1]),
        "late_stops": [problem.labels[stop] for stop in table.late_stops],
    }


def time_lines(problem: Route, table: Itinerary) -> list[tuple[str, str]]:
    timing, first = problem.timing, table.stops[0]
    assert timing is not None
    verb = "leaves" if problem.has_set_start else "begins at"
    text = f"{verb} {problem.labels[first]} at {timing.spoken(table.arrivals[0])}"
    if problem.has_set_start and timing.service[first]:
        text += ", with its service taken as done"
    text += f", and {'ends' if problem.is_open else 'is back'} at "
    text += timing.spoken(table.departures[-1])
    if timing.unit and not timing.is_clock:
        text += f" (in {timing.unit})"
    if table.waits.any():
        text += f"; it waits for {timing.spoken_span(table.waits.sum())} in all"
    late = listed([problem.labels[stop] for stop in table.late_stops], 10)
    verdict = f"no, it is late at {late}" if late else "yes"
    return [("times", text), *([("on time", verdict)] if timing.has_deadlines else [])]


def _rough_time(span: float, unit: str | None) -> str:
    return spoken_length(round(span * SECONDS_IN[unit or "seconds"]), "seconds", parts=2)
