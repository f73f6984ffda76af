"""1-trees under penalties. With any penalty on each node, the least 1-tree bounds all tours.

A *1-tree* spans all nodes but the last, and has two edges at the last. Every tour is one.
The least spanning tree among all edges is grown by Prim's method, and two edges close it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.tours.engine.bound.sparse_tree import Edges, new_forest, sparse_tree
from permbees.tours.engine.graph.candidate_graph import (
    IMPOSSIBLE,
    NONE,
    CandidateGraph,
    edge_cost,
    is_fixed,
)

PAIRS_PER_CALL = 4_000_000

FLOAT_NOISE = 1e-14


class Growth(NamedTuple):
    """The first places hold the nodes that are not yet in the tree."""

    nodes: Ints
    anchors: Ints  # the nearest node in the tree
    keys: Floats  # the weight of the edge to it


def full_tree(
    graph: CandidateGraph, penalties: Floats, must_stop: Callable[[], bool]
) -> Ints | None:
    """The tree's edges as rows of two nodes, or None if it was stopped."""
    size = len(penalties) - 1
    nodes = np.arange(size, dtype=np.int32)
    growth, outside = Growth(nodes, np.full(size, NONE, np.int32), np.full(size, np.inf)), size - 1
    while outside:
        outside = grow_tree(graph, penalties, growth, outside)
        if outside and must_stop():
            return None
    return np.column_stack([nodes, growth.anchors])[:-1]


@kernel
def grow_tree(graph: CandidateGraph, penalties: Floats, growth: Growth, outside: int) -> int:
    """Add some nodes, and return how many are left. The newest stands at place `outside`."""
    nodes, anchors, keys, pairs = growth.nodes, growth.anchors, growth.keys, 0
    while outside and pairs < PAIRS_PER_CALL:
        newest, next_place, least = as_int64(nodes[outside]), 0, np.inf
        for place in range(outside):
            node = as_int64(nodes[place])
            weight = tree_cost(graph, newest, node) + penalties[newest] + penalties[node]
            if weight < keys[place]:
                keys[place], anchors[place] = weight, newest
            if keys[place] < least:
                next_place, least = place, keys[place]
        pairs, outside = pairs + outside, outside - 1
        nodes[next_place], nodes[outside] = nodes[outside], nodes[next_place]
        anchors[next_place], anchors[outside] = anchors[outside], anchors[next_place]
        keys[next_place] = keys[outside]
    return outside


@inlined
def tree_cost(graph: CandidateGraph, first: int, second: int) -> float:
    """A tree must take a fixed edge, and cannot take an impossible one."""
    if is_fixed(graph, first, second):
        return -np.inf
    cost = edge_cost(graph.costs, first, second)
    return np.inf if cost == IMPOSSIBLE else float(cost)


@kernel
def measure_edges(graph: CandidateGraph, ends: Ints, costs: Floats) -> None:
    for edge in range(len(ends)):
        costs[edge] = tree_cost(graph, as_int64(ends[edge, 0]), as_int64(ends[edge, 1]))


@kernel
def close_tree(last_costs: Floats, penalties: Floats, degrees: Floats) -> float:
    """Add the last node's two lightest edges to `degrees`, and return their cost."""
    first, second, least, next_least = 0, 0, np.inf, np.inf
    for node in range(len(last_costs)):
        weight = last_costs[node] + penalties[node]
        if weight < least:
            first, second, least, next_least = node, first, weight, least
        elif weight < next_least:
            second, next_least = node, weight
    degrees[first] += 1
    degrees[second] += 1
    degrees[-1] += 2
    return float(max(last_costs[first], 0.0) + max(last_costs[second], 0.0))


class OneTrees:
    def __init__(self, graph: CandidateGraph, tour: Ints) -> None:
        """The tour's edges keep the sparse graph connected."""
        self._graph, self.size = graph, len(tour)
        nodes = np.arange(self.size, dtype=np.int32)
        self._last_costs = self.costs(np.column_stack([nodes, np.full_like(nodes, nodes[-1])])[:-1])
        self.edges = Edges(np.empty((0, 2), np.int32), np.empty(0))
        candidates = graph.candidates
        near = np.column_stack([nodes.repeat(candidates.shape[1]), candidates.ravel()])
        self.admit(np.concatenate([near, np.column_stack([tour, np.roll(tour, 1)])]))

    def estimate(self, penalties: Floats) -> tuple[float, Floats]:
        """The value in the sparse graph, and by how much each node's degree exceeds two."""
        excess = np.full(self.size, -2.0)
        cost = sparse_tree(self.edges, penalties, self._forest, excess)
        cost += close_tree(self._last_costs, penalties, excess)
        return cost + float((penalties * excess).sum()), excess

    def value(self, ends: Ints, penalties: Floats) -> float:
        """Return the value of the 1-tree that closes this spanning tree, less any rounding."""
        excess = np.bincount(ends.ravel(), minlength=self.size).astype(np.float64)
        excess -= 2
        cost = np.maximum(self.costs(ends), 0).sum()
        cost += close_tree(self._last_costs, penalties, excess)
        noise = FLOAT_NOISE * (cost + np.abs(penalties).sum())
        return float(cost + (penalties * excess).sum() - noise)

    def admit(self, ends: Array) -> None:
        """Add edges to the sparse graph."""
        ends = np.concatenate([self.edges.ends, ends]).astype(np.int64)
        low, high = np.minimum(*ends.T), np.maximum(*ends.T)
        codes = np.sort((low * self.size + high)[(low < high) & (high < self.size - 1)])
        codes = codes[np.diff(codes, prepend=-1) > 0]
        ends = np.column_stack(np.divmod(codes, self.size)).astype(np.int32)
        self.edges, self._forest = Edges(ends, self.costs(ends)), new_forest(self.size, len(ends))

    def costs(self, ends: Ints) -> Floats:
        costs = np.empty(len(ends))
        measure_edges(self._graph, ends, costs)
        return costs
