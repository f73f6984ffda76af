"""Every fast evaluation against a recount, and every drawn move against its precedences."""

from itertools import combinations

import numpy as np
import pytest

from permbees import TSP, FlowShop, QuadraticAssignment
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.order_search.annealing import follow_nothing
from permbees.order_search.links import new_links
from permbees.order_search.moves import EXCHANGE, REVERSAL, SWAP, keeps_precedences, write_moved
from permbees.orderings.engine import flow_line, large_placement, placement, swap_tabu
from permbees.routes.engine import ordered_stops

SIZE = 7
MOVES = {
    EXCHANGE: [(EXCHANGE, *cuts) for cuts in combinations(range(SIZE + 1), 3)],
    SWAP: [(SWAP, a, a + 1, b + 1) for a, b in combinations(range(SIZE), 2)],
    REVERSAL: [(REVERSAL, a, a + 1, b + 1) for a, b in combinations(range(SIZE), 2)],
}
EVERY_MOVE = [move for moves in MOVES.values() for move in moves]


def moved(order, move):
    result = order.copy()
    write_moved(order, move, result)
    return result


def check_walk(landscape, cost_after, follow, moves, recount):
    order = np.arange(SIZE, dtype=np.int32)
    evaluator = landscape.evaluator(order)
    for index in np.random.default_rng(1).permutation(len(moves)):
        move = moves[index]
        predicted = cost_after(evaluator, order, move, recount(order))
        order = moved(order, move)
        assert predicted == pytest.approx(recount(order), rel=1e-12)
        follow(evaluator, order, move)


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_flow_shops(objective):
    shop = FlowShop(np.random.default_rng(0).integers(0, 9, (SIZE, 4)) / 10, objective)
    check_walk(
        flow_line.FlowLine(shop), flow_line.cost_after, flow_line.follow, EVERY_MOVE, shop.cost
    )


@pytest.mark.parametrize("symmetric", [(), (0,), (1,), (0, 1)])
@pytest.mark.parametrize("scale", [1, 0.1, 10**5 + 1])
def test_assignments(symmetric, scale):
    matrices = np.random.default_rng(0).integers(-3, 9, (2, SIZE, SIZE)) * scale
    problem = QuadraticAssignment(*(m + m.T * (at in symmetric) for at, m in enumerate(matrices)))
    large = large_placement.LargePlacement(problem)
    check_walk(large, large_placement.cost_after, follow_nothing, MOVES[SWAP], problem.cost)
    landscape = placement.Placement(problem)
    order = np.arange(SIZE, dtype=np.int32)
    evaluator, tabu = landscape.evaluator(order)
    tabu.changes[:, :SIZE] = recounted_swaps(problem, order)
    for move in MOVES[SWAP]:
        predicted = swap_tabu.cost_after(evaluator, order, move, problem.cost(order))
        order = moved(order, move)
        assert predicted == pytest.approx(problem.cost(order), rel=1e-12)
        swap_tabu.follow(evaluator, order, move)
        swap_tabu.mend(evaluator, tabu, order, move[1], move[3] - 1)
        assert tabu.changes[:, :SIZE] == pytest.approx(recounted_swaps(problem, order), abs=1e-9)


def recounted_swaps(problem, order):
    changes = np.zeros((SIZE // 2, SIZE))
    for row, one in np.ndindex(changes.shape):
        low, high = sorted([one, (one + row + 1) % SIZE])
        changes[row, one] = problem.cost(moved(order, (SWAP, low, low + 1, high + 1)))
    return changes - problem.cost(order)


@pytest.mark.parametrize("symmetric", [True, False])
def test_routes(symmetric):
    matrix = np.random.default_rng(0).random((SIZE, SIZE))
    route = TSP.from_matrix(matrix + matrix.T * symmetric).with_precedences([(1, 2)])
    moves = [move for move in MOVES[EXCHANGE] + MOVES[REVERSAL] * symmetric if move[1] > 0]
    landscape = ordered_stops.OrderedStops(route, Search(Budget(), 1))
    check_walk(landscape, ordered_stops.cost_after, follow_nothing, moves, route.length)


@pytest.mark.parametrize("seed", range(6))
def test_a_move_is_refused_just_if_it_breaks_a_precedence(seed):
    rng = np.random.default_rng(seed)
    order = rng.permutation(SIZE).astype(np.int32)
    pairs = order[np.argwhere(np.triu(rng.random((SIZE, SIZE)) < 0.1 + 0.1 * seed, 1))]
    links = new_links(SIZE, pairs.astype(np.int64))

    def is_feasible(each):
        return (np.diff(each.argsort()[pairs]) > 0).all()

    for move in EVERY_MOVE:
        assert keeps_precedences(links, order, order.argsort(), move) == is_feasible(
            moved(order, move)
        )
    assert all(map(is_feasible, links.repaired([rng.permutation(SIZE) for _ in range(20)])))
    assert (links.repaired([order]) == order).all()
