"""Candidate lists: the few edges at each node that the search tries to add."""

from permbees.core.compiling.jit import as_int64, helper, kernel
from permbees.tours.engine.graph.candidate_graph import (
    IMPOSSIBLE,
    NONE,
    CandidateGraph,
    edge_cost,
    is_fixed,
)
from permbees.tours.engine.graph.kdtree import ANY_QUADRANT, KdTree, Query, find_nearest

CANDIDATES = 10
PER_QUADRANT = 2


@helper
def propose(graph: CandidateGraph, node: int, other: int) -> None:
    """Put `other` in its place among the node's candidates, if it is new and cheap enough."""
    candidates, costs = graph.candidates[node], graph.candidate_costs[node]
    cost = edge_cost(graph.costs, node, other)
    slot = len(candidates) - 1
    if cost >= costs[slot] or is_fixed(graph, node, other):
        return
    for present in candidates:
        if present == other:
            return
    while slot > 0 and costs[slot - 1] > cost:
        candidates[slot], costs[slot] = candidates[slot - 1], costs[slot - 1]
        slot -= 1
    candidates[slot], costs[slot] = other, cost


@kernel
def choose_by_geometry(
    graph: CandidateGraph, tree: KdTree, query: Query, start: int, end: int
) -> None:
    """The nearest in each quadrant, then the nearest of all.

    Nearest neighbours alone never lead out of a cluster, or off a row of close points.
    """
    width = graph.candidates.shape[1]
    for node in range(start, end):
        for quadrant in range(ANY_QUADRANT + 1):
            wanted = width if quadrant == ANY_QUADRANT else PER_QUADRANT
            for rank in range(find_nearest(tree, query, node, quadrant, wanted)):
                if graph.candidate_costs[node, width - 1] == IMPOSSIBLE:
                    propose(graph, node, as_int64(query.found[rank]))


@kernel
def choose_by_cost(graph: CandidateGraph, start: int, end: int) -> None:
    """The cheapest edges. Each scan starts at its own node, so ties do not all go to node 0."""
    size = len(graph.fixed)
    for node in range(start, end):
        dearest = IMPOSSIBLE
        for ahead in range(node + 1, node + size):
            other = ahead - size if ahead >= size else ahead
            if edge_cost(graph.costs, node, other) < dearest:
                propose(graph, node, other)
                dearest = graph.candidate_costs[node, -1]


@kernel
def propose_hub(graph: CandidateGraph) -> None:
    """While an end of the route is free, any node may take it. The hub is the last node."""
    hub = len(graph.fixed) - 1
    if graph.fixed[hub, 1] == NONE:
        for node in range(hub):
            propose(graph, node, hub)
