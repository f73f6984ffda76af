"""Tabu search for assignments: always the best swap, but not of a pair that was lately swapped.

With the charges kept, a swap is scored in constant time, and made in quadratic time.

`charges[i, l]` is what the flows of facility i would cost at location l, with all facilities where
they are. That is the gradient of the cost, which a swap changes by a matrix of rank one or two.

The changes of all swaps are kept in a table, and mended after each step (Taillard 1991). Its row k
holds the swaps of each facility with the one k + 1 further on, around the end, so that all rows
are equally long. A step counts as one evaluation for each facility.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints, Longs
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.core.compiling.random import below, uniform
from permbees.core.compiling.structures import copy
from permbees.order_search.annealing import BEST_COST, COST, EVALUATIONS, GOAL, Walker, make
from permbees.order_search.moves import SWAP, Move

LANES = 32  # rows are padded to a multiple, since a loop's remainder is not vectorised

# As shares of n. Random instances want short bans, and structured ones long, so each run draws.
SHORTEST_BANS, LONGEST_BANS = 0.05, 0.75
STEPS, CREDIT, TENURE = range(3)


class Charges(NamedTuple):
    flows: Array  # (1 or 2, n, n): the gradient is the sum of flows[k].T @ distances[k][order]
    distances: Array  # padded
    flow_gaps: Array  # (n, n): the two factors of the term that the gradient misses
    distance_gaps: Array
    charges: Array  # padded
    shift: Array  # working space, padded


def padded(size: int) -> int:
    return size + -size % LANES


@kernel
def add_up(evaluator: Charges, order: Ints) -> None:
    """This avoids NumPy's product, whose own threads would compete with ours."""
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
def cost_after(evaluator: Charges, order: Ints, move: Move, cost: float) -> float:
    return cost + swap_change(evaluator, order, move[1], move[3] - 1)


@inlined
def swap_change(evaluator: Charges, order: Ints, first: int, second: int) -> float:
    one = np.uint64(first)
    other = np.uint64(second)
    charges = evaluator.charges
    here, there = np.uint32(order[one]), np.uint32(order[other])
    change = charges[one, there] - charges[one, here] + charges[other, here] - charges[other, there]
    return float(change + evaluator.flow_gaps[one, other] * evaluator.distance_gaps[here, there])


@helper
def follow(evaluator: Charges, order: Ints, move: Move) -> None:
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


class SwapTabu(NamedTuple):
    changes: Array  # (n // 2, padded n), infinite in the padding
    bans: Ints  # the step at which each swap is free again
    factors: Array  # (2, 2n + padding): working space, twice around
    counts: Longs


def new_tabu(evaluator: Charges) -> SwapTabu:
    (size, width), kind = evaluator.charges.shape, evaluator.charges.dtype
    changes, factors = np.full((size // 2, width), np.inf, kind), np.zeros((2, size + width), kind)
    return SwapTabu(changes, np.zeros(changes.shape, np.int32), factors, np.zeros(16, np.int64))


@kernel
def search_swaps(evaluator: Charges, tabu: SwapTabu, walker: Walker, evaluations: int) -> None:
    order, values, counts, size = walker.order, walker.values, tabu.counts, len(walker.order)
    walker.counts[EVALUATIONS] += evaluations
    counts[CREDIT] += evaluations
    while counts[CREDIT] >= size and values[BEST_COST] > values[GOAL]:
        if not counts[STEPS]:
            spread = (LONGEST_BANS / SHORTEST_BANS) ** uniform(walker.state)
            counts[TENURE] = 5 + int(size * SHORTEST_BANS * spread)
            for facility in range(size):
                _rescore(evaluator, tabu, order, facility)
        counts[CREDIT] -= size
        counts[STEPS] += 1
        row, one = _best_swap(tabu, values[BEST_COST] - values[COST])
        other = (one + row + 1) % size
        ban = counts[STEPS] + 2 + below(walker.state, counts[TENURE])
        tabu.bans[row, one] = ban
        if 2 * (row + 1) == size:  # the last row then holds each of its pairs twice
            tabu.bans[row, other] = ban
        move = SWAP, min(one, other), min(one, other) + 1, max(one, other) + 1
        values[COST] += swap_change(evaluator, order, one, other)
        make(walker, move)
        follow(evaluator, order, move)
        mend(evaluator, tabu, order, one, other)
        if values[COST] < values[BEST_COST]:
            values[BEST_COST] = values[COST]
            copy(order, walker.best_order)


@inlined
def _best_swap(tabu: SwapTabu, record: float) -> tuple[int, int]:
    """A banned swap is allowed if its change is below `record`."""
    narrow, now = tabu.changes.dtype.type, np.int32(tabu.counts[STEPS])
    least = narrow(np.inf)
    pardon = narrow(record)
    best = (0, 0)
    for row in range(len(tabu.changes)):
        changes, bans, better = tabu.changes[row], tabu.bans[row], np.int32(0)
        for at in range(len(changes)):  # without a branch, so that it is vectorised
            is_allowed = (bans[at] <= now) | (changes[at] < pardon)
            better = np.int32(better + np.int32((changes[at] < least) & is_allowed))
        if better:
            for at in range(len(changes)):
                if changes[at] < least and (bans[at] <= now or changes[at] < pardon):
                    least, best = changes[at], (row, at)
    return best


@helper
def mend(evaluator: Charges, tabu: SwapTabu, order: Ints, one: int, other: int) -> None:
    """Update the table after these two were swapped, and the evaluator has followed."""
    size, by_flow, by_way = len(order), tabu.factors[0], tabu.factors[1]
    for term in range(len(evaluator.flows)):
        flows, distances = evaluator.flows[term], evaluator.distances[term]
        gained, lost = distances[order[one]], distances[order[other]]
        for at in range(size):
            location = np.uint32(order[at])
            by_flow[at] = by_flow[size + at] = flows[one, at] - flows[other, at]
            by_way[at] = by_way[size + at] = gained[location] - lost[location]
        for row in range(len(tabu.changes)):
            changes, far_flow, far_way = tabu.changes[row], by_flow[row + 1 :], by_way[row + 1 :]
            for at in range(len(changes)):
                changes[at] += (by_flow[at] - far_flow[at]) * (far_way[at] - by_way[at])
    _rescore(evaluator, tabu, order, one)
    _rescore(evaluator, tabu, order, other)


@helper
def _rescore(evaluator: Charges, tabu: SwapTabu, order: Ints, facility: int) -> None:
    size = len(order)
    for row in range(len(tabu.changes)):
        ahead, behind = facility + row + 1, facility - row - 1
        ahead, behind = ahead - size * (ahead >= size), behind + size * (behind < 0)
        tabu.changes[row, facility] = swap_change(evaluator, order, facility, ahead)
        tabu.changes[row, behind] = swap_change(evaluator, order, facility, behind)
