"""Local search under a budget. Kernels cannot see the clock, so they are called in slices.

One evaluation is one *look*: an attempt to improve the tour at one node.
"""

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.compiling.random import RandomState, new_state, new_states
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.graph.candidate_graph import CandidateGraph, Incumbent, tour_length
from permbees.tours.engine.local_search.construction import build_tour, new_paths
from permbees.tours.engine.local_search.kicks import KICKS, search_locally
from permbees.tours.engine.local_search.tour import LOOKS, QUEUE_LENGTH, new_tour, start_from
from permbees.tours.engine.parameters import TOURS

LOOKS_PER_SLICE = 4000
NO_STATE = np.zeros(1, np.uint64)  # a descent draws nothing


class Worker:
    """One thread's tour and working space."""

    def __init__(self, graph: CandidateGraph) -> None:
        self.graph = graph
        self.size = len(graph.fixed)
        self.tour = new_tour(self.size)
        self._paths = new_paths(self.size)
        # On a large tour a move can take a long reversal.
        self.slice = min(LOOKS_PER_SLICE, max(50, 200_000_000 // self.size))

    def build(self, state: RandomState, is_wild: bool) -> Ints:
        order = np.empty(self.size, np.int32)
        build_tour(self.graph, self._paths, state, order, is_wild)
        return order

    def descend(
        self, order: Ints, depth: int, most_looks: int, search: Search, awake: Ints | None = None
    ) -> int:
        """Lead a tour to a local optimum in `self.tour`. Returns the looks spent.

        It begins by looking at the nodes that are `awake`, or else at all.
        """
        start_from(self.tour, order, order if awake is None else awake)
        counts = self.tour.counts
        counts[LOOKS] = 0
        while counts[QUEUE_LENGTH] and counts[LOOKS] < most_looks and not search.must_halt:
            looks = min(self.slice, most_looks - int(counts[LOOKS]))
            search_locally(self.graph, self.tour, NO_STATE, depth, looks)
        return int(counts[LOOKS])


def greedy_tour(graph: CandidateGraph, search: Search) -> Ints:
    return Worker(graph).build(new_state(search.rng), is_wild=False)


def polish(incumbent: Incumbent, search: Search) -> None:
    """Make the incumbent a local optimum."""
    worker = Worker(incumbent.graph)
    looks = worker.descend(incumbent.order, TOURS.polish_depth, search.evaluations_left, search)
    search.evaluations += looks
    incumbent.offer(worker.tour.order, tour_length(incumbent.graph, worker.tour.order))


def found_tours(
    workers: list[Worker], search: Search, team: Team, count: int, earlier: int
) -> list[Ints]:
    """Unrelated local optima. They do not depend on which thread makes which."""
    count = min(count, search.evaluations_left)
    states, allowance = new_states(search.rng, count), search.evaluations_left // count
    orders, looks = np.empty((count, workers[0].size), np.int32), [0] * count

    tame_run = min(TOURS.longest_tame_run, 1 + workers[0].size // TOURS.nodes_per_tame_founder)

    def found(thread: int, index: int) -> None:
        worker = workers[thread]
        order = worker.build(states[index], is_wild=(earlier + index) % tame_run == 0)
        looks[index] = worker.descend(order, TOURS.founder_depth, allowance, search)
        orders[index] = worker.tour.order

    team.share(found, range(count))
    search.evaluations += sum(looks)
    return list(orders)


def chain(incumbent: Incumbent, search: Search, team: Team, slices: int) -> None:
    """Chained local search. Each thread kicks its own copy, and all go on from the best."""
    workers = [Worker(incumbent.graph) for _ in range(team.size)]
    states = new_states(search.rng, team.size)
    order, length = incumbent.order, incumbent.length
    for _ in range(slices):
        if not search.running:
            return
        threads = min(team.size, search.evaluations_left)
        looks = max(1, min(workers[0].slice, search.evaluations_left) // threads)

        def kick(thread: int, order: Ints = order, looks: int = looks) -> int:
            start_from(workers[thread].tour, order, order[:0])
            return search_locally(
                incumbent.graph, workers[thread].tour, states[thread], KICKS, looks
            )

        gains = team.run(kick, threads)
        search.evaluations += threads * looks
        search.iterations += 1
        order, length = workers[gains.index(max(gains))].tour.order.copy(), length - max(gains)
        incumbent.offer(order, length)
