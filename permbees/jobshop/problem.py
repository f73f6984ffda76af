"""The flexible job shop: jobs of operations in order, each to be done on one of some machines."""

import copy
import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, Self, cast

import numpy as np

from permbees.core.arrays import Array, as_plain
from permbees.core.checks import check_choice, check_number
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import counted, listed
from permbees.jobshop.model import replanning, summaries
from permbees.jobshop.model.arrays import ShopArrays
from permbees.jobshop.model.building import add_keyword_rules
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.ruled_arrays import RuledArrays, with_length
from permbees.jobshop.model.rules import OBJECTIVES, Changeover, Downtime, Rules, Shift, Task
from permbees.jobshop.model.schedule import Schedule

Alternatives = Mapping[Any, float]
Job = Sequence[Alternatives] | Mapping[Any, Alternatives]

LONGEST_DURATION = 1e100
ALWAYS_OPEN = "no shift is given for {}, which can therefore work at any time"


class JobShop:
    """Find the schedule that ends soonest, or that is best by another `objective`.

    `jobs` holds jobs, a job holds its operations in order, and an operation is a mapping from
    each machine that can do it to its duration there. Jobs and operations come in lists, where
    they count from 0, or in dictionaries, whose keys name them.

    The other keywords are a real shop's rules. `release`, `due` and `weight` are by job. `after`,
    `setup`, `wait` and `family` are by job or by (job, operation). With `begin`, which is time 0,
    and the durations' `unit`, times may be dates.
    """

    runs_user_code = False

    def __init__(
        self,
        jobs: Sequence[Job] | Mapping[Any, Job],
        *,
        name: str = "shop",
        best_known: float | None = None,
        objective: str = "makespan",
        release: Mapping[Any, Any] | None = None,
        due: Mapping[Any, Any] | None = None,
        weight: Mapping[Any, float] | None = None,
        after: Mapping[Any, Any] | None = None,
        setup: Mapping[Any, Any] | None = None,
        wait: Mapping[Any, Any] | None = None,
        family: Mapping[Any, Hashable] | None = None,
        changeovers: Iterable[Changeover] = (),
        downtime: Iterable[Downtime] = (),
        shifts: Iterable[Shift] = (),
        begin: Any = None,
        unit: str | None = None,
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
        self.job_starts = np.cumsum([0, *job_sizes], dtype=np.int64)  # each job's first operation
        self.rules, self.clock, self.objective = Rules(), Clock.of(begin, unit), objective
        given = {
            "release": release,
            "due": due,
            "weight": weight,
            "after": after,
            "setup": setup,
            "wait": wait,
            "family": family,
            "changeovers": changeovers,
            "downtime": downtime,
            "shifts": shifts,
        }
        if always := add_keyword_rules(self, given).machines_without_shifts():
            self.notes.warnings.append(ALWAYS_OPEN.format(listed(always)))
            self.notes.raise_warnings()
        self._check_objective()

    @cached_property
    def arrays(self) -> ShopArrays:
        """Made when a search first needs them, so a reader may add rules until then."""
        if self.rules.restrict or self.objective != "makespan":
            return RuledArrays(self)
        return ShopArrays(self.job_starts, self.alternatives, self.machines)

    @property
    def rounding(self) -> float:
        return self.arrays.rounding

    @property
    def cost_name(self) -> str:
        return self.objective.replace("-", " ")

    def with_objective(self, objective: str) -> Self:
        """The same shop, with another cost. A best-known value holds only for its own."""
        if objective == self.objective:
            return self
        shop = self._changed(objective=objective, best_known=None)
        shop._check_objective()
        return shop

    def with_clock(self, clock: Clock) -> Self:
        return self._changed(clock=clock)

    def replanned(self, plan: Iterable[Any], now: Any) -> tuple[Self, Schedule]:
        """The shop in which what `plan` starts before `now` stays, and that plan mended to fit."""
        tasks, warnings = replanning.planned_tasks(self, plan)
        rules = replanning.rules_from(self, tasks, self.clock.time(now, "--now"))
        shop = self._changed(rules=rules, best_known=None, notes=copy.deepcopy(self.notes))
        shop.notes.warnings += warnings
        Notes(warnings=warnings).raise_warnings()
        arrays = shop.arrays = RuledArrays(shop)
        return shop, Schedule(shop, arrays.tasks(arrays.plan_like(tasks)))

    @property
    def size(self) -> int:
        return len(self.operations)

    def __repr__(self) -> str:
        return f"<JobShop {self.name}: {self.summary()}>"

    def summary(self) -> str:
        counts = {"job": len(self.jobs), "machine": len(self.machines), "operation": self.size}
        sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
        return sizes + (f", {len(self.rules.started):,} started" if self.rules.now else "")

    def cost(self, solution: Iterable[Any]) -> float:
        """The cost of a schedule, or of any rows of job, operation, machine, start and end.

        Raises InvalidSolutionError, naming the first constraint that is broken.
        """
        is_checked = isinstance(solution, Schedule) and solution.was_checked_for(self)
        return cast(Schedule, solution if is_checked else Schedule(self, solution)).cost

    def standard_form(self, solution: Array) -> Schedule:
        """The schedule of a plan: an order of the operations, and then an option for each.

        Each operation starts as soon as it can. This is plain Python, so that it checks the
        kernels' own decoder.
        """
        if isinstance(self.arrays, RuledArrays):
            return Schedule(self, self.arrays.tasks(solution))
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
            place = (self.machines[machine], arrays.time(start), arrays.time(end))
            rows.append(Task._make(self.operations[operation] + place))
        return Schedule(self, rows)

    def search_form(self, solution: Iterable[Any]) -> Array:
        arrays, schedule = self.arrays, Schedule(self, solution)
        if isinstance(arrays, RuledArrays):
            turns = {
                number: turn for line in schedule.lines.values() for turn, number in enumerate(line)
            }
            return arrays.plan_like(dict(enumerate(schedule)), turns)
        number = {machine: index for index, machine in enumerate(self.machines)}
        operation_of = np.repeat(np.arange(self.size), np.diff(arrays.option_starts))
        chosen = np.array([number[task.machine] for task in schedule])
        options = np.flatnonzero(arrays.option_machines == chosen[operation_of])
        order = np.array(schedule.in_time_order())
        # Rounded times may have swapped two operations of a job, so each job's are sorted.
        order[np.argsort(arrays.job_of[order], kind="stable")] = np.arange(self.size)
        return np.concatenate([order, options]).astype(np.int32)

    def solution_fields(self, solution: Schedule) -> dict[str, Any]:
        return summaries.json_fields(solution)

    def preview(self, solution: Schedule) -> list[tuple[str, str]]:
        return [
            *summaries.printed_rows(solution),
            ("schedule", "-o plan.xlsx or -o plan.csv saves it"),
        ]

    def fingerprint(self) -> str:
        """Names, and whether machines count from 0 or 1, do not change it."""
        arrays = self.arrays
        parts = [arrays.job_starts, arrays.option_starts, arrays.option_machines, arrays.durations]
        rules = arrays.rule_numbers() if isinstance(arrays, RuledArrays) else ()
        digest = hashlib.sha256(b"SHOP")
        for numbers in chain(map(with_length, parts), rules):
            digest.update((numbers + 0.0).astype("<f8", copy=False).tobytes())
        return digest.hexdigest()[:24]

    def _changed(self, **changes: Any) -> Self:
        shop = copy.copy(self)
        vars(shop).pop("arrays", None)
        vars(shop).update(changes)
        return shop

    def _check_objective(self) -> None:
        check_choice("--objective", self.objective, OBJECTIVES)
        if self.objective in ("tardiness", "late-jobs") and not self.rules.dues:
            raise InputError(f"{self.name}: no job has a due date, so none can be late")


def _named(things: Any, owner: str, what: str) -> list[tuple[Hashable, Any]]:
    if isinstance(things, str) or not isinstance(things, Iterable):
        raise InputError(f"{owner} must be a list or dictionary of {what}, not {things!r}")
    named = list(things.items() if isinstance(things, Mapping) else enumerate(things))
    if not named:
        raise InputError(f"{owner} has no {what}")
    return [(as_plain(name), thing) for name, thing in named]


def _checked(job: Hashable, operation: Hashable, alternatives: Any) -> dict[Hashable, float]:
    if type(alternatives) is dict and _are_plain(alternatives):
        return alternatives.copy()
    where = f"job {job}, operation {operation}"
    if not isinstance(alternatives, Mapping):
        raise InputError(f"{where} must be a dictionary of machines and their durations")
    if not alternatives:
        raise InputError(f"{where} has no machine")
    for machine, duration in alternatives.items():
        check_number(f"{where}: the duration on machine {machine}", duration, 0, LONGEST_DURATION)
    return {as_plain(machine): as_plain(duration) for machine, duration in alternatives.items()}


def _are_plain(alternatives: dict[Any, Any]) -> bool:
    """The usual case, which a shop of a million operations needs to be quick."""
    for machine, duration in alternatives.items():
        is_number = type(duration) in (int, float) and 0 <= duration <= LONGEST_DURATION
        if not is_number or isinstance(machine, np.generic):
            return False
    return bool(alternatives)


def _machines(alternatives: list[dict[Any, float]]) -> list[Hashable]:
    """Numbers in rising order, and names as they come."""
    used = list(dict.fromkeys(machine for each in alternatives for machine in each))
    return sorted(used) if all(isinstance(machine, int) for machine in used) else used
