"""NetworkX graphs as cost matrices."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.tsp.model.validation import check_matrix_size


def is_graph(thing: object) -> bool:
    return all(hasattr(thing, name) for name in ("nodes", "edges", "is_directed"))


def graph_costs(graph: Any, weight: str | None) -> Floats:
    """`inf` where there is no edge, and the cheapest of parallel edges."""
    if not is_graph(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    check_matrix_size(len(graph))
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
    is_weighted = weight is not None and (
        weight != "weight" or any(weight in details for *_, details in edges)
    )
    position = {node: index for index, node in enumerate(graph)}
    costs = np.full((len(graph), len(graph)), np.inf)
    for start, end, details in edges:
        cost = details.get(weight) if is_weighted else 1
        if not hasattr(cost, "__float__") or math.isnan(cost):
            raise InputError(f"the edge from {start!r} to {end!r} has no number as its {weight!r}")
        costs[position[start], position[end]] = min(costs[position[start], position[end]], cost)
    return costs if graph.is_directed() else np.minimum(costs, costs.T)


def node_places(graph: Any) -> Floats | None:
    """For plots: each node's `pos`, if all have one."""
    try:
        places = as_floats([details["pos"] for _, details in graph.nodes(data=True)], "pos")
    except (KeyError, InputError):
        return None
    return places if places.shape[1:] in ((2,), (3,)) and np.isfinite(places).all() else None


def shortest_ways(costs: Floats, nodes: list[Any]) -> tuple[Floats, Ints]:
    """The cost of the shortest path between each pair, and the last node but one on it."""
    from scipy.sparse import csgraph

    if (costs < 0).any():
        raise InputError("shortest paths need weights of 0 or more")
    sparse = csgraph.csgraph_from_dense(costs, null_value=np.inf)
    lengths, predecessors = csgraph.shortest_path(sparse, return_predecessors=True)
    is_cut_off = np.isinf(lengths) & np.isinf(lengths.T)
    if is_cut_off.any():
        start, end = np.argwhere(is_cut_off)[0]
        raise InputError(f"no path joins {nodes[start]!r} and {nodes[end]!r}")
    is_symmetric = np.array_equal(costs, costs.T)  # sums in the other order may round otherwise
    return np.minimum(lengths, lengths.T) if is_symmetric else lengths, predecessors


def walk_through(stops: list[int], predecessors: Ints) -> list[int]:
    """The stops, and the nodes that the shortest paths pass between them."""
    walk = stops[:1]
    for start, end in pairwise(stops):
        backward = []
        while end != start:
            backward.append(end)
            end = int(predecessors[start, end])
        walk += reversed(backward)
    return walk
