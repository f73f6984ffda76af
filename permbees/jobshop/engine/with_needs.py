"""Dispatching, a search of the easier shop that has no needs, and annealing from their plans."""

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import NEEDS, CompiledShop
from permbees.jobshop.engine.annealers import Annealers
from permbees.jobshop.engine.annealing.annealing import AnnealedPlan
from permbees.jobshop.engine.branches import Engine, plan_from
from permbees.jobshop.engine.parameters import STAFFING
from permbees.jobshop.engine.ruled import dispatch_and_anneal, race, tuned_dispatching
from permbees.jobshop.timing import shop as annealing
from permbees.jobshop.timing.plans import plan_by_start

SUPPORTED = {*annealing.SUPPORTED, *NEEDS}


def run(compiled: CompiledShop, settings: Apiary, search: Search, easier: Engine) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    compiled.require(SUPPORTED, "the search")
    with Team(search.threads) as team:
        workers = Annealers(compiled, search, team)
        first = tuned_dispatching(workers, search, until=0)[1]
        starts: list[AnnealedPlan] = []
        if (
            compiled.size > STAFFING.small_shop
            and search.evaluations_left > STAFFING.least_evaluations
        ):
            starts = _EasierShop(workers, settings, search, easier).members(first)
        if not starts:
            dispatch_and_anneal(workers, settings, search)
        given = [] if search.initial is None else [workers.timed(search.initial)]
        race(workers, [*starts, *given, first], STAFFING.repair_shares, search)


class _EasierShop:
    """The engines for shops without needs are stronger, and their plans need little repair."""

    def __init__(
        self, workers: Annealers, settings: Apiary, search: Search, engine: Engine
    ) -> None:
        self._workers = workers
        self._settings = settings
        self._search = search
        self._engine = engine
        self._shop = workers.compiled.without_needs()

    def members(self, first: AnnealedPlan) -> list[AnnealedPlan]:
        """Return its good plans, or none if the needs cost the `first` plan too much."""
        is_makespan, budget = self._shop.objective.is_makespan, self._search.budget
        if self._loses(first, STAFFING.heavy_loss if is_makespan else STAFFING.slight_loss):
            return []
        if self._shop.size > STAFFING.large_shop and not self._loses(first, 0):  # evidence enough
            return [self._searched(STAFFING.unbound_share, budget.target)]
        members = [self._searched(STAFFING.probe_share)]
        if budget.time_limit is None and budget.max_evaluations is None:  # it ran to its end
            return members
        if not self._loses(members[0], STAFFING.slight_loss):
            return [*members, self._searched(STAFFING.unbound_share, budget.target)]
        if not is_makespan:
            self._search.initial = self._search.best_solution
            return []
        if self._shop.size > STAFFING.large_shop:
            return [*members, self._searched(STAFFING.large_shop_share)]
        return members + [self._searched(STAFFING.probe_share) for _ in range(STAFFING.probes - 1)]

    def _loses(self, member: AnnealedPlan, share: float) -> bool:
        cost = plan_by_start(self._shop, member.plan[: 2 * self._shop.size])[1]
        return member.rank.cost > cost * (1 + share)

    def _searched(self, share: float, target: float | None = None) -> AnnealedPlan:
        plan = plan_from(self._engine, self._shop, self._settings, self._search, share, target)
        return self._workers.timed(plan_by_start(self._shop, plan)[0])
