"""Planning again: what an earlier plan has started stays, and the rest is open."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.model.outline import Outline, operation_name, predecessors
from permbees.jobshop.model.rules import Rules, Task
from permbees.jobshop.model.schedule import as_task
from permbees.jobshop.model.working_time import WorkingTime


def planned_tasks(shop: Outline, plan: Iterable[Any]) -> tuple[dict[int, Task], list[str]]:
    """Those that the shop still has, by their numbers, and a warning about any others."""
    number_of = {operation: number for number, operation in enumerate(shop.operations)}
    tasks: dict[int, Task] = {}
    lost = []
    for task in (as_task(row, shop.clock) for row in plan):
        if task[:2] not in number_of:
            lost.append(f"{task.job}/{task.operation}" if task.job in shop.jobs else str(task.job))
        elif tasks.setdefault(number_of[task[:2]], task) is not task:
            raise InputError(f"the plan has {operation_name(task)} twice")
    if not tasks:
        raise InputError("the plan has none of the shop's operations")
    names = listed(list(dict.fromkeys(lost)))
    return tasks, [f"the shop no longer has {names}, so the new plan does not"] * bool(lost)


def rules_from(shop: Outline, tasks: dict[int, Task], now: float) -> Rules:
    if now < 0:
        raise InputError(f"--now is {shop.clock.spoken(now)}, which is before time 0")
    working = {machine: WorkingTime(shop.rules, machine) for machine in shop.machines}
    slack = 2 * shop.clock.resolution + shop.rounding
    started = {}
    for number, task in tasks.items():
        if task.start >= now - slack:
            continue
        if task.machine not in shop.alternatives[number]:
            cause = f"has started on machine {task.machine}, which the shop does not list for it"
            raise InputError(f"{operation_name(task)} {cause}")
        time = working[task.machine]
        end = time.end_after(task.start, shop.alternatives[number][task.machine])
        is_over = task.end <= now and not any(time.breaks(task.start, task.end))
        is_later = end > task.end + slack + 1e-12 * end and not is_over
        started[number] = task._replace(end=tidy_number(end)) if is_later else task
    _check_started(shop, started, slack)
    return replace(shop.rules, now=now, started=started)


def _check_started(shop: Outline, started: dict[int, Task], slack: float) -> None:
    before = predecessors(shop)
    pairs = [(earlier, later) for later in started for earlier in before[later]]
    in_line = sorted(started, key=lambda at: (str(started[at].machine), started[at][3:]))
    pairs += [(a, b) for a, b in pairwise(in_line) if started[a].machine == started[b].machine]
    for earlier, later in pairs:
        first, task = operation_name(shop.operations[earlier]), started[later]
        starts = f"the plan starts {operation_name(task)} at {shop.clock.spoken(task.start)}"
        if earlier not in started:
            raise InputError(f"{starts}, but {first} must come first, and has not started")
        if started[earlier].end > task.start + slack + 1e-12 * abs(task.start):
            ends = f"{first} ends at {shop.clock.spoken(started[earlier].end)}"
            advice = "give the time when the trouble began as --now, or correct the plan"
            raise InputError(f"{starts}, but {ends}; {advice}")
