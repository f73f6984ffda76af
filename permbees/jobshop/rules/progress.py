"""Planning again: what an earlier plan has started stays, and the rest is open."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.crew_checking import why_no_mode, with_named_crew
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.rule import Rule
from permbees.jobshop.model.schedule import as_task
from permbees.jobshop.model.shop import Shop, operation_name
from permbees.jobshop.model.task import Task


@dataclass(frozen=True)
class Progress(Rule[int, Task]):
    """The tasks that have started by `now`."""

    now: float

    title = "a plan that is under way"

    def shape(self, shop: Shop) -> Shop:
        return replace(shop, now=self.now, started=self.entries)

    def lower(self, shop: Shop) -> Features:
        return Features(has_past=bool(self.now or self.entries))

    def check(self, checker: Checker) -> None:
        for number, task in enumerate(checker.tasks):
            if (fixed := self.entries.get(number)) is None:
                checker.check_start(number, self.now, "the plan is made again, at {}")
                continue
            moved = max(abs(task.start - fixed.start), abs(task.end - fixed.end))
            if task.machine != fixed.machine or moved > checker.tolerance:
                place = f"on machine {fixed.machine} {checker.span(fixed.start, fixed.end)}"
                checker.fault(number, f"has started, so it must stay {place}")


def planned_tasks(shop: Shop, plan: Iterable[Any]) -> tuple[dict[int, Task], list[str]]:
    """Those that the shop still has, by their numbers, and a warning about any others."""
    number_of = {shop.name_of(number): number for number in range(len(shop.operations))}
    jobs = {job.name for job in shop.jobs}
    tasks: dict[int, Task] = {}
    lost = []
    for task in (as_task(row, shop.clock) for row in plan):
        if task[:2] not in number_of:
            lost.append(f"{task.job}/{task.operation}" if task.job in jobs else str(task.job))
        elif tasks.setdefault(number_of[task[:2]], task) is not task:
            raise InputError(f"the plan has {operation_name(task)} twice")
    if not tasks:
        raise InputError("the plan has none of the shop's operations")
    if not lost:
        return tasks, []
    names = listed(list(dict.fromkeys(lost)))
    return tasks, [f"the shop no longer has {names}, so the new plan does not"]


def progress_at(shop: Shop, tasks: dict[int, Task], now: float) -> Progress:
    if now < 0:
        raise InputError(f"--now is {shop.clock.spoken(now)}, which is before time 0")
    slack = 2 * shop.clock.resolution + shop.tick.rounding
    started = {}
    for number, task in tasks.items():
        if task.start >= now - slack:
            continue
        operation = shop.operations[number]
        task = with_named_crew(operation, task)
        if (mode := next(iter(operation.modes_of(task)), None)) is None:
            raise InputError(
                f"{operation_name(task)} has started, but {why_no_mode(operation, task)}"
            )
        calendar = shop.hours_of(task)
        end = calendar.end_after(task.start, operation.modes[mode].duration)
        is_over = task.end <= now and not any(calendar.breaks(task.start, task.end))
        is_later = end > task.end + slack + 1e-12 * end and not is_over
        started[number] = task._replace(end=tidy_number(end)) if is_later else task
    _check_started(shop, started, slack)
    return Progress(started, now)


def _check_started(shop: Shop, started: dict[int, Task], slack: float) -> None:
    pairs = [(earlier, later) for earlier, later in shop.precedences() if later in started]
    in_line = sorted(started, key=lambda at: (str(started[at].machine), started[at][3:]))
    pairs += [(a, b) for a, b in pairwise(in_line) if started[a].machine == started[b].machine]
    for earlier, later in pairs:
        first, task = operation_name(shop.name_of(earlier)), started[later]
        starts = f"the plan starts {operation_name(task)} at {shop.clock.spoken(task.start)}"
        if earlier not in started:
            raise InputError(f"{starts}, but {first} must come first, and has not started")
        if started[earlier].end > task.start + slack + 1e-12 * abs(task.start):
            ends = f"{first} ends at {shop.clock.spoken(started[earlier].end)}"
            advice = "give the time when the trouble began as --now, or correct the plan"
            raise InputError(f"{starts}, but {ends}; {advice}")
