"""Raising the bound: penalise the nodes that the 1-tree crowds (Held and Karp 1971)."""

import math

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.search import Search
from permbees.tsp.bound.clusters import find_clusters, step_penalties
from permbees.tsp.bound.one_trees import OneTrees
from permbees.tsp.network.network import IMPOSSIBLE, MAN, MAX, NONE, Network

FEWEST_ROUNDS, MOST_ROUNDS = 30, 300
SHARE_OF_THE_BUDGET = 0.025
LATEST_PROOF = 0.4  # as a share of the time limit
NODES_PER_EVALUATION = 20  # that a round handles in the time of one
NODES_PER_ROUND_OF_PROOF = 100  # so at 1,000 nodes, a proof takes as long as 10 rounds

FIRST_STEP, LAST_STEP = 0.25, 0.002
LEAST_STEP = 1.5  # in usual edges
MOMENTUM = 0.6


def held_karp(network: Network, tour: Ints, search: Search) -> float:
    """A length that no tour of the network goes below. Any tour will do to start from."""
    bound, budget, start = _nearest_neighbour_bound(network), search.budget, search.seconds
    if search.is_out_of_time:
        return bound
    seconds = math.inf if budget.limits_work else budget.time_limit or math.inf
    rounds = SHARE_OF_THE_BUDGET * NODES_PER_EVALUATION * search.evaluations_left / len(tour)
    rounds = min(max(rounds, FEWEST_ROUNDS), MOST_ROUNDS)
    ascent = _Ascent(network, tour, search, LATEST_PROOF * seconds)
    proofs_every = max(10, 2 * len(tour) // NODES_PER_ROUND_OF_PROOF)
    for done in range(math.ceil(rounds)):
        by_time = (search.seconds - start) / (SHARE_OF_THE_BUDGET * seconds)
        progress = max(done / rounds, min(by_time, done / FEWEST_ROUNDS), by_time / 4)
        if progress >= 1 or search.is_out_of_time:
            break
        is_tour = ascent.climb(FIRST_STEP * (1 - progress) ** 2 + LAST_STEP)
        if is_tour or done % proofs_every == min(proofs_every // 2, 40):
            bound = max(bound, ascent.prove())
        if is_tour and ascent.is_confirmed:
            return bound
    return max(bound, ascent.prove())


class _Ascent:
    def __init__(self, network: Network, tour: Ints, search: Search, deadline: float) -> None:
        self._trees, self._search, self._deadline = OneTrees(network, tour), search, deadline
        edges = np.maximum(self._trees.costs(np.column_stack([tour, np.roll(tour, 1)])), 0)
        usual_edge = np.minimum(edges, np.quantile(edges, 0.95)).mean() or edges.mean()
        self._clusters = find_clusters(self._trees.edges, len(tour), LEAST_STEP * usual_edge)
        self._penalties, self._direction, self._best_penalties = np.zeros((3, len(tour)))
        self._best_estimate = -math.inf
        self.is_confirmed = False  # whether the last proof found no edge that the estimate lacked

    def climb(self, step: float) -> bool:
        """One round. Returns whether the 1-tree was a tour, which no step could better."""
        estimate, excess = self._trees.estimate(self._penalties)
        is_tour = not excess.any()
        if estimate > self._best_estimate or is_tour:
            self._best_estimate, self._best_penalties = estimate, self._penalties.copy()
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * excess
        step_penalties(self._clusters, self._direction, step, self._penalties)
        return is_tour

    def prove(self) -> float:
        """The true bound for the best penalties so far, or 0 if time runs out."""
        search = self._search
        bound = self._trees.prove(
            self._best_penalties, lambda: search.is_out_of_time or search.seconds > self._deadline
        )
        if bound is None:
            return 0.0
        self.is_confirmed = math.isclose(bound, self._best_estimate, rel_tol=1e-12)
        self._best_estimate = bound
        return bound


def _nearest_neighbour_bound(network: Network) -> float:
    """At best, each node has its cheapest edges. This stands if there is no time for more."""
    if network.costs.rule in (MAN, MAX):  # their candidates need not be their cheapest edges
        return 0.0
    cheapest = network.candidate_costs[:, :2]
    is_needed = (network.fixed[:, ::-1] == NONE) & (cheapest < IMPOSSIBLE)
    return float(cheapest[is_needed].sum(dtype=np.float64) / 2)
