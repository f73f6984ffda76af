"""Simulated annealing of a lineup, with the temperature of `annealing/annealing.py`."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState
from permbees.core.search import Search
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.annealing import (
    BEST,
    TEMPERATURE,
    AnnealedPlan,
    adapt,
    greatest_rise,
    rank_by,
)
from permbees.jobshop.engine.annealing.delay_costs import is_new_best, ranking
from permbees.jobshop.engine.annealing.dispatching import Tuning
from permbees.jobshop.engine.annealing.tally import take_tally
from permbees.jobshop.engine.staffed.dispatching import TURN, new_dispatch_space, tune
from permbees.jobshop.engine.staffed.journal import IS_RETIMED, Journal, new_journal, undo
from permbees.jobshop.engine.staffed.moves import make_move
from permbees.jobshop.engine.staffed.survey import Survey, new_survey, take_survey, weigh_resources
from permbees.jobshop.engine.staffed.trial import keep_checkpoints, time_move
from permbees.jobshop.timing.lineups import load_lineup, store_lineup
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import Lineup, Staff, new_lineup
from permbees.jobshop.timing.timetable import end_jobs


class LineupAnnealer(NamedTuple):
    lineup: Lineup
    survey: Survey
    journal: Journal
    best_plan: Ints
    values: Floats


def new_annealer(compiled: CompiledShop, shop: RuledShop, staff: Staff) -> LineupAnnealer:
    lineup = new_lineup(compiled, staff)
    plan = np.empty(3 * shop.size + lineup.crews.size + len(lineup.steps), np.int32)
    survey, journal = new_survey(shop, staff, lineup), new_journal(compiled, lineup)
    return LineupAnnealer(lineup, survey, journal, plan, np.zeros(16))


@kernel
def anneal(
    shop: RuledShop,
    staff: Staff,
    annealer: LineupAnnealer,
    trials: int,
    share: float,
    state: RandomState,
) -> None:
    """Try so many moves on the lineup, and keep the best plan that it passes through."""
    lineup, survey, journal, best_plan, values = annealer
    weigh_resources(shop, staff, lineup, survey.scarcities)
    is_retimed = True
    for turn in range(trials + 1):
        if is_retimed:
            end_jobs(shop, lineup)
            take_survey(shop, staff, lineup, survey, state)
            if is_new_best(ranking(shop, lineup, survey.delay_costs.tally), values[BEST:]):
                store_lineup(shop, lineup, best_plan)
        if turn == trials:
            break
        is_made = make_move(shop, staff, lineup, survey, journal, state)
        most = greatest_rise(values, state)
        change = time_move(shop, staff, lineup, survey, journal, most) if is_made else np.inf
        is_retimed = change <= most and journal.counts[IS_RETIMED] > 0
        if change > most:
            undo(shop, lineup, journal)
        elif not is_retimed:
            keep_checkpoints(staff, survey, journal)
        if is_made and (is_retimed or change > most):
            adapt(values, share, change, most)


class LineupKernels:
    def __init__(self, compiled: CompiledShop, staff: Staff, shop: RuledShop) -> None:
        self._compiled, self._shop, self._staff = compiled, shop, staff
        self._annealer = new_annealer(compiled, shop, staff)
        self._lineup, self._space = self._annealer.lineup, new_dispatch_space(shop, staff, compiled)
        self.values, self.best_plan = self._annealer.values, self._annealer.best_plan

    def tune(
        self, tuning: Tuning, passes: int, weights_share: float, state: RandomState, search: Search
    ) -> None:
        spaces = self._shop, self._staff, self._lineup, self._space
        while passes:
            if (must_halt := search.must_halt) and np.isfinite(tuning.best[0]):
                self._space.progress[TURN] = 0  # it has a plan, so the pass in hand is dropped
                return
            passes -= tune(*spaces, tuning, passes, weights_share, must_halt, state)

    def load(self, plan: Ints) -> None:
        load_lineup(self._shop, self._staff, self._lineup, plan)

    def anneal(self, trials: int, share: float, state: RandomState) -> None:
        anneal(self._shop, self._staff, self._annealer, trials, share, state)

    def member(self) -> AnnealedPlan:
        lineup, plan = self._lineup, np.empty_like(self.best_plan)
        store_lineup(self._shop, lineup, plan)
        order = plan[: self._compiled.size]
        lines = order[lineup.machines[order].argsort(kind="stable")]
        before = np.empty_like(order)
        before[lines] = np.roll(lines, 1)
        times = lineup.starts.astype(np.float64)
        terms, tally = self._shop.terms, self._annealer.survey.delay_costs.tally
        if terms.is_active:
            take_tally(terms, lineup.steps, lineup.places, lineup.starts, tally)
        rank = rank_by(self._compiled, lineup.job_ends, tally)
        traits = np.concatenate([before, lineup.options])
        return AnnealedPlan(plan, times, traits, float(self.values[TEMPERATURE]), rank)
