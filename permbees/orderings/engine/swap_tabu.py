"""Tabu search for assignments: always the best swap, but not of a pair that was lately swapped.

The changes of all swaps are kept in a table, and mended after each step (Taillard 1991). Its row k
holds the swaps of each facility with the one k + 1 further on, around the end, so that all rows
are equally long. A step counts as one evaluation for each facility.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints, Longs
from permbees.core.compiling.copying import copy
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.core.compiling.random import below, uniform
from permbees.order_search.annealing import BEST_COST, COST, EVALUATIONS, GOAL, Walker, make
from permbees.order_search.moves import SWAP
from permbees.orderings.engine.charges import Evaluator, follow, swap_change

# As shares of n. Random instances want short bans, and structured ones long, so each run draws.
SHORTEST_BANS, LONGEST_BANS = 0.05, 0.75
STEPS, CREDIT, TENURE = range(3)


class Tabu(NamedTuple):
    changes: Array  # (n // 2, padded n), infinite in the padding
    bans: Ints  # the step at which each swap is free again
    factors: Array  # (2, 2n + padding): working space, twice around
    counts: Longs


def new_tabu(evaluator: Evaluator) -> Tabu:
    (size, width), kind = evaluator.charges.shape, evaluator.charges.dtype
    changes, factors = np.full((size // 2, width), np.inf, kind), np.zeros((2, size + width), kind)
    return Tabu(changes, np.zeros(changes.shape, np.int32), factors, np.zeros(16, np.int64))


@kernel
def search_swaps(evaluator: Evaluator, tabu: Tabu, walker: Walker, evaluations: int) -> None:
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
def _best_swap(tabu: Tabu, record: float) -> tuple[int, int]:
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
def mend(evaluator: Evaluator, tabu: Tabu, order: Ints, one: int, other: int) -> None:
    """After these two were swapped, and the evaluator has followed."""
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
def _rescore(evaluator: Evaluator, tabu: Tabu, order: Ints, facility: int) -> None:
    size = len(order)
    for row in range(len(tabu.changes)):
        ahead, behind = facility + row + 1, facility - row - 1
        ahead, behind = ahead - size * (ahead >= size), behind + size * (behind < 0)
        tabu.changes[row, facility] = swap_change(evaluator, order, facility, ahead)
        tabu.changes[row, behind] = swap_change(evaluator, order, facility, behind)
