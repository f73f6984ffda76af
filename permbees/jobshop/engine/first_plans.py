"""Where the search of a large shop starts: dispatching rules, and then passes to and fro."""

from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.engine.dispatching import Dispatcher, Pass
from permbees.jobshop.engine.plans import random_plan
from permbees.jobshop.engine.shop import Routes, Shop
from permbees.jobshop.model.arrays import ShopArrays

FEWEST_OPERATIONS = 1000  # below this, the tabu search soon forgets where it began
EVALUATIONS_PER_PASS = 20  # it takes about as long as so many tabu steps
# Urgency is the work left, less so many times the operation's own. The last is shortest first.
RULES = [(own, is_backward) for own in (1, 0, 3, 10, 30, 1e6) for is_backward in (False, True)]
# The same factor, the share of the old urgency that is kept, and the passes without gain to go on.
STAGES = ((0, 0.0, 6), (3, 0.5, 300))
MOST_SHARE = 0.4  # of the budget


class FirstPlans:
    def __init__(
        self, arrays: ShopArrays, shop: Shop, routes: Routes, bound: int, search: Search, team: Team
    ) -> None:
        self._arrays, self._bound, self._search, self._team = arrays, bound, search, team
        self._shop, self._routes = shop, routes
        self._dispatchers = [Dispatcher(shop, routes) for _ in range(team.size)]

    def find(self) -> list[Ints]:
        """One for each thread, the best first. Raises SearchOver."""
        bests, size = self._by_rules(), self._team.size
        if len(self._shop.option_ticks) > self._arrays.size:
            # With a choice of machines, the search gets further from these than from a pass.
            return [random_plan(self._shop, self._routes, self._search.rng) for _ in range(size)]
        for stage in STAGES:
            bests = sorted(self._to_and_fro((bests * size)[:size], *stage), key=_makespan)
        return [each.plan for each in bests]

    def _by_rules(self) -> list[Pass]:
        found: list[Pass] = []
        for first in range(0, len(RULES), self._team.size):
            rules, any_one = RULES[first : first + self._team.size], self._dispatchers[0]
            orders = [(any_one.work_left(back) - own * any_one.own, back) for own, back in rules]
            found = sorted(found + self._run(orders), key=_makespan)[: self._team.size]
        return found

    def _to_and_fro(self, starts: list[Pass], own: float, kept: float, patience: int) -> list[Pass]:
        """What ended late in one direction is urgent in the other."""
        any_one, bests, latest, idle = self._dispatchers[0], starts, starts, 0
        urgencies = [[any_one.work_left(back) for back in (False, True)] for _ in starts]
        while idle < patience and self._search.progress < MOST_SHARE:
            orders = []
            for last, by_direction in zip(latest, urgencies, strict=True):
                back = not last.is_backward
                by_direction[back] = kept * by_direction[back] + (1 - kept) * last.ends
                factor = own * self._search.rng.uniform(0.7, 1.3)
                orders.append((by_direction[back] - factor * any_one.own, back))
            latest = self._run(orders)
            idle = 0 if min(map(_makespan, latest)) < min(map(_makespan, bests)) else idle + 1
            bests = [min(pair, key=_makespan) for pair in zip(bests, latest, strict=True)]
        return bests

    def _run(self, orders: list[tuple[Floats, bool]]) -> list[Pass]:
        search = self._search
        passes = self._team.run(lambda at: self._dispatchers[at].run(*orders[at]), len(orders))
        search.evaluations += min(search.evaluations_left, EVALUATIONS_PER_PASS * len(passes))
        best = min(passes, key=_makespan)
        search.offer(best.plan, self._arrays.time(best.makespan))
        if best.makespan <= self._bound:
            search.stop("optimal")
        search.check()
        return passes


def _makespan(found: Pass) -> int:
    return found.makespan
