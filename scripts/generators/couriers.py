"""Generated days of a courier, each with a planted route that keeps every rule."""

from typing import NamedTuple

import numpy as np

from permbees import TSP
from permbees.core.arrays import Longs


class Day(NamedTuple):
    problem: TSP
    planted: Longs


def courier_day(stops: int, width: float, seed: int, paired: float = 0.4) -> Day:
    """A window is about as wide as `width` visits take. The share `paired` is in pickups.

    The planted route goes on to one of the three nearest stops, so it is good but not the best.
    """
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 10 * stops**0.5, (stops, 2))
    planted, left = [0], np.arange(1, stops)
    while len(left):
        nearest = np.hypot(*(points[left] - points[planted[-1]]).T).argsort()[:3]
        chosen = rng.choice(nearest) if rng.random() < 0.3 else nearest[0]
        planted.append(int(left[chosen]))
        left = np.delete(left, chosen)
    route = np.array(planted)
    problem = TSP.from_coordinates(points, metric="EUC_2D", name=f"courier{stops}-{width:g}")
    service = rng.integers(1, 6, stops)
    arrivals = np.empty(stops)
    table = problem.with_times(service=service).timetable(route)
    arrivals[route], span = table.arrivals[:-1], width * table.duration / stops
    earliest = np.maximum(0, np.floor(arrivals - span * rng.random(stops)))
    latest = np.maximum(arrivals, np.ceil(earliest + span))
    earliest[0], latest[0] = 0, np.ceil(table.duration + span)
    places = 1 + np.argsort(np.arange(stops - 1) + rng.uniform(0, 30, stops - 1))
    pairs = np.sort(places[: (stops - 1) // 2 * 2].reshape(-1, 2), axis=1)
    pairs = pairs[rng.random(len(pairs)) < paired]
    problem = problem.with_times(earliest=earliest, latest=latest, service=service)
    return Day(problem.ordered(route[pairs]), route)
