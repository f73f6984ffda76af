"""A cost and a makespan that no schedule under the rules can beat."""

import numpy as np

from permbees.core.search import Search
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.bound import least_paths, lower_bound
from permbees.jobshop.engine.group_bound import group_bounds


def ruled_bounds(compiled: CompiledShop, search: Search) -> tuple[float, int]:
    """The cost, if no job ever waited for a machine; and the makespan, in ticks."""
    heads, ends = _earliest_times(compiled)
    tails = least_paths(compiled, compiled.least_ticks)[1]
    job_ends = compiled.past_ends.copy()
    if not len(compiled.numbers):
        return compiled.cost(job_ends), int(job_ends.max())
    np.maximum.at(job_ends, compiled.jobs, ends)
    paths = np.array(heads, np.int64), tails
    makespan = max(int(job_ends.max()), lower_bound(compiled, search, paths))
    if compiled.staffing and len(compiled.staffing.members):
        makespan = max([makespan, *group_bounds(compiled, *paths)])
    is_makespan = compiled.objective.is_makespan
    return compiled.tick.time(makespan) if is_makespan else compiled.cost(job_ends), makespan


def _earliest_times(compiled: CompiledShop) -> tuple[list[int], list[int]]:
    """Each operation's start and end, on whichever machine is soonest."""
    starts, ends, frees = ([FOR_EVER] * compiled.size for _ in range(3))
    columns = (compiled.option_machines, compiled.least_setups, compiled.ticks, compiled.lags)
    options, spans = np.column_stack(columns).tolist(), compiled.option_starts.tolist()
    releases, machine_ready = compiled.earliest_starts.tolist(), compiled.machine_ready.tolist()
    for operation in compiled.in_order.tolist():
        ready = max(
            [releases[operation], *(frees[each] for each in compiled.predecessors[operation])]
        )
        for machine, setup, ticks, wait in options[spans[operation] : spans[operation + 1]]:
            start, end = compiled.calendars[machine].place(
                ready, machine_ready[machine], setup, ticks, compiled.is_unbroken[operation]
            )
            starts[operation] = min(starts[operation], start)
            ends[operation] = min(ends[operation], end)
            frees[operation] = min(frees[operation], end + wait)
    return starts, ends
