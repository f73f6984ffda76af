"""A schedule, which cannot be made unless it is feasible."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.wording import format_cost
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.outline import Outline, operation_name, precedences
from permbees.jobshop.model.rules import Spell, Task

if TYPE_CHECKING:
    import networkx


class JobEnd(NamedTuple):
    """When a job ends, and by how much that is past its due date."""

    job: Hashable
    release: float
    due: float | None
    end: float
    lateness: float  # 0 if it is on time
    weight: float


class Schedule:
    """A task for each operation, job by job. Raises InvalidSolutionError at the first fault."""

    def __init__(self, shop: Outline, rows: Iterable[Any]) -> None:
        self.shop = shop
        self.tasks = _one_for_each_operation(shop, rows)
        self.makespan = max(task.end for task in self.tasks)
        checker = Checker(shop, self.tasks)
        self.lines = checker.check()  # the numbers of each machine's operations, in order
        self.working, self._tolerance = checker.working, checker.tolerance
        self._checked_tasks = self.tasks.copy()

    def was_checked_for(self, shop: Outline) -> bool:
        """Whether it is this shop's, and no task has been changed since."""
        return shop is self.shop and self.tasks == self._checked_tasks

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
        rules, ends = self.shop.rules, []
        for job, (first, last) in enumerate(pairwise(self.shop.job_starts.tolist())):
            end, due = max(task.end for task in self.tasks[first:last]), rules.dues.get(job)
            late = 0 if due is None or end - due <= self._tolerance else tidy(end - due)
            release, weight = rules.releases.get(job, 0), rules.weights.get(job, 1)
            ends.append(JobEnd(self.shop.jobs[job], release, due, end, late, weight))
        return ends

    @property
    def late_jobs(self) -> list[JobEnd]:
        """The latest comes first."""
        return sorted((job for job in self.job_ends if job.lateness), key=lambda job: -job.lateness)

    @property
    def cost(self) -> float:
        """By the shop's objective."""
        match self.shop.objective:
            case "tardiness":
                parts = [job.weight * job.lateness for job in self.job_ends]
            case "late-jobs":
                parts = [job.weight for job in self.late_jobs]
            case "flow-time":
                parts = [job.weight * (job.end - job.release) for job in self.job_ends]
            case _:
                return self.makespan
        return tidy(math.fsum(parts))

    def dated(self) -> list[Task]:
        """The tasks with datetimes, if the shop has a `begin`."""
        date = self.shop.clock.outward
        return [Task(*task[:3], date(task.start), date(task.end)) for task in self.tasks]

    @cached_property
    def setups(self) -> list[list[Spell]]:
        """When each task's machine is prepared for it, which is as late as it can be."""
        spells: list[list[Spell]] = [[] for _ in self.tasks]
        for machine, line in self.lines.items():
            for previous, number in zip([None, *line], line, strict=False):
                needed = self.shop.rules.preparation(previous, number, machine)
                free = 0 if previous is None else self.tasks[previous].end
                spells[number] = self.working[machine].last_spells(
                    free, self.tasks[number].start, needed
                )
        return spells

    def busy_shares(self) -> dict[Hashable, float]:
        """Of each machine's working time up to the makespan, the share in work and setups."""
        shares, rules = {}, self.shop.rules
        for machine, line in self.lines.items():
            busy = sum(self.shop.alternatives[number].get(machine, 0) for number in line)
            if rules.setups or rules.changeovers:
                busy += sum(end - start for number in line for start, end in self.setups[number])
            shares[machine] = busy / (self.working[machine].between(0, self.makespan) or 1)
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
        yield from ((earlier, later, "job") for earlier, later in precedences(self.shop))
        for line in self.lines.values():
            yield from ((earlier, later, "machine") for earlier, later in pairwise(line))

    def _is_tight(self, first: int, second: int, kind: str) -> bool:
        earlier, later, rules = self.tasks[first], self.tasks[second], self.shop.rules
        wait = rules.waits.get((first, earlier.machine), 0) if kind == "job" else 0
        needed = rules.preparation(first, second, later.machine) if kind == "machine" else 0
        room = self.working[later.machine].between(earlier.end + wait, later.start)
        return room - needed <= self._tolerance


def tidy(number: float) -> float:
    """Without the noise that sums leave in the last digits."""
    return tidy_number(number if number == int(number) else float(f"{number:.13g}"))


def _one_for_each_operation(shop: Outline, rows: Iterable[Any]) -> list[Task]:
    found: dict[tuple[Hashable, Hashable], Task | None] = dict.fromkeys(shop.operations)
    for task in (as_task(row, shop.clock) for row in rows):
        operation = task[:2]
        if operation not in found:
            raise InvalidSolutionError(f"there is no {operation_name(task)}")
        if found[operation] is not None:
            raise InvalidSolutionError(f"{operation_name(task)} is scheduled twice")
        found[operation] = task
    for operation, placed in found.items():
        if placed is None:
            raise InvalidSolutionError(f"{operation_name(operation)} is not scheduled")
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
