"""Candidate lists: the few edges at each node that the search tries to add."""

from permbees.core.jit import helper, kernel, wide
from permbees.tsp.network.kdtree import ANY_QUADRANT, KdTree, Query, find_nearest
from permbees.tsp.network.network import IMPOSSIBLE, NONE, Network, edge_cost, is_fixed

CANDIDATES = 10
PER_QUADRANT = 2


@helper
def propose(network: Network, node: int, other: int) -> None:
    """Put `other` in its place among the node's candidates, if it is new and cheap enough."""
    candidates, costs = network.candidates[node], network.candidate_costs[node]
    cost = edge_cost(network.costs, node, other)
    slot = len(candidates) - 1
    if cost >= costs[slot] or is_fixed(network, node, other):
        return
    for present in candidates:
        if present == other:
            return
    while slot > 0 and costs[slot - 1] > cost:
        candidates[slot], costs[slot] = candidates[slot - 1], costs[slot - 1]
        slot -= 1
    candidates[slot], costs[slot] = other, cost


@kernel
def choose_by_geometry(network: Network, tree: KdTree, query: Query, start: int, end: int) -> None:
    """The nearest in each quadrant, then the nearest of all.

    Nearest neighbours alone never lead out of a cluster, or off a row of close points.
    """
    width = network.candidates.shape[1]
    for node in range(start, end):
        for quadrant in range(ANY_QUADRANT + 1):
            wanted = width if quadrant == ANY_QUADRANT else PER_QUADRANT
            for rank in range(find_nearest(tree, query, node, quadrant, wanted)):
                if network.candidate_costs[node, width - 1] == IMPOSSIBLE:
                    propose(network, node, wide(query.found[rank]))


@kernel
def choose_by_cost(network: Network, start: int, end: int) -> None:
    """The cheapest edges. Each scan starts at its own node, so ties do not all go to node 0."""
    size = len(network.fixed)
    for node in range(start, end):
        dearest = IMPOSSIBLE
        for ahead in range(node + 1, node + size):
            other = ahead - size if ahead >= size else ahead
            if edge_cost(network.costs, node, other) < dearest:
                propose(network, node, other)
                dearest = network.candidate_costs[node, -1]


@kernel
def propose_hub(network: Network) -> None:
    """While an end of the route is free, any node may take it. The hub is the last node."""
    hub = len(network.fixed) - 1
    if network.fixed[hub, 1] == NONE:
        for node in range(hub):
            propose(network, node, hub)
