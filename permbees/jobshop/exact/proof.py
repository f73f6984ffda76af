"""A shop as PyJobShop's model, in whole ticks, and CP-SAT's findings as our plans and bounds."""

import math
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.constants import MAX_VALUE
from pyjobshop.solvers.ortools import CPModel

from permbees.core.arrays import tidy_number
from permbees.core.child import Report
from permbees.core.proof import Brief, Finding
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.exact.crews import Crews, with_ways_as_options
from permbees.jobshop.exact.limits import horizon, weight_scale
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.task import Task
from permbees.jobshop.problem import JobShop

AIMS = {"makespan": "weight_makespan", "late-jobs": "weight_tardy_jobs"}


def prove(report: Report, brief: Brief) -> None:
    statement = _Statement(brief.problem)
    if brief.solution is not None:
        statement.hint(brief.problem.standard_form(brief.solution))

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            report(statement.finding(self))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = brief.threads
    solver.best_bound_callback = lambda bound: report(Finding(statement.true_bound(bound)))
    status = solver.solve(statement.model, Listener())
    if status != cp_model.OPTIMAL:
        raise ArithmeticError(f"CP-SAT ended with the status {solver.status_name(status)}")
    bound = statement.true_bound(solver.best_objective_bound)
    report(statement.finding(solver)._replace(bound=bound, is_final=True))


class _Statement:
    """PyJobShop's tasks are our operations, and its modes are our options."""

    def __init__(self, shop: JobShop) -> None:
        self._shop, self._compiled = shop, with_ways_as_options(shop.compiled)
        self._weight_scale = weight_scale(self._compiled) or 1
        self._options = [range(*each) for each in pairwise(self._compiled.option_starts.tolist())]
        self._overdue = 0  # the cost that no schedule avoids, which PyJobShop cannot state
        self._horizon = horizon(self._compiled)
        stated = CPModel(self._shop_model().data())
        self.model, self._variables = stated.model, stated.variables
        self._add_rules_by_machine()
        self._crews = shop.compiled.staffing and Crews(shop.compiled, self.model, self._variables)
        self._end_at_horizon()

    def hint(self, schedule: Schedule) -> None:
        compiled, variables = self._compiled, self._variables
        for task, mode, variable, options in zip(
            schedule, schedule.modes, variables.task_vars, self._options, strict=True
        ):
            self.model.add_hint(variable.start, int(compiled.tick.count(task.start)))
            for option in options if len(options) > 1 else ():
                is_chosen = bool(compiled.option_modes[option] == mode)
                self.model.add_hint(variables.mode_vars[option], is_chosen)

    def finding(self, answer: Any) -> Finding:
        shop, compiled, variables = self._shop, self._compiled, self._variables
        starts = [answer.value(variable.start) for variable in variables.task_vars]
        options = [
            next(each for each in own if answer.value(variables.mode_vars[each]))
            for own in self._options
        ]
        if self._crews:
            plan = self._crews.plan(answer, options, starts)
        else:
            spans = np.column_stack([starts, starts + compiled.ticks[options]])
            machines = (shop.machines[each] for each in compiled.option_machines[options])
            plan = shop.search_form(
                Task(*name, machine, *map(compiled.tick.time, span))
                for name, machine, span in zip(shop.operations, machines, spans, strict=True)
            )
        return Finding(solution=plan, cost=shop.standard_form(plan).cost)

    def true_bound(self, bound: float) -> float:
        if not math.isfinite(bound):
            return -math.inf
        ticks = 1 if self._shop.objective == "late-jobs" else self._compiled.tick.per_unit
        return tidy_number((math.ceil(bound - 1e-6) + self._overdue) / (ticks * self._weight_scale))

    def _shop_model(self) -> Any:
        compiled, model = self._compiled, Model()
        machines = [model.add_machine() for _ in self._shop.machines]
        jobs = [self._add_job(model, job) for job in range(len(self._shop.jobs))]
        tasks = [
            model.add_task(jobs[job], earliest_start=max(0, release))
            for job, release in zip(
                compiled.jobs.tolist(), compiled.earliest_starts.tolist(), strict=True
            )
        ]
        lines: list[dict[int, int]] = [{} for _ in machines]
        for number, options in enumerate(self._options):
            for option in options:
                machine = compiled.option_machines[option]
                model.add_mode(tasks[number], machines[machine], int(compiled.ticks[option]))
                lines[machine][number] = option
            for earlier in compiled.predecessors[number]:
                wait = int(compiled.lags[self._options[earlier]].min())
                model.add_end_before_start(tasks[earlier], tasks[number], delay=wait)
        for machine, line in enumerate(
            lines if compiled.setups.any() or compiled.changeovers.any() else ()
        ):
            for (earlier, _), (later, option) in permutations(line.items(), 2):
                change = compiled.changeover(machine, *compiled.families[[earlier, later]])
                if gap := int(compiled.setups[option]) + change:
                    model.add_setup_time(machines[machine], tasks[earlier], tasks[later], gap)
        model.set_objective(**{AIMS.get(compiled.objective.name, "weight_total_tardiness"): 1})
        return model

    def _add_job(self, model: Any, job: int) -> Any:
        """Flow time is tardiness against the release."""
        compiled, due = self._compiled, int(self._compiled.dues[job])
        weight = 0 if due == FOR_EVER else round(compiled.weights[job] * self._weight_scale)
        if due < 0 and compiled.objective.counts_jobs:
            self._overdue, weight = self._overdue + weight, 0
        elif due < 0:
            self._overdue -= weight * due
        return model.add_job(weight=weight, due_date=int(np.clip(due, 0, self._horizon)))

    def _end_at_horizon(self) -> None:
        """PyJobShop lets each time run to 2**42, and a weighted sum of those would overflow."""
        for variable in self.model.proto.variables:
            last = len(variable.domain) - 1
            if variable.domain[last] > MAX_VALUE // 2:
                variable.domain[last] = self._horizon

    def _add_rules_by_machine(self) -> None:
        """A machine's first setup, and a wait that depends on the machine."""
        compiled = self._compiled
        tasks = self._variables.task_vars
        modes = self._variables.mode_vars
        for number, options in enumerate(self._options):
            start = tasks[number].start
            for option in options:
                if setup := int(compiled.setups[option]):
                    self.model.add(start >= setup).only_enforce_if(modes[option])
            for earlier in compiled.predecessors[number]:
                for option in self._options[earlier]:
                    if wait := int(compiled.lags[option]):
                        rule = self.model.add(start >= tasks[earlier].end + wait)
                        rule.only_enforce_if(modes[option])
