"""`apiary` on orderings: one long annealing, or a population of short ones if the budget allows.

Costs have no known scale, so a heat is given as the *share* of uphill moves that are accepted.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search.landscape import Landscape
from permbees.order_search.parameters import ORDERS
from permbees.order_search.workers import RankedOrder, Walkers


def run(
    landscape: Landscape,
    settings: Apiary,
    search: Search,
    until: Callable[[], bool] = lambda: False,
) -> None:
    """Raises SearchOver when the budget ends, or earlier PhaseOver once `until` says so."""
    search.patience = landscape.patience
    with Team(int(min(search.threads, landscape.most_threads))) as team:
        workers = Walkers(landscape, search, team, until)
        workers.start()
        is_warm = landscape.construct(search, team) or search.initial is not None
        evaluations = _planned_evaluations(workers, search)
        size = landscape.size
        if size <= ORDERS.max_items_to_list and evaluations >= math.factorial(size):
            workers.try_every_order()
        # Few items need less effort, since their annealing is soon stuck.
        least_effort = min(landscape.breeding.least_effort, size**2 / 4)
        if not settings.population and _is_coarse(workers, evaluations):
            workers.stop_learning()
            if search.budget.limits_work:  # two walkers would each drift half as far
                workers.keep_one()
            if search.initial is not None:
                workers.gather_at_best()
            _anneal_alone(workers, ORDERS.plateau_shares, search)
        elif settings.population or evaluations / worthy_moves(landscape) >= least_effort:
            _breed(workers, settings, evaluations, search)
        elif is_warm and search.best_solution is not None:
            workers.gather_at_best()
            _anneal_alone(workers, _cooling_from(landscape.warm_share), search)
        else:
            share = max(landscape.warm_share, _first_share(workers, evaluations))
            _anneal_alone(workers, _cooling_from(share), search)


def worthy_moves(landscape: Landscape) -> float:
    return landscape.size * min(landscape.size, landscape.breeding.partners)


def _planned_evaluations(workers: Walkers, search: Search) -> float:
    """Estimate those still to come. Under a time limit, a short walk shows their speed."""
    budget, size = search.budget, workers.landscape.size
    if budget.limits_work:
        return min(search.evaluations_left, (budget.max_iterations or math.inf) * 100 * size)
    if budget.time_limit is None:
        return search.patience
    steps, speed, slow_walks, end = 1, 0.0, 0, search.progress + ORDERS.probe_share
    for _ in range(ORDERS.max_probes):  # the quickest counts, since a first call loads code
        first, began = search.evaluations, search.progress
        workers.walk_together(steps, ORDERS.mild / 2, ORDERS.slow_pace)
        speed = max(speed, (search.evaluations - first) / (search.progress - began + 1e-12))
        is_brief = (search.progress - began) * budget.time_limit < ORDERS.brief_seconds
        slow_walks += search.progress > end and not is_brief
        if slow_walks == 2:
            break
        steps *= 2
    return speed * (1 - search.progress)


def _first_share(workers: Walkers, evaluations: float) -> float:
    """Where uphill moves differ widely, the great choices freeze early and need more heat."""
    steps = int(min(150, evaluations / 1000 / workers.count))
    if steps < 20:
        return ORDERS.mild
    high, low = (
        np.median([workers.walk_together(steps, share, ORDERS.quick_pace) for _ in range(10)][3:])
        for share in (ORDERS.hot, 0.1)
    )
    unevenness = high / (low or np.inf) / 8  # about 1 for uphill moves of one scale
    return float(np.clip(ORDERS.mild * unevenness**2, ORDERS.mild, ORDERS.hot))


def _is_coarse(workers: Walkers, evaluations: float) -> bool:
    """Whether the cost is a small count, which most moves leave alone or raise by one.

    Its gains are rare, and are found by drifting over ties. Even at the usual last share, uphill
    moves would come a hundred times as often. And the tactics would learn to make idle moves.
    """
    if not workers.landscape.is_opaque or workers.landscape.size < ORDERS.min_items_for_plateaus:
        return False
    steps = int(min(ORDERS.coarseness_probes, evaluations / 20 / workers.count))
    workers.walk_together(max(1, steps), ORDERS.mild, ORDERS.quick_pace)
    return workers.coarseness >= ORDERS.least_coarseness


def _cooling_from(share: float) -> tuple[float, float]:
    return share, max(ORDERS.cold, share / ORDERS.widest_cooling)


def _anneal_alone(workers: Walkers, shares: tuple[float, float], search: Search) -> None:
    first, began, steps = search.evaluations, search.planned_progress, 5
    first_share, last_share = shares
    for _ in search.loop():
        progress = min(1, (search.planned_progress - began) / (1 - began + 1e-9))
        planned = (search.evaluations - first) / progress if progress else math.inf
        steps = math.ceil(min(2 * steps, planned / ORDERS.stages / workers.count + 1))
        if search.budget.max_iterations:
            steps = 100 * workers.landscape.size // workers.count
        share = first_share * (last_share / first_share) ** progress
        workers.walk_together(steps, share, ORDERS.slow_pace)


def _breed(workers: Walkers, settings: Apiary, evaluations: float, search: Search) -> None:
    """A first annealing finds the temperature of each stage, for all later ones to use."""
    landscape, rng = workers.landscape, search.rng
    scale = evaluations / worthy_moves(landscape) / ORDERS.usual_effort
    usual = landscape.breeding.usual_population
    population = settings.population or 2 * round(np.clip(usual * scale**0.3 / 2, 2, 30))
    length = max(
        200, int(ORDERS.usual_child_effort * min(scale, 100) ** 0.4 * worthy_moves(landscape))
    )
    stages = np.linspace(0, 1, ORDERS.stages // 2)
    steps = max(length, int(min(0.02 * evaluations, 1e6))) // len(stages)
    shares = np.geomspace(ORDERS.hot, ORDERS.frozen, len(stages))
    temperatures = [workers.walk_together(steps, share, ORDERS.quick_pace) for share in shares]
    first = workers.best_member()

    def improve(orders: list[Ints], _: list[RankedOrder]) -> list[RankedOrder]:
        entries = rng.uniform(*landscape.breeding.children_stages, len(orders))
        heats = np.interp(entries, stages, temperatures)
        return workers.improved(orders, length, heats, temperatures[-1])

    founders = [landscape.founder(rng) for _ in range(population)]
    heats = np.full(population, np.interp(ORDERS.founders_stage, stages, temperatures))
    members = [first, *workers.improved(founders, length, heats, temperatures[-1])]
    cross = _keep_shared_places if workers.places_matter else _reorder_a_stretch
    evolve(members, population, partial(cross, rng), improve, search)


def _keep_shared_places(rng: np.random.Generator, queen: RankedOrder, drone: RankedOrder) -> Ints:
    """Each place takes one parent's item, if that is free. The items left over fill the gaps."""
    wished = np.where(rng.random(len(queen.order)) < 0.5, queen.order, drone.order)
    places = rng.permutation(len(wished))
    items, firsts = np.unique(wished[places], return_index=True)
    child = np.full(len(wished), -1, np.int32)
    child[places[firsts]] = items
    child[child < 0] = rng.permutation(np.delete(np.arange(len(child)), items))
    return child


def _reorder_a_stretch(rng: np.random.Generator, queen: RankedOrder, drone: RankedOrder) -> Ints:
    """The items of a stretch of the queen's take the order that they have in the drone."""
    child, size = queen.order.copy(), len(queen.order)
    length = math.ceil(size * rng.uniform(0.25, 0.75))
    stretch = child[rng.integers(size - length + 1) :][:length]
    stretch[:] = drone.order[np.isin(drone.order, stretch)]
    return child
