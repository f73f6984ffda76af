"""What has really happened by a given time, from the rows of a plan. A fact is never rewritten."""

import re
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.schedule import tidy
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import NO_RECORD, Record, Task, as_task, operation_name
from permbees.jobshop.replanning.reliefs import relieved, with_work_between
from permbees.jobshop.rules.kinds import yes_or_no
from permbees.reading.cells.numbers import number_in

DONE, RUNNING = "done", "running"
PIECES = re.compile(r"(\d[\d.,]*+)\s*+(pcs?|pieces?|units?|parts?|stk|stück)\.?", re.IGNORECASE)


def planned_tasks(shop: Shop, plan: Iterable[Any]) -> tuple[dict[int, Task], list[Task]]:
    """Return the tasks that the shop still has, by their numbers, and the others."""
    number_of = {shop.name_of(number): number for number in range(len(shop.operations))}
    tasks: dict[int, Task] = {}
    lost = []
    for task in after_recount(shop, [as_task(row, shop.clock) for row in plan]):
        if task[:2] not in number_of:
            lost.append(task)
        elif tasks.setdefault(number_of[task[:2]], task) is not task:
            raise InputError(f"the plan has {operation_name(task)} twice")
    if not tasks:
        raise InputError("the plan has none of the shop's operations")
    return tasks, lost


def after_recount(shop: Shop, tasks: list[Task]) -> list[Task]:
    """What was `Saw` is `Saw 1` once its count has been raised, and the reverse."""
    names = shop.resources
    own = {str(it).removesuffix(" 1"): it for it in names if str(it).endswith(" 1")}
    own |= {f"{name} 1": name for name in names}
    used = {task.machine for task in tasks} | {
        name for it in tasks if type(it) is not Task for name in it.crew.everybody
    }
    if not (renamed := {it: own[str(it)] for it in used if it not in names and str(it) in own}):
        return tasks

    def new(name: Hashable) -> Hashable:
        return renamed.get(name, name)

    return [it._replace(machine=new(it.machine)).with_crew(it.crew.renamed(new)) for it in tasks]


def is_set(task: Task, field: str) -> bool:
    value = getattr(task.record, field)
    return value is not None and yes_or_no(value, f"the {field} of {operation_name(task)}")


def has_begun(task: Task) -> bool:
    """Whether its own row says that it has, whatever the time."""
    record = task.record
    return record is not NO_RECORD and (*record[:2], record.status) != (None, None, None)


def tells_of_past(task: Task) -> bool:
    if (record := task.record) is NO_RECORD:
        return False
    carried = (record.work, record.setup_done, record.previous_family)
    return has_begun(task) or carried != (None, None, None)


def latest_fact(tasks: Iterable[Task]) -> float | None:
    times = []
    for task in filter(has_begun, tasks):
        recorded = [time for time in task.record[:2] if time is not None]
        times += recorded or [task.end if task.record.status == DONE else task.start]
    return max(times, default=None)


def usual_work(shop: Shop, number: int, task: Task) -> float:
    """The duration of the mode that fits the row best."""
    modes = shop.operations[number].modes
    fitting = [modes[at].duration for at in shop.operations[number].modes_of(task)]
    fitting = fitting or [it.duration for it in modes if it.machine == task.machine]
    worked = _hours(shop, task).between(task.start, task.end) if len(fitting) > 1 else 0
    return min(fitting or [modes[0].duration], key=lambda each: abs(each - worked))


def _hours(shop: Shop, task: Task) -> Calendar:
    """The row's people may no longer have any hours in common."""
    hours = shop.hours_of(task)
    return Calendar() if hours.never_resumes else hours


class Facts:
    """Each row is a fact, went by plan, or is open. One that facts push to `now` is open again."""

    def __init__(self, shop: Shop, tasks: Mapping[int, Task], now: float) -> None:
        self._shop, self._tasks, self._now = shop, tasks, now
        self._slack = 2 * shop.clock.resolution + shop.tick.rounding + 1e-12 * abs(now)
        self.started: dict[int, Task] = {}
        self.records: dict[int, Record] = {}
        self.shares: dict[int, float] = {}  # of an open operation's work, if not all is left
        self.warnings: list[str] = []
        self._overrun: list[str] = []
        self._departed: set[int] = set()  # from the plan, so that they may push others
        by_plan = [at for at, task in tasks.items() if not self._take_fact(at, task)]
        self._follow_plan(sorted(by_plan, key=lambda at: (tasks[at][3:], at)))
        for number, task in tasks.items():
            if number not in self.started and number not in self.shares:
                self._leave_open(number, task)
        ahead = [it for it in tasks.values() if it.record.status and it.start > now + self._slack]
        if ahead:
            names = listed([operation_name(task) for task in ahead], 3)
            self.warnings.append(
                f"the plan has {names} as started, "
                f"but only after {option('now')}; is {option('now')} too early?"
            )
        if self._overrun:
            advice = "give its actual end, or what is remaining"
            self.warnings.append(
                f"what should have ended by the clock ends now: {listed(self._overrun)}; {advice}"
            )

    def _work(self, number: int, task: Task) -> float:
        if task.record.work is None:
            return usual_work(self._shop, number, task)
        return self._shop.clock.length(task.record.work, f"the work of {operation_name(task)}")

    def _take_fact(self, number: int, task: Task) -> bool:
        """Returns whether the row is one."""
        (start, end), now, at = task.record[:2], self._now, self._shop.clock.spoken
        for time, side in ((start, "start"), (end, "end")):
            if time is not None and time > now + self._slack:
                fact = f"the actual {side} of {operation_name(task)} is {at(time)}"
                raise InputError(f"{fact}, which is after {option('now')}, {at(now)}")
        if end is not None:
            if start is None:
                start = task.start if task.start <= end else max(0, end - self._work(number, task))
            if start > end:
                raise InputError(f"the actual end of {operation_name(task)} is before its start")
            self._keep(number, task, start, end, Record(start, end, status=DONE))
        elif start is not None:
            self._run(number, task, start, is_recorded=True)
        elif task.start >= now - self._slack and task.record.status is None:
            return False
        elif task.record.remaining is not None or is_set(task, "restart"):
            self._run(number, task, task.start, is_recorded=False)
        else:
            return task.end <= now + self._slack and self._take_edited_end(number, task)
        return True

    def _take_edited_end(self, number: int, task: Task) -> bool:
        work, worked = self._work(number, task), self._worked(task, task.start, task.end)
        if abs(worked - work) <= self._slack + 1e-9 * work or task.record.status == DONE:
            return False
        stops = _hours(self._shop, task).stops_until(task.end)
        if worked < work and any(end > task.start for _, end in stops):
            self._run(number, task, task.start, is_recorded=False)
            cause = f"downtime falls inside {operation_name(task)}"
            if (longer := self.started.get(number)) is not None:
                ends = f"so it ends at {self._shop.clock.rough(longer.end)}"
                self.warnings.append(f"{cause}, {ends}; if it did end earlier, give its actual end")
        else:
            self._keep(number, task, task.start, task.end, Record(*task[3:], status=DONE))
        return True

    def _run(self, number: int, task: Task, start: float, is_recorded: bool) -> None:
        """It has started, and no end is recorded."""
        now = self._now
        work = self._work(number, task)
        hours = _hours(self._shop, task)
        left = self._remaining(number, task)
        if is_set(task, "restart"):
            left = max(0, work - self._worked(task, start, now)) if left is None else left
            ran = f"on {task.machine} {self._span(start, now)}"
            parts = "; ".join(filter(None, [task.record.earlier_part, ran]))
            self.records[number] = Record(earlier_part=parts)
            self.shares[number] = left / (usual_work(self._shop, number, task) or 1)
            return
        end = self._end_after(task, start, work)
        if left is not None:
            end = self._end_after(task, now, left)
        elif abs(start - task.start) <= self._slack and task.end > now:
            end = max(end, task.end)
        if is_recorded and left is None and end < now - self._slack:
            self._overrun.append(f"{task.job}/{task.operation}")
            end = now
        is_recorded, worked = is_recorded or left is not None, hours.between(start, end)
        if end > now and max(abs(start - task.start), abs(end - task.end)) > self._slack:
            since, moved = max(start, now), with_work_between(task, start, end)
            others = (
                self.started.get(at, it)
                for at, it in self._tasks.items()
                if at != number and (it.start < now or has_begun(it))
            )
            task = relieved(self._shop, number, moved, since, hours.between(since, end), others)
            end = task.end
            self._departed.add(number)
        is_usual = abs(worked - usual_work(self._shop, number, task)) <= self._slack + 1e-9 * work
        status = RUNNING if is_recorded or end > now else DONE
        record = Record(
            start if is_recorded else None, status=status, work=None if is_usual else tidy(worked)
        )
        self._keep(number, task, start, end, record)

    def _follow_plan(self, numbers: list[int]) -> None:
        """Take them in their planned order, each as early as the plan and the facts allow."""
        predecessors, fixed = self._shop.predecessors(), self._facts_by_resource()
        last: dict[Hashable, int | None] = {}  # on each resource; None once one is open again
        for number in numbers:
            task = self._tasks[number]
            if task.start >= self._now - self._slack and task.record.status is None:
                continue
            team = (task.machine, *task.resources)
            before = [last[name] for name in team if name in last]
            facts = sorted(
                {at for name in team for at in fixed.get(name, ())},
                key=lambda at: self.started[at][3:],
            )
            start = self._pushed(number, predecessors[number], before, facts)
            if start is None or (start > task.start and start >= self._now - self._slack):
                last |= dict.fromkeys(team)
                continue
            last |= dict.fromkeys(team, number)
            if start > task.start or task.end > self._now + self._slack:
                self._run(number, task, start, is_recorded=False)
            else:
                self.started[number] = task
                self.records[number] = self._passed_on(
                    task, Record(status=DONE, work=task.record.work)
                )

    def _pushed(
        self, number: int, predecessors: list[int], before: list[int | None], facts: list[int]
    ) -> float | None:
        """Return its start, or None if it must wait for something that has not started."""
        shop, task, ends = self._shop, self._tasks[number], []
        for earlier in predecessors:
            if earlier not in self.started:
                return task.start if task.record.status else None
            lag = shop.lag(earlier, self._mode(earlier)) if earlier in self._departed else 0
            ends.append(self.started[earlier].end + lag)
        for previous in before:
            if previous is None:
                return None
            ends.append(self._free_after(previous, number))
        start, work = max([task.start, *ends]), self._work(number, task)
        last = bisect_right(facts, start, key=lambda at: self.started[at].end)
        for fact in facts[max(0, last - 1) :]:
            end = task.end if start == task.start else self._end_after(task, start, work)
            if self.started[fact].start >= end - self._slack:
                break
            start = max(start, self._free_after(fact, number))
        if start <= task.start + self._slack:
            return task.start
        return next(_hours(self._shop, task).stretches(start), (start,))[0] if work else start

    def _free_after(self, earlier: int, number: int) -> float:
        """When the earlier one lets this one start. Only a departure from the plan counts."""
        first, task = self.started[earlier], self._tasks[number]
        if first.machine != task.machine:
            shared = set(first.resources).intersection(task.resources)
            left = (
                it.start for it in first.work_parts if shared and shared.isdisjoint(it.resources)
            )
            return next(left, first.end)
        if earlier not in self._departed:
            return first.end
        gap = self._shop.preparation(earlier, number, self._mode(number))
        return _hours(self._shop, Task(*task)).end_after(first.end, gap)

    def _facts_by_resource(self) -> dict[Hashable, list[int]]:
        found: dict[Hashable, list[int]] = {}
        for number, task in self.started.items():
            for name in (task.machine, *task.resources):
                found.setdefault(name, []).append(number)
        return found

    def _leave_open(self, number: int, task: Task) -> None:
        if task.record is NO_RECORD:
            return
        usual = usual_work(self._shop, number, task)
        left = self._remaining(number, task)
        if (left := self._work(number, task) if left is None else left) != usual:
            self.shares[number] = left / (usual or 1)
        self.records[number] = self._passed_on(
            task, Record(pin="yes" if is_set(task, "pin") else None)
        )

    def _keep(self, number: int, task: Task, start: float, end: float, record: Record) -> None:
        is_moved = abs(start - task.start) > self._slack
        kept = with_work_between(task, tidy(start) if is_moved else task.start, tidy(end))
        if max(abs(start - task.start), abs(end - task.end)) <= self._slack:
            kept = task
        if kept is not task or record.actual_end is not None:
            self._departed.add(number)
        self.started[number], self.records[number] = kept, self._passed_on(task, record)

    def _passed_on(self, task: Task, record: Record) -> Record:
        return record._replace(earlier_part=task.record.earlier_part)

    def _remaining(self, number: int, task: Task) -> float | None:
        given, what = task.record.remaining, f"what is remaining of {operation_name(task)}"
        if given is None:
            return None
        whole = usual_work(self._shop, number, task)
        if isinstance(given, str) and (pieces := PIECES.fullmatch(given.strip())):
            if not (quantity := self._shop.details_of(number).get("quantity")):
                raise InputError(f"{what} is in pieces, but its order has no quantity; give a time")
            share = self._shop.piece_shares.get(number, 1) * number_in(pieces[1]) / quantity
            return tidy(whole * share)
        if isinstance(given, str) and given.endswith("%"):
            try:
                return tidy(
                    whole * self._shop.clock.length(float(given[:-1].replace(",", ".")), what) / 100
                )
            except ValueError:
                raise InputError(
                    f"{what} must be a time, pieces or a share such as 30%, not {given!r}"
                ) from None
        return self._shop.clock.length(given, what)

    def _mode(self, number: int) -> int:
        return next(iter(self._shop.operations[number].modes_of(self._tasks[number])), 0)

    def _worked(self, task: Task, start: float, end: float) -> float:
        return _hours(self._shop, task).between(start, end)

    def _end_after(self, task: Task, start: float, work: float) -> float:
        return _hours(self._shop, task).end_after(start, work)

    def _span(self, start: float, end: float) -> str:
        return f"from {self._shop.clock.rough(start)} to {self._shop.clock.rough(end)}"
