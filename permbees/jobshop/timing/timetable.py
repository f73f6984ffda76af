"""A plan with its times: each machine's operations as a ring, and one order that keeps them all."""

from typing import NamedTuple, Protocol

import numpy as np

from permbees.core.arrays import Flags, Indices, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.jobshop.timing.calendars import time_at, unbroken_start, worked_at
from permbees.jobshop.timing.shop import LATE_JOBS, MAKESPAN, RuledShop, preparation


class Ends(Protocol):
    """What a timetable shares with the lineup of a shop with people and tools."""

    @property
    def ends(self) -> Longs: ...

    @property
    def waits(self) -> Longs: ...

    @property
    def job_ends(self) -> Longs: ...


class Timetable(NamedTuple):
    options: Indices
    machines: Indices
    before: Indices  # on the same machine
    after: Indices
    order: Indices
    ranks: Indices  # each operation's place in `order`
    ticks: Longs
    gaps: Longs  # the preparation before each operation
    waits: Longs
    ends: Longs
    worked: Longs  # each end, in its machine's working time
    stretches: Longs  # where in its calendar each operation was last found
    job_ends: Longs
    is_marked: Flags  # working space, as is the next
    stack: Indices


def new_timetable(shop: RuledShop) -> Timetable:
    nodes = shop.size + len(shop.machine_ready) + 1
    options, machines, before, after, order, ranks, stack = np.zeros((7, nodes + 16), np.uint32)
    ticks, gaps, waits, ends, worked, stretches = np.zeros((6, nodes + 8), np.int64)
    job_ends, is_marked = np.zeros(len(shop.dues), np.int64), np.zeros(nodes + 64, np.bool_)
    links = (options, machines, before, after, order, ranks)
    return Timetable(
        *links, ticks, gaps, waits, ends, worked, stretches, job_ends, is_marked, stack
    )


@kernel
def load_plan(shop: RuledShop, table: Timetable, plan: Ints) -> None:
    """Take on a plan in any order. An operation that comes too soon draws its predecessors in."""
    size, placed = shop.size, 0
    clear(shop, table)
    for entry in plan[:size]:
        table.stack[0], depth = entry, 0 if table.is_marked[entry] else 1
        while depth:
            operation, depth = as_int64(table.stack[depth - 1]), depth - 1
            missing = _unplaced_predecessor(shop, table, operation)
            if missing >= 0:
                table.stack[depth + 1] = missing
                depth += 2
            else:
                append(shop, table, operation, as_int64(plan[size + operation]), placed)
                table.is_marked[operation] = True
                placed += 1
    for operation in range(size):
        table.is_marked[operation] = False
    end_jobs(shop, table)


@inlined
def _unplaced_predecessor(shop: RuledShop, table: Timetable, operation: int) -> int:
    for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
        if not table.is_marked[shop.earlier[at]]:
            return as_int64(shop.earlier[at])
    return -1


@helper
def clear(shop: RuledShop, table: Timetable) -> None:
    for machine in range(len(shop.machine_ready)):
        head, ready = shop.size + machine, shop.machine_ready[machine]
        table.before[head] = table.after[head] = head
        table.machines[head], table.ends[head] = machine, ready
        table.worked[head] = worked_at(shop.calendars, machine, ready, as_int64(0))[0]


@inlined
def append(shop: RuledShop, table: Timetable, operation: int, option: int, rank: int) -> None:
    """Make it the last on its machine, and time it."""
    table.order[rank], table.ranks[operation] = operation, rank
    previous = as_int64(table.before[shop.size + shop.option_machines[option]])
    attach(shop, table, operation, option, previous)
    table.stretches[operation] = table.stretches[previous]
    table.ends[operation], table.worked[operation] = timed(shop, table, operation)


@helper
def end_jobs(shop: RuledShop, table: Ends) -> None:
    for job in range(len(shop.dues)):
        table.job_ends[job] = job_end(shop, table, job)


@helper
def store_plan(shop: RuledShop, table: Timetable, plan: Ints) -> None:
    for index in range(shop.size):
        plan[index], plan[shop.size + index] = table.order[index], table.options[index]


@inlined
def attach(shop: RuledShop, table: Timetable, operation: int, option: int, previous: int) -> None:
    following = as_int64(table.after[previous])
    table.before[operation], table.after[operation] = previous, following
    table.after[previous] = table.before[following] = operation
    table.options[operation], table.machines[operation] = option, shop.option_machines[option]
    table.ticks[operation] = shop.option_ticks[option]
    table.waits[operation] = shop.option_waits[option]
    table.gaps[operation] = preparation(shop, previous, operation, option)
    if following < shop.size:
        table.gaps[following] = preparation(
            shop, operation, following, as_int64(table.options[following])
        )


@inlined
def detach(shop: RuledShop, table: Timetable, operation: int) -> None:
    previous, following = as_int64(table.before[operation]), as_int64(table.after[operation])
    table.after[previous], table.before[following] = following, previous
    if following < shop.size:
        table.gaps[following] = preparation(
            shop, previous, following, as_int64(table.options[following])
        )


@inlined
def ready_time(shop: RuledShop, table: Ends, operation: int) -> int:
    ready: int = shop.releases[operation]
    for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
        ready = max(ready, table.ends[shop.earlier[at]] + table.waits[shop.earlier[at]])
    return ready


@inlined
def timed(shop: RuledShop, table: Timetable, operation: int) -> tuple[int, int]:
    """The operation's earliest end, by the clock and in working time."""
    ready, previous = ready_time(shop, table, operation), table.before[operation]
    prepared = table.worked[previous] + table.gaps[operation]
    if not shop.has_breaks:
        end = max(ready, prepared) + table.ticks[operation]
        return end, end
    machine, earliest = as_int64(table.machines[operation]), max(ready, table.ends[previous])
    worked, stretch = worked_at(shop.calendars, machine, earliest, table.stretches[operation])
    table.stretches[operation] = stretch
    worked, ticks = max(worked, prepared), table.ticks[operation]
    if shop.is_unbroken[operation]:
        worked = unbroken_start(shop.calendars, machine, worked, ticks, stretch)
    worked += ticks
    return max(time_at(shop.calendars, machine, worked, stretch), earliest), worked


@inlined
def job_end(shop: RuledShop, table: Ends, job: int) -> int:
    end: int = shop.past_ends[job]
    for at in range(shop.last_starts[job], shop.last_starts[job + 1]):
        end = max(end, table.ends[shop.lasts[at]])
    return end


@inlined
def cost_and_makespan(shop: RuledShop, table: Ends) -> tuple[float, int]:
    """Both are in ticks, except that late jobs are counted."""
    cost, makespan = 0.0, 0
    for job in range(len(shop.dues)):
        lateness = table.job_ends[job] - shop.dues[job]
        makespan = max(makespan, table.job_ends[job])
        if lateness > 0:
            cost += shop.weights[job] * (1 if shop.objective == LATE_JOBS else lateness)
    return float(makespan) if shop.objective == MAKESPAN else cost, makespan
