"""A cost and a makespan that no schedule under the rules can beat."""

import numpy as np

from permbees.core.search import Search
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.bound import least_paths, lower_bound


def ruled_bounds(arrays: CompiledShop, search: Search) -> tuple[float, int]:
    """The cost, if no job ever waited for a machine; and the makespan, in ticks."""
    heads, ends = _earliest_times(arrays)
    tails = least_paths(arrays, arrays.least_ticks)[1]
    job_ends = arrays.past_ends.copy()
    if not len(arrays.numbers):
        return arrays.cost(job_ends), int(job_ends.max())
    np.maximum.at(job_ends, arrays.jobs, ends)
    paths = np.array(heads, np.int64), tails
    makespan = max(int(job_ends.max()), lower_bound(arrays, search, paths))
    is_makespan = arrays.objective.is_makespan
    return arrays.tick.time(makespan) if is_makespan else arrays.cost(job_ends), makespan


def _earliest_times(arrays: CompiledShop) -> tuple[list[int], list[int]]:
    """Each operation's start and end, on whichever machine is soonest."""
    starts, ends, frees = ([FOR_EVER] * arrays.size for _ in range(3))
    columns = (arrays.option_machines, arrays.setups, arrays.ticks, arrays.lags)
    options, spans = np.column_stack(columns).tolist(), arrays.option_starts.tolist()
    releases, machine_ready = arrays.earliest_starts.tolist(), arrays.machine_ready.tolist()
    for operation in arrays.in_order.tolist():
        ready = max(
            [releases[operation], *(frees[each] for each in arrays.predecessors[operation])]
        )
        for machine, setup, ticks, wait in options[spans[operation] : spans[operation + 1]]:
            start, end = arrays.calendars[machine].place(
                ready, machine_ready[machine], setup, ticks, arrays.is_unbroken[operation]
            )
            starts[operation] = min(starts[operation], start)
            ends[operation] = min(ends[operation], end)
            frees[operation] = min(frees[operation], end + wait)
    return starts, ends
