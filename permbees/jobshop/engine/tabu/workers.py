"""Tabu search under a budget, on all threads. One evaluation is one step of it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.batches import work_on_each
from permbees.core.compiling.random import RandomState
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.jobshop.engine.tabu.graph import load_plan, new_graph
from permbees.jobshop.engine.tabu.steps import BEST, BEST_STEP, STEP, new_tabu, restart, take_steps
from permbees.jobshop.engine.tabu.timing import needs_timing, new_timing
from permbees.jobshop.engine.tabu.view import View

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
    def __init__(self, view: View, bound: int, search: Search, team: Team) -> None:
        self.compiled, self.shop, self.routes = view.chained, view.shop, view.routes
        self.bound, self._view, self._search, self._team = bound, view, search, team
        is_timed = needs_timing(view.chained)
        self.timings = [new_timing(view.chained) if is_timed else None for _ in range(team.size)]
        self.graphs = [new_graph(view.shop) for _ in range(team.size)]
        self._tabus = [new_tabu(view.shop) for _ in range(team.size)]

    def improve(self, plans: list[Ints], patience: int) -> list[Member]:
        """Search from each plan until `patience` steps gain nothing. Raises SearchOver."""
        search = self._search
        plans = plans[: search.evaluations_left]
        most = min(search.evaluations_left // len(plans), WORK_PER_SEARCH // self.compiled.size + 1)
        members = work_on_each(
            plans, partial(self._search_from, patience, most), search, self._team
        )
        best = min(members, key=lambda member: member.rank)
        self.report(best.plan, best.makespan, sum(member.steps for member in members))
        return members

    def makespan(self, plan: Ints) -> int:
        return load_plan(self.shop, self.graphs[0], self.timings[0], plan)

    def report(self, plan: Ints, makespan: int, evaluations: int) -> None:
        """Tell the search of work done, and of the best plan that it gave. Raises SearchOver."""
        cost, best, ends_as = self._view.cost(makespan), None, None
        if cost < self._search.best_cost:
            best = self._view.outward(plan), Rank(0, cost)
        if makespan <= self.bound:
            ends_as = "optimal" if self.compiled.is_exact else "stalled"
        self._search.account(evaluations, best, ends_as)

    def _search_from(
        self, patience: int, most: int, thread: int, plan: Ints, state: RandomState
    ) -> Member:
        shop, size, tabu = self.shop, self.compiled.size, self._tabus[thread]
        graph, timing = self.graphs[thread], self.timings[thread]
        restart(tabu, plan, load_plan(shop, graph, timing, plan))
        counts = tabu.counts
        while counts[BEST] > self.bound and not self._search.must_halt:
            steps = min(counts[BEST_STEP] + patience, most) - counts[STEP]
            if steps <= 0:
                break
            take_steps(
                shop, graph, timing, tabu, int(min(steps, WORK_PER_SLICE // size + 1)), state
            )

        plan = tabu.best_plan.copy()
        makespan, order = load_plan(shop, graph, timing, plan), plan[:size]
        middles = 2 * graph.ends - graph.ticks
        order[:] = order[middles[order].argsort(kind="stable")]
        traits = np.concatenate([graph.before[:size], graph.options[:size]])
        steps = int(counts[STEP])
        return Member(makespan, int(graph.ticks.sum()), plan, traits, steps, steps < most)
