"""What a shop's rules add to the times of its graph.

Each function of the tabu search takes a `RuleTimes`, or None for a shop whose rules add nothing.
Numba compiles it once for each, and drops the branch that does not apply. So there is one search,
and a plain shop pays nothing for the rules.

With breaks, the length of a path depends on when it starts. An operation's tail is then the time
from its latest start to the *horizon*, which is the best makespan so far.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Indices, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.timing.calendars import (
    Calendars,
    new_calendars,
    time_at,
    unbroken_start,
    worked_at,
)

SETUP, LAG, MACHINE = range(3)  # the columns of `RuleTimes.options`
READY, WORKED_WHEN_READY, FAMILY, FIRST_BREAK, LAST_BREAK, STRETCH = range(6)  # and of `machines`

# A few touched operations are quickest to time as exceptions, and more in a loop of their own.
DENSE_SHARE = 0.12

Times = tuple[int, int, int, int]


class RuleTimes(NamedTuple):
    """The rules' times, as one thread works on them."""

    has_changeovers: bool
    has_breaks: bool
    is_dense: bool  # there are no breaks, and the other rules touch many operations
    earliest_starts: Longs
    gaps: Longs  # by operation, in the present plan: the machine's time before it
    lags: Longs  # and the time that must pass after it
    is_touched: Flags  # and whether any rule has a part in its times
    marks: Flags  # by rank: whether the operation there must be timed with the rules
    mark_words: Longs  # the same memory, to pass over eight ranks at once
    is_held: Flags  # by an earliest start, or by a lag that it or its predecessor may have
    may_have_gap: Flags  # at some place on some machine
    options: Longs
    machines: Longs
    families: Indices
    is_unbroken: Flags
    changeover_rows: Indices
    changeovers: Longs
    calendars: Calendars
    horizon: Longs  # (1,)


def needs_timing(shop: CompiledShop) -> bool:
    times = (shop.earliest_starts, shop.setups, shop.lags, shop.changeovers, shop.machine_ready)
    return shop.has_breaks or any(each.any() for each in times)


def new_timing(shop: CompiledShop) -> RuleTimes:
    ends_chain = np.isin(shop.option_operations + 1, shop.chain_starts)
    option_lags, firsts = np.where(ends_chain, 0, shop.lags), shop.option_starts[:-1]
    has_lag = np.maximum.reduceat(option_lags, firsts) > 0
    implied_starts = np.roll(shop.earliest_starts, 1)
    implied_starts[shop.chain_starts[:-1]] = 0
    is_held = has_lag | np.roll(has_lag, 1) | (shop.earliest_starts > implied_starts)
    may_have_gap = (np.maximum.reduceat(shop.setups, firsts) > 0) | (shop.families > 0)
    machines = [
        (ready, table.worked_at(ready), family, *table.breaks_span, 0, 0, 0)
        for ready, family, table in zip(
            shop.machine_ready.tolist(), shop.machine_families, shop.calendars, strict=True
        )
    ]
    gaps, lags = np.zeros((2, shop.size + 9), np.int64)
    mark_words = np.zeros(shop.size // 8 + 9, np.int64)
    return RuleTimes(
        has_changeovers=bool(shop.changeovers.any()),
        has_breaks=shop.has_breaks,
        is_dense=not shop.has_breaks and bool(np.mean(is_held | may_have_gap) > DENSE_SHARE),
        earliest_starts=shop.earliest_starts,
        gaps=gaps,
        lags=lags,
        is_touched=np.zeros(shop.size + 65, np.bool_),
        marks=mark_words.view(np.bool_),
        mark_words=mark_words,
        is_held=is_held,
        may_have_gap=np.append(may_have_gap | shop.machine_ready.any(), False),
        options=np.column_stack([shop.setups, option_lags, shop.option_machines]),
        machines=np.array(machines, np.int64),
        families=shop.families.astype(np.uint32),
        is_unbroken=shop.is_unbroken,
        changeover_rows=shop.changeover_rows.astype(np.uint32),
        changeovers=shop.changeovers,
        calendars=new_calendars(shop.calendars),
        horizon=np.zeros(8, np.int64),
    )


@inlined
def note_place(timing: RuleTimes, previous: int, operation: int, option: int) -> None:
    """The operation now has this option, and follows the previous one on its machine."""
    timing.gaps[operation] = gap_before(timing, previous, operation, option)
    timing.lags[operation] = timing.options[option, LAG]
    machine = timing.machines[timing.options[option, MACHINE]]
    has_breaks = machine[FIRST_BREAK] < machine[LAST_BREAK]
    timing.is_touched[operation] = (
        has_breaks or timing.gaps[operation] > 0 or timing.is_held[operation]
    )


@inlined
def next_mark(timing: RuleTimes, rank: int, end: int, step: int) -> int:
    """The first marked rank from this one on, by steps of 1 or -1, or else the `end`."""
    while (end - rank) * step > 0:
        if not timing.mark_words[rank >> 3]:
            rank = (rank | 7) + 1 if step > 0 else (rank & ~7) - 1
        elif timing.marks[rank]:
            return rank
        else:
            rank += step
    return end


@inlined
def gap_before(timing: RuleTimes, previous: int, operation: int, option: int) -> int:
    """The working time between the machine's previous operation, or time 0, and this one."""
    if not timing.may_have_gap[np.uint32(operation)]:
        return as_int64(0)
    own, family = timing.options[np.uint32(option)], timing.families[np.uint32(operation)]
    gap: int = own[SETUP]
    machine = np.uint32(own[MACHINE])
    if previous == len(timing.families):
        gap += timing.machines[machine, WORKED_WHEN_READY]
        last_family = np.uint32(timing.machines[machine, FAMILY])
    else:
        last_family = timing.families[np.uint32(previous)]
    if min(family, last_family):
        gap += timing.changeovers[timing.changeover_rows[machine, last_family], family]
    return gap


@inlined
def earliest_end(
    timing: RuleTimes, operation: int, option: int, ticks: int, ready: int, free: int, gap: int
) -> int:
    """The operation is `ready`, and its machine is `free` and then needs the `gap`."""
    end = max(ready, free + gap) + ticks
    if timing.has_breaks:
        machine = timing.options[option, MACHINE]
        own = timing.machines[machine]
        if min(end - own[FIRST_BREAK], own[LAST_BREAK] - free) >= 0:
            times = ticks, ready, free, gap
            return _end(timing.calendars, own, machine, times, timing.is_unbroken[operation])
    return end


@inlined
def tail_of(
    timing: RuleTimes, option: int, ticks: int, by_job: int, by_machine: int, gap: int
) -> int:
    """Return an operation's tail from its two successors'. The second needs the `gap` first."""
    tail = max(by_job, by_machine + gap) + ticks
    if timing.has_breaks:
        machine, horizon = timing.options[option, MACHINE], timing.horizon[0]
        own, taken = timing.machines[machine], horizon - by_machine
        if min(taken - own[FIRST_BREAK], own[LAST_BREAK] - (horizon - tail)) >= 0:
            limits = ticks, horizon - by_job, taken, gap
            return as_int64(
                max(tail, horizon - _latest_start(timing.calendars, own, machine, limits))
            )
    return tail


@inlined
def resumption(timing: RuleTimes, machine: int, time: int) -> int:
    """When the machine is next ready and at work."""
    own = timing.machines[machine]
    time = max(time, own[READY])
    if own[FIRST_BREAK] <= time < own[LAST_BREAK]:
        return (
            _end(timing.calendars, own, machine, (as_int64(1), time, time, as_int64(0)), False) - 1
        )
    return time


@helper
def _end(calendars: Calendars, own: Longs, machine: int, times: Times, is_unbroken: bool) -> int:
    ticks, ready, free, gap = times
    worked, stretch = worked_at(calendars, machine, free, own[STRETCH])
    worked += gap
    if ready > free:
        arrival, stretch = worked_at(calendars, machine, ready, stretch)
        worked = max(worked, arrival)
    own[STRETCH] = stretch
    if is_unbroken:
        worked = unbroken_start(calendars, machine, worked, ticks, stretch)
    return as_int64(
        max(time_at(calendars, machine, worked + ticks, stretch), ready, free, own[READY])
    )


@helper
def _latest_start(calendars: Calendars, own: Longs, machine: int, limits: Times) -> int:
    """It must end when it is `due`, and leave the gap before its machine is `taken`."""
    ticks, due, taken, gap = limits
    worked, stretch = worked_at(calendars, machine, taken, own[STRETCH])
    worked -= gap
    if due < taken:
        allowed, stretch = worked_at(calendars, machine, max(0, due), stretch)
        worked = min(worked, allowed + min(0, due))  # before time 0 there are no breaks
    own[STRETCH], worked = stretch, worked - ticks
    return time_at(calendars, machine, worked + 1, stretch) - 1 if worked >= 0 else worked
