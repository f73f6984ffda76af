"""Tabu search under a budget on all threads, and crossing its plans. An evaluation is one step."""

from functools import partial
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.random import RandomState, work_on_each
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.jobshop.engine.parameters import TABU
from permbees.jobshop.engine.tabu.graph import load_plan, new_graph
from permbees.jobshop.engine.tabu.shop import Routes, TabuShop
from permbees.jobshop.engine.tabu.steps import BEST, BEST_STEP, STEP, new_tabu, restart, take_steps
from permbees.jobshop.engine.tabu.timing import needs_timing, new_timing
from permbees.jobshop.engine.tabu.view import View

# Both are steps times operations, which is about a measure of time.
WORK_PER_SLICE = 500_000
WORK_PER_SEARCH = 100_000_000


class TabuResult(NamedTuple):
    makespan: int
    work: int  # the sum of all durations
    plan: Ints
    traits: Array  # each operation's option, and its predecessor on the machine
    steps: int
    is_settled: bool  # whether its search stalled, rather than was cut short

    @property
    def rank(self) -> tuple[int, int]:
        return self.makespan, self.work


class TabuSearchers:
    def __init__(self, view: View, bound: int, search: Search, team: Team) -> None:
        self.compiled, self.shop, self.routes = view.chained, view.shop, view.routes
        self.bound, self._view, self._search, self._team = bound, view, search, team
        is_timed = needs_timing(view.chained)
        self.timings = [new_timing(view.chained) if is_timed else None for _ in range(team.size)]
        self.graphs = [new_graph(view.shop) for _ in range(team.size)]
        self._tabus = [new_tabu(view.shop) for _ in range(team.size)]

    def improve(self, plans: list[Ints], patience: int) -> list[TabuResult]:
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
    ) -> TabuResult:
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
        return TabuResult(makespan, int(graph.ticks.sum()), plan, traits, steps, steps < most)


def rigidity(shop: TabuShop) -> float:
    """The share of the operations that have no choice of machine."""
    return float(np.mean(np.diff(shop.option_starts) == 1))


def cross(
    shop: TabuShop, routes: Routes, first: Ints, second: Ints, rng: np.random.Generator
) -> Ints:
    """A child of two plans, nearer to the first. Their orders must be by time.

    A blend ranks each operation between its ranks in the parents, and so keeps every order on
    which they agree. The other two ways take whole jobs, or one end of the schedule, from the
    second parent, which keeps together the choices of machines that fit each other.
    """
    size, pieces = len(shop.job_of), len(shop.job_starts)
    ranks, others = first[:size].argsort(), second[:size].argsort()
    is_taken = (rng.random(pieces) < rng.uniform(0.25, 0.5))[routes.pieces]
    if rng.random() < max(TABU.least_blending, rigidity(shop)):
        shares = rng.random(pieces)[routes.pieces] if rng.random() < 0.5 else rng.uniform(0.3, 0.5)
        keys = ranks + shares * (others - ranks)
    elif rng.random() < 0.5:
        keys = np.where(is_taken, others, ranks)
    else:
        kept, takes_end = size * rng.uniform(0.3, 0.8), rng.random() < 0.5
        is_taken = ranks > kept if takes_end else ranks < size - kept
        keys = np.where(is_taken, others + (size if takes_end else -size), ranks)
    options = np.where(is_taken, second[size:], first[size:])
    return np.concatenate([keys.argsort(kind="stable"), options]).astype(np.int32)
