"""The disjunctive graph of a schedule, kept up to date as operations move.

An operation's *end* is the longest path up to and including it, and its *tail* the longest from
it on, itself included. Both are recomputed along a topological order, only as far as a move can
reach. The order is mended after a move rather than rebuilt.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Indices, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.jobshop.engine.tabu.shop import TabuShop
from permbees.jobshop.engine.tabu.timing import (
    RuleTimes,
    earliest_end,
    next_mark,
    note_place,
    tail_of,
)


class Graph(NamedTuple):
    options: Indices  # each operation's choice
    ticks: Longs
    lines: Indices  # each machine's operations in order, from `TabuShop.line_starts`
    line_ends: Longs
    loads: Longs  # each machine's total of ticks
    slots: Longs  # each operation's place in `lines`
    before: Indices  # on the same machine
    after: Indices
    order: Indices
    ranks: Longs  # each operation's place in `order`
    ends: Longs
    tails: Longs
    is_carried: Flags  # working space, as is the next
    carried: Indices


def new_graph(shop: TabuShop) -> Graph:
    size, machines = len(shop.job_of), len(shop.line_starts) - 1
    options, before, after, order, carried = np.zeros((5, size + 1), np.uint32)
    ticks, slots, ranks, ends, tails = np.zeros((5, size + 1), np.int64)
    lines, is_carried = np.zeros(shop.line_starts[-1], np.uint32), np.zeros(size + 1, np.bool_)
    line_ends, loads = np.zeros((2, machines + 8), np.int64)  # padded apart from other threads'
    return Graph(
        options,
        ticks,
        lines,
        line_ends,
        loads,
        slots,
        before,
        after,
        order,
        ranks,
        ends,
        tails,
        is_carried,
        carried,
    )


@kernel
def load_plan(shop: TabuShop, graph: Graph, timing: RuleTimes | None, plan: Ints) -> int:
    """Take on a plan whose order respects the jobs. Returns its makespan."""
    size = len(shop.job_of)
    for machine in range(len(shop.line_starts) - 1):
        graph.line_ends[machine], graph.loads[machine] = shop.line_starts[machine], 0
    for rank in range(size):
        operation = as_int64(plan[rank])
        graph.order[rank], graph.ranks[operation] = operation, rank
        option = as_int64(plan[size + operation])
        _attach(shop, graph, operation, option, graph.line_ends[shop.option_machines[option]])
    if timing is not None:
        for operation in range(size):
            _set_gap(graph, timing, operation)
        for operation in range(size):
            _mark(graph, timing, operation)
    makespan = _set_ends(shop, graph, timing, as_int64(0))
    if timing is not None:
        timing.horizon[0] = makespan
    set_tails(shop, graph, timing, size - 1)
    return makespan


@helper
def store_plan(graph: Graph, plan: Ints) -> None:
    size = len(plan) // 2
    for index in range(size):
        plan[index], plan[size + index] = graph.order[index], graph.options[index]


@inlined
def move(
    shop: TabuShop, graph: Graph, timing: RuleTimes | None, operation: int, option: int, slot: int
) -> int:
    """Put the operation at this slot of the option's machine. Returns the new makespan.

    The slot is where it ends up. The move must not close a cycle.
    """
    none, first = len(shop.job_of), graph.ranks[operation]
    old_before, old_after = as_int64(graph.before[operation]), as_int64(graph.after[operation])
    _detach(shop, graph, operation)
    _attach(shop, graph, operation, option, slot)
    before, after, last = graph.before[operation], graph.after[operation], first
    if before != none and graph.ranks[before] > first:
        last = graph.ranks[before]
        _carry(graph, shop.job_before, graph.before, first, last, as_int64(1))
    elif after != none and graph.ranks[after] < last:
        first = graph.ranks[after]
        _carry(graph, shop.job_after, graph.after, last, first, as_int64(-1))
    if timing is not None:
        for each in (operation, old_after, as_int64(after)):
            if each != none:
                _set_gap(graph, timing, each)
        for each in (old_before, old_after, as_int64(before), as_int64(after)):
            if each != none:
                _mark(graph, timing, each)
        for rank in range(first, last + 1):
            _mark(graph, timing, as_int64(graph.order[rank]))
    makespan = _set_ends(shop, graph, timing, first)
    set_tails(shop, graph, timing, last)
    return makespan


@helper
def plain_move(shop: TabuShop, graph: Graph, operation: int, option: int, slot: int) -> int:
    """This spares a caller with many moves a copy of `move` for each of them."""
    return move(shop, graph, None, operation, option, slot)


@inlined
def _set_gap(graph: Graph, timing: RuleTimes, operation: int) -> None:
    note_place(
        timing, as_int64(graph.before[operation]), operation, as_int64(graph.options[operation])
    )


@inlined
def _mark(graph: Graph, timing: RuleTimes, operation: int) -> None:
    """The gap before the next on its machine is a part of an operation's tail."""
    is_touched = timing.is_touched[operation] | timing.is_touched[graph.after[operation]]
    timing.marks[graph.ranks[operation]] = is_touched


@helper
def _detach(shop: TabuShop, graph: Graph, operation: int) -> None:
    machine = shop.option_machines[graph.options[operation]]
    before, after = graph.before[operation], graph.after[operation]
    graph.after[before], graph.before[after] = after, before
    graph.line_ends[machine] -= 1
    graph.loads[machine] -= graph.ticks[operation]
    for slot in range(graph.slots[operation], graph.line_ends[machine]):
        graph.lines[slot] = graph.lines[slot + 1]
        graph.slots[graph.lines[slot]] = slot


@helper
def _attach(shop: TabuShop, graph: Graph, operation: int, option: int, slot: int) -> None:
    none, machine = len(shop.job_of), shop.option_machines[option]
    before = graph.lines[slot - 1] if slot > shop.line_starts[machine] else none
    after = graph.lines[slot] if slot < graph.line_ends[machine] else none
    for later in range(graph.line_ends[machine], slot, -1):
        graph.lines[later] = graph.lines[later - 1]
        graph.slots[graph.lines[later]] = later
    graph.lines[slot], graph.slots[operation] = operation, slot
    graph.before[operation], graph.after[operation] = before, after
    graph.after[before] = graph.before[after] = operation
    graph.options[operation], graph.ticks[operation] = option, shop.option_ticks[option]
    graph.line_ends[machine] += 1
    graph.loads[machine] += graph.ticks[operation]


@helper
def _carry(
    graph: Graph, by_job: Indices, by_machine: Indices, start: int, to: int, step: int
) -> None:
    """Take the operation at rank `start` past rank `to`, with all that are chained to it."""
    count, free = 0, start
    for rank in range(start, to + step, step):
        operation = graph.order[rank]
        is_chained = graph.is_carried[by_job[operation]] or graph.is_carried[by_machine[operation]]
        if is_chained or rank == start:
            graph.is_carried[operation], graph.carried[count] = True, operation
            count += 1
        else:
            graph.order[free], graph.ranks[operation] = operation, free
            free += step
    for operation in graph.carried[:count]:
        graph.order[free], graph.ranks[operation] = operation, free
        graph.is_carried[operation] = False
        free += step


@inlined
def ready_time(shop: TabuShop, graph: Graph, timing: RuleTimes | None, operation: int) -> int:
    """When its job lets the operation start."""
    previous = shop.job_before[operation]
    if timing is None:
        return as_int64(graph.ends[previous])
    return as_int64(
        max(graph.ends[previous] + timing.lags[previous], timing.earliest_starts[operation])
    )


@inlined
def job_tail(shop: TabuShop, graph: Graph, timing: RuleTimes | None, operation: int) -> int:
    """The longest path from the operation's end by way of its job."""
    if timing is None:
        return as_int64(graph.tails[shop.job_after[operation]])
    return as_int64(graph.tails[shop.job_after[operation]] + timing.lags[operation])


@inlined
def _set_ends(shop: TabuShop, graph: Graph, timing: RuleTimes | None, first: int) -> int:
    """Set the ends from this rank on, and return the makespan."""
    size, ends, ticks = len(shop.job_of), graph.ends, graph.ticks
    if timing is None:
        _set_plain_ends(shop, graph, timing, first)
    elif timing.is_dense:
        for rank in range(first, size):
            operation = graph.order[np.uint32(rank)]
            prepared = ends[graph.before[operation]] + timing.gaps[operation]
            start = max(ready_time(shop, graph, timing, operation), prepared)
            ends[operation] = start + ticks[operation]
    else:
        rank = _set_plain_ends(shop, graph, timing, first)
        while rank < size:
            operation = graph.order[rank]
            ready, free = ready_time(shop, graph, timing, operation), ends[graph.before[operation]]
            option, gap = graph.options[operation], timing.gaps[operation]
            ends[operation] = earliest_end(
                timing, operation, option, ticks[operation], ready, free, gap
            )
            rank = _set_plain_ends(shop, graph, timing, rank + 1)
    makespan = 0
    for next_job in shop.job_starts[1:]:
        makespan = max(makespan, ends[next_job - 1])
    return makespan


@inlined
def set_tails(shop: TabuShop, graph: Graph, timing: RuleTimes | None, last: int) -> None:
    """Set the tails from this rank back."""
    tails, ticks = graph.tails, graph.ticks
    if timing is None:
        _set_plain_tails(shop, graph, timing, last)
    elif timing.is_dense:
        for rank in range(last, -1, -1):
            operation = graph.order[np.uint32(rank)]
            after = graph.after[operation]
            rest = max(job_tail(shop, graph, timing, operation), tails[after] + timing.gaps[after])
            tails[operation] = rest + ticks[operation]
    else:
        rank = _set_plain_tails(shop, graph, timing, last)
        while rank >= 0:
            operation = graph.order[rank]
            by_job, after = job_tail(shop, graph, timing, operation), graph.after[operation]
            option, gap = graph.options[operation], timing.gaps[after]
            tails[operation] = tail_of(timing, option, ticks[operation], by_job, tails[after], gap)
            rank = _set_plain_tails(shop, graph, timing, rank - 1)


@inlined
def _set_plain_ends(shop: TabuShop, graph: Graph, timing: RuleTimes | None, first: int) -> int:
    """Stops at the first marked rank, and returns it."""
    order, ends, end = graph.order, graph.ends, len(shop.job_of)
    if timing is not None:
        end = next_mark(timing, first, end, as_int64(1))
    for rank in range(first, end):
        operation = order[np.uint32(rank)]
        start = max(ends[shop.job_before[operation]], ends[graph.before[operation]])
        ends[operation] = start + graph.ticks[operation]
    return end


@inlined
def _set_plain_tails(shop: TabuShop, graph: Graph, timing: RuleTimes | None, last: int) -> int:
    order, tails, end = graph.order, graph.tails, as_int64(-1)
    if timing is not None:
        end = next_mark(timing, last, end, as_int64(-1))
    for rank in range(last, end, -1):
        operation = order[np.uint32(rank)]
        rest = max(tails[shop.job_after[operation]], tails[graph.after[operation]])
        tails[operation] = rest + graph.ticks[operation]
    return end


@inlined
def may_reach(graph: Graph, source: int, target: int) -> bool:
    """False only if no path leads from one operation to the other. Each reaches itself."""
    none = len(graph.ends) - 1
    is_later = graph.ends[target] - graph.ticks[target] >= graph.ends[source]
    is_nearer = graph.tails[source] - graph.ticks[source] >= graph.tails[target]
    is_possible = is_later & is_nearer & (graph.ranks[source] < graph.ranks[target])
    return bool((source != none) & (target != none) & (is_possible | (source == target)))
