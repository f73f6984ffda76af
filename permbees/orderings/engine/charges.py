"""The cost of a swap in an assignment: scored in constant time, and made in quadratic time.

`charges[i, l]` is what the flows of facility i would cost at location l, with all facilities where
they are. That is the gradient of the cost, which a swap changes by a matrix of rank one or two.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.order_search.moves import Move

LANES = 32  # rows are padded to a multiple, since a loop's remainder is not vectorised


class Evaluator(NamedTuple):
    flows: Array  # (1 or 2, n, n): the gradient is the sum of flows[k].T @ distances[k][order]
    distances: Array  # padded
    flow_gaps: Array  # (n, n): the two factors of the term that the gradient misses
    distance_gaps: Array
    charges: Array  # padded
    shift: Array  # working space, padded


def padded(size: int) -> int:
    return size + -size % LANES


@kernel
def add_up(evaluator: Evaluator, order: Ints) -> None:
    """Not NumPy's product, whose own threads would compete with ours."""
    for term in range(len(evaluator.flows)):
        for facility in range(len(order)):
            _add_outer(
                evaluator.charges,
                evaluator.flows[term, facility],
                evaluator.distances[term, order[facility]],
            )


@inlined
def _add_outer(matrix: Array, by_row: Array, by_column: Array) -> None:
    for row in range(len(by_row)):
        factor, target = by_row[row], matrix[row]
        if factor:
            for column in range(len(by_column)):
                target[column] += factor * by_column[column]


@inlined
def cost_after(evaluator: Evaluator, order: Ints, move: Move, cost: float) -> float:
    return cost + swap_change(evaluator, order, move[1], move[3] - 1)


@inlined
def swap_change(evaluator: Evaluator, order: Ints, first: int, second: int) -> float:
    one = np.uint64(first)
    other = np.uint64(second)
    charges = evaluator.charges
    here, there = np.uint32(order[one]), np.uint32(order[other])
    change = charges[one, there] - charges[one, here] + charges[other, here] - charges[other, there]
    return float(change + evaluator.flow_gaps[one, other] * evaluator.distance_gaps[here, there])


@helper
def follow(evaluator: Evaluator, order: Ints, move: Move) -> None:
    one, other, shift = move[1], move[3] - 1, evaluator.shift
    for term in range(len(evaluator.flows)):
        flows, distances = evaluator.flows[term], evaluator.distances[term]
        gained, lost = distances[order[one]], distances[order[other]]
        for location in range(len(shift)):
            shift[location] = gained[location] - lost[location]
        for facility in range(len(order)):
            factor = flows[one, facility] - flows[other, facility]
            charges = evaluator.charges[facility]
            if factor:
                for location in range(len(shift)):
                    charges[location] += factor * shift[location]
