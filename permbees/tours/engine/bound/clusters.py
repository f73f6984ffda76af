"""Steps for the penalties that move whole clusters, each by the width of the moat round it.

A cluster that the tree reaches only once needs all its penalties lowered together. Steps at
single nodes get there only after thousands of rounds.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.tours.engine.bound.sparse_tree import Edges
from permbees.tours.engine.graph.candidate_graph import NONE

SIZE_POWER = 0.25  # large clusters step a little less


class Clusters(NamedTuple):
    """The nodes, and then the clusters that single linkage forms, each after its parts."""

    parents: Ints
    steps: Floats
    sums: Floats  # working space


def find_clusters(edges: Edges, size: int, least_step: float) -> Clusters:
    parents, leaders = np.full(2 * size, NONE, np.int32), np.arange(2 * size, dtype=np.int32)
    heights, sizes = np.zeros(2 * size), np.ones(2 * size)
    link_clusters(edges, np.argsort(edges.costs, kind="stable"), parents, leaders, heights, sizes)
    steps = np.where(parents == NONE, 0, heights[parents] - heights) / sizes**SIZE_POWER
    steps[:size] += least_step
    return Clusters(parents, steps, np.empty(2 * size))


@kernel
def step_penalties(clusters: Clusters, direction: Floats, share: float, penalties: Floats) -> None:
    """Each cluster moves all its nodes by their summed direction."""
    parents, sums = clusters.parents, clusters.sums
    for cluster in range(len(parents)):
        sums[cluster] = direction[cluster] if cluster < len(direction) else 0.0
    for cluster in range(len(parents)):
        if parents[cluster] != NONE:
            sums[parents[cluster]] += sums[cluster]
    for cluster in range(len(parents) - 1, -1, -1):
        inherited = 0.0 if parents[cluster] == NONE else sums[parents[cluster]]
        sums[cluster] = sums[cluster] * clusters.steps[cluster] + inherited
    for node in range(len(penalties)):
        penalties[node] += share * sums[node]


@kernel
def link_clusters(
    edges: Edges, by_cost: Longs, parents: Ints, leaders: Ints, heights: Floats, sizes: Floats
) -> None:
    """Kruskal's method. A cluster's height is the cost of the edge that forms it."""
    formed = len(parents) // 2
    for edge in by_cost:
        first = _leader(leaders, as_int64(edges.ends[edge, 0]))
        second = _leader(leaders, as_int64(edges.ends[edge, 1]))
        if first != second:
            parents[first] = parents[second] = leaders[first] = leaders[second] = formed
            heights[formed] = max(edges.costs[edge], 0.0)
            sizes[formed] = sizes[first] + sizes[second]
            formed += 1


@inlined
def _leader(leaders: Ints, cluster: int) -> int:
    while leaders[cluster] != cluster:
        leaders[cluster] = leaders[leaders[cluster]]
        cluster = as_int64(leaders[cluster])
    return cluster
