"""A shop solved by OR-Tools CP-SAT, through PyJobShop. Needs the `peers` extra."""

from typing import NamedTuple

from pyjobshop import Model, SolveStatus

from permbees import JobShop, Task


class Outcome(NamedTuple):
    tasks: list[Task]
    is_optimal: bool


def solve_with_cp_sat(shop: JobShop, seconds: float, threads: int, seed: int) -> Outcome:
    model = Model()
    machines = {name: model.add_machine() for name in shop.machines}
    jobs = {name: model.add_job() for name in shop.jobs}
    tasks = [model.add_task(job=jobs[job]) for job, _ in shop.operations]
    for index, alternatives in enumerate(shop.alternatives):
        for machine, duration in alternatives.items():
            model.add_mode(tasks[index], machines[machine], int(duration))
        if index and shop.arrays.job_of[index] == shop.arrays.job_of[index - 1]:
            model.add_end_before_start(tasks[index - 1], tasks[index])
    result = model.solve(time_limit=seconds, num_workers=threads, display=False, random_seed=seed)
    placed = [
        Task(*operation, shop.machines[task.resources[0]], task.start, task.end)
        for operation, task in zip(shop.operations, result.best.tasks, strict=False)
    ]
    return Outcome(placed, result.status == SolveStatus.OPTIMAL)
