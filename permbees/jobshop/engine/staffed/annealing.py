"""Simulated annealing of a lineup, with the temperature of `annealing/annealing.py`."""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.annealing import BEST, TEMPERATURE
from permbees.jobshop.engine.annealing.delay_costs import is_new_best, ranking
from permbees.jobshop.engine.annealing.parameters import ANNEAL
from permbees.jobshop.engine.annealing.shop import AnnealingShop
from permbees.jobshop.engine.annealing.timetable import end_jobs
from permbees.jobshop.engine.staffed.journal import IS_RETIMED, Journal, new_journal, undo
from permbees.jobshop.engine.staffed.loading import store_lineup
from permbees.jobshop.engine.staffed.moves import make_move
from permbees.jobshop.engine.staffed.staff import Lineup, Staff, new_lineup
from permbees.jobshop.engine.staffed.survey import Survey, new_survey, take_survey, weigh_resources
from permbees.jobshop.engine.staffed.trial import keep_checkpoints, time_move


class Annealer(NamedTuple):
    lineup: Lineup
    survey: Survey
    journal: Journal
    best_plan: Ints
    values: Floats


def new_annealer(compiled: CompiledShop, shop: AnnealingShop, staff: Staff) -> Annealer:
    lineup = new_lineup(compiled, staff)
    plan = np.empty(3 * shop.size + lineup.crews.size + len(lineup.steps), np.int32)
    survey, journal = new_survey(shop, staff, lineup), new_journal(compiled, lineup)
    return Annealer(lineup, survey, journal, plan, np.zeros(16))


@kernel
def anneal(
    shop: AnnealingShop,
    staff: Staff,
    annealer: Annealer,
    trials: int,
    share: float,
    state: RandomState,
) -> None:
    """Try so many moves on the lineup, and keep the best plan that it passes through."""
    lineup, survey, journal, best_plan, values = annealer
    temperature, warming = values[TEMPERATURE], 1 + ANNEAL.adaptation * share / (1 - share)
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
        most = -temperature * math.log(1 - uniform(state))
        change = time_move(shop, staff, lineup, survey, journal, most) if is_made else np.inf
        is_retimed = change <= most and journal.counts[IS_RETIMED] > 0
        if change > most:
            undo(shop, lineup, journal)
            temperature = min(temperature * warming, 1e30) if is_made else temperature
        elif not is_retimed:
            keep_checkpoints(staff, survey, journal)
        elif change > ANNEAL.least_rise * temperature:
            temperature *= 1 - ANNEAL.adaptation
    values[TEMPERATURE] = temperature
