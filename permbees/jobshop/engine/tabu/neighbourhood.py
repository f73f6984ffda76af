"""The moves of critical operations, and estimates of the longest path through them afterwards.

Between machines they are Mastrolilli and Gambardella's (2000). Within a machine they are N7
(Zhang et al. 2007), estimated as Balas and Vazacopoulos (1998) do.
"""

from typing import NamedTuple

from permbees.core.arrays import Indices
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below
from permbees.jobshop.engine.tabu.graph import Graph, job_tail, may_reach, ready_time
from permbees.jobshop.engine.tabu.shop import TabuShop
from permbees.jobshop.engine.tabu.timing import LAG, RuleTimes, earliest_end, gap_before

NEVER = 2**60


class CriticalRun(NamedTuple):
    """Operations that are done one after another on a machine."""

    last: int
    end: int
    longest: int  # of the paths that leave the run by way of a job


@helper
def critical_path(
    shop: TabuShop, graph: Graph, makespan: int, path: Indices, state: RandomState
) -> int:
    """Fill `path` with a random longest path, and return its number of operations."""
    none, operation, seen = len(shop.job_of), 0, 0
    for first in shop.job_starts[:-1]:
        if graph.tails[first] == makespan:
            seen += 1
            operation = as_int64(first) if seen == 1 or below(state, seen) == 0 else operation
    count = 0
    while operation != none:
        path[count] = operation
        count += 1
        by_job, by_machine = as_int64(shop.job_after[operation]), as_int64(graph.after[operation])
        lead = graph.tails[by_job] - graph.tails[by_machine]
        operation = by_job if lead > 0 or (lead == 0 and below(state, 2)) else by_machine
    return count


@inlined
def timed_critical_path(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes,
    makespan: int,
    path: Indices,
    state: RandomState,
) -> int:
    """The same under rules, where it is traced back from the end, since it may start anywhere."""
    none, operation, seen = len(shop.job_of), 0, 0
    for next_job in shop.job_starts[1:]:
        if graph.ends[next_job - 1] == makespan:
            seen += 1
            operation = (
                as_int64(next_job) - 1 if seen == 1 or below(state, seen) == 0 else operation
            )
    count = 0
    while operation != none:
        path[count] = operation
        count += 1
        by_job, by_machine = as_int64(shop.job_before[operation]), as_int64(graph.before[operation])
        ready = graph.ends[by_job] + timing.lags[by_job]
        prepared = graph.ends[by_machine] + timing.gaps[operation]
        earliest = timing.earliest_starts[operation]
        if (
            timing.has_breaks and timing.is_touched[operation]
        ):  # only the ends tell what holds it up
            option = as_int64(graph.options[operation])
            ticks = graph.ticks[operation]
            zero = as_int64(0)
            free, gap = graph.ends[by_machine], timing.gaps[operation]
            prepared = earliest_end(timing, operation, option, ticks, zero, free, gap)
            ready = earliest_end(timing, operation, option, ticks, ready, zero, zero)
            earliest = earliest_end(timing, operation, option, ticks, earliest, zero, zero)
        if earliest > max(ready, prepared):
            break
        is_tie = ready == prepared
        operation = by_job if ready > prepared or (is_tie and below(state, 2)) else by_machine
    for index in range(count // 2):
        path[index], path[count - 1 - index] = path[count - 1 - index], path[index]
    return count


@inlined
def best_insertion(
    shop: TabuShop, graph: Graph, timing: RuleTimes | None, operation: int, option: int
) -> tuple[int, int]:
    """The estimate and the slot of the operation's best place on another machine."""
    none, machine, ticks = len(shop.job_of), shop.option_machines[option], shop.option_ticks[option]
    previous, following = as_int64(shop.job_before[operation]), as_int64(shop.job_after[operation])
    ready, rest = ready_time(shop, graph, timing, operation), graph.tails[following]
    if timing is not None:
        rest += timing.options[option, LAG]
    start, end = as_int64(shop.line_starts[machine]), graph.line_ends[machine]
    slot = start  # what ends before the operation is ready may as well stay before it
    for index in range(start, end):
        slot += graph.ends[graph.lines[index]] <= ready
    before = as_int64(graph.lines[slot - 1]) if slot > start else none
    least, best = NEVER, slot
    while not may_reach(graph, following, before):
        after = as_int64(graph.lines[slot]) if slot < end else none
        if timing is None:
            own_end = max(ready, graph.ends[before]) + ticks
        else:
            gap = gap_before(timing, before, operation, option)
            own_end = earliest_end(timing, operation, option, ticks, ready, graph.ends[before], gap)
        beyond = _machine_tail(graph, timing, operation, after)
        if own_end + max(rest, beyond) < least and not may_reach(graph, after, previous):
            least, best = own_end + max(rest, beyond), slot
        if beyond <= rest:  # later slots only delay it
            break
        before, slot = after, slot + 1
    return least, best


@inlined
def shift_estimate(
    shop: TabuShop, graph: Graph, timing: RuleTimes | None, operation: int, slot: int
) -> int:
    """Estimate a move to another slot of its machine. It is NEVER if that may close a cycle."""
    own, far = graph.slots[operation], as_int64(graph.lines[slot])
    if slot > own:
        if may_reach(graph, as_int64(shop.job_after[operation]), far):
            return NEVER
        last, following = as_int64(graph.before[operation]), as_int64(graph.after[far])
        run = CriticalRun(last, graph.ends[last], as_int64(0))
        for index in range(own + 1, slot + 1):
            run = _extended(shop, graph, timing, run, as_int64(graph.lines[index]))
        run = _extended(shop, graph, timing, run, operation)
    else:
        if may_reach(graph, far, as_int64(shop.job_before[operation])):
            return NEVER
        last, following = as_int64(graph.before[far]), as_int64(graph.after[operation])
        run = _extended(
            shop, graph, timing, CriticalRun(last, graph.ends[last], as_int64(0)), operation
        )
        for index in range(slot, own):
            run = _extended(shop, graph, timing, run, as_int64(graph.lines[index]))
    return max(run.longest, run.end + _machine_tail(graph, timing, run.last, following))


@inlined
def _extended(
    shop: TabuShop, graph: Graph, timing: RuleTimes | None, run: CriticalRun, operation: int
) -> CriticalRun:
    ticks = graph.ticks[operation]
    if timing is not None and (timing.is_touched[operation] | timing.may_have_gap[operation]):
        option = as_int64(graph.options[operation])
        ready = ready_time(shop, graph, timing, operation)
        gap = gap_before(timing, run.last, operation, option)
        end = earliest_end(timing, operation, option, ticks, ready, run.end, gap)
        return CriticalRun(
            operation, end, max(run.longest, end + job_tail(shop, graph, timing, operation))
        )
    end = max(run.end, graph.ends[shop.job_before[operation]]) + ticks
    return CriticalRun(
        operation, end, max(run.longest, end + graph.tails[shop.job_after[operation]])
    )


@inlined
def _machine_tail(graph: Graph, timing: RuleTimes | None, operation: int, following: int) -> int:
    """The longest path from an operation's end, by way of what would follow it on the machine."""
    tail: int = graph.tails[following]
    if timing is not None and timing.may_have_gap[following]:
        tail += gap_before(timing, operation, following, as_int64(graph.options[following]))
    return tail
