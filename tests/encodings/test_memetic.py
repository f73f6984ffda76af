"""Each solution is improved by the problem's own local search, whatever the algorithm."""

import itertools

import numpy as np
import pytest

import permbees
from permbees import TSP, FlowShop, InputError, JobShop, Permutation

POINTS = np.random.default_rng(0).integers(0, 1000, (60, 2))
COSTS = np.random.default_rng(0).integers(1, 100, (12, 12))
PROBLEMS = {
    "tour": lambda: TSP.from_coordinates(POINTS),
    "open route": lambda: TSP.from_coordinates(POINTS).route(start=3, end=7, open=True),
    "stops in one place": lambda: TSP.from_coordinates(np.tile(POINTS[:20], (3, 1))),
    "one way": lambda: TSP.from_matrix(COSTS),
    "windows": lambda: TSP.from_matrix(COSTS).with_times(latest=900, service=5),
    "plain shop": lambda: permbees.load("workshop"),
    "shop with rules": lambda: permbees.load("joinery"),
    "shop with people": lambda: JobShop([[{0: 1, 1: 3}, {1: 9}]] * 4, needs={0: "a", 1: "a"}),
    "flow shop": lambda: FlowShop(COSTS),
    "own cost": lambda: Permutation(12, lambda order: COSTS[order[:-1], order[1:]].sum()),
}


def memetic(problem, algorithm="ba1", **limits):
    return permbees.solve(problem, algorithm, encoding="memetic", **{"seed": 1, **limits})


@pytest.mark.filterwarnings("ignore:no route that is on time")
@pytest.mark.parametrize("algorithm", ["ba1", "aooa", "abc"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_the_cost_is_true_and_the_budget_is_kept(kind, algorithm):
    problem = PROBLEMS[kind]()
    result = memetic(problem, algorithm, max_evaluations=6000, threads=2)
    assert result.cost == pytest.approx(problem.cost(result.solution))
    assert result.evaluations <= 6000
    assert result.encoding == "memetic"


@pytest.mark.filterwarnings("ignore:no route that is on time")
@pytest.mark.parametrize("budget", [1, 2, 7, 50])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_tiny_budget_gives_a_solution(kind, budget):
    assert 1 <= memetic(PROBLEMS[kind](), max_evaluations=budget, threads=2).evaluations <= budget


@pytest.mark.parametrize("kind", ["tour", "plain shop", "shop with rules", "flow shop"])
def test_a_seed_repeats_the_run(kind):
    runs = [memetic(PROBLEMS[kind](), max_evaluations=20_000, threads=2) for _ in range(2)]
    assert [it.cost for it in runs[0].history] == [it.cost for it in runs[1].history]


@pytest.mark.parametrize("size", range(2, 7))
@pytest.mark.parametrize("algorithm", ["ba1", "aooa"])
def test_the_smallest_tours_are_solved(size, algorithm):
    problem = TSP.from_coordinates(POINTS[:size])
    best = min(map(problem.cost, itertools.permutations(range(size))))
    assert memetic(problem, algorithm, max_evaluations=20_000).cost == pytest.approx(best)


def test_a_fixed_edge_is_kept(write):
    rows = "".join(f"{at} {x} {y}\n" for at, (x, y) in enumerate(POINTS, start=1))
    head = "TYPE: TSP\nDIMENSION: 60\nEDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n1 2\n-1\n"
    path = write("a.tsp", f"{head}NODE_COORD_SECTION\n{rows}EOF\n")
    tour = list(memetic(path, "aooa", max_evaluations=200_000).solution)
    assert abs(tour.index(0) - tour.index(1)) in (1, 59)


def test_each_call_of_an_own_cost_is_an_evaluation():
    calls = []
    problem = Permutation(12, lambda order: calls.append(1) or COSTS[order[:-1], order[1:]].sum())
    result = memetic(problem, max_evaluations=3000)
    assert 0 <= len(calls) - result.evaluations <= 3  # the result is checked


@pytest.mark.parametrize("name", ["meadows140", "factory10x7"])
def test_the_result_is_no_worse_than_the_initial_solution(name):
    good = permbees.solve(name, seed=1, max_evaluations=50_000)
    assert memetic(name, initial=good.solution, max_evaluations=200).cost <= good.cost


class Scouts:
    """It only has random solutions scored, so any quality comes from the encoding."""

    def run(self, encoding, search):
        for _ in search.loop():
            bees = encoding.evaluate(encoding.random(1))
            assert encoding.problem.cost(encoding.decode(bees.solutions[0])) == bees.costs[0]


@pytest.mark.parametrize("name", ["meadows140", "factory10x7"])
def test_an_own_algorithm_gains_it_unchanged(name):
    plain = permbees.solve(name, Scouts(), seed=1, max_iterations=3)
    assert memetic(name, Scouts(), max_iterations=3).cost < 0.7 * plain.cost


def test_a_function_has_no_local_search():
    with pytest.raises(InputError, match="memetic"):
        memetic("sphere:3", max_evaluations=10)
