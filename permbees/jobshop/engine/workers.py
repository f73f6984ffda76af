"""Tabu search under a budget, on all threads. One evaluation is one step of it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.random import RandomState
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.engine.batches import work_on_each
from permbees.jobshop.engine.graph import load_plan, new_graph
from permbees.jobshop.engine.shop import Routes, Shop
from permbees.jobshop.engine.tabu import BEST, BEST_STEP, STEP, new_tabu, restart, take_steps
from permbees.jobshop.model.arrays import ShopArrays

# Both are steps times operations, which is about a measure of time.
WORK_PER_SLICE = 500_000
WORK_PER_SEARCH = 100_000_000


class Member(NamedTuple):
    makespan: int
    work: int  # the sum of all durations
    plan: Ints
    traits: Array  # each operation's option, and its predecessor on the machine
    steps: int
    is_settled: bool  # whether its search stalled, rather than was cut short

    @property
    def rank(self) -> tuple[int, int]:
        return self.makespan, self.work


class Workers:
    def __init__(
        self,
        arrays: ShopArrays,
        shop: Shop,
        routes: Routes,
        bound: int,
        search: Search,
        team: Team,
        outward: Callable[[Ints], Array] = np.asarray,
    ) -> None:
        self.arrays, self.shop, self.routes, self.bound = arrays, shop, routes, bound
        self._search, self._team, self._outward = search, team, outward
        self._spaces = [(new_graph(shop), new_tabu(shop)) for _ in range(team.size)]

    def improve(self, plans: list[Ints], patience: int) -> list[Member]:
        """Search from each plan until `patience` steps gain nothing. Raises SearchOver."""
        search = self._search
        plans = plans[: search.evaluations_left]
        most = min(search.evaluations_left // len(plans), WORK_PER_SEARCH // self.arrays.size + 1)
        members = work_on_each(
            plans, partial(self._search_from, patience, most), search, self._team
        )
        best = min(members, key=lambda member: member.rank)
        self.report(best.plan, best.makespan, sum(member.steps for member in members))
        return members

    def makespan(self, plan: Ints) -> int:
        return load_plan(self.shop, self._spaces[0][0], plan)

    def report(self, plan: Ints, makespan: int, evaluations: int) -> None:
        """Tell the search of work done, and of the best plan that it gave. Raises SearchOver."""
        search = self._search
        search.evaluations += min(evaluations, search.evaluations_left)
        if (cost := self.arrays.time(makespan)) < search.best_cost:
            search.offer(self._outward(plan), cost)
        if makespan <= self.bound:
            search.stop("optimal")
        search.check()

    def _search_from(
        self, patience: int, most: int, thread: int, plan: Ints, state: RandomState
    ) -> Member:
        shop, size, (graph, tabu) = self.shop, self.arrays.size, self._spaces[thread]
        restart(tabu, plan, load_plan(shop, graph, plan))
        counts = tabu.counts
        while counts[BEST] > self.bound and not self._search.must_halt:
            steps = min(counts[BEST_STEP] + patience, most) - counts[STEP]
            if steps <= 0:
                break
            take_steps(shop, graph, tabu, int(min(steps, WORK_PER_SLICE // size + 1)), state)

        plan = tabu.best_plan.copy()
        makespan, order = load_plan(shop, graph, plan), plan[:size]
        middles = 2 * graph.ends - graph.ticks
        order[:] = order[middles[order].argsort(kind="stable")]
        traits = np.concatenate([graph.before[:size], graph.options[:size]])
        steps = int(counts[STEP])
        return Member(makespan, int(graph.ticks.sum()), plan, traits, steps, steps < most)
