"""Work that could now start earlier keeps its old time, wherever that costs nothing."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.old_plan import rank_of
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.schedule import Draft, NamedShop, Schedule
from permbees.jobshop.model.task import Task
from permbees.jobshop.timing.plans import tasks_of


def timed_tasks(problem: NamedShop, compiled: CompiledShop, plan: Array) -> list[Task]:
    shop, tasks = problem.model, tasks_of(problem.model, compiled, plan)
    if not (compiled.old_plan and (revision := shop.revision)):
        return tasks
    old_starts = {task[:2]: task.start for task in revision.planned.values()}
    if not any(shop.is_later(old_starts.get(task[:2], 0), task.start) for task in tasks):
        return tasks
    soonest = Schedule(problem, tasks)
    starts = compiled.tick.count(_affordable_starts(soonest))[compiled.numbers]
    waiting = replace(compiled, earliest_starts=np.maximum(compiled.earliest_starts, starts))
    held = Draft(problem, tasks_of(shop, waiting, plan))

    def standing(draft: Draft) -> tuple[float, ...]:
        ends = (end.end for job, end in zip(shop.jobs, draft.job_ends, strict=True) if job.is_asap)
        violation, cost, tie_breaker = rank_of(shop, compiled, draft.tasks, draft.cost)
        return violation, cost, int(tie_breaker), *ends  # its whole part counts the changes

    return held.tasks if standing(held) == standing(soonest) else tasks


def _affordable_starts(schedule: Schedule) -> list[float]:
    """From the last to the first, each gets its old start if it then ends before what follows."""
    shop, revision = schedule.model, schedule.model.revision
    assert revision
    starts, predecessors = [0.0] * len(schedule), shop.predecessors()
    limits = [_latest_end(schedule, each.job) for each in shop.operations]
    holds: dict[int, list[tuple[Hashable, float]]] = {}
    for name, own in schedule.holds.items():
        for hold in own:
            holds.setdefault(hold.operation, []).append((name, hold.start))
    claims: dict[Hashable, float] = {}  # when later work needs each resource
    for number in reversed(schedule.in_time_order()):
        task, old = schedule[number], revision.planned.get(number)
        limit = min(limits[number], claims.get(task.machine, math.inf))
        is_free = old is not None and all(
            part.end <= claims.get(name, math.inf)
            for part in old.work_parts
            for name in part.resources
        )
        delay = 0.0
        if (
            old
            and is_free
            and old.machine == task.machine
            and task.start < old.start
            and old.end <= limit
        ):
            starts[number], delay = old.start, old.start - task.start
        for name, since in holds[number]:
            claims[name] = min(claims.get(name, math.inf), since + delay)
        for earlier in predecessors[number]:
            lag = shop.lag(earlier, schedule.modes[earlier])
            limits[earlier] = min(limits[earlier], task.start + delay - lag)
    return starts


def _latest_end(schedule: Schedule, number: int) -> float:
    """Return the latest time at which the job may end at no cost."""
    job, objective = schedule.model.jobs[number], schedule.model.objective
    if objective.is_makespan:
        return schedule.makespan
    end = schedule.job_ends[number].end
    if objective.counts_from != "due" or job.is_asap:
        return end
    return math.inf if job.due is None else max(end, job.due)
