"""When a route reaches each stop, counted plainly. The search shares nothing with this."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import counted, listed
from permbees.routes.model.route import Route
from permbees.routes.model.timing import ROUNDING


class Itinerary(NamedTuple):
    """One entry for each visit. A round trip's last visit is its return to the first stop."""

    stops: Longs
    arrivals: Floats
    waits: Floats
    departures: Floats
    lateness: Floats

    @property
    def duration(self) -> float:
        return float(self.departures[-1] - self.arrivals[0])

    @property
    def late_stops(self) -> list[int]:
        return list(dict.fromkeys(self.stops[self.lateness > 0].tolist()))


def timetable_of(problem: Route, tour: Array) -> Itinerary:
    """The tour must begin at its first stop. A late stop is served on arrival."""
    timing = problem.timing
    assert timing is not None
    stops = np.asarray(tour if problem.is_open else np.append(tour, tour[0]), np.int64)
    earliest, service = timing.earliest[stops], timing.service[stops]
    if problem.has_set_start:
        is_start = stops == stops[0]
        earliest[is_start] = service[is_start] = 0
    earliest[0] = max(earliest[0], start := timing.leaving_time(int(stops[0])))
    ways, latest = problem.travel_times(stops[:-1], stops[1:]), timing.latest[stops]
    if timing.begin is None:
        return itinerary(stops, ways, earliest, latest, service)
    return _followed(stops, ways, earliest, latest, service, start)


def itinerary(
    stops: Longs, ways: Floats, earliest: Floats, latest: Floats, service: Floats
) -> Itinerary:
    """It leaves at the earliest time that gives its least duration, and makes no stop later."""
    table = _followed(stops, ways, earliest, latest, service, earliest[0])
    if not table.waits.any():
        return table
    waited_before = table.waits.cumsum() - table.waits
    slack = np.maximum(0, latest - table.arrivals)
    delay = min(table.waits.sum(), (waited_before + slack).min())
    return _followed(stops, ways, earliest, latest, service, earliest[0] + delay)


def _followed(
    stops: Longs, ways: Floats, earliest: Floats, latest: Floats, service: Floats, time: float
) -> Itinerary:
    visits = []
    for way, opens, stay in zip(
        [0.0, *ways.tolist()], earliest.tolist(), service.tolist(), strict=True
    ):
        arrival = time + way
        time = max(arrival, opens) + stay
        visits.append((arrival, max(0.0, opens - arrival), time))
    arrivals, waits, departures = np.array(visits).T
    return Itinerary(stops, arrivals, waits, departures, lateness_of(arrivals, latest))


def late_visits(problem: Route, table: Itinerary) -> list[str]:
    """Describe each late visit, with the first one first."""
    timing, faults = problem.timing, []
    assert timing is not None
    for visit in np.flatnonzero(table.lateness).tolist():
        stop, late = table.stops[visit], timing.spoken_span(table.lateness[visit])
        verb = "the route is back at {}" if visit == problem.size else "{} is reached"
        faults.append(
            f"{verb.format(problem.labels[stop])} at {timing.written(table.arrivals[visit])}, "
            f"which is {late} after its latest time, {timing.written(timing.latest[stop])}"
        )
    return faults


def lateness_warning(problem: Route, table: Itinerary) -> str:
    assert problem.timing is not None
    names = listed([problem.labels[stop] for stop in table.late_stops], 20)
    return (
        f"no route that is on time was found; this one is late at "
        f"{counted(len(table.late_stops), 'stop')}, by "
        f"{problem.timing.spoken_span(table.lateness.sum())} in all: {names}"
    )


def check_reach(problem: Route) -> None:
    """Refuse a stop that is late on every route, which is most likely a slip in the table."""
    timing, first = problem.timing, problem.first_stop
    assert timing is not None
    stops = np.arange(problem.size)
    leaves = timing.leaving_time(first) if problem.has_set_start else timing.begin or 0.0
    soonest = np.full(problem.size, leaves)
    if problem.has_set_start:
        soonest = leaves + problem.travel_times(first, stops)
        if lateness_of(soonest, timing.latest).any():
            soonest = _soonest_by_any_way(problem, first, soonest)
    late = np.flatnonzero(lateness_of(soonest, timing.latest) * np.isfinite(soonest)).tolist()
    if not late:
        return
    stop, label = late[0], problem.labels[late[0]]
    cause = f"the route begins at {timing.written(leaves)}"
    if soonest[stop] > leaves:
        cause = (
            f"even directly from {problem.labels[first]}, which is left at "
            f"{timing.written(leaves)}, it is reached at {timing.written(soonest[stop])}"
        )
    text = f"{label} cannot be reached by {timing.written(timing.latest[stop])}: {cause}"
    if timing.unit and not timing.is_clock:
        text += f" (in {timing.unit}; {option('unit')} changes that)"
    if late[1:]:
        text += f"; the same holds for {listed([problem.labels[each] for each in late[1:]])}"
    raise InputError(f"{timing.place_of(stop)}: {text}" if timing.place_of else text)


def _soonest_by_any_way(problem: Route, first: int, direct: Floats) -> Floats:
    """In a matrix, a detour may be quicker than the direct way. This is Dijkstra's method."""
    timing = problem.timing
    assert timing is not None
    if problem.places.matrix is None and timing.given_times is None:
        return direct
    stops, soonest = np.arange(problem.size), direct.copy()
    is_settled = stops == first
    for _ in range(problem.size - 1):
        stop = int(np.where(is_settled, np.inf, soonest).argmin())
        is_settled[stop] = True
        leaves = max(soonest[stop], timing.earliest[stop]) + timing.service[stop]
        soonest = np.minimum(soonest, leaves + problem.travel_times(stop, stops))
    return soonest


def lateness_of(arrivals: Floats, latest: Floats) -> Floats:
    is_late = arrivals > latest * (1 + ROUNDING) + ROUNDING
    return np.asarray(np.subtract(arrivals, latest, out=np.zeros(len(latest)), where=is_late))
