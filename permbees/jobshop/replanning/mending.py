"""The old plan with its times worked out again, and with any new jobs fitted in."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.arrays import Array
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.compiled.lowering import compile_shop
from permbees.jobshop.compiled.old_plan import rank_of
from permbees.jobshop.compiled.plans import plan_like, tasks_of
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.building import spelt, with_rule
from permbees.jobshop.model.changes import changed_among
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task
from permbees.jobshop.replanning.facts import latest_fact, planned_tasks
from permbees.jobshop.replanning.present import shop_at
from permbees.jobshop.replanning.terms import old_plan

PATIENCES = (0, 0.6)  # the shares of the time up to its due date over which a new job is spread


class Mended(NamedTuple):
    shop: Shop  # that is left
    compiled: CompiledShop
    plan: Array
    warnings: list[str]


def revised_shop(shop: Shop, plan: Iterable[Any], now: Any, terms: Mapping[str, Any]) -> Mended:
    (tasks, lost), clock, warnings = planned_tasks(shop, plan), shop.clock, []
    if now is None and (now := latest_fact(tasks.values())) is not None:
        warnings.append(f"with no --now, the present is the last fact, at {clock.spoken(now)}")
    if (now := clock.time(now or 0, "--now")) < 0:
        raise InputError(f"--now is {clock.spoken(now)}, which is before time 0")
    if lost:
        jobs = {job.name for job in shop.jobs}
        names = {f"{it.job}/{it.operation}" if it.job in jobs else it.job: None for it in lost}
        warnings.append(f"the shop no longer has {listed([*names])}, so the new plan does not")
    present, doubts = shop_at(shop, tasks, lost, now)
    rule, more_doubts = old_plan(present, tasks, terms.get("changes"), terms.get("freeze"))
    draft = with_rule(present, rule)
    compiled = compile_shop(draft)
    first, placed, cost = _mended(draft, compiled, tasks)
    unkept = set(changed_among(placed, rule.revision)) & set(rule.revision.frozen)
    frozen = set(rule.revision.frozen) - unkept
    revised = with_rule(
        present, replace(rule, revision=replace(rule.revision, frozen=frozen, kept_cost=cost))
    )
    if unkept:
        moved, compiled = listed([spelt(shop, at) for at in sorted(unkept)]), compile_shop(revised)
        warnings.append(f"the plan's order goes against that of the jobs, so {moved} must change")
    return Mended(revised, compiled, first, [*warnings, *doubts, *more_doubts])


def _mended(
    shop: Shop, compiled: CompiledShop, tasks: Mapping[int, Task]
) -> tuple[Array, list[Task], float]:
    """A plan, its tasks and its cost. New jobs are tried at the end, at once, and in between."""
    number_of, found = {shop.name_of(at): at for at in range(len(shop.operations))}, []
    for times in _new_times(shop, tasks):
        plan = plan_like(shop, compiled, tasks, new_times=times)
        placed = sorted(tasks_of(shop, compiled, plan), key=lambda task: number_of[task[:2]])
        ends = [max(placed[at].end for at in job.operations) for job in shop.jobs]
        found.append((plan, placed, compiled.cost(compiled.tick.count(ends))))
    return (
        min(found, key=lambda it: rank_of(shop, compiled, *it[1:])) if len(found) > 1 else found[0]
    )


def _new_times(shop: Shop, tasks: Mapping[int, Task]) -> Iterator[dict[int, float]]:
    yield {}
    last = max(task.end for task in tasks.values())
    new = [job for job in shop.jobs if any(at not in tasks for at in job.operations)]
    for patience in PATIENCES if new else ():
        times = {}
        for job in new:
            time = max(shop.now, job.release)
            slack = max(0, (last if job.due is None else job.due) - time)
            for number in job.operations:
                times[number] = time
                least = min(mode.duration for mode in shop.operations[number].modes)
                time += max(least, patience * slack / len(job.operations))
        yield times
