"""Routes with precedences, for the search of orderings. A move is scored by its edges."""

import math
from typing import NamedTuple

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.core.compiling.random import below
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search import apiary
from permbees.order_search.annealing import Walker, allowance, anneal, follow_nothing, is_feasible
from permbees.order_search.landscape import Landscape
from permbees.order_search.moves import EXCHANGE, NO_MOVE, REVERSAL, Move, exchange_at
from permbees.order_search.tactics import BLOCKS, INSERTS, REVERSALS
from permbees.tsp.engine.graph.distances import Distances, distance, measure_tours, new_distances
from permbees.tsp.engine.graph.followers import likely_followers
from permbees.tsp.engine.nearest_stops import nearest_stops
from permbees.tsp.model.routes import precedences_with_ends
from permbees.tsp.problem import TSP

MAX_IDLE_MOVES = 50_000_000
MIN_STOPS_TO_CONSTRUCT = 800


class Evaluator(NamedTuple):
    distances: Distances
    prices: Floats  # of reaching each stop
    followers: Ints  # (n, k), cheapest first
    margins: Floats  # their distances, less their prices


def run(problem: TSP, settings: Apiary, search: Search) -> None:
    apiary.run(OrderedStops(problem, search), settings, search)


class OrderedStops(Landscape):
    warm_share = 0.25  # high, since a move that was sought is the best of many

    def __init__(self, problem: TSP, search: Search) -> None:
        self._ring = ring = problem.as_round_trip()
        self.size, self.before = ring.size, precedences_with_ends(problem)
        self.patience = min(2000 + 10 * ring.size**4, MAX_IDLE_MOVES)
        self.shapes = (INSERTS, BLOCKS, REVERSALS) if ring.symmetric else (INSERTS, BLOCKS)
        self._distances = new_distances(ring)
        prices, near = likely_followers(ring, self.before, search)
        self.known_neighbours = near.cities
        self._evaluator = Evaluator(self._distances, prices, near.cities[0], near.costs[0])

    def cost(self, order: Ints) -> float:
        lengths = np.empty(1)
        measure_tours(self._distances, order[None], lengths)
        return float(lengths[0])

    def is_allowed(self, order: Ints) -> bool:
        return self._ring.length(order) < math.inf

    def construct(self, search: Search, team: Team) -> bool:
        """A short route is better annealed from the heat."""
        if self.size < MIN_STOPS_TO_CONSTRUCT:
            return False
        order = nearest_stops(self._distances, self._evaluator.followers, self.before, search)
        search.offer(order, self._ring.length(order))
        return self.is_allowed(order)

    def evaluator(self, order: Ints) -> Evaluator:
        return self._evaluator

    def anneal(self, evaluator: Evaluator, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)


@inlined
def cost_after(evaluator: Evaluator, order: Ints, move: Move, cost: float) -> float:
    """A move of the whole ring is scored wrongly, but it always breaks a precedence."""
    (kind, first, middle, end), ways = move, evaluator.distances
    before, after = as_int64(order[first - 1]), as_int64(order[end if end < len(order) else 0])
    head, tail = as_int64(order[first]), as_int64(order[end - 1])
    lost = distance(ways, before, head) + distance(ways, tail, after)
    if kind != EXCHANGE:
        return cost + (distance(ways, before, tail) + distance(ways, head, after) - lost)
    left, right = as_int64(order[middle - 1]), as_int64(order[middle])
    gained = distance(ways, before, right) + distance(ways, tail, head)
    return cost + (gained + distance(ways, left, after) - (lost + distance(ways, left, right)))


@inlined
def seek(evaluator: Evaluator, walker: Walker, luck: float) -> Move:
    """From one stop, chain new edges for as long as they gain, as Lin and Kernighan do."""
    order, size, allowed = walker.order, len(walker.order), allowance(walker, luck)
    one = 1 + below(walker.state, size)
    start, loose = as_int64(order[one - 1]), as_int64(order[one if one < size else 0])
    credit = allowed + _margin(evaluator, start, loose)
    for rank in range(evaluator.followers.shape[1]):
        gain = credit - evaluator.margins[start, rank]
        second = as_int64(evaluator.followers[start, rank])
        if gain <= 0:
            break
        if second == loose:
            continue
        other = as_int64(walker.places[second]) or size
        freed = as_int64(order[other - 1])
        gain += _margin(evaluator, freed, second)
        for next_rank in range(evaluator.followers.shape[1]):
            left = gain - evaluator.margins[freed, next_rank]
            third = evaluator.followers[freed, next_rank]
            if left <= 0:
                break
            last = as_int64(walker.places[third]) or size
            if as_int64(one < other) + (other < last) + (last < one) == 2:
                closer = as_int64(order[last - 1])
                if left + _margin(evaluator, closer, as_int64(third)) >= _margin(
                    evaluator, closer, loose
                ):
                    move = exchange_at(one, other, last)
                    if is_feasible(walker, move):
                        return move
        first, end = min(one, other + 1), max(one, other + 1)
        if evaluator.distances.symmetric and first + 1 < end <= size:
            move = REVERSAL, first, first + 1, end
            if cost_after(evaluator, order, move, 0.0) <= allowed and is_feasible(walker, move):
                return move
    return NO_MOVE, 0, 0, 0


@inlined
def _margin(evaluator: Evaluator, start: int, end: int) -> float:
    return float(distance(evaluator.distances, start, end) - evaluator.prices[end])


@kernel
def _anneal(evaluator: Evaluator, walker: Walker, evaluations: int) -> None:
    anneal(seek, cost_after, follow_nothing, evaluator, walker, evaluations)
