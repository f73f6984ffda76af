"""`apiary` on tours: seasons of breeding, on the whole tour or on its regions."""

from functools import partial
from itertools import permutations

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tsp.bound.ascent import HeldKarp
from permbees.tsp.breeding.season import FEWEST_MEMBERS, Season
from permbees.tsp.champion import Champion
from permbees.tsp.checking import missing_fixed_edge
from permbees.tsp.fixed_edges import any_tour
from permbees.tsp.local_search.workers import chain, greedy_tour, polish
from permbees.tsp.network.network import tour_length
from permbees.tsp.network.preparation import prepare
from permbees.tsp.problem import TSP
from permbees.tsp.regions import sweep
from permbees.tsp.routes import as_round_trip

MOST_CITIES_TO_LIST = 5
MOST_CITIES_WITH_A_BOUND = 10_000
FIRST_POPULATION = 30
GROWTH = 4

LARGEST_WHOLE_DESCENT = 100_000
LARGEST_WHOLE_POPULATION = 20_000
REGION_SIZE = 4000
REGION_GROWTH = 1.3
SWEEP_SHARE = 0.5
# Budgets, as multiples of a descent from a greedy tour.
WHOLE_SEASON = 40  # for a tour the size of one region; it grows faster than the size
TWO_SWEEPS = 200

# Without a limit, the search stops when so many evaluations gain less than this share.
PATIENCE = 1_000_000
PATIENCE_PER_NODE = 5000
SLIGHT_GAIN = 1e-4
MOST_NODES_WITHOUT_LIMIT = 2_000_000


def run(problem: TSP, settings: Apiary, search: Search) -> None:
    """Offer ever better tours to the search. Raises SearchOver when the budget ends."""
    has_bound, problem = problem.size <= MOST_CITIES_WITH_A_BOUND, as_round_trip(problem)
    if problem.size <= MOST_CITIES_TO_LIST:
        _list_all_tours(problem, search)
        return
    if has_bound:  # in case there is no time for a better one
        search.lower_bound = (
            0 if problem.matrix is None else problem.size * float(problem.matrix.min())
        )
    plain = any_tour(problem.size, problem.fixed_edges, problem.symmetric)
    search.offer(plain, problem.length(plain))
    with Team(search.threads) as team:
        prepared = prepare(problem, search, team)
        network, bound = prepared.network, None

        def offer(order: Ints) -> None:
            tour = prepared.cities(order)
            search.offer(tour, problem.length(tour))
            if bound is not None and prepared.gauge.proves(bound, search.best_cost):
                search.stop("optimal")

        greedy = greedy_tour(network, search)
        search.check_time()
        champion = Champion(network, greedy, offer)
        if search.initial is not None:
            order = prepared.nodes(search.initial)
            champion.challenge(order, tour_length(network, order))
        if has_bound:
            bound = _survey(champion, search, team)
            search.lower_bound = max(search.lower_bound or 0, prepared.gauge.true_bound(bound))
            offer(champion.order)
        if champion.size <= 3:  # so many cities share a point that only one tour is left
            search.stop("optimal" if search.best_cost == 0 else "stalled")
        _improve(champion, settings, search, team, has_points=problem.coordinates is not None)


def _survey(champion: Champion, search: Search, team: Team) -> float:
    """A lower bound on the network's tours. Finding it also improves the candidates."""
    if champion.size <= 3:
        return champion.length
    held_karp = HeldKarp(champion.network, champion.order, search)
    held_karp.ascend()
    held_karp.lend_candidates(team)
    return held_karp.bound


def _improve(
    champion: Champion, settings: Apiary, search: Search, team: Team, has_points: bool
) -> None:
    search.check()
    start = search.progress
    if has_points and champion.size > LARGEST_WHOLE_DESCENT:
        sweep(champion, search, team, polish, LARGEST_WHOLE_DESCENT // 4, share=1)
    descent = search.progress - start
    polish(champion, search)
    descent = descent or search.progress - start
    chain(champion, search, team, slices=1)

    members = settings.population or FIRST_POPULATION
    last_gain_at = search.evaluations
    while search.running:
        before, left = champion.length, (1 - search.progress) * team.size
        is_short = left < WHOLE_SEASON * (champion.size / REGION_SIZE) ** 1.5 * descent
        is_large = champion.size > (REGION_SIZE if is_short else LARGEST_WHOLE_POPULATION)
        if has_points and is_large:
            improve = partial(_improve_region, members=members, brood=settings.brood)
            share = 1 if left < TWO_SWEEPS * descent else SWEEP_SHARE
            sweep(champion, search, team, improve, REGION_SIZE, share)
            polish(champion, search)
            members = settings.population or min(round(members * REGION_GROWTH), 200)
        else:
            season = Season(champion, search, team)
            founded = season.run(members, settings.brood, may_grow=settings.population is None)
            chain(champion, search, team, slices=1 if founded >= FEWEST_MEMBERS else 100)
            members = settings.population or members * GROWTH
            if search.budget.is_open_ended and settings.population is None:
                members = min(members, 500, MOST_NODES_WITHOUT_LIMIT // champion.size)
        if before - champion.length > SLIGHT_GAIN * before:
            last_gain_at = search.evaluations
        patience = min(PATIENCE, PATIENCE_PER_NODE * champion.size)
        if search.budget.is_open_ended and search.evaluations - last_gain_at > patience:
            search.stop("stalled")


def _improve_region(region: Champion, search: Search, members: int, brood: int) -> None:
    with Team(1) as team:
        if Season(region, search, team).run(members, brood, may_grow=False) < FEWEST_MEMBERS:
            chain(region, search, team, slices=region.size)


def _list_all_tours(problem: TSP, search: Search) -> None:
    for rest in permutations(range(1, problem.size)):
        tour = np.array([0, *rest])
        if missing_fixed_edge(problem, tour) is None:
            search.offer(tour, problem.length(tour))
    search.stop("optimal")
