"""Large assignments: a swap is scored from its two rows, and nothing is kept up to date.

The table of `charges` would take cubic time to fill, and quadratic time after each swap.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.order_search.annealing import (
    Walker,
    anneal,
    follow_nothing,
    never_violated,
    seek_nothing,
)
from permbees.order_search.landscape import Landscape
from permbees.order_search.moves import Move
from permbees.order_search.tactics import SWAPS
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.engine.placement import score_assignments

IDLE_WORK = 10**10  # evaluations times facilities, without a gain, that end a run with no limit
TILE = 64  # a matrix is transposed in squares that fit the cache


class Matrices(NamedTuple):
    """Each with its transpose, which is the same array if it is symmetric."""

    flows: Floats
    distances: Floats
    flows_in: Floats
    distances_in: Floats
    is_symmetric: bool


class LargePlacement(Landscape):
    shapes = (SWAPS,)
    is_slow_to_recount = True

    def __init__(self, problem: QuadraticAssignment) -> None:
        self.size, self.patience = problem.size, IDLE_WORK // problem.size
        flows, distances = problem.flows, problem.distances
        if flows.min() >= 0 and distances.min() >= 0:
            self.bound = 0
        flows_in, distances_in = _transposed(flows), _transposed(distances)
        is_symmetric = flows_in is flows and distances_in is distances
        self._matrices = Matrices(flows, distances, flows_in, distances_in, is_symmetric)

    def cost(self, order: Ints) -> float:
        costs, orders = np.empty(1), np.array([order], np.int32)
        score_assignments(self._matrices.flows, self._matrices.distances, orders, costs)
        return float(costs[0])

    def evaluator(self, order: Ints) -> Matrices:
        return self._matrices

    def anneal(self, evaluator: Matrices, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)


def _transposed(matrix: Floats) -> Floats:
    bands = [slice(first, first + TILE) for first in range(0, len(matrix), TILE)]
    if all(np.array_equal(matrix[band], matrix[:, band].T) for band in bands):
        return matrix
    transpose = np.empty_like(matrix)
    for band in bands:
        transpose[:, band] = matrix[band].T
    return transpose


@helper
def _change_of_rows(flows: Floats, distances: Floats, order: Ints, one: int, other: int) -> float:
    """What the flows that leave the two facilities change by, as if their ends stayed."""
    from_one, from_other = flows[one], flows[other]
    here, there, change = distances[order[one]], distances[order[other]], 0.0
    for facility in range(len(order)):
        location = np.uint32(order[facility])
        change += (from_one[facility] - from_other[facility]) * (there[location] - here[location])
    return change


@inlined
def _gap(matrix: Floats, one: int, other: int) -> float:
    own = matrix[one, one] + matrix[other, other]
    return float(own - matrix[one, other] - matrix[other, one])


@inlined
def cost_after(matrices: Matrices, order: Ints, move: Move, cost: float) -> float:
    one, other = move[1], move[3] - 1
    leaving = arriving = _change_of_rows(matrices.flows, matrices.distances, order, one, other)
    if not matrices.is_symmetric:
        arriving = _change_of_rows(matrices.flows_in, matrices.distances_in, order, one, other)
    between = _gap(matrices.flows, one, other) * _gap(matrices.distances, order[one], order[other])
    return cost + leaving + arriving + between


@kernel
def _anneal(matrices: Matrices, walker: Walker, evaluations: int) -> None:
    anneal(seek_nothing, cost_after, never_violated, follow_nothing, matrices, walker, evaluations)
