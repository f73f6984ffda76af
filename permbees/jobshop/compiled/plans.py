"""From a plan to its tasks and back. This is plain Python, so that it checks the kernels."""

import heapq
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import Any

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.crew_plans import CrewTiming, with_crews
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task


def tasks_of(shop: Shop, compiled: CompiledShop, plan: Array) -> list[Task]:
    """Each operation starts as soon as it can. A chain's k-th entry means its k-th operation."""
    if compiled.staffing:
        return [*shop.started.values(), *CrewTiming(shop, compiled, plan).tasks()]
    order, options = with_chains_in_order(compiled, plan[: compiled.size]), plan[compiled.size :]
    time = _plain_times if compiled.is_plain else _times
    starts, ends = time(compiled, order.tolist(), options)
    names, as_time = shop.machines, compiled.tick.time
    machines = compiled.option_machines[options].tolist()
    tasks = [
        Task(*shop.name_of(number), names[machine], as_time(start), as_time(end))
        for number, machine, start, end in zip(
            compiled.numbers.tolist(), machines, starts, ends, strict=False
        )
    ]
    return [*shop.started.values(), *tasks]


def plan_of(compiled: CompiledShop, schedule: Schedule) -> Array:
    if not compiled.is_plain:
        turns = {each: turn for line in schedule.lines.values() for turn, each in enumerate(line)}
        tasks, modes = dict(enumerate(schedule)), dict(enumerate(schedule.modes))
        return plan_like(schedule.model, compiled, tasks, turns, modes)
    chosen = np.array(schedule.modes)[compiled.option_operations]
    # Rounded times may have swapped two operations of a job.
    order = with_chains_in_order(compiled, np.array(schedule.in_time_order()))
    return np.concatenate([order, np.flatnonzero(compiled.option_modes == chosen)]).astype(np.int32)


def plan_like(
    shop: Shop,
    compiled: CompiledShop,
    tasks: Mapping[int, Task],
    turns: Mapping[int, int] | None = None,
    modes: Mapping[int, int] | None = None,
    new_times: Mapping[int, float] = MappingProxyType({}),
) -> Array:
    """The order, machines and crews of these tasks, as far as they go.

    Of a checked schedule the `modes` are known, and its `turns` break ties in time. An operation
    with no task goes to its time among the `new_times`, or else to the end.
    """
    options, names = compiled.option_starts[:-1].copy(), shop.machines
    keys: list[tuple[float, float, int]] = []
    lines: dict[int, list[int]] = {}
    machines, ticks = compiled.option_machines.tolist(), compiled.ticks.tolist()
    for operation, number in enumerate(compiled.numbers.tolist()):
        own = compiled.options_of(operation)
        task = tasks.get(number)
        time = new_times.get(number, math.inf)
        kept = [at for at in own if task and names[machines[at]] == task.machine]
        options[operation] = min(kept or own, key=ticks.__getitem__)
        keys.append((task.start, task.end, (turns or {}).get(number, 0)) if task else (time, 0, 0))
        if kept:
            lines.setdefault(machines[kept[0]], []).append(operation)
    plan = np.array([*(_merged(compiled, keys, lines.values()) or [0]), *options], np.int32)
    return with_crews(shop, compiled, plan, tasks, modes or {}) if compiled.staffing else plan


def _merged(compiled: CompiledShop, keys: Sequence[Any], lines: Iterable[list[int]]) -> list[int]:
    """By key, as far as the precedences allow. Each line keeps its order, unless that cannot be."""
    following = {a: b for line in lines for a, b in pairwise(sorted(line, key=keys.__getitem__))}
    missing, queued = [len(each) for each in compiled.predecessors], set(following.values())
    successors: list[list[int]] = [[] for _ in keys]
    for earlier, later in compiled.arcs.T.tolist():
        successors[earlier].append(later)
    # Those that wait only for their line sort after all others, and so go only in a deadlock.
    heap = [(at in queued, key, at) for at, key in enumerate(keys) if not missing[at]]
    heapq.heapify(heap)
    order: dict[int, None] = {}
    while heap:
        if (operation := heapq.heappop(heap)[2]) in order:
            continue
        order[operation], freed = None, list(successors[operation])
        for later in freed:
            missing[later] -= 1
        if operation not in queued:
            behind = following.get(operation)
            while behind in order:
                behind = following.get(behind)
            if behind is not None:
                queued.discard(behind)
                freed.append(behind)
        for later in (each for each in freed if not missing[each]):
            heapq.heappush(heap, (later in queued, keys[later], later))
    return list(order)


def plan_by_start(compiled: CompiledShop, plan: Array) -> tuple[Array, float]:
    """The same plan of a shop without needs, in the order of time, and its cost."""
    order, options = with_chains_in_order(compiled, plan[: compiled.size]), plan[compiled.size :]
    starts, ends = map(np.array, _times(compiled, order.tolist(), options))
    job_ends = compiled.past_ends.copy()
    np.maximum.at(job_ends, compiled.jobs, ends)
    order = order[starts[order].argsort(kind="stable")]
    return np.concatenate([order, options]).astype(np.int32), compiled.cost(job_ends)


def with_chains_in_order(compiled: CompiledShop, order: Array) -> Array:
    mended = np.empty_like(order)
    mended[compiled.chain_of[order].argsort(kind="stable")] = np.arange(len(order))
    return mended


def _plain_times(own: CompiledShop, order: list[int], options: Array) -> tuple[list[int], ...]:
    machines, ticks = own.option_machines[options].tolist(), own.ticks[options].tolist()
    jobs, starts, ends = own.jobs.tolist(), [0] * own.size, [0] * own.size
    job_ready, free = [0] * len(own.dues), [0] * own.machine_count
    for operation in order:
        job, machine = jobs[operation], machines[operation]
        starts[operation] = max(job_ready[job], free[machine])
        job_ready[job] = free[machine] = ends[operation] = starts[operation] + ticks[operation]
    return starts, ends


def _times(own: CompiledShop, order: list[int], options: Array) -> tuple[list[int], ...]:
    by_option = (own.option_machines, own.ticks, own.setups, own.lags)
    machines, ticks, setups, lags = (each[options].tolist() for each in by_option)
    earliest, families = own.earliest_starts.tolist(), own.families.tolist()
    free, last_families = own.machine_ready.tolist(), own.machine_families.tolist()
    starts, ends, used = [0] * own.size, [0] * own.size, set()
    for operation in order:
        machine, family = machines[operation], families[operation]
        done = 0 if machine in used else int(own.setups_done[options[operation]])
        used.add(machine)
        arrivals = (ends[each] + lags[each] for each in own.predecessors[operation])
        starts[operation], ends[operation] = own.calendars[machine].place(
            max([earliest[operation], *arrivals]),
            free[machine],
            setups[operation] + own.changeover(machine, last_families[machine], family) - done,
            ticks[operation],
            own.is_unbroken[operation],
        )
        free[machine], last_families[machine] = ends[operation], family
    return starts, ends
