"""A shop solved by OR-Tools CP-SAT, through PyJobShop. Needs the `peers` extra."""

import math
from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from pyjobshop import Model, SolveStatus

from permbees import JobShop, Task
from permbees.jobshop.model.crews import Crew
from scripts.options import CP_SAT_WORKERS

WEIGHTS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "late-jobs": "weight_tardy_jobs",
    "flow-time": "weight_total_flow_time",
}


class Outcome(NamedTuple):
    tasks: list[Task]
    is_optimal: bool


def solve_with_cp_sat(shop: JobShop, seconds: float, threads: int, seed: int) -> Outcome:
    """For whole times, and no shifts or downtime: PyJobShop's setups do not pause over a break.

    A need is a named worker, or a pool of like operators, which becomes one capacity.
    """
    own, model = shop.model, Model()
    assert not own.has_breaks
    assert not own.now
    machines = {name: model.add_machine() for name in shop.machines}
    needs = {need for each in own.operations for mode in each.modes for need in mode.needs}
    helpers = {
        need: model.add_renewable(len(need.members))
        if len(need.members) > 1
        else model.add_machine()
        for need in sorted(needs)
    }
    jobs = [
        model.add_job(
            weight=int(job.weight),
            release_date=int(job.release),
            due_date=None if job.due is None else int(job.due),
        )
        for job in own.jobs
    ]
    tasks, on_machine = [], defaultdict(list)
    for number, operation in enumerate(own.operations):
        first_setup = max(own.preparation(None, number, at) for at in range(len(operation.modes)))
        tasks.append(model.add_task(job=jobs[operation.job], earliest_start=int(first_setup)))
        for place, mode in enumerate(operation.modes):
            held = [machines[mode.machine], *(helpers[need] for need in mode.needs)]
            demands = [0, *(need.count if len(need.members) > 1 else 0 for need in mode.needs)]
            model.add_mode(tasks[number], held, int(mode.duration), demands)
            on_machine[mode.machine].append((number, place))
    for earlier, later in own.precedences():
        wait = max(own.lag(earlier, at) for at in range(len(own.operations[earlier].modes)))
        model.add_end_before_start(tasks[earlier], tasks[later], delay=int(wait))
    for machine, modes in on_machine.items() if own.has_preparations else ():
        for (earlier, _), (later, place) in permutations(modes, 2):
            if gap := int(own.preparation(earlier, later, place)):
                model.add_setup_time(machines[machine], tasks[earlier], tasks[later], gap)
    model.set_objective(**{WEIGHTS[shop.objective]: 1})
    result = model.solve(time_limit=seconds, num_workers=threads, display=False, random_seed=seed)
    every, placed = [mode for each in own.operations for mode in each.modes], []
    frees = dict.fromkeys(own.resources, 0)
    for number, task in sorted(
        enumerate(result.best.tasks), key=lambda it: (it[1].start, it[1].end)
    ):
        mode = every[task.mode]
        crew = tuple(min(need.members, key=frees.__getitem__) for need in mode.needs)
        frees |= dict.fromkeys(crew, task.end)
        placed.append(
            Task(*shop.operations[number], mode.machine, task.start, task.end).with_crew(Crew(crew))
        )
    return Outcome(placed, result.status == SolveStatus.OPTIMAL)


def cp_sat_costs(shop: JobShop, seconds: float) -> dict[str, float]:
    """For each number of workers. It is infinite where no schedule was found."""
    found = {it: solve_with_cp_sat(shop, seconds, it, seed=1).tasks for it in CP_SAT_WORKERS}
    return {f"CP-SAT/{it}": shop.cost(tasks) if tasks else math.inf for it, tasks in found.items()}
