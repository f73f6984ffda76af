"""The population's tours, in the three forms that crossover reads them in.

The counts of the tours that use each edge show what a child would do to the entropy.

An edge is kept in the row of its lower node. A full row drops further edges, which then look
rare. That can only bend the choice between children, never break a tour.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, new_states
from permbees.tours.engine.breeding.child import CUTS, Child, Parent, node_at
from permbees.tours.engine.graph.candidate_graph import NONE

ROW_WIDTH = 24

MAX_CUTS = 1000  # a child further than this from its queen is not kept


class EdgeCounts(NamedTuple):
    rows: Ints  # (n, ROW_WIDTH, 2) the other node, or NONE from there on, and the count
    entropy: Floats  # (population + 2,) what an edge with each count adds to the entropy


def new_edge_counts(size: int, population: int) -> EdgeCounts:
    rows = np.zeros((size, ROW_WIDTH, 2), np.int32)
    rows[:, :, 0] = NONE
    shares = np.arange(1, population + 2) / population
    return EdgeCounts(rows, np.concatenate([[0.0], -shares * np.log(shares)]))


@inlined
def count_of(edges: EdgeCounts, first: int, second: int) -> int:
    node, other = min(first, second), max(first, second)
    for slot in range(ROW_WIDTH):
        if edges.rows[node, slot, 0] == other:
            return min(as_int64(edges.rows[node, slot, 1]), len(edges.entropy) - 2)
        if edges.rows[node, slot, 0] == NONE:
            break
    return 0


@helper
def add_count(edges: EdgeCounts, node: int, other: int, change: int) -> None:
    """Count an edge seen from `node`. Seen from its higher node, it is passed over."""
    if other < node:
        return
    spare = NONE
    for slot in range(ROW_WIDTH):
        if edges.rows[node, slot, 0] == other:
            edges.rows[node, slot, 1] = max(0, edges.rows[node, slot, 1] + change)
            return
        if spare == NONE and edges.rows[node, slot, 1] == 0:
            spare = slot
        if edges.rows[node, slot, 0] == NONE:
            break
    if spare != NONE and change > 0:
        edges.rows[node, spare, 0], edges.rows[node, spare, 1] = other, change


@helper
def entropy_loss(edges: EdgeCounts, parent: Parent, child: Child) -> float:
    """How far the population's edge entropy falls if the child replaces its parent."""
    loss = 0.0
    for place in child.cuts[: child.counts[CUTS]]:
        if child.mate[2 * place] == 2 * place + 1:  # cut, and joined again
            continue
        count = max(1, count_of(edges, node_at(parent, 2 * place), node_at(parent, 2 * place + 1)))
        loss += edges.entropy[count] - edges.entropy[count - 1]
        for end in (2 * place, 2 * place + 1):
            mate = as_int64(child.mate[end])
            if end < mate:
                count = count_of(edges, node_at(parent, end), node_at(parent, mate))
                loss += edges.entropy[count] - edges.entropy[count + 1]
    return loss


class TourHive(NamedTuple):
    """The population, a tour to a row."""

    orders: Ints  # (tours, n)
    places: Ints  # (tours, n)
    links: Ints  # (tours, n, 2) each node's neighbours, the lower first
    lengths: Longs  # (tours,)
    changed: Ints  # (tours, 2 * MAX_CUTS) nodes whose links are out of date
    changed_counts: Longs  # (tours,)
    states: RandomState  # (tours, 8)
    edges: EdgeCounts


def new_hive(tours: int, size: int, rng: np.random.Generator) -> TourHive:
    return TourHive(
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
def publish(hive: TourHive, members: Ints) -> None:
    """Bring the links and edge counts up to date after a generation."""
    for member in members:
        for node in hive.changed[member, : hive.changed_counts[member]]:
            _count_links(hive, as_int64(member), as_int64(node), -1)
            _relink(hive, as_int64(member), as_int64(node))
            _count_links(hive, as_int64(member), as_int64(node), 1)
        hive.changed_counts[member] = 0


@kernel
def enrol(hive: TourHive, member: int, change: int) -> None:
    """Add the tour in a member's row to the edge counts (1), or take it out (-1)."""
    for place in range(hive.orders.shape[1]):
        hive.places[member, hive.orders[member, place]] = place
    for node in range(hive.orders.shape[1]):
        _relink(hive, member, node)
        _count_links(hive, member, node, change)


@inlined
def _relink(hive: TourHive, member: int, node: int) -> None:
    place, size = hive.places[member, node], hive.orders.shape[1]
    before = hive.orders[member, place - 1]
    after = hive.orders[member, place + 1 - size]
    hive.links[member, node, 0] = min(before, after)
    hive.links[member, node, 1] = max(before, after)


@inlined
def _count_links(hive: TourHive, member: int, node: int, change: int) -> None:
    for slot in range(2):
        add_count(hive.edges, node, as_int64(hive.links[member, node, slot]), change)
