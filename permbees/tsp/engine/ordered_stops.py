"""Routes with precedences, for the search of orderings. A move is scored by its edges."""

import math
from typing import NamedTuple

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import inlined, kernel, wide
from permbees.core.compiling.random import below
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.sequencing import apiary
from permbees.sequencing.annealing import Walker, allowance, anneal, follow_nothing, is_feasible
from permbees.sequencing.landscape import Landscape
from permbees.sequencing.moves import EXCHANGE, NO_MOVE, REVERSAL, Move, exchange_at
from permbees.sequencing.tactics import BLOCKS, INSERTS, REVERSALS
from permbees.tsp.engine.graph.distances import Distances, distance, measure_tours, new_distances
from permbees.tsp.engine.graph.followers import likely_followers
from permbees.tsp.engine.nearest_stops import nearest_stops
from permbees.tsp.model.routes import precedences_with_ends
from permbees.tsp.problem import TSP

MOST_IDLE_MOVES = 50_000_000
FEWEST_STOPS_TO_CONSTRUCT = 800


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
        self.patience = min(2000 + 10 * ring.size**4, MOST_IDLE_MOVES)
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
        if self.size < FEWEST_STOPS_TO_CONSTRUCT:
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
    before, after = wide(order[first - 1]), wide(order[end if end < len(order) else 0])
    head, tail = wide(order[first]), wide(order[end - 1])
    lost = distance(ways, before, head) + distance(ways, tail, after)
    if kind != EXCHANGE:
        return cost + (distance(ways, before, tail) + distance(ways, head, after) - lost)
    left, right = wide(order[middle - 1]), wide(order[middle])
    gained = distance(ways, before, right) + distance(ways, tail, head)
    return cost + (gained + distance(ways, left, after) - (lost + distance(ways, left, right)))


@inlined
def seek(evaluator: Evaluator, walker: Walker, luck: float) -> Move:
    """From one stop, chain new edges for as long as they gain, as Lin and Kernighan do."""
    order, size, allowed = walker.order, len(walker.order), allowance(walker, luck)
    one = 1 + below(walker.state, size)
    start, loose = wide(order[one - 1]), wide(order[one if one < size else 0])
    credit = allowed + _margin(evaluator, start, loose)
    for rank in range(evaluator.followers.shape[1]):
        gain = credit - evaluator.margins[start, rank]
        second = wide(evaluator.followers[start, rank])
        if gain <= 0:
            break
        if second == loose:
            continue
        other = wide(walker.places[second]) or size
        freed = wide(order[other - 1])
        gain += _margin(evaluator, freed, second)
        for next_rank in range(evaluator.followers.shape[1]):
            left = gain - evaluator.margins[freed, next_rank]
            third = evaluator.followers[freed, next_rank]
            if left <= 0:
                break
            last = wide(walker.places[third]) or size
            if wide(one < other) + (other < last) + (last < one) == 2:
                closer = wide(order[last - 1])
                if left + _margin(evaluator, closer, wide(third)) >= _margin(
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
