"""Dispatching under a budget, on all threads."""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.compiling.random import new_states
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.engine.bound import weigh_machines
from permbees.jobshop.engine.first_plans.dispatching import (
    BEST,
    Series,
    UrgencyRule,
    new_pass_space,
    run_passes,
)
from permbees.jobshop.engine.tabu.workers import Workers

EVALUATIONS_PER_PASS = 20  # it takes about as long as so many tabu steps
OPTIONS_PER_SLICE = 200_000


class Policy(NamedTuple):
    """How a pass treats the options that cost more than their operation's cheapest."""

    tolerance: float  # the greatest excess that is allowed, as a share of the cheapest
    penalty: float  # the urgency that each tick of excess takes off
    pricing: float  # how far a machine's time is priced by its scarcity, from 0 to 1


class Runner(NamedTuple):
    """One way of dispatching, and what it has found."""

    series: Series
    urgency_rule: UrgencyRule
    policy: Policy

    @property
    def makespan(self) -> int:
        return int(self.series.counts[BEST])


class Dispatcher:
    def __init__(self, workers: Workers, search: Search, team: Team) -> None:
        self._workers, self._search, self._team = workers, search, team
        self._spaces = [new_pass_space(workers.shop, workers.routes) for _ in range(team.size)]
        idle = np.zeros(workers.compiled.machine_count, np.int64)
        self._scarcities = len(idle) * weigh_machines(workers.compiled, idle, search)[1]
        self._last_handicaps: dict[int, tuple[Policy, Floats]] = {}
        self._slice_seconds = 0.0

    def advance(self, runners: list[Runner], passes: int) -> list[Runner]:
        """Give each so many passes more, and return them with the best first. Raises SearchOver."""
        search, shop = self._search, self._workers.shop
        affordable = search.evaluations_left // (EVALUATIONS_PER_PASS * len(runners))
        passes = max(1, min(passes, affordable))
        per_slice = max(1, OPTIONS_PER_SLICE // len(shop.option_ticks))
        states, done = new_states(search.rng, len(runners)), [0] * len(runners)

        def work(thread: int, index: int) -> None:
            series, urgency_rule, policy = runners[index]
            while done[index] < passes and (index + done[index] == 0 or self._has_time):
                count, began = min(per_slice, passes - done[index]), search.seconds
                space, handicaps = self._spaces[thread], self._handicaps(thread, policy)
                graph, timing = self._workers.graphs[thread], self._workers.timings[thread]
                run_passes(
                    shop,
                    space,
                    graph,
                    timing,
                    handicaps,
                    series,
                    urgency_rule,
                    count,
                    states[index],
                )
                done[index] += count
                self._slice_seconds = search.seconds - began

        self._team.share(work, range(len(runners)))
        runners = sorted(runners, key=lambda runner: runner.makespan)
        best, evaluations = runners[0], EVALUATIONS_PER_PASS * sum(done)
        self._workers.report(best.series.best_plan, best.makespan, evaluations)
        if not self._has_time:
            search.stop("time_limit")
            search.check()
        return runners

    @property
    def _has_time(self) -> bool:
        """On a giant shop one pass takes seconds, and it cannot be broken off."""
        search, limit = self._search, self._search.budget.time_limit or math.inf
        return not search.must_halt and search.seconds + self._slice_seconds / 2 < limit

    def _handicaps(self, thread: int, policy: Policy) -> Floats:
        if thread not in self._last_handicaps or self._last_handicaps[thread][0] != policy:
            compiled, prices = self._workers.compiled, 1 + policy.pricing * (self._scarcities - 1)
            costs = prices[compiled.option_machines] * compiled.ticks
            cheapest = np.minimum.reduceat(costs, compiled.option_starts[:-1])[
                self._spaces[0].owners
            ]
            is_allowed = costs - cheapest <= policy.tolerance * (cheapest + 1e-9)
            handicaps = np.where(is_allowed, policy.penalty * (costs - cheapest), np.inf)
            self._last_handicaps[thread] = policy, handicaps
        return self._last_handicaps[thread][1]
