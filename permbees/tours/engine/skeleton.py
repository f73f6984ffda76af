"""Mending the overall shape of a large tour, which no region can see.

The shape lies in the long edges. With all others fixed, what is left is a small problem, the
*skeleton*, whose nodes get candidates among themselves.
"""

import numpy as np

from permbees.core.search import Search
from permbees.tours.engine.graph.candidate_graph import NONE, CandidateGraph
from permbees.tours.engine.graph.candidates import CANDIDATES, choose_by_geometry
from permbees.tours.engine.graph.kdtree import build_tree, new_query
from permbees.tours.engine.graph.preparation import bare_graph
from permbees.tours.engine.incumbent import Incumbent
from permbees.tours.engine.parameters import TOURS
from permbees.tours.engine.regions import Improver, improve_part, restrict


def improve_skeleton(
    incumbent: Incumbent, search: Search, improve: Improver, edges: int, share: float
) -> None:
    """Improve the skeleton of about this many long edges, within a share of the budget left."""
    graph, order = incumbent.graph, incumbent.order.copy()
    points = graph.costs.points[order]
    lengths = np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1)
    noisy = np.nan_to_num(lengths) * search.rng.lognormal(0, TOURS.skeleton_noise, len(order))
    longest = noisy.argsort()[-edges:]
    places = np.union1d(longest, (longest + 1) % len(order))
    places = places[~np.isnan(points[places, 0])]  # a hub has no place among the points
    part, tour = restrict(graph, order, places)
    skeleton = Incumbent(_with_own_candidates(part, search), tour)
    gain = improve_part(order, places, skeleton, improve, search, share)
    incumbent.offer(order, incumbent.length - gain)


def _with_own_candidates(graph: CandidateGraph, search: Search) -> CandidateGraph:
    tree = build_tree(graph.costs.points, search.check_time)
    costs = graph.costs._replace(points=tree.points, origins=graph.costs.origins[tree.order])
    ranks = tree.order.argsort().astype(np.int32)
    fixed = np.append(ranks, np.int32(NONE))[graph.fixed[tree.order]]
    ranked = bare_graph(costs, np.empty((0, 2), np.int64))._replace(fixed=fixed)
    choose_by_geometry(ranked, tree, new_query(CANDIDATES), 0, len(ranks))
    return graph._replace(
        candidates=tree.order[ranked.candidates[ranks]],
        candidate_costs=ranked.candidate_costs[ranks],
    )
