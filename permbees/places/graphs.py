"""NetworkX graphs as cost matrices."""

import math
from itertools import pairwise
from typing import Any, cast

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import listed
from permbees.places.checks import check_matrix_size
from permbees.reading.account import column_notes
from permbees.reading.columns import Columns

NETWORKX_ATTRIBUTES = ("pos", "bipartite", "subset", "block")  # which its generators add to nodes


def is_graph(thing: object) -> bool:
    return all(hasattr(thing, name) for name in ("nodes", "edges", "is_directed"))


def weight_of(graph: Any, weight: str | None) -> str | None:
    """The attribute that holds the costs. If no edge has a "weight", the only numeric one does."""
    if not is_graph(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if weight is None or any(weight in details for *_, details in graph.edges(data=True)):
        return weight
    numeric = numeric_attributes(graph)
    if weight != "weight":
        known = f"; the edges have {listed(numeric, 10)}" if numeric else ""
        raise InputError(f"an edge has no number as its {weight!r}{known}")
    if len(numeric) > 1:
        advice = f"choose one with TSP.from_graph(graph, weight={numeric[0]!r})"
        raise InputError(f"the edges have no 'weight', but {listed(numeric, 10)}; {advice}")
    if numeric:
        return cast(str, numeric[0])
    names = {str(name) for *_, details in graph.edges(data=True) for name in details}
    if texts := sorted(names & {"length", "distance", "cost", "time", "travel_time"}):
        raise InputError(f"the edges' {texts[0]!r} is not a number; convert it with float()")
    return None


def numeric_attributes(graph: Any) -> list[Any]:
    values = (item for *_, details in graph.edges(data=True) for item in details.items())
    return list(dict.fromkeys(name for name, value in values if _is_number(value)))


def graph_notes(graph: Any, weight: str | None, known: Columns) -> Notes:
    on_nodes: dict[str, list[str]] = {}
    for _, details in graph.nodes(data=True):
        for name in filter(lambda name: name not in NETWORKX_ATTRIBUTES, details):
            on_nodes.setdefault(str(name), []).append(str(details[name]))
    notes = column_notes(list(on_nodes), {}, dict(enumerate(on_nodes.values())), known, {})
    notes.unused += [str(name) for name in numeric_attributes(graph) if name != weight]
    costs = "in which each edge costs 1" if weight is None else f"with costs from {weight!r}"
    notes.read_as = f"a graph, {costs}"
    return notes


def _is_number(value: object) -> bool:
    return hasattr(value, "__float__") and not isinstance(value, bool | np.bool_ | np.ndarray)


def graph_costs(graph: Any, weight: str | None) -> Floats:
    """`inf` where there is no edge, and the cheapest of parallel edges."""
    check_matrix_size(len(graph))
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
    position = {node: index for index, node in enumerate(graph)}
    costs = np.full((len(graph), len(graph)), np.inf)
    for start, end, details in edges:
        cost = 1 if weight is None else details.get(weight)
        if not hasattr(cost, "__float__") or math.isnan(cost):
            raise InputError(f"the edge from {start!r} to {end!r} has no number as its {weight!r}")
        costs[position[start], position[end]] = min(costs[position[start], position[end]], cost)
    return costs if graph.is_directed() else np.minimum(costs, costs.T)


def node_places(graph: Any) -> Floats | None:
    """Return each node's `pos` for plots, if all have one."""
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
