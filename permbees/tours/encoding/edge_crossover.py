"""Edge assembly crossover of one couple at a time, from the parts that `apiary` breeds with.

The child begins as the first parent, and takes AB-cycles of the second. That may leave several
loops, which short edges then join.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.tours.engine.breeding.ab_cycles import Cycles, new_cycles, trace_cycles
from permbees.tours.engine.breeding.child import Child, Parent, clear, new_child, replace_parent
from permbees.tours.engine.breeding.crossover import apply_cycle, cycle_gain
from permbees.tours.engine.breeding.subtours import join_subtours
from permbees.tours.engine.graph.candidate_graph import IMPOSSIBLE, CandidateGraph
from permbees.tours.engine.graph.preparation import Prepared


class Couple(NamedTuple):
    """One thread's working space, after the ways from cities to the graph's nodes and back."""

    nodes_of: Ints  # (cities, 1), or two nodes for each where costs have a direction
    city_starts: Longs  # (nodes + 1,) where each node's cities are in `cities`
    cities: Ints
    first: Parent
    second: Parent
    links: Ints  # (2, nodes, 2) each one's neighbours in both parents, the lower first
    cycles: Cycles
    child: Child


def new_couple(prepared: Prepared) -> Couple:
    nodes_of, size = prepared.nodes_of_cities(), len(prepared.graph.candidates)
    starts = np.append(0, np.bincount(nodes_of[:, 0], minlength=size).cumsum())
    cities = nodes_of[:, 0].argsort(kind="stable").astype(np.int32)
    first, second = (Parent(*np.empty((2, size), np.int32)) for _ in range(2))
    links = np.empty((2, size, 2), np.int32)
    return Couple(nodes_of, starts, cities, first, second, links, new_cycles(size), new_child(size))


@kernel
def cross_edges(
    graph: CandidateGraph,
    couple: Couple,
    children: Ints,
    seconds: Ints,
    shares: Floats,
    state: RandomState,
) -> None:
    """Each child takes at least its share of the edges that only the second parent has."""
    starts = couple.cycles.starts
    for row in range(len(children)):
        count = _begin(couple, children[row], seconds[row], state)
        left, taken, wanted = starts[count], 0, shares[row] * starts[count]
        for cycle in range(count):  # each has the same chance, and the last ones make up the share
            length = starts[cycle + 1] - starts[cycle]
            if taken < wanted and uniform(state) * (left - length) < wanted - taken:
                apply_cycle(couple.first, couple.child, couple.cycles, cycle)
                taken += length
            left -= length
        if taken and _is_joined(graph, couple, as_int64(IMPOSSIBLE)):
            _write(couple, children[row])


@kernel
def take_gainful_edges(
    graph: CandidateGraph,
    couple: Couple,
    child: Ints,
    second: Ints,
    share: float,
    most: int,
    state: RandomState,
) -> int:
    """Cross as `cross_edges` does, but take only cycles that shorten the tour.

    Returns those tried.
    """
    cycles, links = couple.cycles, couple.links
    left, tried = share * cycles.starts[_begin(couple, child, second, state)], 0
    while left > 0 and tried < most:
        if not trace_cycles(links[0], links[1], cycles, state, as_int64(1)):
            break
        left, tried = left - cycles.starts[1], tried + 1
        gain = cycle_gain(graph, cycles, as_int64(0))
        if gain > 0:
            apply_cycle(couple.first, couple.child, cycles, as_int64(0))
            if _is_joined(graph, couple, gain):
                _link(couple.first.order, links[0])
    _write(couple, child)
    return tried


@helper
def _begin(couple: Couple, first: Ints, second: Ints, state: RandomState) -> int:
    """Returns the number of the parents' AB-cycles."""
    _read(couple, first, couple.first, couple.links[0])
    _read(couple, second, couple.second, couple.links[1])
    return trace_cycles(
        couple.links[0], couple.links[1], couple.cycles, state, len(couple.links[0])
    )


@helper
def _is_joined(graph: CandidateGraph, couple: Couple, allowance: int) -> bool:
    """If joining its loops costs less than the allowance, the child replaces the first parent."""
    if join_subtours(graph, couple.first, couple.child, allowance) < allowance:
        replace_parent(couple.first, couple.child)
        return True
    clear(couple.child)
    return False


@helper
def _read(couple: Couple, tour: Ints, parent: Parent, links: Ints) -> None:
    """Cities that share a node count where the tour first meets one of them."""
    count = 0
    for node in range(len(parent.place)):
        parent.place[node] = -1
    for city in tour:
        for node in couple.nodes_of[city]:
            if parent.place[node] < 0:
                parent.order[count], parent.place[node] = node, count
                count += 1
    _link(parent.order, links)


@helper
def _write(couple: Couple, tour: Ints) -> None:
    count = 0
    for node in couple.first.order:
        for at in range(couple.city_starts[node], couple.city_starts[node + 1]):
            tour[count] = couple.cities[at]
            count += 1


@helper
def _link(order: Ints, links: Ints) -> None:
    for place in range(len(order)):
        before, after = order[place - 1], order[place + 1 - len(order)]
        links[order[place], 0], links[order[place], 1] = min(before, after), max(before, after)
