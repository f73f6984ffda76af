import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

import permbees
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.tours.engine.graph.assignment import reduce_costs
from tests.helpers import TOUR_KINDS, prepared, random_tsp


def test_candidates_begin_with_the_nearest_neighbours():
    graph = prepared(random_tsp("points", 2000, seed=1)).graph
    nearest = KDTree(graph.costs.points).query(graph.costs.points, 3)[1][:, 1:]
    assert (graph.candidates[:, :2] == nearest).all()
    assert (np.diff(graph.candidate_costs) >= 0).all()


def test_points_never_become_a_matrix():
    assert prepared(random_tsp("points", 6000, seed=1)).graph.costs.matrix.size == 0


@pytest.mark.parametrize("size", [2, 3, 10, 150])
@pytest.mark.parametrize("highest", [3, 1000])
def test_prices_add_up_to_the_cheapest_assignment(size, highest):
    matrix = np.random.default_rng(size).integers(0, highest, (size, size))
    no_loops = np.where(np.eye(size), np.inf, matrix)
    total = reduce_costs(matrix, Search(Budget(), seed=0))
    assert total == no_loops[linear_sum_assignment(no_loops)].sum()
    assert matrix[np.isfinite(no_loops)].min() == 0


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("is_open", [False, True])
def test_a_tour_passes_into_the_graph_and_back(kind, is_open):
    problem = random_tsp(kind, 80, 0).route(open=is_open)
    result, ready = permbees.solve(problem, max_evaluations=999), prepared(problem)
    tour = ready.cities(ready.nodes(problem.search_form(result.solution)))
    assert problem.cost(problem.standard_form(tour)) == pytest.approx(result.cost)
