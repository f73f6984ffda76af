"""Dispatching, a search of the easier shop that has no needs, and annealing from their plans."""

from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.plans import plan_by_start
from permbees.jobshop.compiled.shop import NEEDS, CompiledShop
from permbees.jobshop.engine.annealing import shop as annealing
from permbees.jobshop.engine.annealing.strategy import (
    dispatch_and_anneal,
    race,
    tuned_dispatching,
)
from permbees.jobshop.engine.annealing.workers import Member, Workers
from permbees.jobshop.engine.branches import Engine, plan_from
from permbees.jobshop.engine.staffed.kernels import LineupKernels
from permbees.jobshop.engine.staffed.staff import new_staff

SUPPORTED = {*annealing.SUPPORTED, *NEEDS}

SMALL_SHOP = 40  # operations, for which breeding is enough and spares compiling a second engine
LEAST_EVALUATIONS = 2000  # that are worth sharing with the easier shop
# By how much the needs raise a plan's cost if they never bind, and if the easier shop is no guide.
SLIGHT_LOSS, HEAVY_LOSS = 0.003, 0.3
PROBE_SHARE, UNBOUND_SHARE, LARGE_SHOP_SHARE = 0.07, 0.98, 0.25  # of the budget left
PROBES, LARGE_SHOP = 3, 300
REPAIR_SHARES = (0.005, 0.0003)  # of uphill moves accepted: few, to keep what was found


def run(compiled: CompiledShop, settings: Apiary, search: Search, easier: Engine) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    compiled.require(SUPPORTED, "the search")
    with Team(search.threads) as team:
        workers = Workers(
            compiled, search, team, partial(LineupKernels, compiled, new_staff(compiled))
        )
        first = tuned_dispatching(workers, search, until=0)[1]
        starts: list[Member] = []
        if compiled.size > SMALL_SHOP and search.evaluations_left > LEAST_EVALUATIONS:
            starts = _EasierShop(workers, settings, search, easier).members(first)
        if not starts:
            dispatch_and_anneal(workers, settings, search)
        given = [] if search.initial is None else [workers.timed(search.initial)]
        race(workers, [*starts, *given, first], REPAIR_SHARES, search)


class _EasierShop:
    """The engines for shops without needs are stronger, and their plans need little repair."""

    def __init__(self, workers: Workers, settings: Apiary, search: Search, engine: Engine) -> None:
        self._workers, self._settings, self._search, self._engine = (
            workers,
            settings,
            search,
            engine,
        )
        self._shop = workers.compiled.without_needs()

    def members(self, first: Member) -> list[Member]:
        """None if they would be of no use, to judge by what the needs cost the `first` plan."""
        is_makespan, budget = self._shop.objective.is_makespan, self._search.budget
        if self._loses(first, HEAVY_LOSS if is_makespan else SLIGHT_LOSS):
            return []
        if self._shop.size > LARGE_SHOP and not self._loses(first, 0):  # evidence enough
            return [self._searched(UNBOUND_SHARE, budget.target)]
        members = [self._searched(PROBE_SHARE)]
        if budget.time_limit is None and budget.max_evaluations is None:  # it ran to its end
            return members
        if not self._loses(members[0], SLIGHT_LOSS):
            return [*members, self._searched(UNBOUND_SHARE, budget.target)]
        if not is_makespan:
            self._search.initial = self._search.best_solution
            return []
        if self._shop.size > LARGE_SHOP:
            return [*members, self._searched(LARGE_SHOP_SHARE)]
        return members + [self._searched(PROBE_SHARE) for _ in range(PROBES - 1)]

    def _loses(self, member: Member, share: float) -> bool:
        cost = plan_by_start(self._shop, member.plan[: 2 * self._shop.size])[1]
        return member.rank.cost > cost * (1 + share)

    def _searched(self, share: float, target: float | None = None) -> Member:
        plan = plan_from(self._engine, self._shop, self._settings, self._search, share, target)
        return self._workers.timed(plan_by_start(self._shop, plan)[0])
