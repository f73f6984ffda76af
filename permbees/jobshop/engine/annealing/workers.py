"""Dispatching and annealing under a budget, on all threads. One evaluation is one move tried."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.compiling.random import RandomState
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.annealing import (
    BEST_COST,
    BEST_MAKESPAN,
    TEMPERATURE,
    anneal,
    new_annealer,
)
from permbees.jobshop.engine.annealing.bound import ruled_bounds
from permbees.jobshop.engine.annealing.dispatching import Tuning, new_queues, tune
from permbees.jobshop.engine.annealing.shop import new_annealing_shop
from permbees.jobshop.engine.annealing.timetable import load_plan
from permbees.jobshop.engine.batches import work_on_each

Item = TypeVar("Item")

OPERATIONS_PER_EVALUATION = 4  # of a dispatching pass, which then counts about as it costs
MAX_TRIALS_PER_SLICE = 5000
COOLING_STEPS = 6


class Member(NamedTuple):
    cost: float
    makespan: int
    plan: Ints  # in the order of time
    times: Floats  # the middle of each operation
    traits: Array  # each operation's option, and its predecessor on the machine
    temperature: float

    @property
    def rank(self) -> Rank:
        return Rank(0, self.cost, self.makespan)


class Workers:
    def __init__(self, compiled: CompiledShop, search: Search, team: Team) -> None:
        self.compiled, self.shop = compiled, new_annealing_shop(compiled)
        self._search, self._team = search, team
        self._annealers = [new_annealer(self.shop) for _ in range(team.size)]
        self._queues = [new_queues(self.shop, compiled) for _ in range(team.size)]
        self._bounds = ruled_bounds(compiled, search)
        self.evaluations_per_pass = 1 + compiled.size // OPERATIONS_PER_EVALUATION
        if compiled.is_exact:
            search.lower_bound = self._bounds[0]

    def dispatched(self, tunings: list[Tuning], passes: int, weights_share: float) -> list[Member]:
        """Tune each for so many passes more. Raises SearchOver."""
        most = self._search.evaluations_left // (self.evaluations_per_pass * len(tunings))
        passes, per_slice = max(1, min(passes, most)), max(1, 20_000 // self.compiled.size)

        def work(thread: int, tuning: Tuning, state: RandomState) -> tuple[Member, int]:
            table, queues, done = self._annealers[thread].table, self._queues[thread], 0
            while not done or (done < passes and not self._search.must_halt):
                now = min(per_slice, passes - done)
                tune(self.shop, table, queues, tuning, now, float(weights_share), state)
                done += now
            return self._member(thread, tuning.plans[0], 0.0), done * self.evaluations_per_pass

        return self._all(work, tunings)

    def annealed(
        self,
        plans: list[Ints],
        trials: int,
        shares: tuple[float, float],
        temperature: float,
        goes_on: bool = False,
    ) -> list[Member]:
        """Anneal each plan while the share of accepted uphill moves falls. Raises SearchOver.

        If the search `goes_on`, each plan is left as the annealing last had it.
        """
        plans = plans[: self._search.evaluations_left]
        trials = min(trials, self._search.evaluations_left // len(plans))
        slices = min(trials, max(COOLING_STEPS, trials // MAX_TRIALS_PER_SLICE))
        cooling = np.geomspace(*shares, slices).tolist()

        def work(thread: int, plan: Ints, state: RandomState) -> tuple[Member, int]:
            annealer, done = self._annealers[thread], 0
            load_plan(self.shop, annealer.table, plan)
            annealer.values[[TEMPERATURE, BEST_COST, BEST_MAKESPAN]] = temperature, np.inf, np.inf
            for share in cooling:
                anneal(self.shop, annealer, trials // slices, share, state)
                done += trials // slices
                if self._search.must_halt:
                    break
            if goes_on:
                plan[:] = self._plan_by_time(thread)[0]
            return self._member(thread, annealer.best_plan, annealer.values[TEMPERATURE]), done

        return self._all(work, plans)

    def _all(
        self, work: Callable[[int, Item, RandomState], tuple[Member, int]], items: Sequence[Item]
    ) -> list[Member]:
        search = self._search
        members, counts = zip(*work_on_each(items, work, search, self._team), strict=True)
        search.evaluations += min(search.evaluations_left, sum(counts))
        best = min(members, key=lambda member: member.rank)
        search.offer(best.plan, best.cost, tie_breaker=best.makespan)
        if best.rank <= Rank(0, *self._bounds) and self.compiled.is_exact:
            search.stop("optimal")
        search.check()
        return list(members)

    def _member(self, thread: int, plan: Ints, temperature: float) -> Member:
        table, size = self._annealers[thread].table, self.compiled.size
        load_plan(self.shop, table, plan)
        plan, times = self._plan_by_time(thread)
        traits = np.concatenate([table.before[:size], table.options[:size]])
        cost, makespan = self.compiled.cost(table.job_ends), int(table.job_ends.max())
        return Member(cost, makespan, plan, times, traits, float(temperature))

    def _plan_by_time(self, thread: int) -> tuple[Ints, Floats]:
        table, size = self._annealers[thread].table, self.compiled.size
        order, times = table.order[:size], table.ends[:size] - table.ticks[:size] / 2
        order = order[times[order].argsort(kind="stable")]
        return np.concatenate([order, table.options[:size]]).astype(np.int32), times
