"""Routes that do not return, as round trips.

A *hub* is added, a last city at no distance from any other. Fixed edges tie it to the start and
the end, where those are given. Cutting a tour at the hub gives a route of the same cost.
"""

from typing import Any

import numpy as np

from permbees.core.arrays import Array, Longs
from permbees.tsp.model.rules import TourRules
from permbees.tsp.model.validation import checked_fixed_edges


def edges_with_hub(problem: TourRules) -> Longs:
    """Raises InputError if the start or the end is at odds with the fixed edges."""
    hub = problem.size
    ties = [edge for edge in ((hub, problem.start), (problem.end, hub)) if None not in edge]
    labels = [*problem.labels, "at the route's end"] if len(problem.fixed_edges) else range(hub + 1)
    edges: list[Any] = [*problem.fixed_edges.tolist(), *ties]
    return checked_fixed_edges(edges, labels, directed=not problem.symmetric)


def in_standard_form(problem: TourRules, tour: Array) -> Longs:
    """From its start, and in a set direction if both cost the same. A hub is cut out."""
    tour = tour.astype(np.int64)
    if not problem.is_open:
        tour = np.roll(tour, -int(np.argmax(tour == (problem.start or 0))))
        if problem.symmetric and len(tour) > 2 and tour[1] > tour[-1]:
            tour[1:] = tour[:0:-1]
        return tour
    if tour.max() == problem.size:
        tour = np.roll(tour, -int(tour.argmax()))[1:]
    is_backward = tour[0] > tour[-1]
    if problem.start is not None or problem.end is not None:
        is_backward = tour[-1] == problem.start or tour[0] == problem.end
    return tour[::-1].copy() if problem.symmetric and is_backward else tour


def fitted_to_ends(problem: TourRules, tour: Longs) -> Longs:
    """An order read as a ring, and cut so that it begins and ends as the route must, if it can."""
    ways = [tour, tour[::-1]] if problem.symmetric else [tour]
    if problem.start is not None:
        ways += [np.roll(way, -int(np.argmax(way == problem.start))) for way in ways]
    elif problem.end is not None:
        ways += [np.roll(way, -1 - int(np.argmax(way == problem.end))) for way in ways]
    for way in ways:
        if problem.start in (None, way[0]) and problem.end in (None, way[-1]):
            return way
    return tour
