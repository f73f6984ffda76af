"""Routes that do not return, as round trips.

A *hub* is added, a last city at no distance from any other. Fixed edges tie it to the start and
the end, where those are given. Cutting a tour at the hub gives a route of the same cost.
"""

from typing import Any

import numpy as np

from permbees.core.arrays import Array, Longs
from permbees.core.errors import InputError
from permbees.tsp.model.rules import TourRules
from permbees.tsp.model.validation import checked_fixed_edges


def edges_with_hub(problem: TourRules) -> Longs:
    """Raises InputError if the start or the end is at odds with the fixed edges."""
    hub = problem.size
    ties = [edge for edge in ((hub, problem.start), (problem.end, hub)) if None not in edge]
    labels = [*problem.labels, "at the route's end"] if len(problem.fixed_edges) else range(hub + 1)
    edges: list[Any] = [*problem.fixed_edges.tolist(), *ties]
    return checked_fixed_edges(edges, labels, directed=not problem.symmetric)


def first_stop(problem: TourRules) -> int:
    """Where a round trip begins: at its start, or else the first city that follows no other."""
    if problem.start is not None or not len(problem.before):
        return problem.start or 0
    return int(np.bincount(problem.before[:, 1], minlength=problem.size).argmin())


def is_timed(problem: TourRules) -> bool:
    """Whether its times decide which route is best, and are not only reported."""
    return problem.timing is not None and problem.timing.binds


def has_order_rules(problem: TourRules) -> bool:
    """Whether more than its edges decides if a route is allowed, and what it costs."""
    return len(problem.before) > 0 or is_timed(problem)


def is_reversible(problem: TourRules) -> bool:
    return problem.symmetric and not has_order_rules(problem)


def check_ends(problem: TourRules) -> None:
    for verb, stop, side, way in (
        ("start", problem.start, 1, "after"),
        ("end", problem.end, 0, "before"),
    ):
        if len(pairs := problem.before[problem.before[:, side] == stop]):
            pair = pairs[0].tolist()
            own, other = problem.labels[pair[side]], problem.labels[pair[1 - side]]
            raise InputError(f"the route cannot {verb} at {own}, which must come {way} {other}")


def precedences_with_ends(problem: TourRules) -> Longs:
    """The precedences, and more that keep the start first, and the end and the hub last."""
    cities, pairs = np.arange(problem.size), [problem.before]
    first = problem.start if problem.is_open else first_stop(problem)
    for stop, side in (
        (first, 0),
        (problem.end, 1),
        (problem.size if problem.is_open else None, 1),
    ):
        if stop is not None:
            pairs.append(np.insert(cities[cities != stop, None], side, stop, axis=1))
    return np.vstack(pairs)


def from_first_stop(problem: TourRules, tour: Longs) -> Longs:
    """A round trip may be written from any of its stops."""
    return tour if problem.is_open else np.roll(tour, -int(np.argmax(tour == first_stop(problem))))


def in_standard_form(problem: TourRules, tour: Array) -> Longs:
    """From its start, and in a set direction if both cost the same. A hub is cut out."""
    tour = tour.astype(np.int64)
    may_turn = is_reversible(problem)
    if not problem.is_open:
        tour = from_first_stop(problem, tour)
        if may_turn and len(tour) > 2 and tour[1] > tour[-1]:
            tour[1:] = tour[:0:-1]
        return tour
    if tour.max() == problem.size:
        tour = np.roll(tour, -int(tour.argmax()))[1:]
    is_backward = tour[0] > tour[-1]
    if problem.start is not None or problem.end is not None:
        is_backward = tour[-1] == problem.start or tour[0] == problem.end
    return tour[::-1].copy() if may_turn and is_backward else tour


def fitted_to_ends(problem: TourRules, tour: Longs) -> Longs:
    """An order read as a ring, and cut so that it begins and ends as the route must, if it can."""
    ways = [tour, tour[::-1]] if is_reversible(problem) else [tour]
    if problem.start is not None:
        ways += [np.roll(way, -int(np.argmax(way == problem.start))) for way in ways]
    elif problem.end is not None:
        ways += [np.roll(way, -1 - int(np.argmax(way == problem.end))) for way in ways]
    for way in ways:
        if problem.start in (None, way[0]) and problem.end in (None, way[-1]):
            return way
    return tour
