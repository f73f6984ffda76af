"""Timing a move, from the checkpoint before it, and only for as long as it can still pay.

The energy is that of `annealing/delay_costs.py`, plus a share of how late the scarce resources end.
A trial ends early when it has *settled*, which means that it meets a checkpoint with no change
that could matter further on. It gives up when its *outlook* is bad, which is only an estimate. A
move that is made is always timed exactly.
"""

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.structures import copy
from permbees.jobshop.engine.annealing.delay_costs import LAST_END, job_energy
from permbees.jobshop.engine.annealing.tally import (
    BREACHES,
    CHANGES,
    PIN_DELAY,
    Tally,
    count_changes,
    pin_change,
)
from permbees.jobshop.engine.parameters import STAFFING
from permbees.jobshop.engine.staffed.journal import (
    FIRST,
    IS_RETIMED,
    LAST,
    MARGIN,
    PASSED,
    SAVED,
    Journal,
    save,
)
from permbees.jobshop.engine.staffed.survey import Survey
from permbees.jobshop.timing.old_crews import note_places
from permbees.jobshop.timing.placing import hold, place
from permbees.jobshop.timing.shop import MAKESPAN, RuledShop
from permbees.jobshop.timing.staff import KEPT, NEVER, SOONEST, Lineup, Staff
from permbees.jobshop.timing.timetable import job_end


@inlined
def time_move(
    shop: RuledShop, staff: Staff, lineup: Lineup, survey: Survey, journal: Journal, most: float
) -> float:
    """The change in energy. It is infinite if the move fails, or seems to add more than `most`."""
    costs, counts = survey.delay_costs, journal.counts
    first, last, price = max(0, counts[FIRST] - 1), counts[LAST], 0.0
    if shop.terms.is_active:
        likely_price = _price_of_changes(shop, staff, lineup, costs.tally)
        if likely_price == np.inf:
            return np.inf
        most += shop.terms.pin_energy * costs.tally.counts[PIN_DELAY] - likely_price
    checkpoint = first // staff.stride
    copy(survey.checkpoints[checkpoint], lineup.state)
    for rank in range(checkpoint * staff.stride, first):
        hold(shop, staff, lineup, as_int64(lineup.steps[rank]))
    moved, work, counts[IS_RETIMED] = (
        as_int64(-1),
        as_int64(0),
        counts[SAVED] + shop.terms.is_active,
    )
    if counts[SAVED]:
        moved, old_option = journal.saved[0, 0], journal.saved[0, 1]
        work = shop.option_ticks[lineup.options[moved]] - shop.option_ticks[old_option]
    outlook, reach, is_lost, is_settled = 0.0, last, False, False
    for rank in range(first, len(lineup.steps)):
        if rank == (checkpoint + 1) * staff.stride:
            checkpoint += 1
            drift, is_same = _drift(survey.scarcities, lineup.state, survey.checkpoints[checkpoint])
            copy(lineup.state, survey.passed[checkpoint])
            is_settled = is_same and rank > reach
            is_bad = (
                outlook + costs.makespan_weight * drift
                > most + STAFFING.lenience * shop.usual_ticks
            )
            is_lost = is_bad and rank > last and not is_settled
            if is_settled or is_lost:
                break
        step = as_int64(lineup.steps[rank])
        operation = step - shop.size if step >= shop.size else step
        old_end = lineup.ends[operation]
        old_wait = lineup.waits[operation]
        old_gap = lineup.gaps[operation]
        # Looking for a better crew takes most of the time, so that is done where it matters.
        is_pressing = staff.is_plain or rank <= last or costs.totals[operation] > 0
        bearable = -1 if is_pressing else old_end
        if lineup.pickings[operation] != SOONEST:
            bearable = NEVER - 1 if operation == moved else old_end
        if lineup.pickings[operation] == KEPT:
            bearable = NEVER - 1 if shop.terms.is_frozen[operation] else counts[MARGIN]
        save(lineup, journal, operation)
        old_start = lineup.starts[operation]
        is_lost = not place(shop, staff, lineup, step, as_int64(bearable))
        end = lineup.ends[operation]
        has_tail = shop.objective == MAKESPAN and rank >= last and step < shop.size
        is_lost |= has_tail and end + costs.tails[operation] > costs.counts[LAST_END] + most
        if is_lost:
            break
        hold(shop, staff, lineup, step)
        if len(shop.terms.pinned):
            missed = pin_change(shop.terms, operation, lineup.starts[operation], old_start)
            price, outlook = price + missed, outlook + missed
        work, reach = work + lineup.gaps[operation] - old_gap, max(reach, lineup.ranks[operation])
        if end != old_end or lineup.waits[operation] != old_wait:
            counts[IS_RETIMED] = 1
            for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
                reach = max(reach, lineup.ranks[shop.later[at]])
        is_timed_now = end != old_end or step != operation or not staff.has_setup_step[operation]
        if shop.objective != MAKESPAN and is_timed_now:
            outlook += _new_outlook(shop, lineup, journal, operation, end - old_end)
    for row in range(counts[SAVED] if shop.objective != MAKESPAN else 0):
        journal.job_delays[journal.jobs[journal.saved[row, 0]]] = 0
    if is_lost:
        return np.inf
    if shop.terms.is_active:  # only now are the crews known
        price += _price_of_changes(shop, staff, lineup, costs.tally)
    counts[PASSED], change = (
        checkpoint,
        price + costs.work_weight * work + _job_change(shop, lineup, survey),
    )
    if not is_settled:
        counts[PASSED] += 1
        copy(lineup.state, survey.passed[checkpoint + 1])
        drift = _drift(survey.scarcities, lineup.state, survey.checkpoints[checkpoint + 1])[0]
        change += costs.makespan_weight * STAFFING.scarcity_weight * drift
    return float(change)


@helper
def _price_of_changes(shop: RuledShop, staff: Staff, lineup: Lineup, tally: Tally) -> float:
    """Price the changes that the move has added. A frozen operation's price is infinite."""
    note_places(staff, lineup)
    changes, breaches = count_changes(shop.terms, lineup.steps, lineup.places, tally)
    if breaches > tally.counts[BREACHES]:
        return np.inf
    return float(shop.terms.change_energy * (changes - tally.counts[CHANGES]))


@inlined
def keep_checkpoints(staff: Staff, survey: Survey, journal: Journal) -> None:
    """Keep those that the trial passed, which is all that a move needs if it changed no time."""
    first = max(0, journal.counts[FIRST] - 1) // staff.stride
    for checkpoint in range(first + 1, journal.counts[PASSED] + 1):
        copy(survey.passed[checkpoint], survey.checkpoints[checkpoint])


@inlined
def _new_outlook(
    shop: RuledShop, lineup: Lineup, journal: Journal, operation: int, delay: int
) -> float:
    """Each job is expected to end as much later as its latest operation so far."""
    job = journal.jobs[operation]
    before, end, journal.job_delays[job] = journal.job_delays[job], lineup.job_ends[job], delay
    if delay == before:
        return 0.0
    return job_energy(shop, job, end + delay) - job_energy(shop, job, end + before)


@inlined
def _job_change(shop: RuledShop, lineup: Lineup, survey: Survey) -> float:
    change, makespan, costs = 0.0, 0, survey.delay_costs
    for job in range(len(shop.dues)):
        end = job_end(shop, lineup, job)
        makespan = max(makespan, end)
        if end != lineup.job_ends[job]:
            change += job_energy(shop, job, end) - job_energy(shop, job, lineup.job_ends[job])
    return float(change + costs.makespan_weight * (makespan - costs.counts[LAST_END]))


@inlined
def _drift(scarcities: Floats, state: Longs, before: Longs) -> tuple[float, bool]:
    """How much later the scarce resources are free, and whether the two states are the same."""
    total, differences = 0.0, 0
    for index in range(len(state)):
        differences += state[index] != before[index]
    for index in range(len(scarcities)):
        is_locked = max(state[index], before[index]) >= NEVER
        total += scarcities[index] * (0 if is_locked else state[index] - before[index])
    return total, differences == 0
