from itertools import permutations

import numpy as np
import pytest

import permbees
from tests.helpers import ALGORITHMS, random_tsp

ENDS = [{"open": True}, {"start": 3, "open": True}, {"end": 2}, {"start": 5, "end": 1}]


def least_path(problem, start=None, end=None, open=True):
    paths = np.array(list(permutations(range(problem.size))))
    fits = ((paths[:, 0] == start) | (start is None)) & ((paths[:, -1] == end) | (end is None))
    return problem.edge_costs(paths[fits, :-1], paths[fits, 1:]).sum(axis=1).min()


@pytest.mark.parametrize("ends", ENDS, ids=str)
@pytest.mark.parametrize("kind", ["points", "grid", "symmetric", "asymmetric"])
def test_an_open_route_equals_brute_force(kind, ends):
    for seed in range(5):
        problem = random_tsp(kind, 7, seed)
        result = permbees.solve(problem, seed=seed, **ends)
        assert result.cost == pytest.approx(least_path(problem, **ends))
        assert result.lower_bound <= result.cost


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_every_algorithm_keeps_the_ends(algorithm, kind):
    problem = random_tsp(kind, 12, 0)
    for ends in [*ENDS, {"start": 4}, {"start": 4, "end": 4}]:
        result = permbees.solve(problem, algorithm, max_evaluations=400, seed=0, **ends)
        route, returns = result.solution, ends.get("start") == 4
        assert route[0] == ends.get("start", route[0])
        assert returns or route[-1] == ends.get("end", route[-1])
        stops = np.append(route, route[:returns])
        assert result.cost == pytest.approx(problem.edge_costs(stops[:-1], stops[1:]).sum())
        assert result.history[-1].cost == pytest.approx(result.cost)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_tiny_routes(size):
    line = [(index, 0) for index in range(size)]
    for algorithm in ("apiary", "ba1"):
        result = permbees.solve(line, algorithm, start=size - 1, open=True)
        assert result.cost == size - 1
        assert result.labels == list(range(size))[::-1]


@pytest.mark.parametrize(
    ("size", "algorithm"), [(3000, "apiary"), (25_000, "apiary"), (1200, "ba1")]
)
def test_a_large_open_route(size, algorithm):
    points = np.random.default_rng(0).permutation(np.repeat(np.arange(size // 2), 2))
    points = np.column_stack([points, points % 2])
    result = permbees.solve(points, algorithm, open=True, max_evaluations=150_000, seed=0)
    assert result.history[-1].cost == pytest.approx(result.cost)
    assert algorithm == "ba1" or result.cost == pytest.approx((size // 2 - 1) * 2**0.5)


def test_an_open_route_has_no_best_known_value():
    assert permbees.solve("meadows140", open=True, max_evaluations=99).best_known is None
    result = permbees.solve("meadows140", start=7, max_evaluations=99)
    assert result.labels[0] == 7
    assert result.best_known is not None


@pytest.mark.parametrize(
    ("instance", "ends", "cause"),
    [
        ("meadows140", {"start": 1400}, "unknown city '1400'; did you mean 140"),
        ("meadows140", {"start": 1, "end": 1, "open": True}, "cannot end where it starts"),
        ("workshop", {"open": True}, "is no tour"),
    ],
)
def test_impossible_ends_are_refused(instance, ends, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.solve(instance, **ends)


def test_an_open_route_cannot_hold_a_fixed_edge_by_returning():
    problem = permbees.TSP.from_coordinates([(0, 0), (1, 0), (2, 0)], fixed_edges=[(0, 2)])
    assert permbees.solve(problem, open=True).cost == 3
    with pytest.raises(permbees.InvalidSolutionError, match="fixed edge from 0 to 2 is missing"):
        problem.route(open=True).cost([0, 1, 2])
