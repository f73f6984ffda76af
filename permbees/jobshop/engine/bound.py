"""A makespan that no schedule can beat."""

import heapq
import math

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.search import Search
from permbees.jobshop.model.arrays import ShopArrays

MOST_ROUNDS = 300
MOST_OPTIONS_READ = 2_000_000


def lower_bound(
    arrays: ShopArrays, search: Search, paths: tuple[Longs, Longs] | None = None
) -> int:
    """In ticks: the best of the longest job, each machine on its own, and all machines together.

    `paths` are the least times before and after each operation, where rules add to its job's.
    """
    firsts = arrays.option_starts[:-1]
    least = arrays.least_ticks
    totals = np.concatenate([[0], least.cumsum()])
    heads = totals[:-1] - totals[arrays.job_starts[arrays.job_of]]
    tails = totals[arrays.job_starts[arrays.job_of + 1]] - totals[1:]
    heads, tails = paths or (heads, tails)
    bound = int((heads + least + tails).max())

    has_no_choice = np.diff(arrays.option_starts) == 1
    own_work: dict[int, list[tuple[int, int, int]]] = {}
    columns = (arrays.option_machines[firsts], heads, least, tails)
    for machine, head, ticks, tail in np.column_stack(columns)[has_no_choice].tolist():
        own_work.setdefault(machine, []).append((head, ticks, tail))
    bound = max([bound, *map(_one_machine_bound, own_work.values())])
    return max(bound, _workload_bound(arrays, _idle_times(arrays, heads, tails, bound), search))


def _one_machine_bound(work: list[tuple[int, int, int]]) -> int:
    """Jackson's schedule, in which the longest tail may always interrupt."""
    waiting: list[tuple[int, int]] = []
    clock = bound = 0
    for head, ticks, tail in [*sorted(work), (2**62, 0, 0)]:
        while waiting and clock < head:
            minus_tail, left = heapq.heappop(waiting)
            done = min(left, head - clock)
            clock += done
            if done < left:
                heapq.heappush(waiting, (minus_tail, left - done))
            else:
                bound = max(bound, clock - minus_tail)
        clock = max(clock, head)
        heapq.heappush(waiting, (-tail, ticks))
    return bound


def _idle_times(arrays: ShopArrays, heads: Longs, tails: Longs, bound: int) -> Longs:
    """For each machine, the time that it must wait at the start and the end, if used or not."""
    counts, idle = np.diff(arrays.option_starts), np.zeros(arrays.machine_count, np.int64)
    for waits in (heads, tails):
        least = np.full(len(idle), bound)
        np.minimum.at(least, arrays.option_machines, waits.repeat(counts))
        idle += least
    return np.minimum(idle, bound)


def _workload_bound(arrays: ShopArrays, idle: Longs, search: Search) -> int:
    """Any weighted mean of the machines' loads is a bound, with each operation at its lightest.

    The weights climb toward the linear programme's by multiplicative updates.
    """
    machines, ticks, firsts = arrays.option_machines, arrays.ticks, arrays.option_starts[:-1]
    counts, weights, best = np.diff(arrays.option_starts), np.ones(len(idle)), 0.0
    for turn in range(max(1, min(MOST_ROUNDS, MOST_OPTIONS_READ // len(ticks)))):
        weights /= weights.sum()
        weighted: Floats = weights[machines] * ticks
        lightest = np.minimum.reduceat(weighted, firsts)
        best = max(best, lightest.sum() + weights @ idle)
        if search.must_halt or not best:
            break
        is_lightest = weighted == lightest.repeat(counts)
        shares = is_lightest / np.add.reduceat(is_lightest, firsts).repeat(counts)
        loads = idle + np.bincount(machines, shares * ticks, len(idle))
        weights *= np.exp(0.5 * 0.98**turn * np.minimum(loads / best - 1, 1))
    return math.ceil(best * (1 - 1e-12))
