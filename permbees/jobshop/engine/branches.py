"""Giving a share of the budget to the search of an easier shop, whose plans serve here too."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Ints
from permbees.core.search import Search, SearchOver
from permbees.jobshop.compiled.shop import CompiledShop

Engine = Callable[[CompiledShop, Apiary, Search], None]


def plan_from(
    engine: Engine,
    shop: CompiledShop,
    settings: Apiary,
    search: Search,
    share: float,
    target: float | None,
    initial: Ints | None = None,
) -> Ints:
    """The search must already have a plan. It is left one evaluation, to time the new one."""

    def fitting(plan: Ints | None) -> Ints | None:
        return plan if plan is None or shop.staffing else plan[: 2 * shop.size]

    branch = search.branch(share, search.new_seed(), reports=True)
    branch.threads, branch.budget = search.threads, replace(branch.budget, target=target)
    branch.initial = fitting(search.initial if initial is None else initial)
    with suppress(SearchOver):
        engine(shop, settings, branch)
    search.evaluations += min(branch.evaluations, search.evaluations_left - 1)
    search.patience += branch.evaluations
    plan = fitting(search.best_solution if branch.best_solution is None else branch.best_solution)
    assert plan is not None
    return plan
