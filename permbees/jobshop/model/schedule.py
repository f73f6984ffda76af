"""A schedule, which cannot be made unless it is feasible."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Protocol

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError, raise_faults
from permbees.core.wording import format_cost
from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.shop import Shop, Task, operation_name

if TYPE_CHECKING:
    import networkx


class NamedShop(Protocol):
    """Such as a `JobShop`."""

    name: str
    model: Shop


class Schedule:
    """A task for each operation, job by job. Raises InvalidSolutionError if it has a fault."""

    def __init__(self, shop: NamedShop, rows: Iterable[Any]) -> None:
        self.shop, self.model = shop, shop.model
        self.tasks = _one_for_each_operation(self.model, rows)
        self.makespan = max(task.end for task in self.tasks)
        checker = Checker(self.model, self.tasks)
        self.lines = checker.check()  # the numbers of each machine's operations, in order
        self.modes, self._tolerance = checker.modes, checker.tolerance
        self._checked_tasks = self.tasks.copy()

    def was_checked_for(self, shop: NamedShop) -> bool:
        """Whether it is this shop's, and no task has been changed since."""
        return shop.model is self.model and self.tasks == self._checked_tasks

    def __iter__(self) -> Iterator[Task]:
        return iter(self.tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    def __getitem__(self, index: int) -> Task:
        return self.tasks[index]

    def __repr__(self) -> str:
        return f"<Schedule of {self.shop.name}: makespan {format_cost(self.makespan)}>"

    @cached_property
    def job_ends(self) -> list[JobEnd]:
        ends = []
        for job in self.model.jobs:
            end = max(self.tasks[number].end for number in job.operations)
            late = 0 if job.due is None or end - job.due <= self._tolerance else tidy(end - job.due)
            ends.append(JobEnd(job.name, job.release, job.due, end, late, job.weight))
        return ends

    @property
    def late_jobs(self) -> list[JobEnd]:
        """The latest comes first."""
        return sorted((job for job in self.job_ends if job.lateness), key=lambda job: -job.lateness)

    @property
    def cost(self) -> float:
        """By the shop's objective."""
        objective = self.model.objective
        if objective.is_makespan:
            return self.makespan
        return tidy(math.fsum(objective.terms(self.job_ends)))

    def dated(self) -> list[Task]:
        """The tasks with datetimes, if the shop has a `begin`."""
        date = self.model.clock.outward
        return [Task(*task[:3], date(task.start), date(task.end)) for task in self.tasks]

    @cached_property
    def work(self) -> list[list[Interval]]:
        """The stretches in which each task is worked on."""
        if not self.model.has_breaks:
            return [[task[3:]] for task in self.tasks]
        return [
            list(self.model.calendar(task.machine).stretches(task.start, task.end)) or [task[3:]]
            for task in self.tasks
        ]

    @cached_property
    def setups(self) -> list[list[Interval]]:
        """When each task's machine is prepared for it, which is as late as it can be."""
        setups: list[list[Interval]] = [[] for _ in self.tasks]
        if not self.model.has_preparations:
            return setups
        for machine, line in self.lines.items():
            calendar = self.model.calendar(machine)
            for previous, number in zip([None, *line], line, strict=False):
                needed = self.model.preparation(previous, number, self.modes[number])
                free = 0 if previous is None else self.tasks[previous].end
                setups[number] = calendar.last_stretches(free, self.tasks[number].start, needed)
        return setups

    def busy_shares(self) -> dict[Hashable, float]:
        """Of each machine's working time up to the makespan, the share in work and setups."""
        shares, shop = {}, self.model
        for machine, line in self.lines.items():
            busy = sum(shop.operations[at].modes[self.modes[at]].duration for at in line)
            if shop.has_preparations:
                busy += sum(end - start for number in line for start, end in self.setups[number])
            shares[machine] = busy / (shop.calendar(machine).between(0, self.makespan) or 1)
        return shares

    def critical_path(self) -> list[Task]:
        """Tasks that each start as soon as the one before lets them, up to the makespan."""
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
        """The precedence graph, with a node for each (job, operation) and a last node, "end".

        An arc's `weight` is the duration of the operation that it leaves, so in a plain shop with
        no needless waiting the longest path is the makespan. Its `kind` is "job" or "machine".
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

    def _is_tight(self, first: int, second: int, kind: str) -> bool:
        earlier, later, shop = self.tasks[first], self.tasks[second], self.model
        wait = shop.lag(first, self.modes[first]) if kind == "job" else 0
        needed = shop.preparation(first, second, self.modes[second]) if kind == "machine" else 0
        room = shop.calendar(later.machine).between(earlier.end + wait, later.start)
        return room - needed <= self._tolerance


def tidy(number: float) -> float:
    """Without the noise that sums leave in the last digits."""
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


def as_task(row: Any, clock: Clock) -> Task:
    """Its times may be dates, if the clock has any."""
    try:
        task: Task = row
        if type(row) is not Task:
            task = Task(*(row[key] for key in Task._fields) if isinstance(row, Mapping) else row)
        hash(task)
        are_numbers = type(task.start) in (int, float) and type(task.end) in (int, float)
        if are_numbers and math.isfinite(task.start) and math.isfinite(task.end):
            return task
    except (KeyError, TypeError, OverflowError):
        raise InputError(
            f"a row needs a job, operation, machine, start and end, not {row!r:.80}"
        ) from None
    start, end = (
        clock.time(getattr(task, side), f"the {side} of {operation_name(task)}")
        for side in ("start", "end")
    )
    return task._replace(start=start, end=end)
