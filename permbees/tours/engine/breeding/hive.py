"""The population's tours, in the three forms that crossover reads them in."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints, Longs
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.core.compiling.random import RandomState, new_states
from permbees.tours.engine.breeding.edge_counts import EdgeCounts, add_count, new_edge_counts

MAX_CUTS = 1000  # a child further than this from its queen is not kept


class Hive(NamedTuple):
    """The population, a tour to a row."""

    orders: Ints  # (tours, n)
    places: Ints  # (tours, n)
    links: Ints  # (tours, n, 2) each node's neighbours, the lower first
    lengths: Longs  # (tours,)
    changed: Ints  # (tours, 2 * MAX_CUTS) nodes whose links are out of date
    changed_counts: Longs  # (tours,)
    states: RandomState  # (tours, 8)
    edges: EdgeCounts


def new_hive(tours: int, size: int, rng: np.random.Generator) -> Hive:
    return Hive(
        orders=np.empty((tours, size), np.int32),
        places=np.empty((tours, size), np.int32),
        links=np.empty((tours, size, 2), np.int32),
        lengths=np.empty(tours, np.int64),
        changed=np.empty((tours, 2 * MAX_CUTS), np.int32),
        changed_counts=np.zeros(tours, np.int64),
        states=new_states(rng, tours),
        edges=new_edge_counts(size, tours),
    )


@kernel
def publish(hive: Hive, members: Ints) -> None:
    """Bring the links and edge counts up to date after a generation."""
    for member in members:
        for node in hive.changed[member, : hive.changed_counts[member]]:
            _count_links(hive, as_int64(member), as_int64(node), -1)
            _relink(hive, as_int64(member), as_int64(node))
            _count_links(hive, as_int64(member), as_int64(node), 1)
        hive.changed_counts[member] = 0


@kernel
def enrol(hive: Hive, member: int, change: int) -> None:
    """Add the tour in a member's row to the edge counts (1), or take it out (-1)."""
    for place in range(hive.orders.shape[1]):
        hive.places[member, hive.orders[member, place]] = place
    for node in range(hive.orders.shape[1]):
        _relink(hive, member, node)
        _count_links(hive, member, node, change)


@inlined
def _relink(hive: Hive, member: int, node: int) -> None:
    place, size = hive.places[member, node], hive.orders.shape[1]
    before = hive.orders[member, place - 1]
    after = hive.orders[member, place + 1 - size]
    hive.links[member, node, 0] = min(before, after)
    hive.links[member, node, 1] = max(before, after)


@inlined
def _count_links(hive: Hive, member: int, node: int, change: int) -> None:
    for slot in range(2):
        add_count(hive.edges, node, as_int64(hive.links[member, node, slot]), change)
