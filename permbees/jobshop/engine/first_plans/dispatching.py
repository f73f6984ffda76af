"""Dispatching: a machine that falls free takes the most urgent of the operations that wait for it.

A pass may also run backward, from the end of the schedule. The times of one pass then serve as the
urgencies of the next, in the other direction, which closes the gaps that each leaves at its end.

Rules are known only roughly to a backward pass, so under them each plan is timed again in full.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Indices, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.core.compiling.structures import copy, pop, push
from permbees.jobshop.engine.tabu.graph import Graph, load_plan
from permbees.jobshop.engine.tabu.shop import Routes, TabuShop
from permbees.jobshop.engine.tabu.timing import LAG, RuleTimes, earliest_end, gap_before, resumption

FORWARD, BACKWARD = range(2)
BEST, DIRECTION = range(2)  # the slots of `Series.counts`
NO_MAKESPAN = 2**62


class UrgencyRule(NamedTuple):
    """How the passes of a series judge urgency."""

    brevity: float  # so many times its own duration is taken off an operation's urgency
    memory: float  # the share of the old urgency that outlasts a pass
    noise: float  # in mean durations


class Series(NamedTuple):
    """Passes in alternate directions, and the best plan among them."""

    urgencies: Floats  # (directions, operations)
    best_plan: Ints
    counts: Longs


def new_series(urgencies: Floats, direction: int = FORWARD) -> Series:
    plan = np.empty(2 * urgencies.shape[1], np.int32)
    return Series(urgencies, plan, np.array([NO_MAKESPAN, direction], np.int64))


class PassSpace(NamedTuple):
    """What all passes share, and then one thread's working space."""

    least_ticks: Longs
    owners: Indices  # the operation of each option
    links: Indices  # see `Routes`
    event_times: Longs
    # An event is the end of an operation. Under rules it may also be an operation's arrival, as its
    # number plus the size, or a machine's return to work, as its number plus twice the size.
    events: Longs
    queue_keys: Floats
    queues: Indices  # of options, from `TabuShop.line_starts`
    queue_sizes: Longs
    is_engaged: Flags  # whether a machine is at work or among the woken
    woken: Longs  # the machines that may start something now
    missing: Ints  # each operation's predecessors that have not ended, or -1 once it has started
    urgencies: Floats
    ends: Longs
    lasts: Longs  # each machine's latest operation
    plan: Ints


def new_pass_space(shop: TabuShop, routes: Routes) -> PassSpace:
    machines = len(shop.line_starts) - 1
    size = len(shop.job_of)
    options = len(shop.option_ticks)
    queue_sizes, woken, lasts = np.zeros((3, machines + 8), np.int64)
    event_times, events = np.zeros((2, machines + len(shop.job_starts) + 8), np.int64)
    starts = shop.option_starts.astype(np.int64)
    return PassSpace(
        least_ticks=np.minimum.reduceat(shop.option_ticks, starts[:-1]),
        owners=np.arange(size, dtype=np.uint32).repeat(np.diff(starts)),
        links=routes.links,
        event_times=event_times,
        events=events,
        queue_keys=np.zeros(options),
        queues=np.zeros(options, np.uint32),
        queue_sizes=queue_sizes,
        is_engaged=np.zeros(machines + 64, np.bool_),
        woken=woken,
        missing=np.zeros(size + 1, np.int32),
        urgencies=np.zeros(size),
        ends=np.zeros(size + 1, np.int64),
        lasts=lasts,
        plan=np.zeros(2 * size, np.int32),
    )


@kernel
def run_passes(
    shop: TabuShop,
    space: PassSpace,
    graph: Graph,
    timing: RuleTimes | None,
    handicaps: Floats,
    series: Series,
    urgency_rule: UrgencyRule,
    passes: int,
    state: RandomState,
) -> None:
    """An option's handicap is taken off its operation's urgency. Infinity rules it out."""
    size, counts = len(shop.job_of), series.counts
    noise = urgency_rule.noise * space.least_ticks.sum() / size
    for _ in range(passes):
        direction = counts[DIRECTION]
        brevity = urgency_rule.brevity * (0.7 + 0.6 * uniform(state) if noise else 1.0)
        for operation in range(size):
            urgency = series.urgencies[direction, operation] + noise * uniform(state)
            space.urgencies[operation] = urgency - brevity * space.least_ticks[operation]
        makespan = _dispatch(shop, space, timing, handicaps, direction)
        counts[DIRECTION], opposite = 1 - direction, series.urgencies[1 - direction]
        for operation in range(size):
            opposite[operation] += (1 - urgency_rule.memory) * (
                space.ends[operation] - opposite[operation]
            )
        if direction == BACKWARD:
            for index in range(size // 2):
                far = size - 1 - index
                space.plan[index], space.plan[far] = space.plan[far], space.plan[index]
        if timing is not None:
            makespan = load_plan(shop, graph, timing, space.plan)
        if makespan < counts[BEST]:
            counts[BEST] = makespan
            copy(space.plan, series.best_plan)


@helper
def _dispatch(
    shop: TabuShop, space: PassSpace, timing: RuleTimes | None, handicaps: Floats, direction: int
) -> int:
    """Fill the plan in the order of the starts, and return the makespan."""
    size = len(shop.job_of)
    now = as_int64(0)
    events = as_int64(0)
    placed = 0
    woken = as_int64(0)
    by_job = shop.job_before if direction else shop.job_after
    for machine in range(len(space.lasts)):
        space.lasts[machine] = size
    for operation in range(size):
        has_before = (shop.job_after if direction else shop.job_before)[operation] < size
        space.missing[operation] = as_int64(has_before) + (
            space.links[1 - direction, operation] < size
        )
        if not space.missing[operation]:
            arrival = _arrival(shop, space, timing, direction, operation)
            if arrival > now:
                events = _expect(space, events, arrival, size + operation)
            else:
                woken = _enqueue(shop, space, handicaps, operation, woken)
    while True:
        for machine in space.woken[:woken]:
            if timing is not None and direction == FORWARD:
                resumes = resumption(timing, machine, now)
                if resumes > now:
                    events = _expect(space, events, resumes, 2 * size + machine)
                    continue
            option = _most_urgent(shop, space, machine)
            space.is_engaged[machine] = option >= 0
            if option >= 0:
                started = as_int64(space.owners[option])
                space.plan[placed], space.plan[size + started] = started, option
                space.ends[started] = _end(shop, space, timing, direction, option, now)
                space.missing[started], space.lasts[machine] = -1, started
                events, placed = _expect(space, events, space.ends[started], started), placed + 1
        if not events:
            return now
        now, woken = space.event_times[0], as_int64(0)
        while events and space.event_times[0] == now:
            event, events = pop(space.event_times, space.events, as_int64(0), events), events - 1
            if timing is not None:
                if event >= 2 * size:
                    space.woken[woken], woken = event - 2 * size, woken + 1
                    continue
                if event >= size:
                    woken = _enqueue(shop, space, handicaps, event - size, woken)
                    continue
            space.woken[woken] = shop.option_machines[space.plan[size + event]]
            woken += 1
            for following in (as_int64(by_job[event]), as_int64(space.links[direction, event])):
                if following < size:
                    space.missing[following] -= 1
                    if space.missing[following]:
                        continue
                    arrival = _arrival(shop, space, timing, direction, following)
                    if arrival > now:
                        events = _expect(space, events, arrival, size + following)
                    else:
                        woken = _enqueue(shop, space, handicaps, following, woken)


@inlined
def _expect(space: PassSpace, events: int, time: int, event: int) -> int:
    push(space.event_times, space.events, as_int64(0), events, time, event)
    return events + 1


@inlined
def _arrival(
    shop: TabuShop, space: PassSpace, timing: RuleTimes | None, direction: int, operation: int
) -> int:
    """When the rules let an operation start whose predecessors have ended."""
    if timing is None:
        return as_int64(0)
    if direction == BACKWARD:
        lag = timing.options[shop.option_starts[operation], LAG]
        return as_int64(space.ends[shop.job_after[operation]] + lag)
    size = len(shop.job_of)
    previous = shop.job_before[operation]
    arrival = as_int64(0)
    if previous < size:
        arrival = space.ends[previous] + timing.options[space.plan[size + previous], LAG]
    return as_int64(max(arrival, timing.earliest_starts[operation]))


@inlined
def _end(
    shop: TabuShop,
    space: PassSpace,
    timing: RuleTimes | None,
    direction: int,
    option: int,
    now: int,
) -> int:
    """Return the end of an operation that its machine takes now."""
    ticks: int = shop.option_ticks[option]
    if timing is None:
        return now + ticks
    size, operation = len(shop.job_of), as_int64(space.owners[option])
    last = space.lasts[shop.option_machines[option]]
    if direction == FORWARD:
        gap = gap_before(timing, last, operation, option)
        return earliest_end(timing, operation, option, ticks, now, space.ends[last], gap)
    gap = (
        gap_before(timing, operation, last, as_int64(space.plan[size + last])) if last < size else 0
    )
    return as_int64(max(now, space.ends[last] + gap) + ticks)


@inlined
def _enqueue(
    shop: TabuShop, space: PassSpace, handicaps: Floats, operation: int, woken: int
) -> int:
    """Queue it at all its machines and wake the idle ones. Returns how many are awake then."""
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        if handicaps[option] < np.inf:
            machine = shop.option_machines[option]
            key = handicaps[option] - space.urgencies[operation]
            base, count = as_int64(shop.line_starts[machine]), space.queue_sizes[machine]
            push(space.queue_keys, space.queues, base, count, key, as_int64(option))
            space.queue_sizes[machine] += 1
            if not space.is_engaged[machine]:
                space.is_engaged[machine], space.woken[woken] = True, machine
                woken += 1
    return woken


@inlined
def _most_urgent(shop: TabuShop, space: PassSpace, machine: int) -> int:
    """An option whose operation no other machine has taken, or -1."""
    while space.queue_sizes[machine]:
        base, count = as_int64(shop.line_starts[machine]), space.queue_sizes[machine]
        option = pop(space.queue_keys, space.queues, base, count)
        space.queue_sizes[machine] -= 1
        if space.missing[space.owners[option]] >= 0:
            return option
    return -1
