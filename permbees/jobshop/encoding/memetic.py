"""The memetic encoding's local search on shops: the tabu search or the annealing of `apiary`."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.encoding import Bees
from permbees.encodings.memetic import LocalSearch, team_for
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.encoding.native import ShopEncoding
from permbees.jobshop.engine import makespan, ruled
from permbees.jobshop.engine.annealers import Annealers
from permbees.jobshop.engine.choice import suits_tabu_search
from permbees.jobshop.engine.first_plans.race import FirstPlans
from permbees.jobshop.engine.parameters import ANNEAL
from permbees.jobshop.engine.tabu import workers as tabu
from permbees.jobshop.engine.tabu.view import View
from permbees.jobshop.timing.plans import with_chains_in_order


class Effort(NamedTuple):
    """How long the searches go on. The foragers that set out together share theirs."""

    founder: int
    child: int
    foragers: int


# The tabu search's patience for each operation, and at most. It was tuned on mk06, mk10 and dpp07a,
# on which a few long searches beat many brief ones.
PATIENCE, MAX_PATIENCE = (2, 30, 16), (500, 7000, 4000)
LEAST_PATIENCE, LEAST_TRIALS = 10, 100
FOUNDING_TRIALS, FOUNDING_PASSES = 5, 10  # the trials are for each operation


def shop_search(plain: ShopEncoding, shop: CompiledShop) -> LocalSearch:
    if not (shop.staffing or shop.old_plan) and suits_tabu_search(shop):
        return TabuSearch(plain, shop)
    return Annealing(plain, shop)


class ShopSearch(LocalSearch):
    usual_bees = 8
    effort: Effort

    def __init__(self, plain: ShopEncoding, shop: CompiledShop) -> None:
        super().__init__(plain)
        self._shop, self._team = shop, team_for(self.search)

    @abstractmethod
    def _dispatched(self, count: int) -> list[Ints]: ...

    @abstractmethod
    def _searched(self, plans: list[Ints], effort: int) -> list[Ints]: ...

    def founders(self, count: int) -> Bees:
        return self._bees(self._dispatched(count), self.effort.founder)

    def improved(self, rows: Ints) -> Bees:
        return self._bees(self._plans(rows), self.effort.child)

    def foraged(self, sites: Ints, radii: Floats, moves: Longs) -> Bees:
        rows = self.plain.neighbours(sites, radii, moves)
        return self._bees(self._plans(rows), self.effort.foragers // len(rows))

    def _plans(self, rows: Ints) -> list[Ints]:
        plans = [self.plain.for_problem(row).copy() for row in rows]
        for plan in plans:
            plan[: self._shop.size] = with_chains_in_order(self._shop, plan[: self._shop.size])
        return plans

    def _bees(self, plans: list[Ints], effort: int) -> Bees:
        rows = [self.plain.from_problem(plan) for plan in self._searched(plans, effort)]
        return self.plain.evaluate(np.array(rows))


class TabuSearch(ShopSearch):
    usual_bees = 30  # better than 4 and 8 on mk10

    def __init__(self, plain: ShopEncoding, shop: CompiledShop) -> None:
        super().__init__(plain, shop)
        search, self._view = self.search, View(shop)
        patiences = np.minimum(np.multiply(PATIENCE, shop.size), MAX_PATIENCE)
        self.effort = Effort(*map(int, patiences))
        self.patience = search.patience = makespan.idle_steps(shop.size)
        bound = makespan.makespan_bound(self._view, search)
        self._workers = tabu.TabuSearchers(self._view, bound, search, self._team)
        self._first_plans = FirstPlans(self._workers, search, self._team)
        self._unused = self._first_plans.best()[:1]

    def _dispatched(self, count: int) -> list[Ints]:
        plans, self._unused = self._unused, []
        if count > len(plans):
            plans += self._first_plans.founders(count - len(plans))
        return [self._view.outward(plan) for plan in plans]

    def _searched(self, plans: list[Ints], effort: int) -> list[Ints]:
        plans = [self._view.inward(plan) for plan in plans]
        members = self._workers.improve(plans, max(LEAST_PATIENCE, effort))
        return [self._view.outward(member.plan) for member in members]


class Annealing(ShopSearch):
    """A child gets the annealing that `apiary` gives its children under the usual budget."""

    def __init__(self, plain: ShopEncoding, shop: CompiledShop) -> None:
        super().__init__(plain, shop)
        search = self.search
        self._workers = Annealers(shop, search, self._team)
        self.patience = int(search.patience)
        self._style = ruled.FOR_MAKESPAN if shop.objective.is_makespan else ruled.FOR_SUMS
        trials = self._style.trials * shop.size
        self.effort = Effort(FOUNDING_TRIALS * shop.size, trials, trials)
        until = search.progress + ANNEAL.tuning_share
        self._tuning, best = ruled.tuned_dispatching(self._workers, search, until)
        self._unused, self._heat = [best.plan], 0.01 * self._workers.shop.usual_ticks

    def _dispatched(self, count: int) -> list[Ints]:
        plans, self._unused = self._unused, []
        if more := count - len(plans):
            rng = self.search.rng
            plans += ruled.founders(self._workers, self._tuning, more, FOUNDING_PASSES, rng)
        return plans

    def _searched(self, plans: list[Ints], effort: int) -> list[Ints]:
        trials = max(LEAST_TRIALS, effort)
        members = self._workers.annealed(plans, trials, self._style.shares, self._heat)
        self._heat = ANNEAL.reheating * float(np.median([each.temperature for each in members]))
        return [member.plan for member in members]
