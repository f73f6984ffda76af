"""Dispatching and annealing under a budget, on all threads. One evaluation is one move tried."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.compiling.random import RandomState, work_on_each
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.jobshop.compiled.old_plan import rank_against
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.annealing import (
    BEST,
    TEMPERATURE,
    AnnealedPlan,
    TimetableKernels,
)
from permbees.jobshop.engine.annealing.dispatching import Tuning
from permbees.jobshop.engine.bounds import ruled_bounds
from permbees.jobshop.engine.staffed.annealing import LineupKernels
from permbees.jobshop.timing.shop import new_ruled_shop
from permbees.jobshop.timing.staff import new_staff

Item = TypeVar("Item")

OPERATIONS_PER_EVALUATION = 4  # of a dispatching pass, which then counts about as it costs
MAX_TRIALS_PER_SLICE = 5000
COOLING_STEPS = 6


class Annealers:
    """Each thread has an annealer: of a timetable, or with people and tools of a lineup."""

    def __init__(self, compiled: CompiledShop, search: Search, team: Team) -> None:
        self.compiled, self.shop = compiled, new_ruled_shop(compiled.without_needs())
        self._search, self._team = search, team
        search.patience = min(20_000 * compiled.size, 2_000_000)
        staff = new_staff(compiled) if compiled.staffing else None
        self._kernels = [
            LineupKernels(compiled, staff, self.shop)
            if staff
            else TimetableKernels(compiled, self.shop)
            for _ in range(team.size)
        ]
        self._trials_per_slice = MAX_TRIALS_PER_SLICE
        if compiled.staffing:  # a move that is made then costs a pass over all operations
            self._trials_per_slice = min(MAX_TRIALS_PER_SLICE, 1 + 2_000_000 // compiled.size)
        cost, makespan = ruled_bounds(compiled, search)
        old = compiled.old_plan
        self._least = rank_against(old, 0, cost, 0, makespan) if old else Rank(0, cost, makespan)
        self.evaluations_per_pass = 1 + compiled.size // OPERATIONS_PER_EVALUATION
        if compiled.is_exact:
            search.lower_bound = cost

    def dispatched(
        self, tunings: list[Tuning], passes: int, weights_share: float
    ) -> list[AnnealedPlan]:
        """Tune each for so many passes more. Raises SearchOver."""
        most = self._search.evaluations_left // (self.evaluations_per_pass * len(tunings))
        passes, per_slice = max(1, min(passes, most)), max(1, 20_000 // self.compiled.size)

        def work(thread: int, tuning: Tuning, state: RandomState) -> tuple[AnnealedPlan, int]:
            kernels, done = self._kernels[thread], 0
            while not done or (done < passes and not self._search.must_halt):
                now = min(per_slice, passes - done)
                kernels.tune(tuning, now, float(weights_share), state, self._search)
                done += now
            kernels.load(tuning.plans[0])
            return kernels.member(), done * self.evaluations_per_pass

        return self._all(work, tunings)

    def annealed(
        self,
        plans: list[Ints],
        trials: int,
        shares: tuple[float, float],
        temperature: float,
        goes_on: bool = False,
    ) -> list[AnnealedPlan]:
        """Anneal each plan while the share of accepted uphill moves falls. Raises SearchOver.

        If the search `goes_on`, each plan is left as the annealing last had it.
        """
        plans = plans[: self._search.evaluations_left]
        trials = min(trials, self._search.evaluations_left // len(plans))
        slices = min(trials, max(COOLING_STEPS, trials // self._trials_per_slice))
        cooling = np.geomspace(*shares, slices).tolist()

        def work(thread: int, plan: Ints, state: RandomState) -> tuple[AnnealedPlan, int]:
            kernels, done = self._kernels[thread], 0
            kernels.load(plan)
            kernels.values[TEMPERATURE], kernels.values[BEST:] = temperature, np.inf
            for share in cooling:
                kernels.anneal(trials // slices, share, state)
                done += trials // slices
                if self._search.must_halt:
                    break
            if goes_on:
                plan[:] = kernels.member().plan
            kernels.load(kernels.best_plan)
            return kernels.member(), done

        return self._all(work, plans)

    def timed(self, plan: Ints) -> AnnealedPlan:
        """The plan as a member, unchanged. Raises SearchOver."""

        def work(thread: int, plan: Ints, state: RandomState) -> tuple[AnnealedPlan, int]:
            self._kernels[thread].load(plan)
            return self._kernels[thread].member(), 1

        return self._all(work, [plan])[0]

    def _all(
        self,
        work: Callable[[int, Item, RandomState], tuple[AnnealedPlan, int]],
        items: Sequence[Item],
    ) -> list[AnnealedPlan]:
        search = self._search
        members, counts = zip(*work_on_each(items, work, search, self._team), strict=True)
        best = min(members, key=lambda member: member.rank)
        is_optimal = best.rank <= self._least and self.compiled.is_exact
        search.account(sum(counts), (best.plan, best.rank), "optimal" if is_optimal else None)
        return list(members)
