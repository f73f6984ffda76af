"""Jobs that are due `asap`. First the others are planned, and then those are brought forward.

In the later searches each other job is due when it was or when the first plan ends it, whichever is
later. Moves are short, so each search begins with the hurried jobs at another time.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Ints, Longs
from permbees.core.search import Rank, Search
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.branches import Engine, plan_from
from permbees.jobshop.engine.parameters import ASAP
from permbees.jobshop.model.changes import old_ends
from permbees.jobshop.model.objective import TARDINESS
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.problem import JobShop
from permbees.jobshop.timing.plans import plan_like


class _Found(NamedTuple):
    plan: Ints
    schedule: Schedule
    rank: Rank  # whose tie-breaker grows with the ends of the jobs that are due asap
    ends: Longs  # of all jobs


def run(problem: JobShop, settings: Apiary, search: Search, engine: Engine) -> None:
    """Offer the first plan to the search, and at the end the best."""
    shop, is_asap = problem.compiled, problem.compiled.is_asap
    best = None if search.initial is None else _timed(problem, search.initial)
    is_kept = best is not None and _is_undisturbed(best.schedule)
    if best is None or not is_kept:
        best = _timed(problem, plan_from(engine, shop, settings, search, ASAP.first_share, None))
    search.offer_ranked(best.plan, best.rank)
    deadlines = np.maximum(shop.dues, best.ends)
    firsts = [job.operations[0] for job in problem.model.jobs if job.is_asap]
    for share, progress, may_change in ASAP.rounds:
        if search.must_halt or search.evaluations_left < 2:
            break
        now, begins = problem.model.now, min(best.schedule[at].start for at in firsts)
        time = now + progress * (begins - now)
        start = _with_asap_at(problem, best.schedule, time) if progress < 1 else best.plan
        hurried = _hurried(shop, deadlines, may_change or not is_kept)
        found = _timed(problem, plan_from(engine, hurried, settings, search, share, None, start))
        if (found.ends <= deadlines)[~is_asap].all():
            best = min(best, found, key=lambda it: (it.rank.violation, it.rank.tie_breaker))
    search.account(1, (best.plan, best.rank))
    search.stop("stalled" if search.budget.is_open_ended else "finished")


def _timed(problem: JobShop, plan: Ints) -> _Found:
    schedule = problem.standard_form(plan)
    ends = problem.compiled.tick.count([job.end for job in schedule.job_ends])
    return _Found(plan, schedule, problem.rank(schedule), ends)


def _is_undisturbed(schedule: Schedule) -> bool:
    """Whether it follows an earlier plan, with no other job new, or later than it may be."""
    shop = schedule.model
    if shop.revision is None:
        return False
    triples = zip(shop.jobs, old_ends(shop, shop.revision.planned), schedule.job_ends, strict=True)
    return all(
        job.is_asap or (old and new.lateness <= old.lateness + 1e-6) for job, old, new in triples
    )


def _hurried(shop: CompiledShop, deadlines: Longs, may_change: bool) -> CompiledShop:
    is_asap, old = shop.is_asap, shop.old_plan
    if old:
        is_frozen = old.is_frozen | ((old.homes >= 0) & ~is_asap[shop.jobs] & (not may_change))
        price = ASAP.price * shop.least_ticks.mean() / shop.tick.per_unit
        old = old._replace(price=price, is_frozen=is_frozen)
    weights = shop.weights / (shop.weights[is_asap].mean() or 1)
    return replace(
        shop,
        objective=TARDINESS,
        dues=np.where(is_asap, shop.earliest_starts.min(), deadlines),
        weights=np.where(is_asap, weights, ASAP.penalty),
        old_plan=old,
    )


def _with_asap_at(problem: JobShop, schedule: Schedule, time: float) -> Ints:
    shop, tasks, times = problem.model, dict(enumerate(schedule)), {}
    frozen = shop.revision.frozen if shop.revision else ()
    for job in (each for each in shop.jobs if each.is_asap):
        start = max(time, job.release)
        for number in (at for at in job.operations if at not in frozen):
            del tasks[number]
            times[number] = start
            start += min(mode.duration for mode in shop.operations[number].modes)
    return plan_like(shop, problem.compiled, tasks, new_times=times)
