"""Better candidates by α-nearness: what the least 1-tree grows by if it must hold an edge.

Such edges (Helsgaun 2000) bridge the gaps between clusters and rows, which near neighbours miss.
They take half of each list. Used alone, they leave the workers too few moves.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.bound.one_trees import PAIRS_PER_CALL, measure_edges
from permbees.tours.engine.graph.candidate_graph import IMPOSSIBLE, NONE, CandidateGraph, edge_cost
from permbees.tours.engine.graph.candidates import propose

ALPHA_NEAREST = 5
TIE_BREAK = 1e-6  # of two edges with the same α, the cheaper


class RootedTree(NamedTuple):
    order: Ints  # each node after its parent
    parents: Ints
    weights: Floats  # of each node's edge to its parent, with penalties
    penalties: Floats


class Scan(NamedTuple):
    """One thread's working space."""

    heaviest: Floats  # on the tree's path from the node in hand to each other
    marks: Ints
    alphas: Floats
    chosen: Ints


def improve_candidates(
    graph: CandidateGraph, edges: Ints, penalties: Floats, search: Search, team: Team
) -> None:
    """`edges` are those of `full_tree`. The node that it leaves out keeps its candidates."""
    size = len(edges) + 1
    parents = np.full(size, NONE, np.int32)
    weights = np.zeros(size)
    costs = np.empty(size - 1)
    measure_edges(graph, edges, costs)
    parents[edges[:, 0]], weights[edges[:, 0]] = edges[:, 1], costs + penalties[edges].sum(axis=1)
    tree = RootedTree(np.append(edges[-1, 1], edges[::-1, 0]), parents, weights, penalties)
    width, step = graph.candidates.shape[1], max(1, PAIRS_PER_CALL // (4 * size))

    def choose(_: int, start: int) -> None:
        if not search.must_halt:
            marks, chosen = np.full(size, NONE, np.int32), np.empty(ALPHA_NEAREST + width, np.int32)
            scan = Scan(np.empty(size), marks, np.empty(ALPHA_NEAREST), chosen)
            choose_by_alpha(graph, tree, scan, start, min(start + step, size))

    team.share(choose, range(0, size, step))


@kernel
def choose_by_alpha(
    graph: CandidateGraph, tree: RootedTree, scan: Scan, start: int, end: int
) -> None:
    candidates, costs = graph.candidates, graph.candidate_costs
    for node in range(start, end):
        _find_alpha_nearest(graph, tree, scan, node)
        for slot in range(candidates.shape[1]):
            scan.chosen[ALPHA_NEAREST + slot] = candidates[node, slot]
            candidates[node, slot], costs[node, slot] = node, IMPOSSIBLE
        for other in scan.chosen:
            if other != node and costs[node, -1] == IMPOSSIBLE:
                propose(graph, node, as_int64(other))


@inlined
def _find_alpha_nearest(graph: CandidateGraph, tree: RootedTree, scan: Scan, node: int) -> None:
    """A new edge would displace the heaviest on the tree's path between its ends."""
    heaviest, alphas, chosen = scan.heaviest, scan.alphas, scan.chosen
    for slot in range(ALPHA_NEAREST):
        alphas[slot], chosen[slot] = np.inf, node
    heaviest[node], scan.marks[node], lower = -np.inf, node, node
    while tree.parents[lower] != NONE:
        upper = as_int64(tree.parents[lower])
        heaviest[upper], scan.marks[upper] = max(heaviest[lower], tree.weights[lower]), node
        lower = upper
    for other in tree.order:
        if scan.marks[other] != node:
            heaviest[other] = max(heaviest[tree.parents[other]], tree.weights[other])
        cost = edge_cost(graph.costs, node, as_int64(other))
        alpha = cost * (1 + TIE_BREAK) + tree.penalties[other] - heaviest[other]
        slot = ALPHA_NEAREST - 1
        if alpha < alphas[slot]:
            while slot > 0 and alphas[slot - 1] > alpha:
                alphas[slot], chosen[slot] = alphas[slot - 1], chosen[slot - 1]
                slot -= 1
            alphas[slot], chosen[slot] = alpha, other
