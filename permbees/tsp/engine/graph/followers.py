"""The stops that are likely to come next after each stop, on a route with precedences."""

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.search import Search
from permbees.tsp.engine.graph.assignment import reduce_costs
from permbees.tsp.engine.graph.distances import MAX_CITIES_IN_A_TABLE
from permbees.tsp.engine.graph.neighbours import Neighbours, near_neighbours
from permbees.tsp.problem import TSP

FOLLOWERS = 16


def likely_followers(ring: TSP, before: Longs, search: Search) -> tuple[Floats, Neighbours]:
    """A price for reaching each stop, and the neighbours whose cost is least beyond that price.

    Every route pays each price once, so prices change no route's rank. `before` must put one stop
    first. Raises SearchOver if the time runs out.
    """
    if ring.size > MAX_CITIES_IN_A_TABLE:
        return np.zeros(ring.size), near_neighbours(ring, search)
    stops = np.arange(ring.size)
    costs = np.where(_may_follow(ring.size, before), ring.edge_costs(stops[:, None], stops), np.inf)
    prices = np.zeros((2, ring.size)) if ring.symmetric else _prices(costs, search)
    sides = np.array([costs - prices[1], costs.T - prices[0]])
    ties = search.rng.random(sides.shape)
    near = np.lexsort((ties, sides))[:, :, :FOLLOWERS]
    return prices[1], Neighbours(near.astype(np.int32), np.take_along_axis(sides, near, axis=2))


def _may_follow(size: int, before: Longs) -> Flags:
    """Whether one stop may come straight after another. The first follows any that may be last."""
    direct = np.zeros((size, size), np.float32)
    direct[before[:, 0], before[:, 1]] = 1
    leads = direct
    while True:
        leads_far = leads @ leads > 0
        if (leads >= leads_far).all():
            break
        leads = np.maximum(leads, leads_far)
    may_follow: Flags = ~leads_far & (leads.T == 0) & ~np.eye(size, dtype=np.bool_)
    may_follow[:, direct.sum(axis=1).argmax()] = ~direct.any(axis=1)
    return may_follow


def _prices(costs: Floats, search: Search) -> Floats:
    """Of leaving and of reaching each stop, from the assignment relaxation."""
    is_finite = np.isfinite(costs)
    # A power of two, so that prices taken off whole costs leave no rounding.
    scale = 2.0 ** (24 - np.frexp(np.abs(costs[is_finite]).max(initial=0))[1])
    whole = np.where(is_finite, costs * scale, 2**36).astype(np.int64)
    reduced = whole.copy()
    reduce_costs(reduced, search)
    taken = (whole - reduced) / scale
    return np.array([taken[:, 0], taken[0]])
