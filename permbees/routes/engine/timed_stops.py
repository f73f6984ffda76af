"""Routes with windows, for the search of orderings. The walk may pass through late routes."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.order_search.annealing import Walker, anneal
from permbees.order_search.landscape import Breeding
from permbees.order_search.moves import EXCHANGE, REVERSAL, REWRITE, Move
from permbees.routes.engine import ordered_stops
from permbees.routes.engine.ordered_stops import OrderedStops
from permbees.routes.engine.parameters import ROUTES
from permbees.routes.engine.stretches import (
    BACKWARD,
    FORWARD,
    Stretch,
    StretchTable,
    Times,
    alone,
    forget,
    joined,
    new_table,
    stretch,
    travel,
)
from permbees.routes.engine.times import DUE, READY, SERVICE, measured, new_times
from permbees.routes.problem import TSP

LENGTH_WEIGHT = 1e-4  # beside a duration, so that of two equally quick routes the shorter wins
WARP, LENGTH, NEXT_LENGTH = range(3)


class RouteTimes(NamedTuple):
    edges: ordered_stops.RouteLengths
    times: Times
    table: StretchTable
    length_weight: float  # 0 if the cost is the length itself
    moved: Ints  # the walker's working space
    notes: Floats  # on the move that was scored last


class TimedStops(OrderedStops):
    # Tuned on the public instances. Windows leave a stop few places, so short annealings suffice.
    breeding = Breeding(
        partners=5, least_effort=2000, usual_population=20, children_stages=(0.15, 0.45)
    )

    def __init__(self, problem: TSP, search: Search) -> None:
        super().__init__(problem, search)
        stops, near = np.arange(problem.size)[:, None], self.near[0, : problem.size] % problem.size
        costs, ways = problem.edge_costs(stops, near), problem.travel_times(stops, near)
        self.cost_of_time = _usual(costs) / _usual(ways)
        self.price, self.length_weight = self.cost_of_time, 0.0

    def aim_at_duration(self) -> None:
        """Until this is called, the length guides the walk, whatever the problem's cost is."""
        self.price, self.length_weight = 1.0, LENGTH_WEIGHT / self.cost_of_time

    @cached_property
    def times(self) -> Times:
        return new_times(self.problem, self.distances)

    def windows(self) -> Floats:
        return np.ascontiguousarray(self.times.stops[:-1, [READY, DUE]].T)

    def detours(self) -> Floats:
        """The lateness and the wait that an edge forces, as a cost."""
        times, stops = self.times, self.times.stops[:-1]
        ways = times.ways.table * times.pace
        cost_of_time = _usual(self.distances.table) / _usual(ways)
        ways += stops[:, SERVICE, None]
        late = np.maximum(stops[:, READY, None] + ways - stops[:, DUE], 0)
        wait = np.maximum(stops[:, READY] - ways - stops[:, DUE, None], 0)
        return np.asarray(cost_of_time * (late + ROUTES.wait_weight * wait))

    def first_order(self) -> Ints:
        return self._by_time(0.5)

    def founder(self, rng: np.random.Generator) -> Ints:
        return self._by_time(rng.random(self.size))

    def construct(self, search: Search, team: Team) -> bool:
        return False

    def cost(self, order: Ints) -> float:
        length = super().cost(order)
        if not self.length_weight:
            return length
        return _whole(self.times, order)[0] + self.length_weight * length

    def violation(self, order: Ints) -> float:
        return _whole(self.times, order)[1]

    def if_better(self, search: Search, order: Ints, cost: float) -> tuple[Ints, Rank] | None:
        if not self.is_allowed(order):
            return None
        lateness, duration = measured(self.times, order[None])[:, 0].tolist()
        length = super().cost(order)
        return order, Rank(
            lateness, duration if self.problem.minimises_duration else length, length
        )

    def evaluator(self, order: Ints) -> RouteTimes:
        notes = np.zeros(16)
        notes[LENGTH] = super().cost(order)
        edges, table = super().evaluator(order), new_table(self.size)
        return RouteTimes(edges, self.times, table, self.length_weight, order, notes)

    def anneal(self, evaluator: Any, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator._replace(moved=walker.moved), walker, evaluations)

    def _by_time(self, shares: Floats | float) -> Ints:
        """Each stop at a share of the way through its window."""
        ready, due = self.windows()
        horizon = max(ready.max(), due[np.isfinite(due)].max(initial=0))
        return np.argsort(ready + shares * (np.minimum(due, horizon) - ready)).astype(np.int32)


def _usual(numbers: Floats) -> float:
    ordinary = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return float(np.median(ordinary[:: 1 + len(ordinary) // 10_000])) if len(ordinary) else 1.0


@kernel
def _whole(times: Times, order: Ints) -> tuple[float, float]:
    """The duration and the warp of a route, stop by stop."""
    whole = alone(times, as_int64(order[0]))
    for place in range(1, len(order)):
        stop = as_int64(order[place])
        whole = joined(whole, travel(times, as_int64(order[place - 1]), stop), alone(times, stop))
    return _closed(times, whole, as_int64(order[0]), as_int64(order[-1]))


@inlined
def _closed(times: Times, whole: Stretch, first: int, last: int) -> tuple[float, float]:
    whole = joined(whole, travel(times, last, first), alone(times, len(times.stops) - 1))
    return whole[0] + (0.0 if times.may_leave_later else whole[2] - times.begin), whole[1]


@helper
def _timed_after(
    times: Times, table: StretchTable, order: Ints, moved: Ints, move: Move
) -> tuple[float, float]:
    """The duration and the warp after the move, from at most four stretches.

    A rewrite's new stops are joined one by one, which takes no longer than writing them did.
    """
    kind, first, middle, end = move
    cuts = ((0, first), (middle, end), (first, middle), (end, len(order)))
    if kind != EXCHANGE:
        cuts = ((0, first), (first, end), (0, 0), (end, len(order)))
    whole, head, tail = (0.0, 0.0, 0.0, np.inf), -1, -1
    for part in range(4):
        low, high = cuts[part]
        if low == high:
            continue
        entry, leaving = as_int64(order[low]), as_int64(order[high - 1])
        if part == 1 and kind == REWRITE:
            entry = leaving = as_int64(moved[low])
            piece = alone(times, entry)
            for stop in moved[low + 1 : high]:
                way = travel(times, leaving, as_int64(stop))
                piece, leaving = joined(piece, way, alone(times, as_int64(stop))), as_int64(stop)
        else:
            direction = BACKWARD if part == 1 and kind == REVERSAL else FORWARD
            piece = stretch(times, table, order, low, high, direction)
            if direction == BACKWARD:
                entry, leaving = leaving, entry
        if head < 0:
            whole, head = piece, entry
        else:
            whole = joined(whole, travel(times, tail, entry), piece)
        tail = leaving
    return _closed(times, whole, head, tail)


@inlined
def cost_after(evaluator: RouteTimes, order: Ints, move: Move, cost: float) -> float:
    notes = evaluator.notes
    notes[NEXT_LENGTH] = ordered_stops.cost_after(evaluator.edges, order, move, notes[LENGTH])
    if not evaluator.length_weight:
        return float(cost + (notes[NEXT_LENGTH] - notes[LENGTH]))
    duration, notes[WARP] = _timed_after(
        evaluator.times, evaluator.table, order, evaluator.moved, move
    )
    return float(duration + evaluator.length_weight * notes[NEXT_LENGTH])


@inlined
def violation_after(evaluator: RouteTimes, order: Ints, move: Move) -> float:
    if evaluator.length_weight:
        return float(evaluator.notes[WARP])
    return _timed_after(evaluator.times, evaluator.table, order, evaluator.moved, move)[1]


@inlined
def follow(evaluator: RouteTimes, order: Ints, move: Move) -> None:
    ordered_stops.follow(evaluator.edges, order, move)
    forget(evaluator.table, move[1], move[3])
    evaluator.notes[LENGTH] = evaluator.notes[NEXT_LENGTH]


@inlined
def seek(evaluator: RouteTimes, walker: Walker, luck: float) -> Move:
    return ordered_stops.seek(evaluator.edges, walker, luck)


@kernel
def _anneal(evaluator: RouteTimes, walker: Walker, evaluations: int) -> None:
    anneal(seek, cost_after, violation_after, follow, evaluator, walker, evaluations)
