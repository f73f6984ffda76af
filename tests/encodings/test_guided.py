import numpy as np
import pytest

import permbees
from permbees import TSP, InputError, JobShop, Move
from tests.helpers import (
    ALGORITHMS,
    PUBLISHED,
    TOUR_KINDS,
    brute_force,
    encoded,
    least_makespan,
    random_shop,
    random_tsp,
)

MOVES = [Move.SWAP, Move.INSERT, Move.REVERSE, Move.THREE_OPT, Move.SCATTER]
PROBLEMS = {kind: random_tsp(kind, 40, 1) for kind in TOUR_KINDS} | {
    "shop": random_shop(1, 8, 6, 4),
    "shop with operations of no length": random_shop(2, 8, 6, 4, least=0),
    "shop with fractions": JobShop([[{0: 0.25, 1: 1.5}, {1: 0.75}], [{1: 0.5}, {0: 2.25}]] * 3),
}


def edges(tour, symmetric=True):
    pairs = zip(tour.tolist(), np.roll(tour, -1).tolist(), strict=True)
    return {frozenset(pair) if symmetric else pair for pair in pairs}


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_each_move_is_one_evaluation_and_its_cost_is_true(name, move):
    encoding, search = encoded(PROBLEMS[name], guided=True)
    bees = encoding.sample(4)
    first = bees.costs.copy()
    for radius in (0.0, 0.3, 1.0):
        encoding.forage(bees, np.arange(4).repeat(5), np.full(20, radius), move)
    encoding.climb(bees, move, 50)
    assert search.evaluations == 4 + 3 * 20 + 4 * 50
    assert bees.costs == pytest.approx(encoding.evaluate(bees.solutions).costs)
    assert (bees.costs <= first).all()
    assert bees.costs.sum() < first.sum()


@pytest.mark.parametrize(
    ("move", "most"), [(Move.SWAP, 4), (Move.INSERT, 3), (Move.REVERSE, 2), (Move.THREE_OPT, 3)]
)
def test_a_guided_move_on_a_tour_is_one_move_toward_a_neighbour(move, most):
    problem = random_tsp("points", 200, 1)
    encoding, _ = encoded(problem, guided=True)
    (tour,) = encoding.random(1)
    cities = np.arange(200)
    nearest = problem.edge_costs(cities[:, None], cities).argsort(axis=1)[:, 1:16]
    near = {frozenset((city, other)) for city in cities for other in nearest[city]}
    varied = encoding.neighbours(tour[None].repeat(300, axis=0), np.ones(300), move)
    added = [edges(each) - edges(tour) for each in varied]
    assert max(map(len, added)) == most
    assert np.mean([bool(each & near) for each in added]) > 0.9


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_tours_are_as_far_apart_as_their_edges_differ(kind):
    problem = random_tsp(kind, 30, 1)
    encoding, _ = encoded(problem, guided=True)
    first, *others = encoding.random(4)
    others += [np.roll(first, 7), first[::-1]]
    foreign = [edges(each, problem.symmetric) - edges(first, problem.symmetric) for each in others]
    assert encoding.distances(np.array(others), first).tolist() == list(map(len, foreign))


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_a_child_inherits_the_edges_of_both_parents(kind):
    problem = random_tsp(kind, 200, 1)
    encoding, _ = encoded(problem, guided=True)
    parents = encoding.sample(2)
    encoding.climb(parents, Move.THREE_OPT, 20_000)
    couples = parents.solutions[:, None].repeat(20, axis=1)
    children = encoding.crossover(*couples, np.full(20, 0.5))
    assert (np.sort(children) == np.arange(200)).all()
    mother, father = (edges(each, problem.symmetric) for each in parents.solutions)
    young = [edges(child, problem.symmetric) for child in children]
    assert np.mean([len(each - mother - father) for each in young]) < 15
    assert min(len(each & father - mother) for each in young) > 0


@pytest.mark.parametrize(("guided", "crosses"), [(True, True), (False, False)])
def test_only_guided_moves_cross_a_shops_plateaus(guided, crosses):
    shop = permbees.load("workshop")
    encoding, _ = encoded(shop, guided=guided)
    bee, level_steps = encoding.sample(1), 0
    for _ in range(500):
        before = bee.solutions.copy()
        improved = encoding.forage(bee, np.zeros(1, np.int64), np.ones(1))
        level_steps += not improved[0] and (bee.solutions != before).any()
    assert (level_steps > 0) == crosses


@pytest.mark.parametrize("algorithm", ["ba1", "aooa"])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 8])
@pytest.mark.parametrize("kind", TOUR_KINDS)
def test_small_tours_are_solved(algorithm, kind, size):
    problem = random_tsp(kind, size, size)
    least = brute_force(problem) if size > 1 else 0
    limits = {"max_evaluations": 30_000 if size > 4 else 400, "target": least - (size < 5)}
    result = permbees.solve(problem, algorithm, encoding="guided", seed=1, **limits)
    assert result.cost == pytest.approx(least)


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", ["ba1", "aooa"])
@pytest.mark.parametrize("seed", range(12))
def test_small_shops_are_solved(algorithm, seed):
    shop = random_shop(seed, jobs=1 + seed % 4, least=seed % 2)
    least = least_makespan(shop)
    assert permbees.solve(shop, algorithm, seed=1, max_evaluations=1000).cost >= least
    assert (
        permbees.solve(shop, algorithm, seed=1, max_evaluations=10**4, target=least).cost == least
    )


@pytest.mark.parametrize("algorithm", ["ba1", "aooa"])
def test_an_open_route_over_few_roads_is_found(algorithm):
    roads = np.full((12, 12), np.inf)
    roads[np.arange(11), np.arange(1, 12)] = roads[np.arange(10), np.arange(2, 12)] = 1
    problem = TSP.from_matrix(roads).route(start=0, end=11)
    result = permbees.solve(problem, algorithm, encoding="guided", seed=1, target=11)
    assert result.solution.tolist() == list(range(12))


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_the_default_encoding_is_recorded(algorithm):
    tour, shop, function = (
        permbees.solve(name, algorithm, max_evaluations=333).to_dict()
        for name in ("windy50", "workshop", "sphere:2")
    )
    usual = "keys" if getattr(ALGORITHMS[algorithm], "needs_vectors", False) else "guided"
    assert tour["encoding"] == usual
    assert shop["encoding"] == usual
    assert function["encoding"] == "native"
    assert tour["evaluations"] == shop["evaluations"] == 333


@pytest.mark.parametrize("name", ["points", "shop"])
def test_sites_that_are_no_solutions_are_refused(name):
    encoding, _ = encoded(PROBLEMS[name], guided=True)
    bees = encoding.sample(2)
    with pytest.raises(InputError, match="each owner one of them"):
        encoding.forage(bees, np.array([2]), np.ones(1))
    bees.solutions[0, 0] = 10**6
    with pytest.raises(InputError, match="this problem's solutions"):
        encoding.climb(bees, Move.INSERT, 1)
