"""The moves of critical operations, and estimates of the longest path through them afterwards.

Between machines they are Mastrolilli and Gambardella's (2000). Within a machine they are N7
(Zhang et al. 2007), estimated as Balas and Vazacopoulos (1998) do.
"""

from permbees.core.compiling.jit import helper, inlined, wide
from permbees.core.compiling.random import RandomState, below
from permbees.jobshop.engine.graph import Graph, may_reach
from permbees.jobshop.engine.shop import Indices, Shop

NEVER = 2**60


@helper
def critical_path(
    shop: Shop, graph: Graph, makespan: int, path: Indices, state: RandomState
) -> int:
    """Fill `path` with a random longest path, and return its number of operations."""
    none, operation, seen = len(shop.job_of), 0, 0
    for first in shop.job_starts[:-1]:
        if graph.tails[first] == makespan:
            seen += 1
            operation = wide(first) if seen == 1 or below(state, seen) == 0 else operation
    count = 0
    while operation != none:
        path[count] = operation
        count += 1
        by_job, by_machine = wide(shop.job_after[operation]), wide(graph.after[operation])
        lead = graph.tails[by_job] - graph.tails[by_machine]
        operation = by_job if lead > 0 or (lead == 0 and below(state, 2)) else by_machine
    return count


@inlined
def best_insertion(shop: Shop, graph: Graph, operation: int, option: int) -> tuple[int, int]:
    """The estimate and the slot of the operation's best place on another machine."""
    none, machine = len(shop.job_of), shop.option_machines[option]
    previous, following = wide(shop.job_before[operation]), wide(shop.job_after[operation])
    ready, rest = graph.ends[previous], graph.tails[following]
    start, end = wide(shop.line_starts[machine]), graph.line_ends[machine]
    slot = start  # what ends before the operation is ready may as well stay before it
    for index in range(start, end):
        slot += graph.ends[graph.lines[index]] <= ready
    before = wide(graph.lines[slot - 1]) if slot > start else none
    least, best = NEVER, slot
    while not may_reach(graph, following, before):
        after = wide(graph.lines[slot]) if slot < end else none
        estimate = max(ready, graph.ends[before]) + max(rest, graph.tails[after])
        if estimate < least and not may_reach(graph, after, previous):
            least, best = estimate, slot
        if graph.tails[after] <= rest:  # later slots only delay it
            break
        before, slot = after, slot + 1
    return least + shop.option_ticks[option], best


@inlined
def shift_estimate(shop: Shop, graph: Graph, operation: int, slot: int) -> int:
    """For moving the operation to another slot of its machine; NEVER if that may close a cycle."""
    own, far = graph.slots[operation], wide(graph.lines[slot])
    if slot > own:
        if may_reach(graph, wide(shop.job_after[operation]), far):
            return NEVER
        clock, beyond = graph.ends[graph.before[operation]], graph.tails[graph.after[far]]
        longest = 0
        for index in range(own + 1, slot + 1):
            clock, longest = _run(shop, graph, wide(graph.lines[index]), clock, longest)
        clock, longest = _run(shop, graph, operation, clock, longest)
    else:
        if may_reach(graph, far, wide(shop.job_before[operation])):
            return NEVER
        clock, beyond = graph.ends[graph.before[far]], graph.tails[graph.after[operation]]
        clock, longest = _run(shop, graph, operation, clock, wide(0))
        for index in range(slot, own):
            clock, longest = _run(shop, graph, wide(graph.lines[index]), clock, longest)
    return max(longest, clock + beyond)


@inlined
def _run(shop: Shop, graph: Graph, operation: int, clock: int, longest: int) -> tuple[int, int]:
    """Do an operation next on a machine. Returns its end, and the longest path out so far."""
    clock = max(clock, graph.ends[shop.job_before[operation]]) + graph.ticks[operation]
    return clock, max(longest, clock + graph.tails[shop.job_after[operation]])
