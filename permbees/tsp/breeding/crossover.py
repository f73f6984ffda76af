"""One generation of edge assembly crossover.

Each queen is crossed with a drone, and her best child takes her place. The best is the one that
gains most length for the entropy that it costs the population (Nagata and Kobayashi 2013).

Threads breed different queens at once. A queen's `orders` and `places` are read by her thread
alone, and `links` and the edge counts change only afterwards, in `publish`. So the outcome does
not depend on timing.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints, Longs
from permbees.core.jit import helper, inlined, kernel, wide
from permbees.core.random import RandomState, below
from permbees.tsp.breeding.ab_cycles import Cycles, new_cycles, trace_cycles
from permbees.tsp.breeding.child import (
    CUTS,
    Child,
    Parent,
    clear,
    end_toward,
    join,
    loosen,
    new_child,
    node_at,
    replace_parent,
)
from permbees.tsp.breeding.edge_counts import EdgeCounts, add_count, entropy_loss
from permbees.tsp.breeding.subtours import join_subtours, label_subtours, subtour_at
from permbees.tsp.network.network import IMPOSSIBLE, NONE, Network, edge_cost

MOST_CUTS = 1000  # a child further than this from its queen is not kept
TINY_LOSS = 1e-9


class Hive(NamedTuple):
    """The population, a tour to a row."""

    orders: Ints  # (tours, n)
    places: Ints  # (tours, n)
    links: Ints  # (tours, n, 2) each node's neighbours, the lower first
    lengths: Longs  # (tours,)
    changed: Ints  # (tours, 2 * MOST_CUTS) nodes whose links are out of date
    changed_counts: Longs  # (tours,)
    states: RandomState  # (tours, 8)
    edges: EdgeCounts


class Nursery(NamedTuple):
    """One thread's working space."""

    cycles: Cycles
    child: Child
    gains: Longs  # (n,) what each cycle gains before subtours are joined
    is_taken: Ints
    best_mates: Ints  # (2 * MOST_CUTS, 2) the best child so far, as pairs of ends


def new_nursery(size: int) -> Nursery:
    best_mates = np.empty((2 * MOST_CUTS, 2), np.int32)
    return Nursery(new_cycles(size), new_child(size), np.empty(size, np.int64), np.zeros(size, np.int32), best_mates)


@kernel
def breed(
    network: Network, hive: Hive, nursery: Nursery, couples: Ints, brood: int, block: int, tune: Longs
) -> int:
    """Cross each (queen, drone) row of `couples`. Returns the number of children tried."""
    tried = 0
    for couple in range(len(couples)):
        queen, drone = couples[couple, 0], couples[couple, 1]
        parent, state = Parent(hive.orders[queen], hive.places[queen]), hive.states[queen]
        wanted = brood if block == 0 else 1000
        count = trace_cycles(hive.links[queen], hive.links[drone], nursery.cycles, state, wanted)
        for cycle in range(count):
            nursery.gains[cycle] = _cycle_gain(network, nursery.cycles, cycle)
        child = nursery.child
        best_score, best_gain, best_ends = 0.0, 0, 0
        for cycle in range(min(count, brood)):
            if block:
                cycle = cycle if count <= brood else below(state, count)
            gain = nursery.gains[cycle]
            if gain <= 0 and block == 0 and tune[0]:
                continue
            if nursery.cycles.starts[cycle + 1] - nursery.cycles.starts[cycle] > tune[2] and block == 0:
                continue
            apply_cycle(parent, child, nursery.cycles, cycle)
            if block:
                gain += _add_partners(parent, nursery, state, cycle, count, 1 + below(state, block))
            gain -= join_subtours(network, parent, child, gain if tune[1] else IMPOSSIBLE)
            if gain > 0 and child.counts[CUTS] <= MOST_CUTS:
                score = gain / max(entropy_loss(hive.edges, parent, child), TINY_LOSS)
                if score > best_score:
                    best_score, best_gain, best_ends = score, gain, _remember(nursery)
            clear(child)
        tried += min(count, brood)
        hive.changed_counts[queen] = best_ends
        if best_ends:
            hive.lengths[queen] -= best_gain
            _crown(parent, nursery, hive.changed[queen, :best_ends])
    return tried


@helper
def _add_partners(parent: Parent, nursery: Nursery, state: RandomState, first: int, count: int, most: int) -> int:
    child, cycles = nursery.child, nursery.cycles
    for cycle in range(count):
        nursery.is_taken[cycle] = cycle == first
    gain = 0
    for _ in range(most):
        subtours = label_subtours(child)
        if subtours == 1:
            break
        smallest = 0
        for subtour in range(subtours):
            if child.subtour_sizes[subtour] < child.subtour_sizes[smallest]:
                smallest = subtour
        chosen, seen = NONE, 0
        for cycle in range(count):
            if nursery.is_taken[cycle]:
                continue
            inside = 0
            start, end = cycles.starts[cycle], cycles.starts[cycle + 1]
            for index in range(start, end, 2):
                inside += subtour_at(child, parent.place[cycles.nodes[index]]) == smallest
            if 0 < 2 * inside < end - start:
                seen += 1
                if below(state, seen) == 0:
                    chosen = cycle
        if chosen == NONE:
            break
        nursery.is_taken[chosen] = 1
        apply_cycle(parent, child, cycles, chosen)
        gain += nursery.gains[chosen]
    return gain


@inlined
def _cycle_gain(network: Network, cycles: Cycles, cycle: int) -> int:
    nodes = cycles.nodes[cycles.starts[cycle] : cycles.starts[cycle + 1]]
    gain, previous = 0, wide(nodes[-1])
    for index in range(0, len(nodes), 2):
        first, second = wide(nodes[index]), wide(nodes[index + 1])
        gain += edge_cost(network.costs, first, second) - edge_cost(network.costs, previous, first)
        previous = second
    return gain


@helper
def apply_cycle(parent: Parent, child: Child, cycles: Cycles, cycle: int) -> None:
    """Swap the cycle's A-edges, which are the parent's, for its B-edges."""
    nodes = cycles.nodes[cycles.starts[cycle] : cycles.starts[cycle + 1]]
    previous = end_toward(parent, wide(nodes[-1]), wide(nodes[-2]))
    loosen(child, previous)
    for index in range(0, len(nodes), 2):
        end = end_toward(parent, wide(nodes[index]), wide(nodes[index + 1]))
        loosen(child, end)
        join(child, previous, end)
        previous = end ^ 1


@inlined
def _remember(nursery: Nursery) -> int:
    child, count = nursery.child, 0
    for place in child.cuts[: child.counts[CUTS]]:
        for end in (2 * place, 2 * place + 1):
            nursery.best_mates[count, 0], nursery.best_mates[count, 1] = end, child.mate[end]
            count += 1
    return count


@inlined
def _crown(parent: Parent, nursery: Nursery, changed: Ints) -> None:
    """Put the remembered child in the queen's place, and list the nodes that it touches."""
    for index in range(len(changed)):
        end = wide(nursery.best_mates[index, 0])
        loosen(nursery.child, end)
        nursery.child.mate[end] = nursery.best_mates[index, 1]
        changed[index] = node_at(parent, end)
    replace_parent(parent, nursery.child)


@kernel
def publish(hive: Hive, members: Ints) -> None:
    """Bring the links and edge counts up to date after a generation."""
    for member in members:
        for node in hive.changed[member, : hive.changed_counts[member]]:
            _count_links(hive, wide(member), wide(node), -1)
            _relink(hive, wide(member), wide(node))
            _count_links(hive, wide(member), wide(node), 1)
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
    hive.links[member, node, 0], hive.links[member, node, 1] = min(before, after), max(before, after)


@inlined
def _count_links(hive: Hive, member: int, node: int, change: int) -> None:
    for slot in range(2):
        add_count(hive.edges, node, wide(hive.links[member, node, slot]), change)
