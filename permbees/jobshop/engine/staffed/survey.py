"""What is worked out once for each accepted lineup: its checkpoints, and what holds it up.

See `annealing/delay_costs.py` for blockers and delay costs. Here both are by step.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Indices, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState
from permbees.core.compiling.structures import copy
from permbees.jobshop.engine.annealing.delay_costs import (
    CRITICAL,
    DelayCosts,
    charge_late_jobs,
    charge_missed_pins,
    new_delay_costs,
)
from permbees.jobshop.engine.annealing.tally import take_tally
from permbees.jobshop.engine.parameters import STAFFING
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.timing.old_crews import note_places
from permbees.jobshop.timing.placing import hold
from permbees.jobshop.timing.shop import MAKESPAN, RuledShop
from permbees.jobshop.timing.staff import NEVER, Lineup, Staff


class Survey(NamedTuple):
    delay_costs: DelayCosts
    checkpoints: Longs  # the state before every so many steps, and then after the last
    passed: Longs  # the same, as the last trial passed them
    scarcities: Floats  # by resource; they add up to 1
    holders: Indices  # working space by resource, as is the next
    frees: Longs


def new_survey(shop: RuledShop, staff: Staff, lineup: Lineup) -> Survey:
    resources, rows = len(staff.versatility), len(lineup.steps) // staff.stride + 2
    checkpoints, passed = np.zeros((2, rows, len(lineup.state)), np.int64)
    holders, frees = np.zeros(resources + 16, np.uint32), np.zeros(resources + 8, np.int64)
    delay_costs = new_delay_costs(shop, 2 * shop.size + 9)
    return Survey(delay_costs, checkpoints, passed, np.zeros(resources), holders, frees)


@helper
def weigh_resources(shop: RuledShop, staff: Staff, lineup: Lineup, scarcities: Floats) -> None:
    """Those that are about as busy as the busiest count, and the others hardly do."""
    for resource in range(len(scarcities)):
        scarcities[resource] = 1
    for operation in range(shop.size):
        way = lineup.ways[operation]
        ticks, gap, demand = staff.way_ticks[way], lineup.gaps[operation], staff.way_demands[way]
        scarcities[lineup.machines[operation]] += ticks + gap
        for at, phase in enumerate(
            staff.slot_phases[staff.slot_starts[demand] : staff.slot_starts[demand + 1]]
        ):
            time = (ticks if phase & WORK else 0) + (gap if phase & SETUP else 0)
            if time:
                scarcities[lineup.crews[operation, at]] += time
    total = 0.0
    for resource in range(len(scarcities)):
        scarcities[resource] = (
            scarcities[resource] * staff.calendars.slowdowns[resource]
        ) ** STAFFING.scarcity_power
        total += scarcities[resource]
    for resource in range(len(scarcities)):
        scarcities[resource] /= total


@inlined
def take_survey(
    shop: RuledShop, staff: Staff, lineup: Lineup, survey: Survey, state: RandomState
) -> None:
    costs, nothing = survey.delay_costs, 2 * shop.size
    copy(staff.first_state, lineup.state)
    for resource in range(len(staff.versatility)):
        survey.holders[resource], survey.frees[resource] = nothing, lineup.state[resource]
    checkpoint = due = 0
    for rank in range(len(lineup.steps)):
        if rank == due:
            copy(lineup.state, survey.checkpoints[checkpoint])
            checkpoint, due = checkpoint + 1, due + staff.stride
        step = as_int64(lineup.steps[rank])
        costs.blockers[step], costs.totals[step] = _blocker(shop, staff, lineup, survey, step), 0
        hold(shop, staff, lineup, step)
        if staff.reliefs:
            _note_reliefs(lineup, survey, step)
    copy(lineup.state, survey.checkpoints[checkpoint])
    charge_late_jobs(shop, lineup, costs, state)
    if shop.terms.is_active:
        note_places(staff, lineup)
        take_tally(shop.terms, lineup.steps, lineup.places, lineup.starts, costs.tally)
        charge_missed_pins(shop, lineup.starts, costs)
    for machine in range(len(shop.machine_ready)):
        survey.frees[machine] = 0
    count = 0
    for rank in range(len(lineup.steps) - 1, -1, -1):
        step = as_int64(lineup.steps[rank])
        if shop.objective == MAKESPAN and step < shop.size:
            _find_tail(shop, lineup, survey, step)
        if costs.totals[step] > 0:
            costs.totals[costs.blockers[step]] += costs.totals[step]
            costs.critical[count] = step
            count += 1
    costs.counts[CRITICAL] = count


@inlined
def _blocker(shop: RuledShop, staff: Staff, lineup: Lineup, survey: Survey, step: int) -> int:
    """The step that ends last of those that this one waits for. Then this one takes its place."""
    is_setup, holders, frees = step >= shop.size, survey.holders, survey.frees
    operation = step - shop.size if is_setup else step
    machine, end = lineup.machines[operation], lineup.ends[operation]
    blocker, latest = as_int64(holders[machine]), frees[machine]
    if is_setup:
        end = lineup.setup_ends[operation]
    elif not staff.has_setup_step[operation]:
        latest += lineup.gaps[operation]
    holders[machine], frees[machine] = step, end
    if not is_setup:
        if shop.releases[operation] > latest:
            blocker, latest = 2 * shop.size, shop.releases[operation]
        for earlier in shop.earlier[shop.earlier_starts[step] : shop.earlier_starts[step + 1]]:
            if lineup.ends[earlier] + lineup.waits[earlier] > latest:
                blocker, latest = as_int64(earlier), lineup.ends[earlier] + lineup.waits[earlier]
    demand = staff.way_demands[lineup.ways[operation]]
    first, phase = staff.slot_starts[demand], SETUP if is_setup else WORK
    for slot in range(first, staff.slot_starts[demand + 1]):
        if staff.slot_phases[slot] & phase and (lineup.gaps[operation] or not is_setup):
            member = lineup.crews[operation, slot - first]
            if frees[member] > latest:
                blocker, latest = as_int64(holders[member]), frees[member]
            holders[member], frees[member] = step, end
    return blocker


@inlined
def _note_reliefs(lineup: Lineup, survey: Survey, step: int) -> None:
    """Once a step is held, each of its people is free when it has handed over."""
    for member in lineup.crews[step % len(lineup.ends)]:
        is_changed = member >= 0 and lineup.state[member] != survey.frees[member]
        if is_changed and lineup.state[member] < NEVER:
            survey.holders[member], survey.frees[member] = step, lineup.state[member]


@inlined
def _find_tail(shop: RuledShop, lineup: Lineup, survey: Survey, operation: int) -> None:
    """Follow jobs and machines alone, since crews may change. `frees` has each machine's tail."""
    tails, machine = survey.delay_costs.tails, lineup.machines[operation]
    tail = survey.frees[machine]
    for later in shop.later[shop.later_starts[operation] : shop.later_starts[operation + 1]]:
        ticks = shop.option_ticks[lineup.options[later]]
        tail = max(tail, lineup.waits[operation] + ticks + tails[later])
    tails[operation] = tail
    survey.frees[machine] = tail + shop.option_ticks[lineup.options[operation]]
