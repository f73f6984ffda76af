"""A schedule, which cannot be made unless it is feasible, and its draft."""

import math
import operator
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Protocol

from permbees.core.arrays import tidy_number
from permbees.core.errors import raise_faults
from permbees.core.wording import format_cost
from permbees.jobshop.model.calendar import Interval, merged
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.model.holds import Hold, Lines
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import NO_RECORD, Task, as_task, operation_name

if TYPE_CHECKING:
    import networkx


class NamedShop(Protocol):
    """A model with a name, such as a `JobShop`."""

    name: str
    model: Shop


class Draft:
    """A task for each operation, job by job, which nobody has checked yet.

    It serves where a plan must reach the disk at once, since a large one takes seconds to check.
    """

    def __init__(self, shop: NamedShop, rows: Iterable[Any]) -> None:
        self.shop, self.model = shop, shop.model
        self.tasks = self._in_order(rows)
        self.makespan = max(task.end for task in self.tasks)
        self._checker = Checker(self.model, self.tasks)
        self._tolerance = self._checker.tolerance
        self._settle()

    def _in_order(self, rows: Iterable[Any]) -> list[Task]:
        """A search's own rows need no reading."""
        by_name = {task[:2]: task for task in rows}
        return [by_name[self.model.name_of(at)] for at in range(len(self.model.operations))]

    def _settle(self) -> None:
        if self.model.revision:
            self._pass_records_on(self._checker.by_machine())

    def _pass_records_on(self, lines: Lines) -> None:
        """Each task gets what the next plan, or a check of this one, must know of the past."""
        shop = self.model
        records = dict.fromkeys(range(len(self)), NO_RECORD) | dict(shop.records)
        for number in shop.part_done:
            work = shop.operations[number].modes[self._checker.mode_of(number)].duration
            records[number] = records[number]._replace(work=work)
        for machine, line in lines.items():
            if (first := next((at for at in line if at not in shop.started), None)) is not None:
                records[first] = records[first]._replace(
                    setup_done=shop.setups_done.get((first, machine)),
                    previous_family=shop.past_families.get(machine),
                )
        self.tasks = [
            task if task.record is records[at] else task.with_record(records[at])
            for at, task in enumerate(self.tasks)
        ]

    def __iter__(self) -> Iterator[Task]:
        return iter(self.tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    def __getitem__(self, index: int) -> Task:
        return self.tasks[index]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.shop.name}: makespan {format_cost(self.makespan)}>"

    @cached_property
    def job_ends(self) -> list[JobEnd]:
        """A named tuple with each job's `release`, `due`, `end`, `lateness` and `weight`."""
        ends = []
        for job in self.model.jobs:
            end = max(self.tasks[number].end for number in job.operations)
            late = 0 if job.due is None or end - job.due <= self._tolerance else tidy(end - job.due)
            ends.append(JobEnd(job.name, job.release, job.due, end, late, job.weight))
        return ends

    @cached_property
    def has_handovers(self) -> bool:
        return self.model.has_needs and any(task.crew.handovers for task in self.tasks)

    @property
    def late_jobs(self) -> list[JobEnd]:
        """The `job_ends` of the jobs that are late, with the latest first."""
        return sorted((job for job in self.job_ends if job.lateness), key=lambda job: -job.lateness)

    @property
    def cost(self) -> float:
        """The cost by the shop's objective."""
        objective = self.model.objective
        if objective.is_makespan:
            return self.makespan
        return tidy(math.fsum(objective.terms(self.job_ends)))

    def dated(self) -> list[Task]:
        """Return the tasks with dates and times in place of numbers, if the shop has a `begin`."""
        return [task.retimed(self.model.clock.outward) for task in self.tasks]


class Schedule(Draft):
    """A shop's solution, which is a sequence with a `Task` for each operation, job by job.

    Making one checks it, and raises InvalidSolutionError if it breaks a rule.

    Args:
        shop: The `JobShop`.
        rows: The job, operation, machine, start and end of each operation, in any order.

    Attributes:
        makespan: The time at which the last operation ends.
    """

    def _in_order(self, rows: Iterable[Any]) -> list[Task]:
        return _one_for_each_operation(self.model, rows)

    def _settle(self) -> None:
        self._checker.check()
        self.modes = self._checker.modes
        self.lines = self._checker.lines  # the numbers of each machine's operations, in order
        for number, stretches in enumerate(self.setups) if self.model.has_setup_needs else ():
            if stretches and (task := self.tasks[number]).setup_start is None:
                span = tidy(stretches[0][0]), tidy(stretches[-1][1])
                self.tasks[number] = task.with_crew(
                    task.crew._replace(setup_start=span[0], setup_end=span[1])
                )
        if self.model.revision:
            self._pass_records_on(self.lines)
        self._checked_tasks = self.tasks.copy()

    def was_checked_for(self, shop: NamedShop) -> bool:
        """Whether it is this shop's, and no task has been changed since."""
        is_whole = shop.model is self.model and len(self.tasks) == len(self._checked_tasks)
        return is_whole and all(map(operator.is_, self.tasks, self._checked_tasks))

    @cached_property
    def work(self) -> list[list[Interval]]:
        """The stretches in which each task is worked on."""
        if not self.model.has_breaks:
            return [[task[3:]] for task in self.tasks]
        stretches = (self.model.hours_of(task).stretches(*task[3:]) for task in self.tasks)
        return [
            [*(merged(own) if task.crew.handovers else own)] or [task[3:]]
            for task, own in zip(self.tasks, stretches, strict=True)
        ]

    @property
    def setups(self) -> list[list[Interval]]:
        """The stretches in which each task's machine is prepared for it."""
        return self._checker.setups

    @cached_property
    def holds(self) -> dict[Hashable, list[Hold]]:
        """The holds of each machine, and then of each other resource in use, in time order."""
        holds = self._checker.holds
        return {name: own for name, own in holds.items() if own or name in self.lines}

    def stretches(self, hold: Hold, phase: int) -> list[Interval]:
        """Return the stretches of a task's WORK or SETUP that fall to this hold."""
        whole = (self.work if phase == WORK else self.setups)[hold.operation]
        clipped = (
            (max(start, hold.start), min(end, hold.end), start == end) for start, end in whole
        )
        return [
            (start, end)
            for start, end, is_instant in clipped
            if hold.phase & phase and (start < end or is_instant)
        ]

    def idle_span(self, hold: Hold) -> Interval | None:
        """When it is set up for the task, and so is not free, though the work has not begun."""
        setups, start = self.setups[hold.operation], self.tasks[hold.operation].start
        is_idle = hold.phase == BOTH and setups and self.model.is_later(start, setups[-1][1])
        return (setups[-1][1], start) if is_idle else None

    def span_of(self, hold: Hold) -> Interval:
        """Return the hold's part of the task's work, or else of the setup."""
        task, phase = self.tasks[hold.operation], WORK if hold.phase & WORK else SETUP
        if task.crew.handovers and (own := self.stretches(hold, phase)):
            return own[0][0], own[-1][1]
        return task[3:] if phase == WORK else hold[:2]

    def beside(self, name: Hashable, hold: Hold) -> list[Hashable]:
        """The other people and tools that serve the task during this one's hold."""
        task = self.tasks[hold.operation]
        parts = [
            *task.setup_parts * bool(hold.phase & SETUP),
            *task.work_parts * bool(hold.phase & WORK),
        ]
        meeting = (
            it
            for it in parts
            if max(it.start, hold.start) < min(it.end, hold.end) or it.start == it.end
        )
        return list({each: None for part in meeting for each in part.resources if each != name})

    @cached_property
    def stranded(self) -> list[str]:
        """The faults of the tasks that wait for somebody or something that has stopped for good."""
        shop, clock = self.model, self.model.clock
        if clock.begin is None or self.makespan < clock.never:
            return []
        last_stops = {name: it.stops[-1] for name, it in shop.resources.items() if it.stops}
        gone = {name: start for name, (start, end) in last_stops.items() if end == clock.never}
        return [
            f"{operation_name(self[hold.operation])} is not done when {name} stops for good, "
            f"at {clock.spoken(since)}"
            for name, since in gone.items()
            for hold in self.holds.get(name, ())
            if hold.end > clock.never
        ]

    def busy_shares(self) -> dict[Hashable, float]:
        """Return the share of each resource's hours up to the makespan that is work or setup."""
        shop = self.model
        lengths = {
            WORK: [
                each.modes[at].duration
                for each, at in zip(shop.operations, self.modes, strict=True)
            ],
            SETUP: [sum(end - start for start, end in each) for each in self.setups],
        }
        lengths[BOTH] = list(map(operator.add, lengths[WORK], lengths[SETUP]))
        busy = {name: sum(lengths[BOTH][at] for at in line) for name, line in self.lines.items()}
        for name, holds in self.holds.items() if shop.has_needs else ():
            shared = [hold for hold in holds if self.tasks[hold.operation].crew.handovers]
            busy[name] = sum(
                lengths[it.phase][it.operation] for it in set(holds).difference(shared)
            ) + sum(
                end - start
                for hold in shared
                for phase in (WORK, SETUP)
                for start, end in self.stretches(hold, phase)
            )
        return {
            name: time / (shop.calendar(name).between(0, self.makespan) or 1)
            for name, time in busy.items()
        }

    def critical_path(self) -> list[Task]:
        """Return a chain of tasks up to the makespan, each of which waits for the one before."""
        holding_up = {
            later: earlier
            for earlier, later, kind in self._arcs()
            if self._is_tight(earlier, later, kind)
        }
        path = [max(range(len(self)), key=lambda number: self.tasks[number].end)]
        while path[-1] in holding_up:
            path.append(holding_up.pop(path[-1]))
        return [self.tasks[number] for number in reversed(path)]

    def graph(self) -> "networkx.DiGraph":
        """Return the precedence graph, as NetworkX has graphs.

        It has a node for each (job, operation), and a last node, "end". An arc's `weight` is the
        duration of the operation that it leaves, so in a plain shop with no needless waiting the
        longest path is the makespan. Its `kind` is "job", "machine" or "resource".
        """
        import networkx

        graph = networkx.DiGraph()
        for task in self.tasks:
            graph.add_node(task[:2], machine=task.machine, start=task.start, end=task.end)
        unfollowed = dict(enumerate(self.tasks))
        for first, second, kind in self._arcs():
            earlier, later = self.tasks[first], self.tasks[second]
            if kind == "job":
                unfollowed.pop(first, None)
            if not graph.has_edge(earlier[:2], later[:2]):
                duration = earlier.end - earlier.start
                graph.add_edge(earlier[:2], later[:2], weight=duration, kind=kind)
        for last in unfollowed.values():
            graph.add_edge(last[:2], "end", weight=last.end - last.start, kind="job")
        return graph

    def in_time_order(self) -> list[int]:
        """The operations' numbers by start. Ties keep the order of a job."""
        return sorted(range(len(self)), key=lambda number: self.tasks[number][3:])

    def _arcs(self) -> Iterator[tuple[int, int, str]]:
        yield from ((earlier, later, "job") for earlier, later in self.model.precedences())
        for line in self.lines.values():
            yield from ((earlier, later, "machine") for earlier, later in pairwise(line))
        for holds in self.holds.values() if self.model.has_needs else ():
            pairs = ((a.operation, b.operation) for a, b in pairwise(holds) if a.phase & WORK)
            yield from (
                (a, b, "resource") for a, b in pairs if self[a].end <= self[b].start and a != b
            )

    def _is_tight(self, first: int, second: int, kind: str) -> bool:
        earlier, later, shop = self.tasks[first], self.tasks[second], self.model
        wait = shop.lag(first, self.modes[first]) if kind == "job" else 0
        needed = shop.preparation(first, second, self.modes[second]) if kind == "machine" else 0
        room = shop.hours_of(later).between(earlier.end + wait, later.start)
        return room - needed <= self._tolerance


def tidy(number: float) -> float:
    """Drop the noise that sums leave in the last digits."""
    return tidy_number(number if number == int(number) else float(f"{number:.13g}"))


def _one_for_each_operation(shop: Shop, rows: Iterable[Any]) -> list[Task]:
    names = map(shop.name_of, range(len(shop.operations)))
    found: dict[tuple[Hashable, Hashable], Task | None] = dict.fromkeys(names)
    faults = []
    for task in (as_task(row, shop.clock) for row in rows):
        operation = task[:2]
        if operation not in found:
            faults.append(f"there is no {operation_name(task)}")
        elif found[operation] is not None:
            faults.append(f"{operation_name(task)} is scheduled twice")
        else:
            found[operation] = task
    missing = (operation for operation, placed in found.items() if placed is None)
    raise_faults(*faults, *(f"{operation_name(each)} is not scheduled" for each in missing))
    return [task for task in found.values() if task is not None]
