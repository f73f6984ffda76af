"""An earlier plan as arrays, and how a schedule ranks against it."""

from collections.abc import Mapping, Sequence

import numpy as np

from permbees.core.arrays import Flags, Longs
from permbees.core.search import Rank
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop, OldPlan
from permbees.jobshop.compiled.staffing import way_and_crew
from permbees.jobshop.model.changes import changed_among
from permbees.jobshop.model.features import Revision
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task

# The violation of one frozen operation that changes. That of a fixed start is its delay in ticks.
BREACH = 2.0**45


def old_plan_of(shop: Shop, compiled: CompiledShop) -> OldPlan:
    revision, numbers = shop.revision, compiled.numbers
    assert revision
    homes, ranks = np.full((2, len(shop.operations)), -1)
    machines = {name: number for number, name in enumerate(shop.machines)}
    for machine, line in revision.lines.items():
        homes[line], ranks[line] = machines.get(machine, len(machines)), range(len(line))
    return OldPlan(
        homes[numbers],
        ranks[numbers],
        np.isin(numbers, list(revision.frozen)),
        _times(compiled, revision.fixed_starts),
        revision.price,
        _old_times(compiled, revision),
        *_old_crews(shop, compiled, homes[numbers]),
    )


def no_old_plan() -> OldPlan:
    longs, flags, rows = np.zeros(0, np.int64), np.zeros(0, np.bool_), np.zeros((0, 0), np.int64)
    return OldPlan(longs, longs, flags, longs, 0, longs, longs, rows, rows, flags)


def _times(compiled: CompiledShop, starts: Mapping[int, float]) -> Longs:
    pins = np.full(compiled.size, FOR_EVER)
    for number, start in starts.items():
        operation = int(np.searchsorted(compiled.numbers, number))
        time, option = int(compiled.tick.count(start)), compiled.option_starts[operation]
        hours = compiled.calendars[compiled.option_machines[option]]
        pins[operation] = (
            time if compiled.staffing else hours.place(time, 0, 0, int(compiled.ticks[option]))[1]
        )
    return pins


def _old_times(compiled: CompiledShop, revision: Revision) -> Longs:
    tasks = [revision.planned.get(number) for number in compiled.numbers.tolist()]
    times = np.full(compiled.size, FOR_EVER)
    times[[it is not None for it in tasks]] = _measured(compiled, [it for it in tasks if it])
    return times


def _measured(compiled: CompiledShop, tasks: Sequence[Task]) -> Longs:
    return compiled.tick.count([it.start if compiled.staffing else it.end for it in tasks])


def _old_crews(
    shop: Shop, compiled: CompiledShop, homes: Longs
) -> tuple[Longs, Longs, Longs, Flags]:
    assert shop.revision
    if (staffing := compiled.staffing) is None:
        return no_old_plan()[-4:]
    tasks = [shop.revision.planned.get(number) for number in compiled.numbers.tolist()]
    names = [task.crew.everybody if task else () for task in tasks]
    ways, crews = np.full(len(tasks), -1), np.full((len(tasks), staffing.width), -1)
    people = np.full((len(tasks), max(1, *map(len, names))), -1)
    for operation, (number, task, own) in enumerate(
        zip(compiled.numbers, tasks, names, strict=True)
    ):
        # One who is gone gets a number that nobody has.
        people[operation, : len(own)] = [
            shop.resource_numbers.get(it, len(staffing.ready)) for it in own
        ]
        for option in compiled.options_of(operation) if task and own else ():
            if task and compiled.option_machines[option] == homes[operation]:
                modes = shop.operations[number].modes_of(task)
                ways[operation], crews[operation] = way_and_crew(
                    shop, staffing, number, option, task, modes
                )
    return ways, crews, people, np.array([bool(it and it.setup_resources) for it in tasks])


def tie_breaker(changes: float, lag: float) -> float:
    """The fewer changes win, and then the smaller `lag`: the makespan and all delays, in ticks."""
    return changes + lag / (lag + 1e9)


def rank_against(old: OldPlan, violation: float, cost: float, changes: int, lag: int) -> Rank:
    return Rank(violation, cost + old.price * changes, tie_breaker(changes, lag))


def rank_of(shop: Shop, compiled: CompiledShop, tasks: Sequence[Task], cost: float) -> Rank:
    """Rank as the kernels do. The tasks go by operation, and have changed no frozen one."""
    old = compiled.old_plan
    assert old
    assert shop.revision
    times = _measured(compiled, [tasks[number] for number in compiled.numbers])
    missed, delay = (np.maximum(0, times - each).sum() for each in (old.pins, old.times))
    lag = delay + compiled.tick.count(max(it.end for it in tasks))
    changes = len(changed_among(shop, tasks, shop.revision))
    return rank_against(old, float(missed), cost, changes, int(lag))
