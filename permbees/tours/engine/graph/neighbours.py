"""Each city's near neighbours, toward which guided moves are drawn."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.tours.engine.graph.candidates import CANDIDATES, choose_by_geometry
from permbees.tours.engine.graph.kdtree import build_tree, new_query
from permbees.tours.engine.graph.preparation import NODES_PER_CALL, bare_graph
from permbees.tours.engine.graph.scaling import embedded, point_costs
from permbees.tours.round_trip import RoundTrip

ENTRIES_PER_BLOCK = 2**20
OUT, IN = 0, 1


class Neighbours(NamedTuple):
    """Each city's neighbours, cheapest first: by edges out of it, and if asymmetric into it."""

    cities: Ints  # (1 or 2, n, k)
    costs: Floats


def near_neighbours(problem: RoundTrip, search: Search) -> Neighbours:
    """Raises SearchOver if the time runs out first."""
    own = np.arange(problem.size)[:, None]
    if problem.matrix is None:
        near = _by_geometry(problem, search)
    else:
        near = _by_cost(problem.matrix, search)
    sides = [(near, problem.edge_costs(own, near))]
    if problem.matrix is not None and not problem.symmetric:
        near = _by_cost(problem.matrix.T, search)
        sides.append((near, problem.edge_costs(near, own)))
    cities, costs = (np.array(each) for each in zip(*sides, strict=True))
    costs[cities == own] = np.inf  # a list that is short of cities names its own
    ranks = costs.argsort(axis=2, kind="stable")
    cities, costs = (np.take_along_axis(each, ranks, axis=2) for each in (cities, costs))
    return Neighbours(cities.astype(np.int32), costs)


def _by_geometry(problem: RoundTrip, search: Search) -> Ints:
    """The nearest in each quadrant too, since the nearest of all never lead out of a cluster."""
    count = problem.size - problem.has_hub
    tree = build_tree(embedded(problem, np.arange(count, dtype=np.int32)), search.check_time)
    graph = bare_graph(point_costs(problem, tree.points, tree.order), np.empty((0, 2), np.int64))
    query = new_query(CANDIDATES)
    for start in range(0, count, NODES_PER_CALL):
        search.check_time()
        choose_by_geometry(graph, tree, query, start, min(start + NODES_PER_CALL, count))
    near = np.full((problem.size, CANDIDATES), count, np.int32)
    near[tree.order] = tree.order[graph.candidates]
    if problem.has_hub and np.count_nonzero(problem.fixed_edges == count) < 2:
        near[:, -1] = count  # an end of the route is free, and any city may take it
    return near


def _by_cost(matrix: Floats, search: Search) -> Ints:
    size = len(matrix)
    near, step = np.empty((size, min(CANDIDATES, size)), np.int32), ENTRIES_PER_BLOCK // size + 1
    for start in range(0, size, step):
        search.check_time()
        own = np.arange(start, min(start + step, size))[:, None]
        # Each row is read from its own city on, so that ties do not all go to the first cities.
        others = (own + 1 + np.arange(size)) % size
        costs = matrix[own, others]
        costs[:, -1] = np.inf
        cheapest = costs.argpartition(near.shape[1] - 1, axis=1)[:, : near.shape[1]]
        near[start : start + step] = np.take_along_axis(others, cheapest, axis=1)
    return near
