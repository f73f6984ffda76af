"""What a shop's rules add to the times of its graph.

Each function of the tabu search takes a `Timing`, or None for a shop whose rules add nothing.
Numba compiles it once for each, and drops the branch that does not apply. So there is one search,
and a plain shop pays nothing for the rules.

With breaks, the length of a path depends on when it starts. An operation's tail is then the time
from its latest start to the *horizon*, which is the best makespan so far.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Longs
from permbees.core.compiling.jit import helper, inlined, wide
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.calendars import (
    Calendars,
    new_calendars,
    time_at,
    unbroken_start,
    worked_at,
)
from permbees.jobshop.engine.tabu.shop import Indices

SETUP, LAG, MACHINE = range(3)  # the columns of `Timing.options`
READY, WORKED_WHEN_READY, FAMILY, FIRST_BREAK, LAST_BREAK, SPELL = range(6)  # and of `machines`


class Timing(NamedTuple):
    """For one thread. Its arrays are few and wide, since a call copies the head of each."""

    has_changeovers: bool
    has_breaks: bool
    earliest_starts: Longs
    gaps: Longs  # by operation, in the present plan: the machine's time before it
    lags: Longs  # and the time that must pass after it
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


def new_timing(shop: CompiledShop) -> Timing:
    ends_chain = np.isin(shop.option_operations + 1, shop.chain_starts)
    machines = [
        (ready, table.worked_at(ready), family, *table.breaks_span, 0, 0, 0)
        for ready, family, table in zip(
            shop.machine_ready.tolist(), shop.machine_families, shop.calendars, strict=True
        )
    ]
    gaps, lags = np.zeros((2, shop.size + 9), np.int64)
    return Timing(
        has_changeovers=bool(shop.changeovers.any()),
        has_breaks=shop.has_breaks,
        earliest_starts=shop.earliest_starts,
        gaps=gaps,
        lags=lags,
        options=np.column_stack(
            [shop.setups, np.where(ends_chain, 0, shop.lags), shop.option_machines]
        ),
        machines=np.array(machines, np.int64),
        families=shop.families.astype(np.uint32),
        is_unbroken=shop.is_unbroken,
        changeover_rows=shop.changeover_rows.astype(np.uint32),
        changeovers=shop.changeovers,
        calendars=new_calendars(shop.calendars),
        horizon=np.zeros(8, np.int64),
    )


@inlined
def gap_before(timing: Timing, previous: int, operation: int, option: int) -> int:
    """The working time between the machine's previous operation, or time 0, and this one."""
    own, is_first = timing.options[option], previous == len(timing.families)
    gap: int = own[SETUP]
    if is_first:
        gap += timing.machines[own[MACHINE], WORKED_WHEN_READY]
    if timing.has_changeovers:
        family = (
            timing.machines[own[MACHINE], FAMILY] if is_first else wide(timing.families[previous])
        )
        row = timing.changeover_rows[own[MACHINE], family]
        gap += timing.changeovers[row, timing.families[operation]]
    return gap


@inlined
def earliest_end(
    timing: Timing, operation: int, option: int, ticks: int, ready: int, free: int, gap: int
) -> int:
    """Of an operation that is `ready`, on a machine that is `free` and then needs the `gap`."""
    end = max(ready, free + gap) + ticks
    if timing.has_breaks:
        machine = timing.options[option, MACHINE]
        own = timing.machines[machine]
        if end >= own[FIRST_BREAK] and free < own[LAST_BREAK]:
            is_unbroken = timing.is_unbroken[operation]
            times = ticks, ready, free, gap
            return _end_over_breaks(timing.calendars, own, machine, times, is_unbroken)
    return end


@helper
def _end_over_breaks(
    calendars: Calendars,
    own: Longs,
    machine: int,
    times: tuple[int, int, int, int],
    is_unbroken: bool,
) -> int:
    ticks, ready, free, gap = times
    worked, spell = worked_at(calendars, machine, free, own[SPELL])
    worked += gap
    if ready > free:
        arrival, spell = worked_at(calendars, machine, ready, spell)
        worked = max(worked, arrival)
    own[SPELL] = spell
    if is_unbroken:
        worked = unbroken_start(calendars, machine, worked, ticks, spell)
    return wide(max(time_at(calendars, machine, worked + ticks, spell), ready, free, own[READY]))


@inlined
def tail_of(timing: Timing, option: int, ticks: int, by_job: int, by_machine: int, gap: int) -> int:
    """From the tails of an operation's two successors. The second needs the `gap` first."""
    tail = max(by_job, by_machine + gap) + ticks
    if timing.has_breaks:
        machine, horizon = timing.options[option, MACHINE], timing.horizon[0]
        own = timing.machines[machine]
        if horizon - by_machine > own[FIRST_BREAK] and horizon - tail < own[LAST_BREAK]:
            times = ticks, horizon - by_job, horizon - by_machine, gap
            return wide(max(tail, horizon - _latest_start(timing.calendars, own, machine, times)))
    return tail


@helper
def _latest_start(
    calendars: Calendars, own: Longs, machine: int, times: tuple[int, int, int, int]
) -> int:
    """Before time 0 there are no breaks."""
    ticks, due, taken, gap = times
    worked, spell = worked_at(calendars, machine, taken, own[SPELL])
    worked -= gap
    if due < taken:
        allowed, spell = worked_at(calendars, machine, max(0, due), spell)
        worked = min(worked, allowed + min(0, due))
    own[SPELL], worked = spell, worked - ticks
    return time_at(calendars, machine, worked + 1, spell) - 1 if worked >= 0 else worked


@inlined
def resumption(timing: Timing, machine: int, time: int) -> int:
    """When the machine is next ready and at work."""
    own = timing.machines[machine]
    time = max(time, own[READY])
    if own[FIRST_BREAK] <= time < own[LAST_BREAK]:
        return (
            _end_over_breaks(timing.calendars, own, machine, (wide(1), time, time, wide(0)), False)
            - 1
        )
    return time
