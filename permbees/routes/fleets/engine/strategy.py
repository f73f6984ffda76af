"""What the search of a fleet aims at, and when: to serve all stops, and then at the objective."""

import math

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.routes.fleets.engine import parameters
from permbees.routes.fleets.engine.network import Network
from permbees.routes.fleets.engine.savings import proposed_plan
from permbees.routes.fleets.engine.walks import Walks
from permbees.routes.fleets.engine.workers import NO_PLAN
from permbees.routes.fleets.model.reasons import obstacles
from permbees.routes.fleets.model.rows import as_row, routes_in
from permbees.routes.fleets.problem import Fleet

MOST_URGED = 10  # with more stops missing than this and a fiftieth of all, the fleet is too small


def run(fleet: Fleet, _: Apiary, search: Search) -> None:
    """Raises SearchOver when the budget ends."""
    model = fleet.model
    search.offer_ranked(NO_PLAN, fleet.rank({}))  # in case the time runs out before there is a plan
    if not len(model.stops):
        search.stop("optimal")
        return
    search.patience = patience_for(len(model.stops))
    with Team(search.threads) as team:
        with search.overtime():
            walks = Walks(Network(model, search), search, team)
            network = walks.network
            if search.initial is None:
                plan = walks.built(proposed_plan(network))
            else:
                plan = walks.completed(network.from_problem(search.initial))
        walks.offer(plan)
        search.account(1, None)
        walks.measure_edge(plan)
        walks.start_from(plan)
        _settle(walks, search)
        if model.objective == "vehicles":
            _save_vehicles(walks, search)
        elif model.objective == "longest":
            _share_work(walks, search)
        _shorten(walks, search)


def patience_for(stops: int) -> int:
    """A run with no limit makes a little more than so many attempts."""
    return min(6_000_000, 2000 + min(200 * stops**2, 3000 * stops))


def _temperature(progress: float) -> float:
    tuned = parameters.FLEETS
    return _between((tuned.first_temperature, tuned.last_temperature), progress)


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def _hopeless(walks: Walks) -> int:
    """The required stops that no vehicle could serve even alone, unless very many are missing."""
    network, model = walks.network, walks.network.model
    missing = network.positions[np.setdiff1d(network.stops, walks.best)]
    missing = missing[np.isinf(model.prizes[missing])]
    return len(obstacles(model, missing)) if len(missing) <= 200 else 0


def _urging_price(walks: Walks) -> float:
    records = walks.network.records
    return float(records["price"][walks.network.stops].max())


def _settle(walks: Walks, search: Search) -> None:
    """The heat is slow to pay, so a run that is cut short would have only its first plan."""
    most = parameters.FLEETS.settling_effort * len(walks.network.stops)
    while search.evaluations < most and search.planned_progress < parameters.FLEETS.settling_until:
        walks.run_round(_temperature(0.8))


def _shorten(walks: Walks, search: Search) -> None:
    """While a few stops find no room, each grows dearer for as long as it stays out."""
    tuned, since, hopeless = parameters.FLEETS, search.planned_progress, _hopeless(walks)
    most_urged, selections = MOST_URGED + len(walks.network.stops) // 50, 0
    while search.planned_progress < 1:
        progress = (search.planned_progress - since) / (1 - since)
        missing = walks.best_rank.violation - hopeless
        is_urging = 0 < missing <= most_urged and progress < tuned.urging_until
        if walks.dials["urging"][0] and not is_urging:
            walks.start_from(walks.best)
        walks.dials["urging"] = _urging_price(walks) * is_urging
        walks.overrate_prizes(1 + tuned.generosity * max(0, 1 - progress / tuned.generous_until))
        walks.run_round(_temperature(progress if search.initial is None else (1 + progress) / 2))
        if progress * tuned.selections > selections + 1:
            selections += 1
            walks.select()
    search.check()
    search.stop("stalled")


def _save_vehicles(walks: Walks, search: Search) -> None:
    """Whenever all stops fit, the route with the fewest goes, and they must fit in the others."""
    network = walks.network
    demands = network.records["demand"] * network.records["is_required"]
    fewest = math.ceil(demands[network.stops].sum() / network.kinds["capacity"].max() - 1e-9)
    hopeless, before = _hopeless(walks), Rank(math.inf, math.inf)
    walks.dials["urging"] = _urging_price(walks)
    while search.planned_progress < parameters.FLEETS.urging_until:
        if walks.best_rank[:2] < before[:2]:
            before, routes = walks.best_rank, routes_in(walks.best)
            if before.violation <= hopeless:
                if len(routes) <= fewest * (not hopeless):
                    break
                walks.most_routes = len(routes) - 1
                walks.start_from(as_row(sorted(routes, key=lambda it: len(it[1]))[1:]))
        walks.run_round(_temperature(0.3))
    walks.dials["urging"] = 0
    if walks.best_rank.violation <= hopeless:
        walks.most_routes = int(walks.best_rank.cost)
    walks.start_from(walks.best)


def _share_work(walks: Walks, search: Search) -> None:
    """Time beyond an aim just below the longest route has a price. Then that length is a limit."""
    tuned, network = parameters.FLEETS, walks.network
    pace = network.model.timed_route.pace if network.model.timing else 1
    unit = max(network.kinds["per_distance"].max(), 1e-3) / pace
    hopeless = _hopeless(walks)
    while (progress := search.planned_progress / tuned.balancing_until) < 1:
        walks.dials["aim"] = walks.best_rank.cost * (1 - _between(tuned.aims, progress))
        walks.dials["overtime_price"] = unit * _between(tuned.overtime_prices, progress**3)
        is_urging = 0 < walks.best_rank.violation - hopeless <= MOST_URGED
        walks.dials["urging"] = _urging_price(walks) * is_urging
        walks.run_round(_temperature(progress))
    walks.dials["overtime_price"] = walks.dials["urging"] = 0
    for worker in walks.workers:
        limits = worker.board.kinds["max_duration"]
        limits[:] = np.minimum(limits, walks.best_rank.cost * (1 + 1e-12))
    walks.start_from(walks.best)
