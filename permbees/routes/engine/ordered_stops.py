"""Routes with precedences, for the search of orderings. A move is scored by its edges."""

import math
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, inlined, kernel
from permbees.core.compiling.random import below, uniform
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.order_search.annealing import (
    Walker,
    allowance,
    anneal,
    is_feasible,
    never_violated,
)
from permbees.order_search.landscape import Breeding, Landscape
from permbees.order_search.links import new_links
from permbees.order_search.moves import EXCHANGE, NO_MOVE, REVERSAL, REWRITE, Move, exchange_at
from permbees.order_search.tactics import BLOCKS, INSERTS, REVERSALS
from permbees.routes.engine.beams import beam_routes
from permbees.routes.engine.followers import likely_followers, priced_edges
from permbees.routes.engine.nearest_stops import nearest_stops
from permbees.routes.engine.parameters import ROUTES
from permbees.routes.engine.rebuilding import Rebuilder, Ring, new_ring, rebuilt, relink
from permbees.routes.model.route import precedences_with_ends
from permbees.routes.problem import TSP
from permbees.tours.engine.graph.distances import Distances, distance, measure_tours, new_distances
from permbees.tours.engine.graph.neighbours import near_neighbours

MAX_IDLE_MOVES = 50_000_000
MAX_STOPS_IN_A_TABLE = 2000
MAX_STOPS_FOR_BEAMS = 400


class RouteLengths(NamedTuple):
    distances: Distances
    prices: Floats  # of reaching each stop
    followers: Ints  # (n, k), likeliest first
    margins: Floats  # their distances, less their prices
    rebuilder: Rebuilder
    ring: Ring


class OrderedStops(Landscape):
    warm_share = 0.25  # high, since a move that was sought is the best of many
    # Tuned on pickups and deliveries, whose overall shape is settled while the route is hot.
    breeding = Breeding(
        partners=40, least_effort=50, usual_population=8, children_stages=(0.15, 0.45)
    )

    def __init__(self, problem: TSP, search: Search) -> None:
        self.problem, self.round_trip = problem, problem.as_round_trip()
        self.size, self.before = self.round_trip.size, precedences_with_ends(problem)
        self.patience = min(2000 + 10 * self.size**4, MAX_IDLE_MOVES)
        is_symmetric = self.round_trip.symmetric
        self.shapes = (INSERTS, BLOCKS, REVERSALS) if is_symmetric else (INSERTS, BLOCKS)
        self.distances = new_distances(self.round_trip, MAX_STOPS_IN_A_TABLE)
        self._reduced_costs = None
        if self.size > MAX_STOPS_IN_A_TABLE:
            prices, near = np.zeros((2, self.size)), near_neighbours(self.round_trip, search)
        else:
            costs, prices = priced_edges(self.distances.table, is_symmetric, self.before, search)
            near = likely_followers(costs, prices, self.detours(), search)
            if not is_symmetric and self.size <= MAX_STOPS_FOR_BEAMS:
                self._reduced_costs = costs - prices[0, :, None] - prices[1]
        self.known_neighbours = self.near = near.cities
        end = problem.size - (problem.end is not None)
        most_removed = int(np.clip(self.size // 20, *ROUTES.most_removed))
        rebuilder = Rebuilder(near.cities[[0, -1]], self.windows(), end, most_removed)
        self._shared = (self.distances, prices[1], near.cities[0], near.costs[0], rebuilder)

    def windows(self) -> Floats:
        """When each stop is ready, and when it is due."""
        return np.repeat([[0.0], [np.inf]], self.size, axis=1)

    def detours(self) -> Floats | None:
        """What makes each edge less likely than its cost suggests."""
        return None

    def cost(self, order: Ints) -> float:
        lengths = np.empty(1)
        measure_tours(self.distances, order[None], lengths)
        return float(lengths[0])

    def if_better(self, search: Search, order: Ints, cost: float) -> tuple[Ints, Rank] | None:
        is_better = cost < search.best_cost and self.is_allowed(order)
        return (order, Rank(0, cost)) if is_better else None

    def _offer(self, search: Search, order: Ints) -> None:
        if best := self.if_better(search, order, self.cost(order)):
            search.offer_ranked(*best)

    def is_allowed(self, order: Ints) -> bool:
        """A forbidden edge has a high cost, so that it may guide a search but not end one."""
        return not self.distances.has_forbidden or self.round_trip.length(order) < math.inf

    def construct(self, search: Search, team: Team) -> bool:
        """Only a long route starts from what is built. Others are better annealed from the heat."""
        if self._reduced_costs is not None:
            is_open, links = self.problem.is_open, new_links(self.size, self.before)
            root = self.size - 1 if is_open else self.problem.first_stop
            for route in beam_routes(self._reduced_costs, links, root, search, team):
                order = np.roll(route, -is_open)
                self._offer(search, order)
        if self.size < ROUTES.min_stops_to_construct:
            return False
        order = nearest_stops(self.distances, self.near[0], self.before, search)
        self._offer(search, order)
        return self.is_allowed(order)

    def evaluator(self, order: Ints) -> Any:
        return RouteLengths(*self._shared, new_ring(order))

    def anneal(self, evaluator: Any, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)


@inlined
def cost_after(evaluator: RouteLengths, order: Ints, move: Move, cost: float) -> float:
    """A move of the whole ring is scored wrongly, but it always breaks a precedence."""
    (kind, first, middle, end), ways = move, evaluator.distances
    if kind == REWRITE:
        return cost + float(evaluator.ring.change[0])
    before, after = as_int64(order[first - 1]), as_int64(order[end if end < len(order) else 0])
    head, tail = as_int64(order[first]), as_int64(order[end - 1])
    lost = distance(ways, before, head) + distance(ways, tail, after)
    if kind != EXCHANGE:
        return cost + (distance(ways, before, tail) + distance(ways, head, after) - lost)
    left, right = as_int64(order[middle - 1]), as_int64(order[middle])
    gained = distance(ways, before, right) + distance(ways, tail, head)
    return cost + (gained + distance(ways, left, after) - (lost + distance(ways, left, right)))


@inlined
def follow(evaluator: RouteLengths, order: Ints, move: Move) -> None:
    relink(evaluator.ring, order, move[1], move[3])


@inlined
def seek(evaluator: RouteLengths, walker: Walker, luck: float) -> Move:
    allowed = allowance(walker, luck)
    if uniform(walker.state) < ROUTES.rebuilding_share:
        return rebuilt(evaluator.distances, evaluator.rebuilder, evaluator.ring, walker, allowed)
    return _chained(evaluator, walker, allowed)


@inlined
def _chained(evaluator: RouteLengths, walker: Walker, allowed: float) -> Move:
    """From one stop, chain new edges for as long as they gain, as Lin and Kernighan do."""
    order, size = walker.order, len(walker.order)
    one = 1 + below(walker.state, size)
    start, loose = as_int64(order[one - 1]), as_int64(order[one if one < size else 0])
    credit = allowed + _margin(evaluator, start, loose)
    for rank in range(min(ROUTES.followers_chained, evaluator.followers.shape[1])):
        gain = credit - evaluator.margins[start, rank]
        second = as_int64(evaluator.followers[start, rank])
        if gain <= 0:
            break
        if second == loose:
            continue
        other = as_int64(walker.places[second]) or size
        freed = as_int64(order[other - 1])
        gain += _margin(evaluator, freed, second)
        for next_rank in range(min(ROUTES.followers_chained, evaluator.followers.shape[1])):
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
def _margin(evaluator: RouteLengths, start: int, end: int) -> float:
    return float(distance(evaluator.distances, start, end) - evaluator.prices[end])


@kernel
def _anneal(evaluator: RouteLengths, walker: Walker, evaluations: int) -> None:
    anneal(seek, cost_after, never_violated, follow, evaluator, walker, evaluations)
