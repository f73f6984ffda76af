import numpy as np
import pytest

from permbees import Function, Move
from tests.helpers import encoded

BOX = Function(lambda x: x.sum(), [(-1, 1), (0, 10), (5, 5), (0, 100)])


@pytest.mark.parametrize(("move", "most_changed"), [(Move.SCATTER, 3), (Move.GREEDY, 1)])
def test_neighbours_lie_within_the_radius_and_the_box(move, most_changed):
    encoding, _ = encoded(BOX)
    points = encoding.random(2000)
    moved = encoding.neighbours(points, 0.1, move)
    assert np.abs(moved - points).max(axis=0) == pytest.approx([0.2, 1, 0, 10], rel=0.03)
    assert (moved != points).sum(axis=1).max() == most_changed
    assert ((BOX.lower <= moved) & (moved <= BOX.upper)).all()


def test_points_are_brought_into_the_box_before_they_are_scored():
    encoding, search = encoded(BOX)
    bees = encoding.evaluate(np.array([[-9, 99, 0, 1]]))
    assert bees.solutions.tolist() == [[-1, 10, 5, 1]]
    assert bees.costs[0] == 15
    assert search.best_cost == 15
    assert search.evaluations == 1
