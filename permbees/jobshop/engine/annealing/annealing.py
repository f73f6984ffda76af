"""Simulated annealing, whose temperature follows a wanted share of accepted uphill moves."""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.jobshop.engine.annealing.delay_costs import (
    DelayCosts,
    find_delay_costs,
    is_new_best,
    new_delay_costs,
    ranking,
)
from permbees.jobshop.engine.annealing.moves import draw_move
from permbees.jobshop.engine.annealing.parameters import ANNEAL
from permbees.jobshop.engine.annealing.shop import AnnealingShop
from permbees.jobshop.engine.annealing.timetable import (
    Timetable,
    new_timetable,
    store_plan,
)
from permbees.jobshop.engine.annealing.trial import Trial, new_trial, try_move, undo

TEMPERATURE, BEST = range(2)  # the slots of `Annealer.values`; the best ranking takes the rest


class Annealer(NamedTuple):
    table: Timetable
    delay_costs: DelayCosts
    trial: Trial
    best_plan: Ints
    values: Floats


def new_annealer(shop: AnnealingShop) -> Annealer:
    best_plan, values = np.empty(2 * shop.size, np.int32), np.zeros(8)
    return Annealer(new_timetable(shop), new_delay_costs(shop), new_trial(shop), best_plan, values)


@kernel
def anneal(
    shop: AnnealingShop, annealer: Annealer, trials: int, share: float, state: RandomState
) -> None:
    """Try so many moves on the timetable, and keep the best plan that it passes through."""
    table = annealer.table
    delay_costs = annealer.delay_costs
    trial = annealer.trial
    values = annealer.values
    temperature = values[TEMPERATURE]
    warming = 1 + ANNEAL.adaptation * share / (1 - share)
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
        most = -temperature * math.log(1 - uniform(state))
        change = try_move(shop, table, delay_costs, trial, move, most)
        is_changed = change <= most
        if not is_changed:
            undo(shop, table, trial)
            temperature = min(temperature * warming, 1e30)
        elif change > ANNEAL.least_rise * temperature:
            temperature *= 1 - ANNEAL.adaptation
    values[TEMPERATURE] = temperature
