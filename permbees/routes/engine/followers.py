"""The stops that are likely to come next after each stop, on a route with rules of order."""

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.search import Search
from permbees.tours.engine.graph.assignment import reduce_costs
from permbees.tours.engine.graph.neighbours import Neighbours

FOLLOWERS = 40
MAX_STOPS_FOR_CHAINS = 500  # following chains of precedences takes cubic time
MAX_STOPS_FOR_PRICES = 1000


def priced_edges(
    costs: Floats, is_symmetric: bool, before: Longs, search: Search
) -> tuple[Floats, Floats]:
    """The costs, infinite where precedences bar an edge, and prices to leave and reach each stop.

    Every route pays each price once, so prices change no route's rank.
    """
    costs = np.where(_may_follow(len(costs), before), costs, np.inf)
    has_prices = not is_symmetric and len(costs) <= MAX_STOPS_FOR_PRICES
    return costs, _prices(costs, search) if has_prices else np.zeros((2, len(costs)))


def likely_followers(
    costs: Floats, prices: Floats, detours: Floats | None, search: Search
) -> Neighbours:
    """Choose those whose cost is least beyond their price. `detours` count only in the choice."""
    size = len(costs)
    shuffled, count = search.rng.permutation(size), min(FOLLOWERS, size)  # ties fall at random
    cities, margins = [], []
    for side, own in enumerate((costs - prices[1], costs.T - prices[0])):
        merits = own if detours is None else own + (detours.T if side else detours)
        near = shuffled[merits[:, shuffled].argpartition(count - 1, axis=1)[:, :count]]
        near = np.take_along_axis(near, np.take_along_axis(merits, near, 1).argsort(axis=1), 1)
        cities.append(near)
        margins.append(np.take_along_axis(own, near, axis=1))
        search.check_time()
    return Neighbours(np.array(cities, np.int32), np.array(margins))


def _may_follow(size: int, before: Longs) -> Flags:
    """Whether one stop may come straight after another. The ring closes from last to first."""
    direct = np.zeros((size, size), np.float32)
    direct[before[:, 0], before[:, 1]] = 1
    leads, leads_far = direct, np.zeros((size, size), np.bool_)
    while size <= MAX_STOPS_FOR_CHAINS:
        leads_far = leads @ leads > 0
        if (leads >= leads_far).all():
            break
        leads = np.maximum(leads, leads_far)
    may_follow: Flags = ~leads_far & (leads.T == 0) & ~np.eye(size, dtype=np.bool_)
    may_follow[np.ix_(~direct.any(axis=1), ~direct.any(axis=0))] = True
    return may_follow


def _prices(costs: Floats, search: Search) -> Floats:
    """Price leaving and reaching each stop, by the assignment relaxation."""
    is_finite = np.isfinite(costs)
    # A power of two, so that prices taken off whole costs leave no rounding.
    scale = 2.0 ** (24 - np.frexp(np.abs(costs[is_finite]).max(initial=0))[1])
    whole = np.where(is_finite, costs * scale, 2**36).astype(np.int64)
    reduced = whole.copy()
    reduce_costs(reduced, search)
    taken = (whole - reduced) / scale
    return np.array([taken[:, 0], taken[0]])
