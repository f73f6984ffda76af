"""Building a plan as a foreman would, where work also waits for people and tools.

The urgency is that of `annealing/dispatching.py`. But since machines compete for people, the most
urgent operation of the whole shop goes next, and not that of one machine.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState
from permbees.core.compiling.structures import copy, pop, push
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.dispatching import (
    IDLE,
    SETUP,
    SLOWNESS,
    Queues,
    Tuning,
    keep_if_no_worse,
    look_ahead,
    new_queues,
    slack_weights,
    vary_tuning,
)
from permbees.jobshop.engine.parameters import STAFFING
from permbees.jobshop.model.crews import WORK
from permbees.jobshop.timing.lineups import append_steps, place_somehow, set_option, store_lineup
from permbees.jobshop.timing.placing import changeover, hold
from permbees.jobshop.timing.shared_hours import next_stretch
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import NEVER, Lineup, Staff
from permbees.jobshop.timing.timetable import cost_and_makespan, end_jobs, ready_time

COMING, WAITING, RANK, NOW, TURN = range(5)  # the slots of `DispatchSpace.progress`
LOOKS_PER_CALL = 1_000_000  # at operations and resources, which take some tens of milliseconds
# Where setters and workers are never there together, work always seems to lie further ahead.
MAX_LEAPS = 8


class DispatchSpace(NamedTuple):
    """Working space."""

    queues: Queues
    coming: Longs  # a heap of the operations that are not yet looked at, by their readiness
    waiting: Longs
    not_before: Longs  # by option: no start is earlier
    resumptions: Longs  # by resource
    group_times: Longs  # by group: the first of those
    crew_times: Longs  # by demand: when its setters and its workers are there, and in which turn
    progress: Longs  # of a pass that is not finished. Between passes its turn is 0


def new_dispatch_space(shop: RuledShop, staff: Staff, compiled: CompiledShop) -> DispatchSpace:
    return DispatchSpace(
        new_queues(shop, compiled),
        np.zeros((2, shop.size), np.int64),
        np.zeros(shop.size, np.int64),
        np.zeros(len(shop.option_ticks), np.int64),
        np.zeros(len(staff.versatility) + 8, np.int64),
        np.zeros(len(staff.member_starts) + 8, np.int64),
        np.zeros((len(staff.slot_starts) + 2, 3), np.int64),
        np.zeros(16, np.int64),
    )


@kernel
def tune(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    space: DispatchSpace,
    tuning: Tuning,
    passes: int,
    weights_share: float,
    is_hurried: bool,
    state: RandomState,
) -> int:
    """Returns how many passes it has finished. One that takes too long goes on in the next call.

    If it `is_hurried`, it chooses among only a few of the operations that wait.
    """
    most_waiting = STAFFING.max_waiting_if_hurried if is_hurried else STAFFING.max_waiting
    for done in range(passes):
        if not space.progress[TURN]:
            vary_tuning(tuning, weights_share, state)
            look_ahead(shop, space.queues, tuning.weightings[1], tuning.favours[1])
            _begin(shop, staff, lineup, space)
        if not _dispatch(shop, staff, lineup, space, tuning.weightings[1], as_int64(most_waiting)):
            return done
        store_lineup(shop, lineup, tuning.plans[1])
        keep_if_no_worse(tuning, cost_and_makespan(shop, lineup))
    return passes


@helper
def _begin(shop: RuledShop, staff: Staff, lineup: Lineup, space: DispatchSpace) -> None:
    missing, progress, coming = space.queues.missing, space.progress, as_int64(0)
    copy(staff.first_state, lineup.state)
    for demand in range(len(space.crew_times)):
        space.crew_times[demand, 2] = -1
    for operation in range(shop.size):
        missing[operation] = (
            as_int64(shop.earlier_starts[operation + 1]) - shop.earlier_starts[operation]
        )
        if not missing[operation]:
            coming = _announce(shop, lineup, space, operation, coming)
    progress[COMING] = coming
    progress[WAITING] = progress[RANK] = progress[NOW] = 0


@helper
def _dispatch(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    space: DispatchSpace,
    weighting: Floats,
    most_waiting: int,
) -> bool:
    """Go on with the pass in hand, and return whether it is finished."""
    missing, heap, waiting = space.queues.missing, space.coming, space.waiting
    progress, looks = space.progress, 0
    coming, count, rank = progress[COMING], progress[WAITING], progress[RANK]
    now, turn = progress[NOW], progress[TURN]
    leaps, left_at = 0, now
    while count > most_waiting:
        count -= 1
        coming = _announce(shop, lineup, space, as_int64(waiting[count]), coming)
    while rank < len(lineup.steps):
        if looks > LOOKS_PER_CALL:
            progress[COMING], progress[WAITING], progress[RANK] = coming, count, rank
            progress[NOW], progress[TURN] = now, turn
            return False
        horizon = now + STAFFING.horizon * shop.usual_ticks
        while coming and count < most_waiting and (not count or heap[0, 0] <= horizon):
            waiting[count] = pop(heap[0], heap[1], as_int64(0), coming)
            coming, count = coming - 1, count + 1
        looks += count + len(staff.versatility)
        turn += 1
        index, option, start, soonest = _most_urgent(
            shop, staff, lineup, space, weighting, count, now, turn
        )
        if coming and count < most_waiting and heap[0, 0] < soonest:
            now = max(now, heap[0, 0])
            continue
        if soonest > horizon and leaps < MAX_LEAPS:  # after a night, much has changed
            left_at, leaps = left_at if leaps else now, leaps + 1
            now = soonest if leaps < MAX_LEAPS else left_at
            continue
        operation, now = waiting[index], now if soonest > horizon else max(now, soonest)
        set_option(shop, lineup, operation, option)
        end_rank = append_steps(shop, staff, lineup, operation, rank)
        place_somehow(shop, staff, lineup, as_int64(lineup.steps[rank]), as_int64(-1))
        if lineup.starts[operation] > start:  # as when it must not pause, and the shift ends
            space.not_before[option] = lineup.starts[operation]
            continue
        for step in lineup.steps[rank:end_rank]:
            hold(shop, staff, lineup, as_int64(step))
        rank, count, leaps = end_rank, count - 1, 0
        waiting[index] = waiting[count]
        for later in shop.later[shop.later_starts[operation] : shop.later_starts[operation + 1]]:
            missing[later] -= 1
            if not missing[later]:
                coming = _announce(shop, lineup, space, as_int64(later), coming)
    end_jobs(shop, lineup)
    progress[TURN] = 0
    return True


@inlined
def _announce(
    shop: RuledShop, lineup: Lineup, space: DispatchSpace, operation: int, coming: int
) -> int:
    ready = ready_time(shop, lineup, operation)
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        space.not_before[option] = ready
    push(space.coming[0], space.coming[1], as_int64(0), coming, ready, operation)
    return coming + 1


@inlined
def _most_urgent(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    space: DispatchSpace,
    weighting: Floats,
    count: int,
    now: int,
    turn: int,
) -> tuple[int, int, int, int]:
    """Return its place in the queue, its option, its likely start, and the soonest of any."""
    queues, resumptions = space.queues, space.resumptions
    for resource in range(len(staff.versatility)):
        resumptions[resource] = lineup.state[resource]
        if staff.has_breaks:
            opens = next_stretch(
                staff.calendars, lineup.windows, resource, max(now, lineup.state[resource])
            )[0]
            resumptions[resource] = opens if opens > now else lineup.state[resource]
    for group in range(len(staff.member_starts) - 1):
        first = as_int64(NEVER)
        for member in staff.members[staff.member_starts[group] : staff.member_starts[group + 1]]:
            first = min(first, resumptions[member])
        space.group_times[group] = first
    early, late = slack_weights(shop, weighting)
    scale, per_tick = 1 / (shop.usual_ticks * shop.calendars.slowdowns[0]), 1 / shop.usual_ticks
    best, most, soonest = (0, 0, 0), -np.inf, as_int64(NEVER)
    for index in range(count):
        operation = space.waiting[index]
        slack = min((queues.dues[operation] - now) * scale, 1e4)
        priority = queues.priorities[operation] - slack * (early if slack > 0 else late)
        for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
            machine = as_int64(shop.option_machines[option])
            earliest = max(space.not_before[option], resumptions[machine])
            hope = (
                priority
                - min(weighting[SETUP], weighting[IDLE]) * max(0, earliest - now) * per_tick
            )
            if earliest >= soonest and hope <= most:
                continue
            gap = shop.option_setups[option] + changeover(
                shop, staff, lineup, operation, as_int64(option)
            )
            start, ticks = _likely_start(staff, space, as_int64(option), machine, gap, turn)
            extra = ticks + shop.option_setups[option] - queues.least_ticks[operation]
            losses = weighting[SETUP] * gap + weighting[SLOWNESS] * extra
            urgency = priority - (losses + weighting[IDLE] * max(0, start - gap - now)) * per_tick
            if urgency > most or soonest == NEVER:
                best, most = (index, as_int64(option), start), urgency
            soonest = min(soonest, start - gap)
    return best[0], best[1], best[2], soonest


@inlined
def _likely_start(
    staff: Staff, space: DispatchSpace, option: int, machine: int, gap: int, turn: int
) -> tuple[int, int]:
    """Return the start and the ticks of the option's way that is likely to end first."""
    first, best = as_int64(staff.way_starts[option]), (as_int64(NEVER), as_int64(0))
    for way in range(first, min(first + STAFFING.max_ways, staff.way_starts[option + 1])):
        demand = as_int64(staff.way_demands[way])
        if space.crew_times[demand, 2] != turn:
            _find_crew_times(staff, space, demand, turn)
        setup = max(space.resumptions[machine], space.crew_times[demand, 0] if gap else 0)
        start = max(setup + gap, space.not_before[option], space.crew_times[demand, 1])
        if start + staff.way_ticks[way] < best[0] + best[1]:
            best = start, staff.way_ticks[way]
    return best


@inlined
def _find_crew_times(staff: Staff, space: DispatchSpace, demand: int, turn: int) -> None:
    """Each slot is taken to get the first of its group that is there."""
    times = space.crew_times[demand]
    times[0], times[1], times[2] = 0, 0, turn
    for slot in range(staff.slot_starts[demand], staff.slot_starts[demand + 1]):
        phase, time = staff.slot_phases[slot], space.group_times[staff.slot_groups[slot]]
        times[0] = times[0] if phase == WORK else max(times[0], time)
        times[1] = max(times[1], time) if phase & WORK else times[1]
