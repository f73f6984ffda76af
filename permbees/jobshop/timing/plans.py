"""From a plan to its tasks and back.

A plan is an order of the operations and then their options. With people and tools, there follow
each operation's way, each one's crew by slot, and the *steps*. Those are the order again, with a
further step for each setup that may need somebody, since a setter may run far ahead of the work.
That step's number is the operation's plus the shop's size. What is -1, or left out, is for the
timing to choose.
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.compiled.staffing import way_and_crew
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task


def tasks_of(shop: Shop, compiled: CompiledShop, plan: Array) -> list[Task]:
    """Each operation starts as soon as it can. A chain's k-th entry means its k-th operation."""
    if compiled.staffing:
        from permbees.jobshop.timing.crew_tasks import staffed_tasks  # it loads Numba

        return staffed_tasks(shop, compiled, plan)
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
    """Order by key as far as the precedences allow. Each line keeps its order, if that can be."""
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


class PlanParts(NamedTuple):
    order: Array
    options: Array
    ways: Array
    crews: Array
    steps: Array

    def joined(self) -> Array:
        return np.concatenate([part.ravel() for part in self]).astype(np.int32)


def plan_parts(compiled: CompiledShop, plan: Array) -> PlanParts:
    assert compiled.staffing
    size, width = compiled.size, compiled.staffing.width
    if len(plan) == 2 * size:
        steps = np.column_stack([plan[:size] + size, plan[:size]])
        is_step = np.column_stack([compiled.staffing.has_setup_step[plan[:size]], np.ones(size)])
        plan = np.concatenate([plan, np.full(size * (1 + width), -1), steps[is_step > 0]])
    order, options, ways, crews, steps = np.split(plan, np.cumsum([size] * 3 + [size * width]))
    return PlanParts(order, options, ways, crews.reshape(size, width), steps)


def with_crews(
    shop: Shop,
    compiled: CompiledShop,
    plan: Array,
    tasks: Mapping[int, Task],
    modes: Mapping[int, int],
) -> Array:
    """The plan with these tasks' crews, and with their setups as far ahead as they have them."""
    staffing, parts = compiled.staffing, plan_parts(compiled, plan)
    assert staffing
    latest = (-math.inf, -math.inf)
    spans, places = [], {}  # each operation's span; and for each step, the place that it sorts by
    for rank, operation in enumerate(parts.order.tolist()):
        number, option = int(compiled.numbers[operation]), parts.options[operation]
        task = tasks.get(number)
        spans.append(latest := max(latest, task[3:]) if task else latest)
        places[operation] = rank, math.inf, 1
        places[operation + compiled.size] = rank, math.inf, 0
        if task is None:
            continue
        fitting = [modes[number]] if modes else shop.operations[number].modes_of(task)
        found = way_and_crew(shop, staffing, number, option, task, fitting)
        parts.ways[operation], parts.crews[operation] = found
        if task.setup_resources and (start := task.setup_start) is not None:
            places[operation + compiled.size] = (
                min(rank, bisect_right(spans, (start, start))),
                start,
                0,
            )
    steps = np.array(sorted(parts.steps.tolist(), key=places.__getitem__))
    if staffing.reliefs:
        steps = _in_each_persons_order(compiled, parts, steps.tolist(), tasks)
    return parts._replace(order=steps[steps < compiled.size], steps=steps).joined()


def _in_each_persons_order(
    compiled: CompiledShop, parts: PlanParts, steps: list[int], tasks: Mapping[int, Task]
) -> Array:
    """A relief may first do work that starts later than the one which is taken over."""
    size, duties = compiled.size, dict[Hashable, list[tuple[float, float, int]]]()
    for step in steps:
        task = tasks.get(int(compiled.numbers[step % size]))
        if task and parts.ways[step % size] >= 0:
            for start, end, names in task.work_parts if step < size else task.setup_parts:
                for name in names:
                    duties.setdefault(name, []).append((start, end, step))
    on_machines: dict[int, list[int]] = {}
    for step in steps:
        on_machines.setdefault(compiled.option_machines[parts.options[step % size]], []).append(
            step
        )
    firm = [
        *compiled.arcs.T.tolist(),
        *(it for line in on_machines.values() for it in pairwise(line)),
    ]
    lines = (dict.fromkeys(step for *_, step in sorted(own)) for own in duties.values())
    return np.array(_kept_in_order(steps, firm, [it for line in lines for it in pairwise(line)]))


def _kept_in_order(steps: list[int], firm: list[Any], wished: list[Any]) -> list[int]:
    """Each as early among these as its arcs allow. The wished ones give way in a deadlock."""
    places, waits = {step: at for at, step in enumerate(steps)}, {step: [0, 0] for step in steps}
    later: dict[int, list[tuple[int, int]]] = {step: [] for step in steps}
    for kind, arcs in enumerate((firm, wished)):
        for first, second in arcs:
            later[first].append((second, kind))
            waits[second][kind] += 1
    heap = sorted((waits[it][1] > 0, places[it], it) for it in steps if not waits[it][0])
    order: dict[int, None] = {}
    while heap:
        if (step := heapq.heappop(heap)[2]) not in order:
            order[step] = None
            for other, kind in later[step]:
                waits[other][kind] -= 1
                if not waits[other][0]:
                    heapq.heappush(heap, (waits[other][1] > 0, places[other], other))
    return list(order)
