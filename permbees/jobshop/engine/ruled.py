"""Tuned dispatching and then annealing: of a population if the budget allows, or of one plan."""

import math
from functools import partial
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealers import Annealers
from permbees.jobshop.engine.annealing.annealing import AnnealedPlan
from permbees.jobshop.engine.annealing.dispatching import (
    CROWDED_WEIGHTS,
    USUAL_WEIGHTS,
    Tuning,
    new_tuning,
)
from permbees.jobshop.engine.parameters import ANNEAL
from permbees.jobshop.timing.shop import SUPPORTED


class Style(NamedTuple):
    """A way to breed under the usual budget.

    The population and the trials grow with a larger one.
    """

    population: int
    trials: int  # of one annealing, for each operation
    shares: tuple[float, float]  # of uphill moves accepted, at its start and at its end


FOR_SUMS, FOR_MAKESPAN = Style(*ANNEAL.for_sums), Style(*ANNEAL.for_makespan)


def run(compiled: CompiledShop, settings: Apiary, search: Search) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    compiled.require(SUPPORTED, "the search")
    with Team(search.threads) as team:
        workers = Annealers(compiled, search, team)
        dispatch_and_anneal(workers, settings, search)


def dispatch_and_anneal(workers: Annealers, settings: Apiary, search: Search) -> None:
    """On a large shop, tuning the dispatching gains more than annealing, so it gets more time."""
    compiled, sizes = workers.compiled, (ANNEAL.tuning_operations // 10, ANNEAL.tuning_operations)
    work = compiled.size * (ANNEAL.staffed_work if compiled.staffing else 1)
    share = np.interp(work, sizes, (ANNEAL.tuning_share, ANNEAL.tuning_share_if_large))
    tuning, best = tuned_dispatching(workers, search, until=search.progress + float(share))
    starts = [best.plan, *([] if search.initial is None else [search.initial])]
    best, budget = _first_annealing(workers, starts, search)
    if budget < compiled.size and not settings.population:  # too little for a few generations
        race(workers, [best], ANNEAL.lone_shares, search)
    else:
        _breed(workers, tuning, best, _style(compiled, settings, budget), search)


def tuned_dispatching(
    workers: Annealers, search: Search, until: float
) -> tuple[Tuning, AnnealedPlan]:
    """It ends when the search has made so much progress, but not before one pass."""
    size = workers.compiled.size
    tunings = [new_tuning(workers.shop, weights) for weights in (CROWDED_WEIGHTS, USUAL_WEIGHTS)]
    passes = min(ANNEAL.tuning_passes, 1 + ANNEAL.tuning_operations // size)
    for turn in range(min(ANNEAL.tuning_rounds * ANNEAL.tuning_passes // passes, size)):
        most = max(1, search.evaluations_left // (100 * workers.evaluations_per_pass))
        members = workers.dispatched(tunings, min(most, passes) if turn else 1, weights_share=1)
        best = _best(members)
        tunings = [tunings[best].copy() for _ in range(search.threads)]
        if search.progress >= until:
            break
    return tunings[0], members[best]


def _first_annealing(
    workers: Annealers, starts: list[Ints], search: Search
) -> tuple[AnnealedPlan, float]:
    """The best member, and the evaluations that seem to be left for each operation."""
    size, evaluations, progress = workers.compiled.size, search.evaluations, search.progress
    plans = (starts * search.threads)[: max(len(starts), search.threads)]
    trials = min(ANNEAL.lone_trials, 100 * size)
    members = workers.annealed(plans, trials, ANNEAL.lone_shares, 0.01 * workers.shop.usual_ticks)
    left = 4.0 * search.patience
    if search.progress > progress and not search.budget.is_open_ended:
        left = (
            (search.evaluations - evaluations)
            * (1 - search.progress)
            / (search.progress - progress)
        )
    return members[_best(members)], left / size


def _style(compiled: CompiledShop, settings: Apiary, budget: float) -> Style:
    usual = FOR_MAKESPAN if compiled.objective.is_makespan else FOR_SUMS
    scale = min(budget / ANNEAL.usual_budget, 50)
    population = min(2 * round(usual.population * scale**0.4 / 2), ANNEAL.largest_population)
    trials = max(10, round(usual.trials * scale**0.5))
    return Style(settings.population or max(4, population), trials, usual.shares)


def race(
    workers: Annealers, members: list[AnnealedPlan], shares: tuple[float, float], search: Search
) -> None:
    """Anneal all while the worst drop out. Then the threads go on together from the best."""
    members = sorted(members, key=lambda member: member.rank)
    plans, (hot, cold), start = [each.plan for each in members], shares, search.planned_progress
    field = 2 * len(members) if len(members) > 1 else 1
    for _ in search.loop():
        done = (search.planned_progress - start) / (1 - start) if start < 1 else 1
        share, count = hot * (cold / hot) ** done, round(field * (1 - done / ANNEAL.race_length))
        plans = plans[: max(1, count)]
        count = search.threads * math.ceil(max(1, count) / search.threads)
        plans = [plan.copy() for plan in islice(cycle(plans), count)]
        heat = members[0].temperature or 0.01 * workers.shop.usual_ticks
        members = workers.annealed(plans, ANNEAL.lone_trials, (share, share), heat, goes_on=True)
        order = sorted(range(len(members)), key=lambda index: members[index].rank)
        plans, members = [plans[at] for at in order], [members[at] for at in order]


def _breed(
    workers: Annealers, tuning: Tuning, best: AnnealedPlan, style: Style, search: Search
) -> None:
    compiled, trials = workers.compiled, style.trials * workers.compiled.size
    passes = min(ANNEAL.founding_passes, 4 * style.trials, 4 * compiled.size)
    plans = [best.plan, *founders(workers, tuning, style.population - 1, passes, search.rng)]
    members = workers.annealed(plans, trials, style.shares, 0.1 * workers.shop.usual_ticks)

    def improve(children: list[Ints], parents: list[AnnealedPlan]) -> list[AnnealedPlan]:
        heat = ANNEAL.reheating * float(np.median([each.temperature for each in parents]))
        return workers.annealed(children, trials, style.shares, heat)

    evolve(members, style.population, partial(child, compiled, search.rng), improve, search)


def founders(
    workers: Annealers, tuning: Tuning, count: int, passes: int, rng: np.random.Generator
) -> list[Ints]:
    """Dispatched plans that differ, since each favours other jobs."""
    tunings = [tuning.copy() for _ in range(count)]
    for each in tunings:
        each.favours[0] = rng.normal(0, ANNEAL.founding_spread, each.favours.shape[1])
        each.best[:] = np.inf
    return [member.plan for member in workers.dispatched(tunings, passes, weights_share=0.2)]


def child(
    compiled: CompiledShop, rng: np.random.Generator, queen: AnnealedPlan, drone: AnnealedPlan
) -> Ints:
    """Some of the queen's jobs take a drone's times and machines, or one takes another's times."""
    times, options = queen.times.copy(), queen.plan[compiled.size :][: compiled.size]
    if rng.random() < ANNEAL.crossing_share:
        is_taken = (rng.random(len(compiled.dues)) < rng.uniform(0.25, 0.5))[compiled.jobs]
        times = np.where(is_taken, drone.times, times)
        options = np.where(is_taken, drone.plan[compiled.size :][: compiled.size], options)
    else:
        one, other = (compiled.jobs == job for job in rng.choice(compiled.jobs, 2))
        times[one] = _paced_like(queen.times[one], queen.times[other])
        if rng.random() < 0.5:
            times[other] = _paced_like(queen.times[other], queen.times[one])
    return np.concatenate([times.argsort(kind="stable"), options]).astype(np.int32)


def _paced_like(times: Floats, model: Floats) -> Floats:
    shares = times.argsort(kind="stable").argsort() / max(1, len(times) - 1)
    return np.asarray(np.quantile(model, shares))


def _best(members: list[AnnealedPlan]) -> int:
    return min(range(len(members)), key=lambda index: members[index].rank)
