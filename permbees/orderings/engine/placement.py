"""Assignments for the search: annealing finds a first order, and tabu search improves others."""

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, tidy_number
from permbees.core.compiling.jit import kernel
from permbees.order_search.annealing import Walker, anneal, never_violated, seek_nothing
from permbees.order_search.landscape import Landscape
from permbees.order_search.tactics import SWAPS
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.engine.swap_tabu import (
    Charges,
    SwapTabu,
    add_up,
    cost_after,
    follow,
    new_tabu,
    padded,
    search_swaps,
)

MAX_IDLE_SWAPS = 100_000_000
MAX_FACILITIES_WITH_CHARGES = 300  # above this, keeping their table costs more than it saves


class Placement(Landscape):
    shapes = (SWAPS,)

    def __init__(self, problem: QuadraticAssignment) -> None:
        self._problem, self.size, self.bound = problem, problem.size, lower_bound(problem)
        self.patience = min(2000 + 20 * problem.size**4, MAX_IDLE_SWAPS)
        flows, distances = problem.flows, problem.distances
        if np.array_equal(flows, flows.T):
            terms = [flows], [distances + distances.T]
        elif np.array_equal(distances, distances.T):
            terms = [flows + flows.T], [distances]
        else:
            terms = [flows, flows.T], [distances, distances.T]
        largest = 8 * max(np.abs(flows).sum(0).max(), np.abs(flows).sum(1).max())
        is_whole = all((each == np.floor(each)).all() for each in (flows, distances))
        is_small = is_whole and max(1, largest) * max(1, np.abs(distances).max()) < 2**24
        kind = np.float32 if is_small else np.float64  # the narrower is exact, and twice as quick
        wider = np.pad(terms[1], ((0, 0), (0, 0), (0, padded(self.size) - self.size)))
        data = terms[0], wider, _gaps(flows), _gaps(distances)
        self._data = [np.array(each, kind, order="C") for each in data]

    def cost(self, order: Ints) -> float:
        return self._problem.unchecked_cost(order)

    def evaluator(self, order: Ints) -> tuple[Charges, SwapTabu]:
        flows, distances, flow_gaps, distance_gaps = self._data
        charges, shift = np.zeros_like(distances[0]), np.zeros_like(distances[0, 0])
        evaluator = Charges(flows, distances, flow_gaps, distance_gaps, charges, shift)
        add_up(evaluator, order)
        return evaluator, new_tabu(evaluator)

    def evaluator_like(
        self, model: tuple[Charges, SwapTabu], order: Ints
    ) -> tuple[Charges, SwapTabu]:
        """Copying the charges is quadratic, where adding them up is cubic."""
        evaluator = model[0]._replace(charges=model[0].charges.copy(), shift=model[0].shift.copy())
        return evaluator, new_tabu(evaluator)

    def anneal(self, evaluator: tuple[Charges, SwapTabu], walker: Walker, evaluations: int) -> None:
        _anneal(evaluator[0], walker, evaluations)

    def refine(self, evaluator: tuple[Charges, SwapTabu], walker: Walker, evaluations: int) -> None:
        search_swaps(*evaluator, walker, evaluations)


def lower_bound(problem: QuadraticAssignment) -> float:
    """The greatest flows over the shortest distances, whatever their facilities."""
    own = np.eye(problem.size, dtype=np.bool_)
    pairs = ((np.sort(problem.flows[at]), np.sort(problem.distances[at])) for at in (own, ~own))
    return tidy_number(sum((flows * distances[::-1]).sum() for flows, distances in pairs))


def _gaps(matrix: Array) -> Array:
    return np.asarray(matrix.diagonal()[:, None] + matrix.diagonal() - matrix - matrix.T)


@kernel
def _anneal(evaluator: Charges, walker: Walker, evaluations: int) -> None:
    anneal(seek_nothing, cost_after, never_violated, follow, evaluator, walker, evaluations)


@kernel
def score_assignments(flows: Floats, distances: Floats, orders: Ints, costs: Floats) -> None:
    for row in range(len(orders)):
        order, total = orders[row], 0.0
        for one in range(len(order)):
            ways, own = distances[order[one]], 0.0
            for other in range(len(order)):
                own += flows[one, other] * ways[np.uint32(order[other])]
            total += own
        costs[row] = total
