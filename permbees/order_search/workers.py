"""Annealing under a budget, on all threads. One evaluation is one order or move scored."""

import math
from collections.abc import Callable
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.compiling.random import new_states
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.order_search.annealing import (
    BEST_COST,
    BEST_VIOLATION,
    COOLING,
    COST,
    EVALUATIONS,
    GOAL,
    IS_SETTLED,
    LEAST_RISES,
    PACE,
    PRICE,
    RISES,
    SHARE,
    TEMPERATURE,
    USUAL_PRICE,
    VIOLATION,
    Walker,
    is_at_goal,
)
from permbees.order_search.landscape import Landscape
from permbees.order_search.links import new_links
from permbees.order_search.parameters import ORDERS
from permbees.order_search.tactics import SWAPS, draw_evenly, new_tactics, reward_share

SLICE_SECONDS = 0.005
PADDING = 16  # keeps the threads' arrays off each other's cache lines


Step = Callable[[Any, Walker, int], None]


class PhaseOver(Exception):
    """The budget is not spent, but the caller wants to go on in another way."""


class RankedOrder(NamedTuple):
    rank: Rank
    order: Ints
    traits: Array


class Walkers:
    """A walker for each thread. The public methods raise SearchOver when the budget ends."""

    def __init__(
        self, landscape: Landscape, search: Search, team: Team, until: Callable[[], bool]
    ) -> None:
        self.landscape, self.count = landscape, team.size
        self._search, self._team, self._until = search, team, until
        self._links = new_links(landscape.size, landscape.before)
        self._walkers = [self._new_walker() for _ in range(team.size)]
        self._evaluators: list[Any] = [None] * team.size
        self._slices = [1] * team.size
        self._places_matter: bool | None = None

    @property
    def places_matter(self) -> bool:
        """Whether the cost depends more on where items stand than on their sequence."""
        if self._places_matter is None:
            self._places_matter = (
                reward_share(self._walkers[0].tactics, SWAPS) >= ORDERS.swaps_for_places
            )
        return self._places_matter

    @property
    def coarseness(self) -> float:
        """The share of the uphill moves so far that rose by the least step, beyond the first."""
        counts = self._walkers[0].counts
        return float(max(0, counts[LEAST_RISES] - 1) / max(1, counts[RISES]))

    def keep_one(self) -> None:
        """The other threads rest from now on."""
        self.count, self._walkers = 1, self._walkers[:1]

    def stop_learning(self) -> None:
        for walker in self._walkers:
            walker.counts[IS_SETTLED] = True
            draw_evenly(walker.tactics)

    def member(self, rank: Rank, order: Ints) -> RankedOrder:
        traits = order if self.places_matter else np.roll(order, -1)[order.argsort()]
        return RankedOrder(rank, order, traits)

    def best_member(self) -> RankedOrder:
        if (order := self._search.best_solution) is None:
            return self.member(*self._best_of(self._walkers[0]))
        return self.member(self._rank_of_best(order), order)

    def start(self) -> None:
        search, landscape = self._search, self.landscape
        if landscape.bound > -math.inf:
            search.lower_bound = landscape.bound
        order = search.best_solution
        if search.initial is None or order is None:
            order = self._links.repaired(landscape.first_order()[None])[0]
            rank, evaluations = self._rank(order), 1
        else:
            rank, evaluations = self._rank_of_best(order), 0
        if self._links.allow_only(order):
            search.stop("optimal")
        self._report(rank, order, evaluations)
        self._gather(order, rank)

    def try_every_order(self) -> None:
        orders = np.array(list(permutations(range(self.landscape.size))), np.int32)
        for order in orders[(self._links.repaired(orders) == orders).all(axis=1)]:
            self._report(self._rank(order), order, 1)
        if self._search.best_solution is not None:
            self._search.stop("optimal")
        self._search.check()

    def gather_at_best(self) -> None:
        assert self._search.best_solution is not None
        self._gather(self._search.best_solution, self._rank_of_best(self._search.best_solution))

    def walk_together(self, steps: int, share: float, pace: float) -> float:
        """All walk on from where the best of them stands. Returns its temperature."""
        walkers, anneal = self._walkers, self.landscape.anneal
        quotas = self._quotas(steps, self.count)
        for walker in walkers:
            walker.values[[SHARE, PACE, COOLING]] = share, pace, 1
        done = self._team.run(lambda thread: self._walk(thread, quotas[thread], anneal), self.count)
        best = min(walkers, key=lambda walker: tuple(walker.values[[BEST_VIOLATION, BEST_COST]]))
        self._report(*self._best_of(best), sum(done))
        leader = min(range(self.count), key=lambda thread: self._priced(walkers[thread]))
        self._join(leader)
        return float(walkers[leader].values[TEMPERATURE])

    def improved(
        self, orders: list[Ints], steps: int, heats: Floats, cold: float
    ) -> list[RankedOrder]:
        """Each is annealed from its own temperature down to `cold`."""
        rows, cold = self._links.repaired(np.array(orders)), cold or 1e-300
        members: list[RankedOrder] = []

        def refine(thread: int) -> int:
            order, heat = rows[len(members) + thread], max(cold, heats[len(members) + thread])
            self._place(thread, order, self._rank(order))
            values = self._walkers[thread].values
            values[[TEMPERATURE, PACE, COOLING]] = heat, 0, (cold / heat) ** (1 / steps)
            return 1 + self._walk(thread, quotas[thread] - 1, self.landscape.refine)

        while len(members) < len(rows):
            count = min(self.count, len(rows) - len(members), self._search.evaluations_left)
            quotas = self._quotas(steps, count)
            done = self._team.run(refine, count)
            members += [self.member(*self._best_of(each)) for each in self._walkers[:count]]
            best = min(members[-count:], key=lambda member: member.rank)
            self._report(best.rank, best.order, sum(done))
        return members

    def _quotas(self, steps: int, threads: int) -> list[int]:
        total = min(steps * threads, self._search.evaluations_left)
        return [(total + thread) // threads for thread in reversed(range(threads))]

    def _rank(self, order: Ints) -> Rank:
        return Rank(self.landscape.violation(order), self.landscape.cost(order))

    def _rank_of_best(self, order: Ints) -> Rank:
        """A user's cost is not called again for it."""
        return Rank(0, self._search.best_cost) if self.landscape.is_opaque else self._rank(order)

    def _priced(self, walker: Walker) -> float:
        """Return its cost and its violation together, at one price for all walkers."""
        price = self._walkers[0].values[PRICE]
        return float(walker.values[COST] + price * walker.values[VIOLATION])

    def _gather(self, order: Ints, rank: Rank) -> None:
        self._place(0, order, rank)
        self._join(leader=0)

    def _place(self, thread: int, order: Ints, rank: Rank) -> None:
        walker = self._walkers[thread]
        _stand_at(walker, order, rank)
        self._evaluators[thread] = self.landscape.evaluator(walker.order)

    def _join(self, leader: int) -> None:
        """All other walkers go to where this one stands."""
        leading, model = self._walkers[leader], self._evaluators[leader]
        for thread, walker in enumerate(self._walkers):
            if walker is not leading:
                _stand_at(walker, leading.order, Rank(*leading.values[[VIOLATION, COST]]))
                self._evaluators[thread] = self.landscape.evaluator_like(model, walker.order)

    def _walk(self, thread: int, evaluations: int, step: Step) -> int:
        """Returns how many were made. Slices are sized by the clock, which changes no outcome."""
        walker, search = self._walkers[thread], self._search
        first = walker.counts[EVALUATIONS]
        while (left := evaluations + first - walker.counts[EVALUATIONS]) and not search.must_halt:
            began, size = search.seconds, self._slices[thread]
            step(self._evaluators[thread], walker, int(min(left, size)))
            if is_at_goal(walker.values):
                break
            if search.seconds - began > 2 * SLICE_SECONDS:
                self._slices[thread] = max(1, size // 2)
            elif search.seconds - began < SLICE_SECONDS and size <= left:
                self._slices[thread] = 2 * size
        return int(walker.counts[EVALUATIONS] - first)

    def _best_of(self, walker: Walker) -> tuple[Rank, Ints]:
        """A sum of many changes drifts, so the cost is counted afresh unless it is the user's."""
        order, landscape = walker.best_order.copy(), self.landscape
        ends_the_run = is_at_goal(walker.values)
        if not landscape.is_opaque and (ends_the_run or not landscape.is_slow_to_recount):
            walker.values[BEST_COST] = landscape.cost(order)
        return Rank(*walker.values[[BEST_VIOLATION, BEST_COST]].tolist()), order

    def _report(self, rank: Rank, order: Ints, evaluations: int) -> None:
        search, best = self._search, self.landscape.if_better(self._search, order, rank.cost)
        is_optimal = (
            min(search.best_cost, best[1].cost if best else math.inf) <= self.landscape.bound
        )
        search.account(evaluations, best, "optimal" if is_optimal else None)
        if self._until():
            raise PhaseOver

    def _new_walker(self) -> Walker:
        landscape, rng, target = self.landscape, self._search.rng, self._search.budget.target
        rows = np.zeros((4, landscape.size + PADDING), np.int32)
        order, places, best_order, moved = rows[:, :-PADDING]
        tactics = new_tactics(landscape.size, landscape.shapes, landscape.known_neighbours, rng)
        values, counts = np.zeros(PADDING), np.zeros(PADDING, np.int64)
        values[GOAL] = max(landscape.bound, -math.inf if target is None else target)
        values[[PRICE, USUAL_PRICE]] = landscape.price
        arrays, state = (order, places, best_order, moved, values, counts), new_states(rng, 1)[0]
        return Walker(*arrays, tactics, self._links, landscape.is_opaque, state)


def _stand_at(walker: Walker, order: Ints, rank: Rank) -> None:
    walker.order[:] = walker.best_order[:] = order
    walker.places[order] = np.arange(len(order))
    walker.values[[COST, BEST_COST]] = rank.cost
    walker.values[[VIOLATION, BEST_VIOLATION]] = rank.violation
