"""A schedule, which cannot be made unless it is feasible."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.wording import format_cost
from permbees.jobshop.arrays import ShopArrays

if TYPE_CHECKING:
    import networkx


class ShopRules(Protocol):
    """What a schedule is checked against. `JobShop` has all of it."""

    name: str
    operations: list[tuple[Hashable, Hashable]]
    alternatives: list[dict[Hashable, float]]
    arrays: ShopArrays


class Task(NamedTuple):
    """One operation, placed on a machine and in time."""

    job: Hashable
    operation: Hashable
    machine: Hashable
    start: float
    end: float


class Schedule:
    """A task for each operation, job by job. Raises InvalidSolutionError at the first fault."""

    def __init__(self, shop: ShopRules, rows: Iterable[Any]) -> None:
        self.shop = shop
        self.tasks = _one_for_each_operation(shop, rows)
        self.makespan = max(task.end for task in self.tasks)
        # Room for the last digits of a float, and for durations with more digits than ticks have.
        self._tolerance = 1e-15 * self.makespan + shop.arrays.rounding
        for task, alternatives in zip(self.tasks, shop.alternatives, strict=True):
            self._check_task(task, alternatives)
        self._check_arcs()

    def __iter__(self) -> Iterator[Task]:
        return iter(self.tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    def __getitem__(self, index: int) -> Task:
        return self.tasks[index]

    def __repr__(self) -> str:
        return f"<Schedule of {self.shop.name}: makespan {format_cost(self.makespan)}>"

    def critical_path(self) -> list[Task]:
        """Tasks that each start as the one before ends, up to the makespan."""
        holding_up = {
            later: earlier
            for earlier, later, _ in self._arcs()
            if later.start - earlier.end <= self._tolerance
        }
        path = [max(self.tasks, key=lambda task: task.end)]
        while path[-1] in holding_up:
            path.append(holding_up[path[-1]])
        return path[::-1]

    def graph(self) -> "networkx.DiGraph":
        """The precedence graph, with a node for each (job, operation) and a last node, "end".

        An arc's `weight` is the duration of the operation that it leaves, so with no needless
        waiting the longest path is the makespan. Its `kind` is "job" or "machine".
        """
        import networkx

        graph = networkx.DiGraph()
        for task in self.tasks:
            graph.add_node(task[:2], machine=task.machine, start=task.start, end=task.end)
        for earlier, later, kind in self._arcs():
            if not graph.has_edge(earlier[:2], later[:2]):
                duration = earlier.end - earlier.start
                graph.add_edge(earlier[:2], later[:2], weight=duration, kind=kind)
        for last in (self.tasks[start - 1] for start in self.shop.arrays.job_starts[1:]):
            graph.add_edge(last[:2], "end", weight=last.end - last.start, kind="job")
        return graph

    def in_time_order(self) -> list[int]:
        """The operations' numbers by start. Ties keep the order of a job."""
        return sorted(range(len(self)), key=lambda number: self.tasks[number][3:])

    def _arcs(self) -> Iterator[tuple[Task, Task, str]]:
        for earlier, later in pairwise(self.tasks):
            if earlier.job == later.job:
                yield earlier, later, "job"
        latest: dict[Hashable, Task] = {}
        for task in (self.tasks[number] for number in self.in_time_order()):
            if task.machine in latest:
                yield latest[task.machine], task, "machine"
            latest[task.machine] = task

    def _check_task(self, task: Task, alternatives: Mapping[Hashable, float]) -> None:
        if task.machine not in alternatives:
            raise InvalidSolutionError(f"{_name(task)} cannot be done on machine {task.machine}")
        if task.start < 0:
            raise InvalidSolutionError(f"{_name(task)} starts at {task.start}, before time 0")
        if abs(task.end - task.start - alternatives[task.machine]) > self._tolerance:
            raise InvalidSolutionError(
                f"{_name(task)} runs from {task.start} to {task.end}, "
                f"but takes {alternatives[task.machine]} on machine {task.machine}"
            )

    def _check_arcs(self) -> None:
        for earlier, later, kind in self._arcs():
            if later.start < earlier.end - self._tolerance:
                where = f"on machine {later.machine}, " if kind == "machine" else ""
                raise InvalidSolutionError(
                    f"{where}{_name(later)} starts at {later.start}, "
                    f"before {_name(earlier)} ends at {earlier.end}"
                )


def _name(task: tuple[Any, ...]) -> str:
    return f"operation {task[1]} of job {task[0]}"


def _one_for_each_operation(shop: ShopRules, rows: Iterable[Any]) -> list[Task]:
    found: dict[tuple[Hashable, Hashable], Task | None] = dict.fromkeys(shop.operations)
    for task in map(as_task, rows):
        if task[:2] not in found:
            raise InvalidSolutionError(f"there is no {_name(task)}")
        if found[task[:2]] is not None:
            raise InvalidSolutionError(f"{_name(task)} is scheduled twice")
        found[task[:2]] = task
    for operation, placed in found.items():
        if placed is None:
            raise InvalidSolutionError(f"{_name(operation)} is not scheduled")
    return [task for task in found.values() if task is not None]


def as_task(row: Any) -> Task:
    try:
        task = Task(*(row[key] for key in Task._fields) if isinstance(row, Mapping) else row)
        hash(task)
        if all(isinstance(time, Real) and math.isfinite(time) for time in task[3:]):
            return task
    except (KeyError, TypeError, OverflowError):
        pass
    raise InputError(f"a row needs a job, operation, machine, start and end, not {row!r:.80}")
