"""The least spanning tree among a few edges at each node, by Borůvka's method.

It is quick, and steers the penalties. It proves nothing, since a better edge may be left out.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.tours.engine.graph.candidate_graph import NONE


class Edges(NamedTuple):
    ends: Ints  # (edges, 2)
    costs: Floats  # minus infinity for a fixed edge, so that it is always taken


class Forest(NamedTuple):
    """Working space. Each round joins every part to its nearest, and numbers the parts afresh."""

    live: Ints  # (edges, 3) the two parts that an edge joins, and its row in `Edges`
    weights: Floats  # (edges,)
    nearest: Ints  # (nodes,) each part's lightest live edge
    lightest: Floats  # (nodes,)
    leader: Ints  # (nodes,)


def new_forest(nodes: int, edges: int) -> Forest:
    nearest, leader = np.empty((2, nodes), np.int32)
    return Forest(np.empty((edges, 3), np.int32), np.empty(edges), nearest, np.empty(nodes), leader)


@kernel
def sparse_tree(edges: Edges, penalties: Floats, forest: Forest, degrees: Floats) -> float:
    """Count the tree's edges at each node in `degrees`, and return the cost of its free ones."""
    live, weights, leader = forest.live, forest.weights, forest.leader
    count = len(edges.costs)
    parts = len(penalties)
    total = 0.0
    for edge in range(count):
        first, second = edges.ends[edge, 0], edges.ends[edge, 1]
        live[edge, 0], live[edge, 1], live[edge, 2] = first, second, edge
        weights[edge] = edges.costs[edge] + penalties[first] + penalties[second]
    while count:
        _find_nearest(forest, parts, count)
        for part in range(parts):
            edge = forest.nearest[part]
            other = part if edge == NONE else live[edge, 0] + live[edge, 1] - part
            is_root = other == part or (forest.nearest[other] == edge and part < other)
            leader[part] = part if is_root else other
            if not is_root:
                row = live[edge, 2]
                degrees[edges.ends[row, 0]] += 1
                degrees[edges.ends[row, 1]] += 1
                total += max(edges.costs[row], 0.0)
        parts, count = _contract(forest, parts, count)
    return total


@inlined
def _find_nearest(forest: Forest, parts: int, count: int) -> None:
    """Of equal edges the first wins, so the choices close no loop."""
    nearest, lightest = forest.nearest, forest.lightest
    for part in range(parts):
        nearest[part], lightest[part] = NONE, np.inf
    for edge in range(count):
        weight = forest.weights[edge]
        for side in range(2):
            end = np.uint32(forest.live[edge, side])
            # Arithmetic, since a branch here would be mispredicted half the time.
            nearest[end] += (weight < lightest[end]) * (edge - nearest[end])
            lightest[end] = min(lightest[end], weight)


@inlined
def _contract(forest: Forest, parts: int, count: int) -> tuple[int, int]:
    """Number the joined parts, and keep the edges between them. Returns how many of each."""
    live, leader, number = forest.live, forest.leader, forest.nearest
    joined = kept = 0
    for part in range(parts):
        number[part] = joined
        joined += leader[part] == part
    for part in range(parts):
        root = as_int64(leader[part])
        while leader[root] != root:
            leader[root] = leader[leader[root]]
            root = as_int64(leader[root])
        leader[part], number[part] = root, number[root]
    for edge in range(count):
        first, second = number[np.uint32(live[edge, 0])], number[np.uint32(live[edge, 1])]
        live[kept, 0], live[kept, 1], live[kept, 2] = first, second, live[edge, 2]
        forest.weights[kept] = forest.weights[edge]
        kept += first != second
    return joined, kept
