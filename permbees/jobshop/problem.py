"""The flexible job shop: jobs of operations in order, each to be done on one of some machines."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import Array, as_plain
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import counted
from permbees.jobshop.arrays import ShopArrays
from permbees.jobshop.schedule import Schedule

Alternatives = Mapping[Any, float]
Job = Sequence[Alternatives] | Mapping[Any, Alternatives]

LONGEST_DURATION = 1e100


class JobShop:
    """Find the schedule that ends soonest.

    `jobs` holds jobs, a job holds its operations in order, and an operation is a mapping from
    each machine that can do it to its duration there. Jobs and operations come in lists, where
    they count from 0, or in dictionaries, whose keys name them.
    """

    cost_name = "makespan"
    runs_user_code = False

    def __init__(
        self,
        jobs: Sequence[Job] | Mapping[Any, Job],
        *,
        name: str = "shop",
        best_known: float | None = None,
    ) -> None:
        self.name, self.best_known = name, best_known
        self.notes = Notes()
        self.jobs: list[Hashable] = []
        self.operations: list[tuple[Hashable, Hashable]] = []  # each one's job and own name
        self.alternatives: list[dict[Hashable, float]] = []
        job_sizes = []
        for job, operations in _named(jobs, "the shop", "jobs"):
            named = _named(operations, f"job {job}", "operations")
            self.jobs.append(job)
            self.operations += [(job, operation) for operation, _ in named]
            self.alternatives += [_checked(job, *operation) for operation in named]
            job_sizes.append(len(named))
        self.machines = _machines(self.alternatives)
        self.job_starts = np.cumsum([0, *job_sizes])  # the number of each job's first operation
        self.arrays = ShopArrays(self.job_starts, self.alternatives, self.machines)

    @property
    def size(self) -> int:
        return len(self.operations)

    def __repr__(self) -> str:
        return f"<JobShop {self.name}: {self.summary()}>"

    def summary(self) -> str:
        counts = {"job": len(self.jobs), "machine": len(self.machines), "operation": self.size}
        return ", ".join(counted(count, noun) for noun, count in counts.items())

    def cost(self, solution: Iterable[Any]) -> float:
        """The makespan of a schedule, or of any rows of job, operation, machine, start and end.

        Raises InvalidSolutionError, naming the first constraint that is broken.
        """
        return Schedule(self, solution).makespan

    def standard_form(self, solution: Array) -> Schedule:
        """The schedule of a plan: an order of the operations, and then an option for each.

        Each operation starts as soon as it can. This is plain Python, so that it checks the
        kernels' own decoder.
        """
        arrays, order, options = self.arrays, solution[: self.size].tolist(), solution[self.size :]
        machines, ticks = arrays.option_machines[options].tolist(), arrays.ticks[options].tolist()
        next_of_job, job_of = self.job_starts.tolist(), arrays.job_of.tolist()
        job_ready, machine_ready, rows = [0] * len(self.jobs), [0] * len(self.machines), []
        for job in (job_of[entry] for entry in order):
            operation = next_of_job[job]
            next_of_job[job] += 1
            machine = machines[operation]
            start = max(job_ready[job], machine_ready[machine])
            job_ready[job] = machine_ready[machine] = end = start + ticks[operation]
            times = (arrays.time(start), arrays.time(end))
            rows.append((*self.operations[operation], self.machines[machine], *times))
        return Schedule(self, rows)

    def search_form(self, solution: Iterable[Any]) -> Array:
        arrays, schedule = self.arrays, Schedule(self, solution)
        number = {machine: index for index, machine in enumerate(self.machines)}
        operation_of = np.repeat(np.arange(self.size), np.diff(arrays.option_starts))
        chosen = np.array([number[task.machine] for task in schedule])
        options = np.flatnonzero(arrays.option_machines == chosen[operation_of])
        order = np.array(schedule.in_time_order())
        # Rounded times may have swapped two operations of a job, so each job's are sorted.
        order[np.argsort(arrays.job_of[order], kind="stable")] = np.arange(self.size)
        return np.concatenate([order, options]).astype(np.int32)

    def solution_fields(self, solution: Schedule) -> dict[str, Any]:
        return {"schedule": [task._asdict() for task in solution]}

    def preview(self, solution: Schedule) -> list[tuple[str, str]]:
        busy = sum(task.end - task.start for task in solution)
        share = busy / (len(self.machines) * solution.makespan or 1)
        return [("schedule", f"machines are {share:.0%} busy; -o schedule.csv saves it")]

    def fingerprint(self) -> str:
        """Names, and whether machines count from 0 or 1, do not change it."""
        arrays = self.arrays
        parts = (arrays.job_starts, arrays.option_starts, arrays.option_machines, arrays.durations)
        numbers = np.concatenate([[len(part), *part] for part in parts]) + 0.0
        return hashlib.sha256(b"SHOP" + numbers.astype("<f8").tobytes()).hexdigest()[:24]


def _named(things: Any, owner: str, what: str) -> list[tuple[Hashable, Any]]:
    if isinstance(things, str) or not isinstance(things, Iterable):
        raise InputError(f"{owner} must be a list or dictionary of {what}, not {things!r}")
    named = list(things.items() if isinstance(things, Mapping) else enumerate(things))
    if not named:
        raise InputError(f"{owner} has no {what}")
    return [(as_plain(name), thing) for name, thing in named]


def _checked(job: Hashable, operation: Hashable, alternatives: Any) -> dict[Hashable, float]:
    where = f"job {job}, operation {operation}"
    if not isinstance(alternatives, Mapping):
        raise InputError(f"{where} must be a dictionary of machines and their durations")
    if not alternatives:
        raise InputError(f"{where} has no machine")
    for machine, duration in alternatives.items():
        if type(duration) not in (int, float) or not 0 <= duration <= LONGEST_DURATION:
            what = f"{where}: the duration on machine {machine}"
            check_number(what, duration, 0, LONGEST_DURATION)
    return {as_plain(machine): as_plain(duration) for machine, duration in alternatives.items()}


def _machines(alternatives: list[dict[Any, float]]) -> list[Hashable]:
    """Numbers in rising order, and names as they come."""
    used = list(dict.fromkeys(machine for each in alternatives for machine in each))
    return sorted(used) if all(isinstance(machine, int) for machine in used) else used
