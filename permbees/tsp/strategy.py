"""How `apiary` spends its budget: seasons of breeding, on the whole tour or on its regions."""

from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tsp.breeding.season import FEWEST_MEMBERS, Season
from permbees.tsp.champion import Champion
from permbees.tsp.local_search.workers import chain, polish
from permbees.tsp.regions import sweep

FIRST_POPULATION = 30
GROWTH = 4

LARGEST_WHOLE_DESCENT = 100_000
LARGEST_WHOLE_POPULATION = 20_000
REGION_SIZE = 4000
REGION_GROWTH = 1.3
MOST_MEMBERS_IN_A_REGION = 200
SWEEP_SHARE = 0.5
# Budgets, as multiples of a descent from a greedy tour.
WHOLE_SEASON = 40  # for a tour the size of one region; it grows faster than the size
TWO_SWEEPS = 200

# Without a limit, the search stops when so many evaluations gain less than this share.
PATIENCE = 1_000_000
PATIENCE_PER_NODE = 5000
SLIGHT_GAIN = 1e-4
MOST_MEMBERS_WITHOUT_LIMIT = 500
MOST_NODES_WITHOUT_LIMIT = 2_000_000


def improve(
    champion: Champion, settings: Apiary, search: Search, team: Team, has_points: bool
) -> None:
    """Only a network that `has_points` can be cut into regions."""
    descent = _first_descent(champion, search, team, has_points)
    chain(champion, search, team, slices=1)
    members = settings.population or FIRST_POPULATION
    last_gain_at, patience = search.evaluations, min(PATIENCE, PATIENCE_PER_NODE * champion.size)
    while search.running:
        before, left = champion.length, (1 - search.progress) * team.size
        is_short = left < WHOLE_SEASON * (champion.size / REGION_SIZE) ** 1.5 * descent
        if has_points and champion.size > (REGION_SIZE if is_short else LARGEST_WHOLE_POPULATION):
            breed = partial(_breed_region, members=members, brood=settings.brood)
            share = 1 if left < TWO_SWEEPS * descent else SWEEP_SHARE
            sweep(champion, search, team, breed, REGION_SIZE, share)
            polish(champion, search)
            grown = min(round(members * REGION_GROWTH), MOST_MEMBERS_IN_A_REGION)
        else:
            season = Season(champion, search, team)
            founded = season.run(members, settings.brood, may_grow=settings.population is None)
            chain(champion, search, team, slices=1 if founded >= FEWEST_MEMBERS else 100)
            grown = _next_population(members, champion.size, search)
        members = settings.population or grown
        if before - champion.length > SLIGHT_GAIN * before:
            last_gain_at = search.evaluations
        if search.budget.is_open_ended and search.evaluations - last_gain_at > patience:
            search.stop("stalled")


def _first_descent(champion: Champion, search: Search, team: Team, has_points: bool) -> float:
    """Lead the champion to a local optimum. Returns the share of the budget that this takes."""
    search.check()
    start = search.progress
    if has_points and champion.size > LARGEST_WHOLE_DESCENT:
        sweep(champion, search, team, polish, LARGEST_WHOLE_DESCENT // 4, share=1)
    by_regions = search.progress - start
    polish(champion, search)
    return by_regions or search.progress - start


def _next_population(members: int, size: int, search: Search) -> int:
    if not search.budget.is_open_ended:
        return members * GROWTH
    return min(members * GROWTH, MOST_MEMBERS_WITHOUT_LIMIT, MOST_NODES_WITHOUT_LIMIT // size)


def _breed_region(region: Champion, search: Search, members: int, brood: int) -> None:
    with Team(1) as team:
        if Season(region, search, team).run(members, brood, may_grow=False) < FEWEST_MEMBERS:
            chain(region, search, team, slices=region.size)
