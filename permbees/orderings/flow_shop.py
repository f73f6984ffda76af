"""The permutation flow shop: every job passes the machines in turn, and none overtakes another."""

import copy
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, tidy_number
from permbees.core.checks import check_choice, checked_labels
from permbees.core.errors import InputError
from permbees.core.wording import counted
from permbees.orderings.problem import Ordering, checked_table, digest
from permbees.reading.cells.durations import spoken_length

OBJECTIVES = ("makespan", "flow-time")
MAX_OPERATIONS = 1_000_000


class Visit(NamedTuple):
    """One job's time on one machine."""

    job: Hashable
    machine: Hashable
    start: float
    end: float


class FlowShop(Ordering):
    """The problem of the best order of jobs that all pass the same machines in turn.

    Args:
        times: An array or a data frame with a row for each job and a column for each machine.
        objective: "makespan", the default, which is the end of the last job, or "flow-time", which
            is the sum of all the jobs' ends.
        labels: A name for each job. A data frame brings its own.
        machines: A name for each machine.
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
    """

    noun = "job"
    unit: str | None = None  # of the times, if a table has named one

    def __init__(
        self,
        times: ArrayLike,
        objective: str | None = None,
        *,
        labels: Iterable[Hashable] | None = None,
        machines: Iterable[Hashable] | None = None,
        name: str = "flow shop",
        best_known: float | None = None,
    ) -> None:
        self.chosen_objective = objective  # None while the objective is only the default
        self.objective = "makespan" if objective is None else objective
        check_choice("a flow shop's objective", self.objective, OBJECTIVES)
        self.times, rows, columns = checked_table(times, "the times")
        if self.times.size > MAX_OPERATIONS:
            sizes = "{:,} jobs on {:,} machines".format(*self.times.shape)
            raise InputError(f"{sizes} are too many: the most is {MAX_OPERATIONS:,} operations")
        super().__init__(len(self.times), rows if labels is None else labels, name, best_known)
        machines = columns if machines is None else machines
        self.machines = checked_labels(machines, self.times.shape[1], "machine")
        if (self.times < 0).any():
            job, machine = np.argwhere(self.times < 0)[0].tolist()
            place = f"job {self.labels[job]} on machine {self.machines[machine]}"
            raise InputError(f"the time of {place} is negative")

    @property
    def cost_name(self) -> str:
        return self.objective.replace("-", " ")

    def with_objective(self, objective: str) -> Self:
        check_choice("a flow shop's objective", objective, OBJECTIVES)
        changed = copy.copy(self)
        changed.chosen_objective = objective
        if objective != self.objective:
            changed.objective, changed.best_known = objective, None
        return changed

    def spoken_cost(self, cost: float) -> str:
        return spoken_length(cost, self.unit, 3)

    def summary(self) -> str:
        sizes = f"{super().summary()}, {counted(len(self.machines), 'machine')}"
        return f"flow shop of {sizes}" + (f", in {self.unit}" if self.unit else "")

    def fingerprint(self) -> str:
        return digest(f"FLOW SHOP {self.objective}", self.times)

    def ends(self, order: Array) -> Floats:
        """When each operation ends, with a row for each place in the order."""
        times, ends = self.times[order], np.zeros((len(self.machines) + 1, self.size))
        for machine, column in enumerate(times.T):
            # A job ends after the work up to it, and the longest wait that the machine has had.
            work = column.cumsum()
            ends[machine + 1] = work + np.maximum.accumulate(ends[machine] - (work - column))
        return ends[1:].T

    def unchecked_cost(self, order: Array) -> float:
        last = self.ends(order)[:, -1]
        return tidy_number(last[-1] if self.objective == "makespan" else last.sum())

    def schedule(self, solution: ArrayLike) -> list[Visit]:
        """Return the `job`, `machine`, `start` and `end` of each operation in `solution`."""
        order = self.search_form(solution)
        ends = np.pad(self.ends(order), ((1, 0), (1, 0)))
        starts = np.maximum(ends[:-1, 1:], ends[1:, :-1])
        return [
            Visit(self.labels[job], machine, tidy_number(start), tidy_number(end))
            for job, *rows in zip(order.tolist(), starts, ends[1:, 1:], strict=True)
            for machine, start, end in zip(self.machines, *rows, strict=True)
        ]

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        visits = [visit._asdict() for visit in self.schedule(solution)]
        return super().solution_fields(solution) | {"objective": self.objective, "schedule": visits}
