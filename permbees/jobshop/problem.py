"""The flexible job shop: jobs of operations in order, each to be done on one of some machines."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from permbees.core.arrays import Array, Longs
from permbees.core.checks import showing_keywords
from permbees.core.errors import InputError, raise_faults, unknown_name
from permbees.core.notes import Notes
from permbees.core.options import option
from permbees.core.search import Rank
from permbees.core.wording import counted
from permbees.jobshop.compiled.fingerprint import fingerprint
from permbees.jobshop.compiled.lowering import compile_shop
from permbees.jobshop.compiled.old_plan import rank_of, tie_breaker
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model import summaries
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.objective import objective_named
from permbees.jobshop.model.roster import Machine, Resource, roster_of
from permbees.jobshop.model.routings import Jobs, Routing
from permbees.jobshop.model.schedule import Draft, Schedule
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import as_task
from permbees.jobshop.replanning.facts import planned_tasks, tells_of_past
from permbees.jobshop.replanning.mending import revised_shop
from permbees.jobshop.replanning.old_times import timed_tasks
from permbees.jobshop.replanning.present import shop_as_recorded
from permbees.jobshop.rules import ALL_RULES, RULES
from permbees.jobshop.rules.setup_crews import SetupCrews, with_needs
from permbees.jobshop.timing.plans import plan_of


class JobShop:
    """The problem of scheduling jobs on machines. Its solution is a `Schedule`.

    The arguments `release`, `due` and `weight` are dictionaries by job. The other dictionaries of
    rules are by job or by (job, operation), where a product stands for all its orders.

    Args:
        jobs: The jobs, each with its operations in order. Jobs and operations come in lists, where
            they count from 0, or in dictionaries, whose keys name them. An operation is a
            dictionary with its duration on each machine that can do it, or a list of `Mode`. A job
            may also be an `Order`.
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
        objective: "makespan", "tardiness", "late-jobs" or "flow-time". The default is the tardiness
            if any job has a due date, and else the makespan.
        begin: The date and time that is time 0. With it and a unit, times may be dates.
        unit: The unit of durations, such as "minutes".
        routings: The operations of each product, with their times for one piece.
        machines: A `Machine` for each that has a group, a count or an efficiency.
        details: What is to stand in the work lists, such as a customer, as a dictionary for each
            job or operation.
        resources: A `Resource` for each person and tool.
        needs: The people and tools that are held during the work, such as "Welder; Fitter x2".
        setup_needs: Those that are held during the setup. With None, they are the needs.
        release: The time before which a job cannot start.
        not_before: The time before which an operation cannot start.
        due: The time by which a job should end, or "asap".
        weight: How much a job's lateness matters. The default is 1.
        after: The jobs or operations that must have ended first.
        setup: The time that the machine needs before the operation.
        family: The kind of work, by which changeovers are looked up.
        changeovers: A list of `Changeover`.
        wait: The time that must pass after the operation.
        shifts: A list of `Shift`.
        downtime: A list of `Downtime`.
        holidays: A list of `Holiday`.
        pause: False for work that must not pause over a break.
        handover: False for work that whoever begins must end.
    """

    runs_user_code = False
    _unplanned: Shop | None = None  # the model before any plan was under way
    _mended: tuple[Array, Schedule] | None = None  # kept, since timing it again takes a while

    @showing_keywords(dict.fromkeys(rule.keyword for rule in RULES))
    def __init__(
        self,
        jobs: Jobs,
        *,
        name: str = "shop",
        best_known: float | None = None,
        objective: str | None = None,
        begin: Any = None,
        unit: str | None = None,
        routings: Mapping[Any, Routing] | None = None,
        machines: Iterable[Machine] | None = None,
        details: Mapping[Any, Mapping[str, Any]] | None = None,
        resources: Iterable[Resource] | None = None,
        needs: Mapping[Any, Any] | None = None,
        setup_needs: Mapping[Any, Any] | None = None,
        **rules: Any,
    ) -> None:
        keywords = [rule.keyword for rule in RULES]
        for keyword in rules:
            if keyword not in keywords:
                raise TypeError(unknown_name("keyword of JobShop", keyword, keywords))
        roster = roster_of(machines or (), resources or ())
        builder = ShopBuilder(jobs, Clock.of(begin, unit), roster=roster, routings=routings or {})
        builder.read_needs(needs or {}, setup_needs or {})
        modes = (mode for operation in builder.shop.operations for mode in operation.modes)
        if setup_needs is None and not any(mode.setup_needs for mode in modes):
            builder.entries(SetupCrews).update(
                with_needs(builder.shop, range(len(builder.shop.operations)))
            )
        builder.describe(details or {})
        for rule in RULES:
            if rules.get(rule.keyword) is not None:
                rule.enter_keyword(builder, rules[rule.keyword])
        self.name, self.best_known = name, best_known
        self.model = self._with_objective(builder.build(ALL_RULES), objective)
        doubts = [doubt for each in self.model.rules for doubt in each.doubts(self.model)]
        self.notes = Notes(warnings=[*builder.doubts, *doubts])
        self.notes.raise_warnings()

    @classmethod
    def of(cls, model: Shop, name: str) -> Self:
        """Wrap a model that a reader has built itself."""
        shop = cls.__new__(cls)
        shop.model, shop.name, shop.best_known, shop.notes = model, name, None, Notes()
        return shop

    @cached_property
    def compiled(self) -> CompiledShop:
        return compile_shop(self.model)

    @cached_property
    def jobs(self) -> list[Hashable]:
        """The name of each job."""
        return [job.name for job in self.model.jobs]

    @cached_property
    def machines(self) -> list[Hashable]:
        """The name of each machine."""
        return list(self.model.machines)

    @cached_property
    def resources(self) -> list[Hashable]:
        """The people and tools that operations may need, other than the machines."""
        return list(self.model.resources)[len(self.machines) :]

    @cached_property
    def operations(self) -> list[tuple[Hashable, Hashable]]:
        """A pair of its job and its own name for each operation."""
        return list(map(self.model.name_of, range(self.size)))

    @cached_property
    def alternatives(self) -> list[dict[Hashable, float]]:
        """Each operation's durations by machine: the least, where they depend on the crew."""
        found: list[dict[Hashable, float]] = [{} for _ in self.model.operations]
        for least, operation in zip(found, self.model.operations, strict=True):
            for machine, duration, *_ in operation.modes:
                least[machine] = min(duration, least.get(machine, duration))
        return found

    @property
    def job_starts(self) -> Longs:
        """The number of each job's first operation, and then that of all operations."""
        return np.array([*(job.operations.start for job in self.model.jobs), self.size])

    @property
    def size(self) -> int:
        return len(self.model.operations)

    @property
    def clock(self) -> Clock:
        return self.model.clock

    @property
    def objective(self) -> str:
        return self.model.objective.name

    @property
    def chosen_objective(self) -> str | None:
        """The objective, or None if it is only the default."""
        return self.objective if self.model.chosen_objective else None

    @property
    def cost_name(self) -> str:
        return self.objective.replace("-", " ")

    def spoken_cost(self, cost: float) -> str:
        return summaries.spoken_cost(self.model, cost)

    def with_objective(self, objective: str) -> Self:
        """The same shop, with another cost. A best-known value holds only for its own."""
        if objective == self.chosen_objective:
            return self
        shop = self._with_model(self._with_objective(self.model, objective))
        shop.best_known = self.best_known if objective == self.objective else None
        return shop

    def with_clock(self, clock: Clock) -> Self:
        return self._with_model(replace(self.model, clock=clock))

    def replanned(
        self, plan: Iterable[Any], now: Any, changes: Any = None, freeze: Any = None
    ) -> tuple[Self, Schedule]:
        """The shop in which what `plan` has started by `now` stays, and that plan mended to fit.

        See `solve` for `changes` and `freeze`. With no `now`, it is the plan's latest fact.
        """
        model = replace(self._unplanned or self.model, chosen_objective=self.model.chosen_objective)
        given = {"changes": changes, "freeze": freeze}
        terms = dict(model.replanning) | {name: it for name, it in given.items() if it is not None}
        revised, compiled, first, warnings = revised_shop(model, plan, now, terms)
        shop = self._with_model(revised)
        shop.compiled = compiled
        shop._unplanned, shop.notes = model, copy.deepcopy(self.notes)
        shop.best_known = None if revised.started or revised.now else self.best_known
        shop.notes.warnings += warnings
        Notes(warnings=warnings).raise_warnings()
        shop._mended = first, shop.standard_form(first)
        return shop, shop._mended[1]

    def before_any_plan(self) -> Self:
        return self if self._unplanned is None else self.of(self._unplanned, self.name)

    def __repr__(self) -> str:
        return f"<JobShop {self.name}: {self.summary()}>"

    def summary(self) -> str:
        counts = {"job": len(self.jobs), "machine": len(self.machines)}
        counts |= {"resource": len(self.resources)} if self.resources else {}
        counts["operation"] = self.size
        sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
        return sizes + (f", {len(self.model.started):,} started" if self.model.now else "")

    def cost(self, solution: Iterable[Any]) -> float:
        """Return the cost of `solution`, which is a `Schedule` or any rows like a `Task`.

        Raises InvalidSolutionError, naming the first rule that is broken.
        """
        schedule = self.checked(solution)
        raise_faults(*schedule.stranded)
        return schedule.cost

    def checked(self, solution: Iterable[Any]) -> Schedule:
        if isinstance(solution, Schedule) and solution.was_checked_for(self):
            return solution
        if type(solution) is Draft and solution.model is self.model:
            return Schedule(self, solution.tasks)
        rows = [as_task(row, self.clock) for row in solution]
        if self.model.revision or not any(map(tells_of_past, rows)):
            return Schedule(self, rows)
        tasks, lost = planned_tasks(self.model, rows)
        model, rows = shop_as_recorded(self.model, tasks)
        return Schedule(self._with_model(model), [*rows, *lost])

    def standard_form(self, solution: Array) -> Schedule:
        known = self.known_schedule(solution)
        return known or Schedule(self, timed_tasks(self, self.compiled, solution))

    def known_schedule(self, plan: Array) -> Schedule | None:
        """Return the schedule if this is the mended plan, which is timed and checked already."""
        is_mended = self._mended is not None and np.array_equal(self._mended[0], plan)
        return self.checked(self._mended[1]) if self._mended and is_mended else None

    def search_form(self, solution: Iterable[Any]) -> Array:
        if self._mended and solution is self._mended[1] and self._mended[1].was_checked_for(self):
            return self._mended[0]
        return plan_of(self.compiled, self.checked(solution))

    def rank(self, solution: Schedule) -> Rank:
        """Beside the cost it counts stranded work, and in a new plan changes and missed pins."""
        rank = Rank(0, solution.cost)
        if self.compiled.old_plan:
            rank = rank_of(self.model, self.compiled, solution.tasks, solution.cost)
        if (is_asap := self.compiled.is_asap).any():  # their ends go before the changes
            ends = self.compiled.tick.count([job.end for job in solution.job_ends])
            waits = float((self.compiled.weights * ends)[is_asap].sum())
            rank = Rank(
                rank.violation, solution.cost, tie_breaker(waits, min(rank.tie_breaker, 1e9))
            )
        return rank._replace(violation=rank.violation + len(solution.stranded))

    def doubts_about(self, solution: Schedule) -> list[str]:
        return summaries.broken_rules(solution)

    def solution_fields(self, solution: Draft) -> dict[str, Any]:
        return summaries.json_fields(solution)

    def preview(self, solution: Schedule) -> list[tuple[str, str]]:
        return list(summaries.printed_rows(solution))

    def fingerprint(self) -> str:
        """Names, and whether machines count from 0 or 1, do not change it."""
        return fingerprint(self.model, self.compiled)

    def _with_model(self, model: Shop) -> Self:
        shop = self.of(model, self.name)
        shop.best_known, shop.notes, shop._unplanned = self.best_known, self.notes, self._unplanned
        return shop

    def _with_objective(self, model: Shop, name: str | None) -> Shop:
        if name is None:
            return model
        objective = objective_named(name)
        if objective.counts_from == "due" and not model.has_due_dates:
            raise InputError(f"{self.name}: no job has a due date, so none can be late")
        if objective.counts_from != "due" and any(job.is_asap for job in model.jobs):
            cause = f"a job is due asap, which the objective {name} would ignore"
            raise InputError(f"{self.name}: {cause}; give {option('objective', 'tardiness')}")
        return replace(model, chosen_objective=objective)
