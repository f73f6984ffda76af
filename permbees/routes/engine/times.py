"""A route's timing as the kernels read it, and whole routes timed from scratch."""

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, kernel
from permbees.places.places import Places
from permbees.routes.engine.stretches import Times, travel
from permbees.routes.model.timing import ROUNDING
from permbees.routes.problem import TSP
from permbees.tours.engine.graph.distances import Distances, new_distances

SERVICE, READY, DUE = 0, 2, 3  # the columns of `Times.stops`
LATENESS, DURATION = range(2)


def new_times(problem: TSP, distances: Distances) -> Times:
    timing, ways, pace = problem.timing, distances, problem.pace
    assert timing is not None
    if timing.given_times is not None:
        by_times = Places(problem.labels, matrix=timing.given_times, symmetric=False)
        ways = new_distances(problem.as_round_trip(by_times))
    stops = np.zeros((problem.size + problem.is_open + 1, 4))
    stops[:, DUE], own = np.inf, stops[: problem.size]
    own[:, SERVICE], own[:, READY] = timing.service, timing.earliest
    own[:, DUE] = timing.latest * (1 + ROUNDING / 2) + ROUNDING / 2  # stricter than the checker
    begin = timing.begin or 0.0
    if problem.has_set_start:
        first = problem.first_stop
        begin = timing.leaving_time(first)
        if not problem.is_open:
            stops[-1, DUE] = own[first, DUE]
        own[first] = 0, 0, begin, max(begin, own[first, DUE]) if timing.begin is None else np.inf
    # No stop is reached before the route begins, and none is due before then.
    stops[:, READY] = np.maximum(stops[:, READY], begin)
    return Times(ways, float(pace), stops, timing.begin is None, float(begin))


@helper
def lateness_and_duration(times: Times, order: Ints) -> tuple[float, float]:
    """Count them as they truly are: a driver who is late stays late."""
    stops, last = times.stops, as_int64(order[0])
    time, lateness = stops[last, READY] + stops[last, SERVICE], 0.0
    waited, delay = 0.0, stops[last, DUE] - stops[last, READY]
    for place in range(1, len(order) + 1):
        stop = as_int64(order[place]) if place < len(order) else place
        time += travel(times, last, as_int64(order[0]) if stop == len(order) else stop)
        delay = min(delay, waited + max(0.0, stops[stop, DUE] - time))
        waited += max(0.0, stops[stop, READY] - time)
        lateness += max(0.0, time - stops[stop, DUE])
        time, last = max(time, stops[stop, READY]) + stops[stop, SERVICE], stop
    if times.may_leave_later:
        return lateness, time - stops[order[0], READY] - min(delay, waited)
    return lateness, time - times.begin


@kernel
def time_routes(times: Times, orders: Ints, measures: Floats) -> None:
    for row in range(len(orders)):
        measures[LATENESS, row], measures[DURATION, row] = lateness_and_duration(times, orders[row])


def measured(times: Times, orders: Ints) -> Floats:
    """A row with the lateness of each order, and one with its duration."""
    measures = np.empty((2, len(orders)))
    time_routes(times, np.ascontiguousarray(orders, np.int32), measures)
    return measures
