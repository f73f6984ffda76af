"""For a route that cannot be on time: the true lateness as the cost.

A warp ignores that one late stop delays the next, so each move is timed in full here.
"""

from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.core.search import Rank, Search
from permbees.order_search.annealing import (
    Walker,
    anneal,
    follow_nothing,
    never_violated,
    seek_nothing,
)
from permbees.order_search.landscape import Landscape
from permbees.order_search.moves import Move, write_moved
from permbees.routes.engine.stretches import Times
from permbees.routes.engine.timed_stops import TimedStops
from permbees.routes.engine.times import lateness_and_duration
from permbees.tours.engine.graph.distances import Distances, tour_cost

IDLE_STOPS_TIMED = 200_000_000  # without a gain, before a run with no limit ends
COST_WEIGHT = 1e-6  # so that of two equally late routes the cheaper wins


class RouteLateness(NamedTuple):
    times: Times
    distances: Distances
    weights: Floats  # of the length and of the duration
    trial: Ints


class LeastLateness(Landscape):
    def __init__(self, timed: TimedStops, search: Search) -> None:
        self._timed, self.size, self.before = timed, timed.size, timed.before
        self.known_neighbours = timed.known_neighbours
        self.patience = 2 * search.evaluations + min(timed.patience, IDLE_STOPS_TIMED // self.size)
        is_duration = timed.problem.minimises_duration
        weights = (0, COST_WEIGHT) if is_duration else (COST_WEIGHT / timed.cost_of_time, 0)
        self._weights = np.array(weights, np.float64)

    def cost(self, order: Ints) -> float:
        return _cost(self.evaluator(order), order)

    def founder(self, rng: np.random.Generator) -> Ints:
        return self._timed.founder(rng)

    def if_better(self, search: Search, order: Ints, cost: float) -> tuple[Ints, Rank] | None:
        return self._timed.if_better(search, order, cost)

    def evaluator(self, order: Ints) -> RouteLateness:
        return RouteLateness(self._timed.times, self._timed.distances, self._weights, order.copy())

    def anneal(self, evaluator: Any, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)


@inlined
def _weighed(evaluator: RouteLateness, order: Ints) -> float:
    lateness, duration = lateness_and_duration(evaluator.times, order)
    length = tour_cost(evaluator.distances, order)
    return float(lateness + evaluator.weights[0] * length + evaluator.weights[1] * duration)


@inlined
def _cost_after(evaluator: RouteLateness, order: Ints, move: Move, _: float) -> float:
    copy(order, evaluator.trial)
    write_moved(order, move, evaluator.trial)
    return _weighed(evaluator, evaluator.trial)


@kernel
def _cost(evaluator: RouteLateness, order: Ints) -> float:
    return _weighed(evaluator, order)


@kernel
def _anneal(evaluator: RouteLateness, walker: Walker, evaluations: int) -> None:
    anneal(
        seek_nothing, _cost_after, never_violated, follow_nothing, evaluator, walker, evaluations
    )
