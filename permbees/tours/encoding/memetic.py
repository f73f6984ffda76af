"""The memetic encoding's local search on tours: Lin-Kernighan, with kicks for a forager."""

from collections.abc import Callable

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.core.compiling.random import RandomState, work_on_each
from permbees.core.encoding import Bees
from permbees.encodings.memetic import LocalSearch, team_for
from permbees.tours.encoding.edge_crossover import new_couple, take_gainful_edges
from permbees.tours.encoding.guided import GuidedTourEncoding
from permbees.tours.engine.apiary import MAX_CITIES_WITH_A_BOUND
from permbees.tours.engine.bound.ascent import HeldKarp
from permbees.tours.engine.graph.preparation import prepare
from permbees.tours.engine.local_search.kicks import KICKS, search_locally
from permbees.tours.engine.local_search.tour import start_from
from permbees.tours.engine.local_search.workers import Worker, greedy_tour
from permbees.tours.engine.parameters import TOURS
from permbees.tours.round_trip import RoundTrip

NODES_PER_LOOK, LEAST_LOOKS = 10, 100  # of a forager, whose kicks must outweigh copying its tour
REMEMBERED = 4  # pairs of neighbours for each node
WORK_PER_CROSSOVER = 20_000_000  # walks times nodes, so that it ends in time for the clock

# Leaves a tour in the worker, given a row and the most looks allowed. Returns the looks spent.
Work = Callable[[Worker, Ints, int, RandomState], int]


class TourSearch(LocalSearch):
    plain: GuidedTourEncoding
    usual_bees = 30  # better than 4, 8 and 16 on pr1002 and pcb3038

    def __init__(self, plain: GuidedTourEncoding, problem: RoundTrip) -> None:
        super().__init__(plain)
        search = self.search
        self._team = team_for(search)
        self._prepared = prepare(problem, search, self._team)
        graph = self._prepared.graph
        self._workers = [Worker(graph) for _ in range(self._team.size)]
        self._couples = [new_couple(self._prepared) for _ in range(self._team.size)]
        self._size = size = self._workers[0].size
        self._settled = np.full((size, REMEMBERED), -1, np.int64)
        self._looks = max(LEAST_LOOKS, size // NODES_PER_LOOK)
        self.patience = min(TOURS.patience, TOURS.patience_per_node * size)
        if 3 < size <= MAX_CITIES_WITH_A_BOUND:  # the bound shows which edges are worth a try
            held_karp = HeldKarp(graph, greedy_tour(graph, search), search)
            held_karp.ascend()
            held_karp.lend_candidates(self._team)

    def founders(self, count: int) -> Bees:
        def found(worker: Worker, _: Ints, most: int, state: RandomState) -> int:
            order = worker.build(state, is_wild=False)
            return worker.descend(order, TOURS.founder_depth, most, self.search)

        return self._each(np.empty((count, self.plain.items), np.int32), found)

    def improved(self, rows: Ints) -> Bees:
        """A node is passed over if it has the neighbours that it had in a recent local optimum."""

        def descend(worker: Worker, row: Ints, most: int, _: RandomState) -> int:
            order, awake = self._prepared.nodes(row), np.empty(self._size, np.int32)
            awake = awake[: _list_unsettled(order, self._settled, awake)]
            return worker.descend(order, TOURS.polish_depth, most, self.search, awake)

        return self._each(rows.copy(), descend)

    def foraged(self, sites: Ints, radii: Floats, moves: Longs) -> Bees:
        def kick(worker: Worker, row: Ints, most: int, state: RandomState) -> int:
            order, looks = self._prepared.nodes(row), min(most, self._looks, worker.slice)
            start_from(worker.tour, order, order[:0])
            if self._size > 3:
                search_locally(worker.graph, worker.tour, state, KICKS, looks)
            return looks

        return self._each(sites.copy(), kick)

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        search = self.search
        firsts, seconds = self.plain.repaired(firsts), self.plain.repaired(seconds)
        if self.plain.items <= 3 or not len(firsts):
            return firsts
        most = min(search.evaluations_left // len(firsts), 1 + WORK_PER_CROSSOVER // self._size)

        def cross(thread: int, row: int, state: RandomState) -> int:
            spaces = self._prepared.graph, self._couples[thread]
            return take_gainful_edges(*spaces, firsts[row], seconds[row], shares[row], most, state)

        search.evaluations += sum(work_on_each(range(len(firsts)), cross, search, self._team))
        return firsts

    def _each(self, rows: Ints, work: Work) -> Bees:
        search, prepared = self.search, self._prepared
        count = min(len(rows), search.evaluations_left)
        most = search.evaluations_left // count - 1

        def one(thread: int, row: int, state: RandomState) -> tuple[int, Ints, int]:
            worker = self._workers[thread]
            looks = work(worker, rows[row], most, state)
            rows[row] = prepared.cities(worker.tour.order)
            return row, worker.tour.order.copy(), looks

        done, orders, looks = zip(*work_on_each(range(count), one, search, self._team), strict=True)
        for order in orders:
            _note_settled(order, self._settled)
        search.evaluations += sum(looks) + len(done)
        bees = Bees(rows[list(done)], self.plain.score(rows[list(done)]))
        best = bees.costs.argmin()
        if bees.costs[best] < search.best_cost:
            self.plain.offer(bees.solutions[best], float(bees.costs[best]))
        search.check()
        return bees


@kernel
def _list_unsettled(order: Ints, settled: Longs, nodes: Ints) -> int:
    """List the nodes whose two neighbours are not among their `settled` pairs, and count them."""
    count = 0
    for place in range(len(order)):
        node, pair = order[place], _neighbours_at(order, place)
        is_known = False
        for slot in range(REMEMBERED):
            is_known |= settled[node, slot] == pair
        if not is_known:
            nodes[count] = node
            count += 1
    return count


@kernel
def _note_settled(order: Ints, settled: Longs) -> None:
    """Each node's pair of neighbours moves to the front of its list, and the oldest drops out."""
    for place in range(len(order)):
        node, pair = order[place], _neighbours_at(order, place)
        moving = pair
        for slot in range(REMEMBERED):
            settled[node, slot], moving = moving, settled[node, slot]
            if moving == pair:
                break


@inlined
def _neighbours_at(order: Ints, place: int) -> int:
    before = as_int64(order[place - 1])
    after = as_int64(order[place + 1 if place + 1 < len(order) else 0])
    return min(before, after) * len(order) + max(before, after)
