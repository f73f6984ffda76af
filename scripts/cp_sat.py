"""A shop solved by OR-Tools CP-SAT, through PyJobShop. Needs the `peers` extra."""

from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from pyjobshop import Model, SolveStatus

from permbees import JobShop, Task
from permbees.jobshop.model.outline import job_numbers, predecessors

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
    """For whole times, and no shifts or downtime: PyJobShop's setups do not pause over a break."""
    rules, model = shop.rules, Model()
    assert not any((rules.shifts, rules.downtime, rules.now))
    machines = {name: model.add_machine() for name in shop.machines}
    jobs = [
        model.add_job(
            weight=int(rules.weights.get(job, 1)),
            release_date=int(rules.releases.get(job, 0)),
            due_date=int(rules.dues[job]) if job in rules.dues else None,
        )
        for job in range(len(shop.jobs))
    ]
    tasks, on_machine = [], defaultdict(list)
    for number, job in enumerate(job_numbers(shop)):
        first_setup = max(
            rules.preparation(None, number, each) for each in shop.alternatives[number]
        )
        tasks.append(model.add_task(job=jobs[job], earliest_start=int(first_setup)))
        for machine, duration in shop.alternatives[number].items():
            model.add_mode(tasks[number], machines[machine], int(duration))
            on_machine[machine].append(number)
    for later, earlier_ones in enumerate(predecessors(shop)):
        for earlier in earlier_ones:
            wait = max(rules.waits.get((earlier, each), 0) for each in shop.alternatives[earlier])
            model.add_end_before_start(tasks[earlier], tasks[later], delay=int(wait))
    for machine, numbers in on_machine.items() if rules.setups or rules.changeovers else ():
        for earlier, later in permutations(numbers, 2):
            if gap := int(rules.preparation(earlier, later, machine)):
                model.add_setup_time(machines[machine], tasks[earlier], tasks[later], gap)
    model.set_objective(**{WEIGHTS[shop.objective]: 1})
    result = model.solve(time_limit=seconds, num_workers=threads, display=False, random_seed=seed)
    placed = [
        Task(*operation, shop.machines[task.resources[0]], task.start, task.end)
        for operation, task in zip(shop.operations, result.best.tasks, strict=False)
    ]
    return Outcome(placed, result.status == SolveStatus.OPTIMAL)
