"""`apiary` on shops: schedules improved by tabu search, and bred by crossover."""

from collections.abc import Callable

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Array, Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.engine.crossover import cross, rigidity
from permbees.jobshop.engine.first_plans import FirstPlans
from permbees.jobshop.engine.shop import Routes, Shop
from permbees.jobshop.engine.workers import Member, Workers
from permbees.jobshop.model.arrays import ShopArrays

# A budget of this many steps for each operation gets this population and this patience.
# Both grow with a larger budget.
USUAL_STEPS = 1600
USUAL_POPULATION = 8
USUAL_PATIENCE = 500
RIGID_PATIENCE = 3  # so many times more, where no operation has a choice of machine
POPULATION_POWER = 0.3
PATIENCE_POWER = 0.4
LARGEST_POPULATION = 40
EVALUATIONS_TO_DISPATCH = 2000  # with fewer, dispatching would leave none for a given plan

# A run with no limit waits this long for a gain, which is a few seconds. Work is steps times
# operations.
MOST_IDLE_STEPS, MOST_IDLE_WORK = 1_200_000, 10**9


def breed(
    arrays: ShopArrays,
    shop: Shop,
    routes: Routes,
    bound: int,
    settings: Apiary,
    search: Search,
    outward: Callable[[Ints], Array] | None = None,
) -> None:
    """`outward` gives a plan in the form that the problem takes, if this shop is only a view."""
    search.lower_bound = arrays.time(bound)
    search.patience = min(50 * arrays.size**2, MOST_IDLE_STEPS, MOST_IDLE_WORK // arrays.size)
    with Team(search.threads) as team:
        workers = Workers(arrays, shop, routes, bound, search, team, outward or np.asarray)
        if search.initial is not None and search.evaluations_left < EVALUATIONS_TO_DISPATCH:
            _first_members(shop, [search.initial], workers, search)
        first_plans = FirstPlans(workers, search, team)
        members = _first_members(shop, first_plans.best(), workers, search)
        size, patience = _sized_to_budget(shop, settings, search)
        if (count := size - len(members)) > 0:
            members += workers.improve(first_plans.founders(count), patience)
        evolve(
            members,
            size,
            lambda queen, drone: cross(shop, routes, queen.plan, drone.plan, search.rng),
            lambda plans, _: workers.improve(plans, patience),
            search,
        )


def _first_members(shop: Shop, plans: list[Ints], workers: Workers, search: Search) -> list[Member]:
    """One for each thread, searched to the end. On a large shop that takes the whole budget."""
    if search.initial is not None:
        plans[-1] = search.initial
    while True:
        members = workers.improve(plans, max(USUAL_PATIENCE, len(shop.job_of)))
        if all(member.is_settled for member in members):
            return members
        plans = [member.plan for member in members]
        search.iterations += 1


def _sized_to_budget(shop: Shop, settings: Apiary, search: Search) -> tuple[int, int]:
    """The population and the patience of a tabu search, from the speed seen so far."""
    operations, scale = len(shop.job_of), 1.0
    if search.progress and not search.budget.max_iterations:
        scale = search.evaluations / search.planned_progress / (USUAL_STEPS * operations)
    size = round(np.clip(USUAL_POPULATION * scale**POPULATION_POWER / 2, 2, LARGEST_POPULATION / 2))
    patience = USUAL_PATIENCE * operations / 250 * np.clip(scale, 0.1, 1000) ** PATIENCE_POWER
    patience *= 1 + RIGID_PATIENCE * rigidity(shop) ** 2
    return settings.population or 2 * size, max(100, round(patience))
