"""Chained local search: kick the tour, descend, and keep the outcome unless it is worse."""

from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below
from permbees.tours.engine.graph.candidate_graph import CandidateGraph, edge_cost, is_fixed
from permbees.tours.engine.local_search.lin_kernighan import descend
from permbees.tours.engine.local_search.tour import (
    JOURNALLED,
    LOOKS,
    Tour,
    commit,
    plan_reversal,
    undo,
    wake,
    wrap,
)
from permbees.tours.engine.parameters import TOURS

KICKS = 0


@kernel
def search_locally(
    graph: CandidateGraph, tour: Tour, state: RandomState, depth: int, looks: int
) -> int:
    """A descent of this depth, or with `KICKS` a chain. One kernel compiles sooner than two."""
    if depth == KICKS:
        return _kick_and_descend(graph, tour, state, looks)
    return descend(graph, tour, depth, looks, False)


@inlined
def _kick_and_descend(graph: CandidateGraph, tour: Tour, state: RandomState, looks: int) -> int:
    """Make trials until this many looks are spent, and return the gain. A kick costs one."""
    total, end = 0, tour.counts[LOOKS] + looks
    while tour.counts[LOOKS] < end:
        tour.counts[JOURNALLED] = 0
        tour.counts[LOOKS] += 1
        gain = double_bridge(graph, tour, state)
        allowed = min(TOURS.looks_per_kick, end - tour.counts[LOOKS])
        gain += descend(graph, tour, TOURS.kick_depth, allowed, True)
        if gain >= 0:
            total += gain
        else:
            undo(tour)
    return total


@helper
def double_bridge(graph: CandidateGraph, tour: Tour, state: RandomState) -> int:
    """Cut four near edges and turn the segments A B C D into A D C B. Returns the gain.

    No sequential move undoes this, and no segment changes direction, so it suits asymmetric
    costs too. If the four edges are not distinct and free, the tour stays as it is.
    """
    size = len(tour.order)
    node = below(state, size)
    origin = wrap(_free_edge(graph, tour, node) + 1, size)
    first = wrap(_free_edge(graph, tour, _wander(graph, state, node)) - origin, size)
    second = wrap(_free_edge(graph, tour, _wander(graph, state, node)) - origin, size)
    third = wrap(_free_edge(graph, tour, _wander(graph, state, node)) - origin, size)
    low, high = min(first, second, third), max(first, second, third)
    middle = first + second + third - low - high
    if not low < middle < high < size - 1:
        return 0
    cuts = (size - 1, low, middle, high)  # the rank of the last node in A, B, C and D
    for rank in cuts:
        if is_fixed(graph, _at(tour, origin + rank), _at(tour, origin + rank + 1)):
            return 0
    gain = 0
    for index in range(4):
        tail, head = _at(tour, origin + cuts[index]), _at(tour, origin + cuts[index] + 1)
        gain += edge_cost(graph.costs, tail, head)
        gain -= edge_cost(graph.costs, tail, _at(tour, origin + cuts[(index + 2) % 4] + 1))
        wake(tour, tail)
        wake(tour, head)
    plan_reversal(tour, 0, low)
    plan_reversal(tour, low + 1, middle)
    plan_reversal(tour, middle + 1, high)
    plan_reversal(tour, 0, high)
    commit(tour, origin, 1)
    return gain


@helper
def _wander(graph: CandidateGraph, state: RandomState, node: int) -> int:
    for _ in range(TOURS.walk_steps):
        other = as_int64(graph.candidates[node, below(state, graph.candidates.shape[1])])
        node = node if graph.candidates[other, 0] == other else other  # a hub leads nowhere
    return node


@helper
def _free_edge(graph: CandidateGraph, tour: Tour, node: int) -> int:
    """The place where the node's next edge starts, or its previous edge if that one is fixed."""
    place = as_int64(tour.place[node])
    if is_fixed(graph, node, _at(tour, place + 1)):
        return wrap(place - 1, len(tour.order))
    return place


@helper
def _at(tour: Tour, place: int) -> int:
    return as_int64(tour.order[wrap(place, len(tour.order))])
