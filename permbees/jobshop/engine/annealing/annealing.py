"""Simulated annealing, whose temperature follows a wanted share of accepted uphill moves."""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.compiling.jit import inlined, kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.core.search import Rank, Search
from permbees.jobshop.compiled.old_plan import rank_against
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.delay_costs import (
    DelayCosts,
    find_delay_costs,
    is_new_best,
    new_delay_costs,
    ranking,
)
from permbees.jobshop.engine.annealing.dispatching import Tuning, new_queues, tune
from permbees.jobshop.engine.annealing.moves import draw_move
from permbees.jobshop.engine.annealing.tally import CHANGES, DELAY, Tally, take_tally, violation
from permbees.jobshop.engine.annealing.trial import Trial, new_trial, try_move, undo
from permbees.jobshop.engine.parameters import ANNEAL
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.timetable import Timetable, load_plan, new_timetable, store_plan

TEMPERATURE, BEST = range(2)  # the slots of `Annealer.values`; the best ranking takes the rest


class Annealer(NamedTuple):
    table: Timetable
    delay_costs: DelayCosts
    trial: Trial
    best_plan: Ints
    values: Floats


def new_annealer(shop: RuledShop) -> Annealer:
    best_plan, values = np.empty(2 * shop.size, np.int32), np.zeros(16)
    return Annealer(new_timetable(shop), new_delay_costs(shop), new_trial(shop), best_plan, values)


@kernel
def anneal(
    shop: RuledShop, annealer: Annealer, trials: int, share: float, state: RandomState
) -> None:
    """Try so many moves on the timetable, and keep the best plan that it passes through."""
    table = annealer.table
    delay_costs = annealer.delay_costs
    trial = annealer.trial
    values = annealer.values
    is_changed = True
    for turn in range(trials + 1):
        if is_changed:
            find_delay_costs(shop, table, delay_costs, state)
            if is_new_best(ranking(shop, table, delay_costs.tally), values[BEST:]):
                store_plan(shop, table, annealer.best_plan)
            is_changed = False
        move = draw_move(shop, table, delay_costs, state)
        if turn == trials or move[2] == table.before[move[0]]:
            continue
        most = greatest_rise(values, state)
        change = try_move(shop, table, delay_costs, trial, move, most)
        is_changed = change <= most
        if not is_changed:
            undo(shop, table, trial)
        adapt(values, share, change, most)


@inlined
def greatest_rise(values: Floats, state: RandomState) -> float:
    """Draw the greatest rise that the next move may make."""
    return float(-values[TEMPERATURE] * math.log(1 - uniform(state)))


@inlined
def adapt(values: Floats, share: float, change: float, most: float) -> None:
    """A refused move warms and an uphill one cools, which balance at the wanted share."""
    if change > most:
        warming = 1 + ANNEAL.adaptation * share / (1 - share)
        values[TEMPERATURE] = min(values[TEMPERATURE] * warming, 1e30)
    elif change > ANNEAL.least_rise * values[TEMPERATURE]:
        values[TEMPERATURE] *= 1 - ANNEAL.adaptation


class AnnealedPlan(NamedTuple):
    plan: Ints
    times: Floats  # of each operation, by which a child's order is made
    traits: Array  # each operation's option, and its predecessor on the machine
    temperature: float
    rank: Rank


def rank_by(compiled: CompiledShop, job_ends: Longs, tally: Tally) -> Rank:
    cost, makespan = compiled.cost(job_ends), int(job_ends.max())
    if compiled.old_plan is None:
        return Rank(0, cost, makespan)
    changes, lag = int(tally.counts[CHANGES]), makespan + int(tally.counts[DELAY])
    return rank_against(compiled.old_plan, violation(tally), cost, changes, lag)


class TimetableKernels:
    def __init__(self, compiled: CompiledShop, shop: RuledShop) -> None:
        self._compiled, self._shop, self._queues = compiled, shop, new_queues(shop, compiled)
        self._annealer = new_annealer(shop)
        self.values, self.best_plan = self._annealer.values, self._annealer.best_plan

    def tune(
        self, tuning: Tuning, passes: int, weights_share: float, state: RandomState, search: Search
    ) -> None:
        tune(self._shop, self._annealer.table, self._queues, tuning, passes, weights_share, state)

    def load(self, plan: Ints) -> None:
        load_plan(self._shop, self._annealer.table, plan)

    def anneal(self, trials: int, share: float, state: RandomState) -> None:
        anneal(self._shop, self._annealer, trials, share, state)

    def member(self) -> AnnealedPlan:
        table, size = self._annealer.table, self._compiled.size
        order, times = table.order[:size], table.ends[:size] - table.ticks[:size] / 2
        order = order[times[order].argsort(kind="stable")]
        plan = np.concatenate([order, table.options[:size]]).astype(np.int32)
        traits = np.concatenate([table.before[:size], table.options[:size]])
        terms, tally = self._shop.terms, self._annealer.delay_costs.tally
        if terms.is_active:
            take_tally(terms, table.order[:size], table.machines, table.ends, tally)
        rank = rank_by(self._compiled, table.job_ends, tally)
        return AnnealedPlan(plan, times, traits, float(self.values[TEMPERATURE]), rank)
