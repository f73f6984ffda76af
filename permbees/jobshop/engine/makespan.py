"""`apiary` for the makespan: schedules improved by tabu search, and bred by crossover."""

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Ints
from permbees.core.compiling.ahead import compile_ahead
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.bounds import least_paths, lower_bound, ruled_bounds
from permbees.jobshop.engine.first_plans.race import FirstPlans
from permbees.jobshop.engine.kernel_groups import (
    PLAIN_TABU_SEARCH,
    TIMED_TABU_SEARCH,
    kernel_groups,
)
from permbees.jobshop.engine.parameters import TABU
from permbees.jobshop.engine.tabu.shop import TabuShop
from permbees.jobshop.engine.tabu.timing import needs_timing
from permbees.jobshop.engine.tabu.view import View
from permbees.jobshop.engine.tabu.workers import TabuResult, TabuSearchers, cross, rigidity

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
    shop = view.shop
    routes = view.routes
    size = view.chained.size
    bound = makespan_bound(view, search)
    if compiled.is_exact:
        search.lower_bound = view.cost(bound)
    if search.initial is not None:
        search.initial = view.inward(search.initial)
    search.patience = idle_steps(size)
    with Team(search.threads) as team:
        workers = TabuSearchers(view, bound, search, team)
        if search.initial is not None and search.evaluations_left < TABU.evaluations_to_dispatch:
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
    return min(50 * operations**2, TABU.max_idle_steps, TABU.max_idle_work // operations)


def makespan_bound(view: View, search: Search) -> int:
    shop = view.compiled
    if shop.is_plain:
        return lower_bound(shop, search)
    if shop.has_breaks:
        return max(view.least_makespan, ruled_bounds(shop, search)[1])
    return max(view.least_makespan, lower_bound(shop, search, least_paths(shop, shop.least_ticks)))


def _first_members(
    shop: TabuShop, plans: list[Ints], workers: TabuSearchers, search: Search
) -> list[TabuResult]:
    """Search a plan to the end on each thread. On a large shop that takes the whole budget."""
    if search.initial is not None:
        plans[-1] = search.initial
    while True:
        members = workers.improve(plans, max(TABU.usual_patience, len(shop.job_of)))
        if all(member.is_settled for member in members):
            return members
        plans = [member.plan for member in members]
        search.iterations += 1


def _sized_to_budget(shop: TabuShop, settings: Apiary, search: Search) -> tuple[int, int]:
    """The population and the patience of a tabu search, from the speed seen so far."""
    operations, scale = len(shop.job_of), 1.0
    if search.progress and not search.budget.max_iterations:
        scale = search.evaluations / search.planned_progress / (TABU.usual_steps * operations)
    size = round(
        np.clip(
            TABU.usual_population * scale**TABU.population_power / 2, 2, TABU.largest_population / 2
        )
    )
    patience = (
        TABU.usual_patience
        * operations
        / TABU.operations_at_usual_patience
        * np.clip(scale, 0.1, 1000) ** TABU.patience_power
    )
    patience *= 1 + TABU.rigid_patience * rigidity(shop) ** 2
    return settings.population or 2 * size, max(100, round(patience))
