import numpy as np
import pytest

from permbees import TSP, InputError, Move
from permbees.core.compiling.random import new_state
from permbees.encodings.moves import draw, make
from permbees.routes.model.checking import missing_fixed_edge
from permbees.tours.encoding.foraging import saving
from permbees.tours.engine.graph.distances import new_distances
from tests.helpers import TOUR_KINDS, encoded, random_tsp


@pytest.mark.thorough
@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("move", list(Move)[:4])
@pytest.mark.filterwarnings("ignore:overflow")  # the generator wraps round, here as plain Python
def test_each_move_saves_what_it_predicted(kind, move):
    for size in [2, 3, 4, 5, 6, 12]:
        problem = random_tsp(kind, size, seed=size)
        distances, state = new_distances(problem), new_state(np.random.default_rng(size))
        for tour in encoded(problem)[0].random(150):
            change, moved = draw(state, move, size, 1.0, True), tour.copy()
            saved = saving(distances, tour, change)
            make(moved, change)
            if missing_fixed_edge(problem, moved):
                assert saved == -np.inf
            elif saved > -np.inf:
                assert saved == pytest.approx(problem.cost(tour) - problem.cost(moved), abs=1e-9)


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("size", [9, 1100])
def test_foraging_and_crossover_keep_tours_and_true_costs(kind, size):
    problem = random_tsp(kind, size, seed=1)
    encoding, search = encoded(problem)
    sites = encoding.sample(4)
    first = sites.costs.copy()
    for move in Move:
        before, counted = sites.costs.copy(), search.evaluations
        improved = encoding.forage(sites, np.arange(40) % 4, np.ones(40), move)
        assert (improved == (sites.costs < before)).all()
        assert search.evaluations - counted == (120 if move is Move.GREEDY else 40)
    assert (sites.costs < first).any()
    young = encoding.evaluate(encoding.crossover(sites.solutions, sites.solutions[::-1], 0.5))
    for bees in (sites, young):
        assert bees.costs == pytest.approx([problem.cost(tour) for tour in bees.solutions])


def test_a_radius_bounds_how_far_a_neighbour_is():
    encoding, _ = encoded(random_tsp("points", 200, seed=0))
    tours = encoding.random(500)
    near, far = (encoding.distances(encoding.neighbours(tours, r), tours) for r in (0.1, 1.0))
    assert 0 < near.min() <= near.max() <= 22
    assert far.max() > 180


def test_a_child_takes_the_given_share_from_its_second_parent():
    encoding, _ = encoded(random_tsp("points", 100, seed=0))
    firsts, seconds = encoding.random(50), encoding.random(50)
    changed = encoding.distances(encoding.crossover(firsts, seconds, 0.2), firsts)
    assert 15 < changed.mean() <= changed.max() <= 20
    assert (encoding.crossover(firsts, np.roll(firsts, 7, axis=1)[:, ::-1], 0.5) == firsts).all()


def test_rows_that_are_not_tours_never_reach_a_kernel():
    encoding, _ = encoded(random_tsp("points", 5, seed=0))
    for rows in ([[0, 1, 2, 3, 3]], [[0, 1, 2, 3, 99]], [[0, 1, 2]], [0, 1, 2, 3, 4]):
        with pytest.raises(InputError, match="each order the items"):
            encoding.evaluate(np.array(rows))
    with pytest.raises(InputError, match="owner"):
        encoding.forage(encoding.sample(2), np.array([2]), np.ones(1))


def test_a_forbidden_edge_costs_more_than_any_allowed_tour():
    costs = np.zeros((4, 4))
    costs[[0, 1, 2, 3], [1, 2, 3, 0]] = 9
    costs[0, 3] = np.inf
    encoding, _ = encoded(TSP.from_matrix(costs))
    allowed, forbidden = encoding.score(np.array([[0, 1, 2, 3], [0, 3, 2, 1]], np.int32))
    assert allowed == 36 < forbidden
