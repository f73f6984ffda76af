"""A first route with precedences: always on to the nearest stop that waits for no other."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints, Longs
from permbees.core.compiling.jit import as_int64, kernel
from permbees.core.search import Search
from permbees.order_search.links import EARLIER, LATER, Links, new_links
from permbees.tours.engine.graph.distances import Distances, distance

DISTANCES_PER_CALL = 2**22


class PartialRoute(NamedTuple):
    order: Ints
    waits: Longs  # for how many stops each still waits, or -1 once it is visited


def nearest_stops(distances: Distances, followers: Ints, before: Longs, search: Search) -> Ints:
    """`before` must put one stop first. Raises SearchOver if the time runs out."""
    size, links = len(followers), new_links(len(followers), before)
    progress = PartialRoute(np.zeros(size, np.int32), np.diff(links.starts[EARLIER]))
    step = 1 + DISTANCES_PER_CALL // size
    for first in range(0, size, step):
        search.check_time()
        _go_on(distances, followers, links, progress, first, min(size, first + step))
    return progress.order


@kernel
def _go_on(
    distances: Distances,
    followers: Ints,
    links: Links,
    progress: PartialRoute,
    first: int,
    end: int,
) -> None:
    order, waits = progress
    for place in range(first, end):
        here, chosen, least = as_int64(order[max(0, place - 1)]), -1, np.inf
        for stop in followers[here]:
            if chosen < 0 and not waits[stop]:
                chosen = as_int64(stop)
        for stop in range(len(order) if chosen < 0 else 0):
            if not waits[stop] and distance(distances, here, stop) < least:
                chosen, least = stop, distance(distances, here, stop)
        order[place], waits[chosen] = chosen, -1
        for at in range(links.starts[LATER, chosen], links.starts[LATER, chosen + 1]):
            waits[links.items[LATER, at]] -= 1
