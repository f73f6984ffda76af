import numpy as np
import pytest

import permbees
from permbees import TSP
from tests.helpers import TOUR_KINDS, brute_force, random_tsp


def solve(problem, evaluations=20_000, **options):
    return permbees.solve(problem, seed=1, max_evaluations=evaluations, **options)


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("size", range(1, 10))
def test_equals_brute_force(kind, size):
    for seed in range(3):
        problem = random_tsp(kind, size, seed)
        assert solve(problem, 5000).cost == pytest.approx(brute_force(problem), rel=1e-12)


@pytest.mark.parametrize("name", ["bee1187", "sunflower200", "meadows140", "windy50"])
def test_finds_the_proven_optima_of_the_examples(name):
    assert solve(name, 2_000_000, target="bks").error_rate == 0


@pytest.mark.parametrize("name", ["pr1002", "gr666", "si175", "linhp318", "ftv170", "rbg323"])
def test_comes_close_on_public_instances(data, name):
    assert 0 <= solve(name, 600_000, target="bks").error_rate < 0.05


@pytest.mark.parametrize("points", [1, 2, 3, 4, 5, 30])
def test_cities_that_share_points_are_each_visited(points):
    places = np.random.default_rng(0).random((points, 2))
    shared = solve(TSP.from_coordinates(np.tile(places, (60, 1))))
    assert sorted(shared.solution) == list(range(60 * points))
    assert shared.cost == pytest.approx(solve(TSP.from_coordinates(places)).cost)


@pytest.mark.parametrize("far", [1e7, 1e30, np.inf])
@pytest.mark.parametrize("both_ways", [True, False])
@pytest.mark.parametrize("size", [6, 40])
def test_a_ring_among_prohibitive_edges(far, both_ways, size):
    ring, matrix = np.random.default_rng(0).permutation(size), np.full((size, size), far)
    matrix[ring, np.roll(ring, 1)] = 1
    assert (
        solve(TSP.from_matrix(np.minimum(matrix, matrix.T) if both_ways else matrix)).cost == size
    )


def test_missing_edges_that_leave_no_tour():
    matrix = np.full((8, 8), np.inf)
    matrix[:4, :4] = matrix[4:, 4:] = 1
    with pytest.raises(permbees.NoSolutionError, match="no feasible"):
        permbees.solve(TSP.from_matrix(matrix), seed=1)


@pytest.mark.parametrize("scale", [1e-140, 1e-9, 1e12, 1e140])
def test_floats_keep_their_precision_at_any_scale(scale):
    points = np.random.default_rng(3).random((40, 2))
    matrix = np.random.default_rng(3).random((30, 30)) - 0.5
    for build, numbers in [(TSP.from_coordinates, points), (TSP.from_matrix, matrix)]:
        expected = solve(build(numbers)).cost
        assert solve(build(numbers * scale)).cost / scale == pytest.approx(expected, rel=1e-9)


def test_three_cities_with_a_shortcut_repeat_none():
    assert solve(TSP.from_matrix([[0, 1, 3], [1, 0, 1], [3, 1, 0]])).cost == 5


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_a_tour_that_is_all_fixed(kind):
    problem, ring = random_tsp(kind, 12, seed=0), np.random.default_rng(0).permutation(12)
    problem.fixed_edges = np.column_stack([ring, np.roll(ring, -1)])
    assert solve(problem).cost == pytest.approx(problem.length(ring))


def test_a_large_tour_is_good_on_a_short_budget():
    size = 120_000
    result = solve(random_tsp("points", size, seed=0), 8 * size)
    assert result.cost < 0.735 * np.sqrt(size)
