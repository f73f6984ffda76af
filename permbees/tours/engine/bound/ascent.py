"""Raising the bound: penalise the nodes that the 1-tree crowds (Held and Karp 1971)."""

import math

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.bound.clusters import find_clusters, step_penalties
from permbees.tours.engine.bound.nearness import improve_candidates
from permbees.tours.engine.bound.one_trees import OneTrees, full_tree
from permbees.tours.engine.graph.candidate_graph import (
    DIRECTED,
    IMPOSSIBLE,
    MAN,
    MAX,
    NONE,
    CandidateGraph,
)

MIN_ROUNDS, MAX_ROUNDS = 30, 300
SHARE_OF_THE_BUDGET = 0.025
LATEST_PROOF = 0.4  # as a share of the time limit

# What the parts cost, for planning. The sums need only be roughly right.
NODES_PER_EVALUATION = 10  # that a round handles in the time of one
NODES_PER_ROUND_OF_PROOF = 100  # so at 1,000 nodes, a proof takes as long as 10 rounds
PROOFS_PER_NEARNESS = 2.5
SHARE_FOR_NEARNESS = 0.08

FIRST_STEP, LAST_STEP = 0.25, 0.002
LEAST_STEP = 1.5  # in usual edges
MOMENTUM = 0.6


class HeldKarp:
    """Any tour will do to start from. `bound` is a length that no tour goes below."""

    def __init__(self, graph: CandidateGraph, tour: Ints, search: Search) -> None:
        self._graph, self._search, self._size = graph, search, len(tour)
        budget = search.budget
        self._limit = math.inf if budget.limits_work else budget.time_limit or math.inf
        self._trees = OneTrees(graph, tour)
        edges = np.maximum(self._trees.costs(np.column_stack([tour, np.roll(tour, 1)])), 0)
        usual_edge = np.minimum(edges, np.quantile(edges, 0.95)).mean() or edges.mean()
        self._clusters = find_clusters(self._trees.edges, len(tour), LEAST_STEP * usual_edge)
        self._penalties, self._direction, self._best_penalties = np.zeros((3, len(tour)))
        self._best_estimate = -math.inf
        self._last_proof: tuple[Ints, Floats, float] | None = None  # edges, penalties and seconds
        self.bound = nearest_neighbour_bound(graph)

    def ascend(self) -> None:
        """Rounds on the sparse graph steer. Now and then a proof adds the edges that it lacks."""
        search, start = self._search, self._search.seconds
        rounds = SHARE_OF_THE_BUDGET * NODES_PER_EVALUATION * search.evaluations_left / self._size
        rounds = min(max(rounds, MIN_ROUNDS), MAX_ROUNDS)
        proof_rounds = max(5, self._size // NODES_PER_ROUND_OF_PROOF)
        for done in range(math.ceil(rounds)):
            by_time = (search.seconds - start) / (SHARE_OF_THE_BUDGET * self._limit)
            progress = max(done / rounds, min(by_time, done / MIN_ROUNDS), by_time / 3)
            if progress >= 1 or search.is_out_of_time:
                break
            is_tour = self._climb(FIRST_STEP * (1 - progress) ** 2 + LAST_STEP)
            is_due = done % (2 * proof_rounds) == min(proof_rounds, 40)
            is_affordable = done * (1 - progress) > proof_rounds * progress
            if (is_tour or (is_due and is_affordable)) and self._prove() and is_tour:
                return
        self._prove()

    def lend_candidates(self, team: Team) -> None:
        """Improve the candidates by the last proof, if the budget can spare the time."""
        # Asymmetric candidates go by the assignment's prices, which serve them better.
        if self._last_proof is None or self._graph.costs.rule == DIRECTED:
            return
        edges, penalties, seconds = self._last_proof
        evaluations = self._size**2 / NODES_PER_ROUND_OF_PROOF / NODES_PER_EVALUATION
        share = max(
            seconds / team.size / self._limit, evaluations / max(1, self._search.evaluations_left)
        )
        if PROOFS_PER_NEARNESS * share < SHARE_FOR_NEARNESS:
            improve_candidates(self._graph, edges, penalties, self._search, team)

    def _climb(self, step: float) -> bool:
        """One round. Returns whether the 1-tree was a tour, which no step could better."""
        estimate, excess = self._trees.estimate(self._penalties)
        is_tour = not excess.any()
        if estimate > self._best_estimate or is_tour:
            self._best_estimate, self._best_penalties = estimate, self._penalties.copy()
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * excess
        step_penalties(self._clusters, self._direction, step, self._penalties)
        return is_tour

    def _prove(self) -> bool:
        """Raise the bound by the best penalties. Returns whether their estimate was right."""
        search, penalties, start = self._search, self._best_penalties, self._search.seconds
        deadline = LATEST_PROOF * self._limit
        edges = full_tree(
            self._graph, penalties, lambda: search.is_out_of_time or search.seconds > deadline
        )
        if edges is None:
            return False
        self._last_proof = (edges, penalties, search.seconds - start)
        estimate, self._best_estimate = self._best_estimate, self._trees.value(edges, penalties)
        self._trees.admit(edges)
        self.bound = max(self.bound, self._best_estimate)
        return math.isclose(estimate, self._best_estimate, rel_tol=1e-12)


def nearest_neighbour_bound(graph: CandidateGraph) -> float:
    """At best, each node has its cheapest edges. This stands if there is no time for more."""
    if graph.costs.rule in (MAN, MAX):  # their candidates need not be their cheapest edges
        return 0.0
    cheapest = graph.candidate_costs[:, :2]
    is_needed = (graph.fixed[:, ::-1] == NONE) & (cheapest < IMPOSSIBLE)
    return float(cheapest[is_needed].sum(dtype=np.float64) / 2)
