"""Beam search for a short route with one-way costs and precedences.

Where costs follow no map, almost every change to a good route breaks a precedence, and annealing
freezes early. A beam builds routes from their start, so it never breaks one. It is guided by a soft
form of the assignment bound: each edge has a *weight*, which is how likely a route is to use it,
and a partial route is the worse the less weight it leaves into and out of the stops still to come.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search.links import EARLIER, Links
from permbees.routes.engine.parameters import ROUTES

LEAST_WEIGHT = 0.001
BALANCING_ROUNDS = 200
ENTRIES_PER_CALL = 50_000
OUT, IN = range(2)


class Guide(NamedTuple):
    costs: Floats  # (n, n): minus the logarithm of each edge's weight
    near: Ints  # (2, n, k): the followers and the leaders with the most weight
    weights: Floats  # (2, n, k)
    links: Links


class Level(NamedTuple):
    """Partial routes of one length. The root counts as visited only where it is left."""

    is_visited: Flags  # (routes, n)
    lasts: Longs
    costs: Floats


def beam_routes(
    costs: Floats, links: Links, root: int, search: Search, team: Team
) -> Iterator[Ints]:
    """Rings from the root, by ever wider beams. `costs` are reduced, and infinite where barred."""
    size, guide = len(costs), _new_guide(costs, links)
    width, idle, planned = ROUTES.first_width, 0, search.planned_progress
    while (
        width * size <= ROUTES.max_entries
        and idle < ROUTES.max_idle_beams
        and planned < ROUTES.beam_share
    ):
        if width * size**2 > ROUTES.beam_share * search.evaluations_left:
            return
        began, best = search.planned_progress, search.best_cost
        yield _beam(guide, root, width, search, team)
        idle = 0 if search.best_cost < best else idle + 1
        planned = search.planned_progress + ROUTES.widening * (search.planned_progress - began)
        width *= ROUTES.widening


def _new_guide(costs: Floats, links: Links) -> Guide:
    """Weights are balanced so that 1 leaves and enters each stop (Sinkhorn 1964)."""
    costs = costs - costs.min()
    cheapest = np.sort(costs, axis=1)[:, :5]
    usual = cheapest[np.isfinite(cheapest) & (cheapest > 1e-6 * cheapest[:, 0].max() + 1e-12)]
    scaled = np.minimum(costs / (ROUTES.softness * np.median(usual) if len(usual) else 1), 1e6)
    weights = np.exp(-np.minimum(scaled, 200))
    leaving = entering = np.ones(len(costs))
    for _ in range(BALANCING_ROUNDS):
        leaving = 1 / (weights @ entering)
        entering = 1 / (leaving @ weights)
    scaled -= np.log(leaving)[:, None] + np.log(entering)
    sides = np.array([scaled, scaled.T])
    near = sides.argsort(axis=2)[:, :, : ROUTES.beam_neighbours]
    near_weights = np.exp(-np.take_along_axis(sides, near, axis=2))
    return Guide(scaled, near.astype(np.int32), near_weights, links)


def _beam(guide: Guide, root: int, width: int, search: Search, team: Team) -> Ints:
    """Of routes with the same stops and the same last one, only the best goes on."""
    size = len(guide.costs)
    marks = search.rng.integers(2**62, size=(2, size))  # their sums tell such routes apart
    level = Level(np.arange(size)[None] == root, np.array([root]), np.zeros(1))
    sums, steps = np.zeros(1, np.int64), []
    for placed in range(1, size):
        stops, merits = _children(guide, level, root, search, team)
        search.evaluations += len(sums) * (size - placed)
        chosen = np.flatnonzero(merits < np.inf)
        if len(chosen) > 2 * width:
            chosen = chosen[merits[chosen].argpartition(2 * width)[: 2 * width]]
        chosen = chosen[merits[chosen].argsort()]
        parents, stops = chosen // guide.near.shape[2], stops[chosen]
        sums = sums[parents] ^ marks[0, stops]
        kept = np.sort(np.unique(sums ^ marks[1, stops], return_index=True)[1])[:width]
        parents, stops, sums = parents[kept], stops[kept], sums[kept]
        costs = level.costs[parents] + guide.costs[level.lasts[parents], stops]
        level = Level(level.is_visited[parents], stops, costs)
        level.is_visited[np.arange(len(stops)), stops] = True
        steps.append((parents.astype(np.int32), stops.astype(np.int32)))
    row, route = int((level.costs + guide.costs[level.lasts, root]).argmin()), []
    for parents, stops in reversed(steps):
        route.append(stops[row])
        row = parents[row]
    return np.array([root, *reversed(route)], np.int32)


def _children(
    guide: Guide, level: Level, root: int, search: Search, team: Team
) -> tuple[Longs, Floats]:
    """Return a fixed number of next stops for each route in turn, and their merits."""
    count, size = level.is_visited.shape
    stops = np.zeros((count, guide.near.shape[2]), np.int64)
    merits, space = np.full(stops.shape, np.inf), np.empty((team.size, 2, size + 8))
    step = max(64, min(ENTRIES_PER_CALL // size, -(-count // team.size)))

    def extend(thread: int, first: int) -> None:
        if not search.must_halt:
            _extend(
                guide, level, root, first, min(count, first + step), space[thread], stops, merits
            )

    team.share(extend, range(0, count, step))
    search.check()
    return stops.ravel(), merits.ravel()


@kernel
def _extend(
    guide: Guide,
    level: Level,
    root: int,
    first: int,
    end: int,
    left: Floats,
    stops: Longs,
    merits: Floats,
) -> None:
    for row in range(first, end):
        is_visited, last, count = level.is_visited[row], level.lasts[row], 0
        estimate = _weigh_the_rest(guide, is_visited, root, left)
        for rank in range(guide.near.shape[2] + len(is_visited)):
            beyond = rank - guide.near.shape[2]  # any stop will do if no likely one is free
            if (beyond == 0 and count) or count == stops.shape[1]:
                break
            stop = beyond if beyond >= 0 else as_int64(guide.near[OUT, last, rank])
            if not is_visited[stop] and _is_free(guide.links, is_visited, stop):
                to_come = estimate + _loss_by_entering(guide, is_visited, stop, left)
                merits[row, count] = (
                    level.costs[row] + guide.costs[last, stop] + ROUTES.trust * to_come
                )
                stops[row, count], count = stop, count + 1


@helper
def _weigh_the_rest(guide: Guide, is_visited: Flags, root: int, left: Floats) -> float:
    """Write the weight that is left out of and into each open stop. Returns the estimate."""
    near, weights, estimate, product = guide.near, guide.weights, 0.0, 1.0
    for stop in range(len(is_visited)):
        if is_visited[stop]:
            continue
        leaving = entering = LEAST_WEIGHT
        for rank in range(near.shape[2]):
            follower = near[OUT, stop, rank]
            leaving += weights[OUT, stop, rank] * ((not is_visited[follower]) | (follower == root))
            entering += weights[IN, stop, rank] * (not is_visited[near[IN, stop, rank]])
        left[OUT, stop], left[IN, stop] = leaving, entering
        product *= leaving * entering
        if product < 1e-200:  # one logarithm for many stops is much quicker
            estimate, product = estimate - np.log(product), 1.0
    return float(estimate - np.log(product))


@inlined
def _loss_by_entering(guide: Guide, is_visited: Flags, stop: int, left: Floats) -> float:
    """The stop needs no way in any more, and its other leaders lose a way out."""
    kept = 1 / left[IN, stop]
    for rank in range(guide.near.shape[2]):
        leader = guide.near[IN, stop, rank]
        if not is_visited[leader]:
            rest = left[OUT, leader] - guide.weights[IN, stop, rank]
            kept *= max(LEAST_WEIGHT, rest) / left[OUT, leader]
    return float(-np.log(kept))


@inlined
def _is_free(links: Links, is_visited: Flags, stop: int) -> bool:
    for at in range(links.starts[EARLIER, stop], links.starts[EARLIER, stop + 1]):
        if not is_visited[links.items[EARLIER, at]]:
            return False
    return True
