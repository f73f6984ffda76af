"""`apiary` for the makespan: schedules improved by tabu search, and bred by crossover."""

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Ints
from permbees.core.compiling.ahead import compile_ahead
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.bound import ruled_bounds
from permbees.jobshop.engine.bound import least_paths, lower_bound
from permbees.jobshop.engine.first_plans.race import FirstPlans
from permbees.jobshop.engine.kernel_groups import (
    PLAIN_TABU_SEARCH,
    TIMED_TABU_SEARCH,
    kernel_groups,
)
from permbees.jobshop.engine.tabu.crossover import cross, rigidity
from permbees.jobshop.engine.tabu.shop import Shop
from permbees.jobshop.engine.tabu.timing import needs_timing
from permbees.jobshop.engine.tabu.view import View
from permbees.jobshop.engine.tabu.workers import Member, Workers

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
MAX_IDLE_STEPS, MAX_IDLE_WORK = 1_200_000, 10**9


SUPPORTED = {
    *("earliest_starts", "arcs", "lags", "setups", "changeovers", "shifts", "stops", "unbroken"),
    *("overtime", "ruled_out", "has_past"),
}


def run(compiled: CompiledShop, settings: Apiary, search: Search) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    compiled.require(SUPPORTED, "the tabu search")
    view = View(compiled)
    groups = TIMED_TABU_SEARCH if needs_timing(view.chained) else PLAIN_TABU_SEARCH
    compile_ahead(kernel_groups, groups, search.threads)
    shop, routes, size, bound = (
        view.shop,
        view.routes,
        view.chained.size,
        makespan_bound(view, search),
    )
    if compiled.is_exact:
        search.lower_bound = view.cost(bound)
    if search.initial is not None:
        search.initial = view.inward(search.initial)
    search.patience = idle_steps(size)
    with Team(search.threads) as team:
        workers = Workers(view, bound, search, team)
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


def idle_steps(operations: int) -> int:
    """How long a run with no limit waits for a gain."""
    return min(50 * operations**2, MAX_IDLE_STEPS, MAX_IDLE_WORK // operations)


def makespan_bound(view: View, search: Search) -> int:
    shop = view.compiled
    if shop.is_plain:
        return lower_bound(shop, search)
    if shop.has_breaks:
        return max(view.least_makespan, ruled_bounds(shop, search)[1])
    return max(view.least_makespan, lower_bound(shop, search, least_paths(shop, shop.least_ticks)))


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
