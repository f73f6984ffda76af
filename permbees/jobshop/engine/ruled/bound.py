"""A cost and a makespan that no schedule under the rules can beat."""

import numpy as np

from permbees.core.search import Search
from permbees.jobshop.engine.bound import lower_bound
from permbees.jobshop.model.calendars import FOR_EVER
from permbees.jobshop.model.ruled_arrays import RuledArrays


def ruled_bounds(arrays: RuledArrays, search: Search) -> tuple[float, int]:
    """The cost, if no job ever waited for a machine; and the makespan, in ticks."""
    firsts = arrays.option_starts[:-1]
    heads, ends = _earliest_times(arrays)
    least, waits = (
        np.minimum.reduceat(each, firsts).tolist() for each in (arrays.ticks, arrays.waits)
    )
    tails = [0] * arrays.size
    for later in reversed(arrays.in_order):
        for earlier in arrays.before[later]:
            tails[earlier] = max(tails[earlier], waits[earlier] + least[later] + tails[later])
    job_ends = arrays.job_floors.copy()
    if not arrays.numbers:
        return arrays.cost(job_ends), int(job_ends.max())
    np.maximum.at(job_ends, arrays.true_jobs, ends)
    paths = np.array(heads, np.int64), np.array(tails, np.int64)
    makespan = max(int(job_ends.max()), lower_bound(arrays, search, paths))
    is_makespan = arrays.objective == "makespan"
    return arrays.time(makespan) if is_makespan else arrays.cost(job_ends), makespan


def _earliest_times(arrays: RuledArrays) -> tuple[list[int], list[int]]:
    """Each operation's start and end, on whichever machine is soonest."""
    starts, ends, frees = ([FOR_EVER] * arrays.size for _ in range(3))
    columns = (arrays.option_machines, arrays.setups, arrays.ticks, arrays.waits)
    options, spans = np.column_stack(columns).tolist(), arrays.option_starts.tolist()
    releases, machine_ready = arrays.releases.tolist(), arrays.machine_ready.tolist()
    for operation in arrays.in_order:
        ready = max([releases[operation], *(frees[each] for each in arrays.before[operation])])
        for machine, setup, ticks, wait in options[spans[operation] : spans[operation + 1]]:
            start, end = arrays.calendars[machine].place(
                ready, machine_ready[machine], setup, ticks
            )
            starts[operation] = min(starts[operation], start)
            ends[operation] = min(ends[operation], end)
            frees[operation] = min(frees[operation], end + wait)
    return starts, ends
