"""The old plan with its times worked out again, and with any new jobs fitted in."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple

from permbees.core.arrays import Array
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.search import Rank
from permbees.core.wording import listed
from permbees.jobshop.compiled.lowering import compile_shop
from permbees.jobshop.compiled.old_plan import old_plan_of, rank_of
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.building import spelt, with_rule
from permbees.jobshop.model.changes import changed_among, has_newcomers
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task
from permbees.jobshop.replanning.facts import latest_fact, planned_tasks
from permbees.jobshop.replanning.present import shop_at
from permbees.jobshop.replanning.reliefs import with_setup_from
from permbees.jobshop.replanning.terms import old_plan
from permbees.jobshop.timing.plans import plan_like, tasks_of

PATIENCES = (0, 0.6)  # the shares of the time up to its due date over which a new job is spread
MOST_WORK = 30_000  # operations that are timed in search of places that spare the frozen work


class Mended(NamedTuple):
    shop: Shop  # that is left
    compiled: CompiledShop
    plan: Array
    warnings: list[str]


def revised_shop(shop: Shop, plan: Iterable[Any], now: Any, terms: Mapping[str, Any]) -> Mended:
    """A plan that is under way changes only where that pays, unless the `terms` say otherwise."""
    (tasks, lost), clock, warnings = planned_tasks(shop, plan), shop.clock, []
    if now is None and (now := latest_fact(tasks.values())) is not None:
        warnings.append(
            f"with no {option('now')}, the present is the last fact, at {clock.spoken(now)}"
        )
    changes = terms.get("changes", "any" if now is None else "few")
    if (now := clock.time(now or 0, option("now"))) < 0:
        raise InputError(f"{option('now')} is {clock.spoken(now)}, which is before time 0")
    jobs = {job.name for job in shop.jobs}
    by_end = sorted(lost, key=lambda task: task.end)
    removed = {it.job: it.end for it in by_end if it.job not in jobs and it.end > now}
    if lost:
        names = {f"{it.job}/{it.operation}" if it.job in jobs else it.job: None for it in lost}
        warnings.append(f"the shop no longer has {listed([*names])}, so the new plan does not")
    present, doubts = shop_at(shop, tasks, lost, now)
    if shop.has_setup_needs:
        tasks = {
            at: it if at in present.started else with_setup_from(it, now)
            for at, it in tasks.items()
        }
    rule, more_doubts = old_plan(present, tasks, changes, terms.get("freeze"))
    draft, asked = with_rule(present, rule), replace(rule.revision, removed=removed)
    compiled = compile_shop(draft)
    first = _mended(draft, compiled, tasks)
    unkept = set(changed_among(draft, first.tasks, asked)) & set(asked.frozen)
    # What delays frozen work even now is a fact. Nothing may delay it further.
    held = {number: first.tasks[number].start for number in asked.held}
    revision = replace(asked, frozen=set(asked.frozen) - unkept, held=held, kept_cost=first.cost)
    revised = with_rule(present, replace(rule, revision=revision))
    if compiled.old_plan:
        compiled = replace(compiled, old_plan=old_plan_of(revised, compiled))
    if unkept:
        moved = listed([spelt(shop, at) for at in sorted(unkept)])
        cause = "the plan's order goes against that of the jobs"
        if any(has_newcomers(draft, at, tasks[at], first.tasks[at]) for at in unkept):
            cause = "the plan's people and tools do not meet the needs"
        warnings.append(f"{cause}, so {moved} must change")
    return Mended(revised, compiled, first.plan, [*warnings, *doubts, *more_doubts])


class _Attempt(NamedTuple):
    rank: Rank
    plan: Array
    tasks: list[Task]  # by operation
    cost: float


def _mended(shop: Shop, compiled: CompiledShop, tasks: Mapping[int, Task]) -> _Attempt:
    """New jobs are tried at the end, at once, and in between."""
    number_of = {shop.name_of(at): at for at in range(len(shop.operations))}

    def attempt(rows: Mapping[int, Task], new_times: Mapping[int, float]) -> _Attempt:
        plan = plan_like(shop, compiled, rows, new_times=new_times)
        placed = sorted(tasks_of(shop, compiled, plan), key=lambda task: number_of[task[:2]])
        ends = [max(placed[at].end for at in job.operations) for job in shop.jobs]
        cost = compiled.cost(compiled.tick.count(ends))
        rank = rank_of(shop, compiled, placed, cost) if compiled.old_plan else Rank(0, cost)
        return _Attempt(rank, plan, placed, cost)

    best = attempt(tasks, {})
    for number, task in islice(_other_places(shop, tasks), max(4, MOST_WORK // compiled.size)):
        if not best.rank.violation:
            break
        if (found := attempt(rows := {**tasks, number: task}, {})).rank < best.rank:
            best, tasks = found, rows
    others = (attempt(tasks, times) for times in _new_times(shop, tasks))
    return min([best, *others], key=lambda each: each.rank)


def _other_places(shop: Shop, tasks: Mapping[int, Task]) -> Iterator[tuple[int, Task]]:
    """Yield places for the work that is not frozen, but that frozen work may have to wait for.

    That is what restarts or has lost its machine, and any new step before a frozen one.
    """
    assert shop.revision
    if not (held := shop.revision.held):
        return
    last, predecessors = max(tasks[at].end for at in held), shop.predecessors()
    until = max(held.values())
    is_open = (at for at in tasks if at not in held and at not in shop.started)
    loose = {at: tasks[at].start for at in is_open if tasks[at].start < until}
    waiting = list(held.items())[::-1]
    while waiting:
        later, start = waiting.pop()
        for number in (at for at in predecessors[later] if at not in tasks and at not in loose):
            loose[number] = start
            waiting.append((number, start))
    for number, start in loose.items():
        machines = dict.fromkeys(mode.machine for mode in shop.operations[number].modes)
        if number in tasks:  # on its own machine it keeps its turn
            machines.pop(tasks[number].machine, None)
        for time, machine in product((last, start, shop.now), machines):
            yield number, Task(*shop.name_of(number), machine, time, time)


def _new_times(shop: Shop, tasks: Mapping[int, Task]) -> Iterator[dict[int, float]]:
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
