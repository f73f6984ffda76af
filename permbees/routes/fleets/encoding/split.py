"""Cutting a giant tour into routes at the best places (Prins 2004).

`costs[layer, end]` is the least cost of serving the first so many stops. Layer 0 may use any number
of vehicles, and each later one at most its own number.
"""

import math
from typing import NamedTuple

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.routes.fleets.engine.cargo import is_barred
from permbees.routes.fleets.engine.gaps import has_labels
from permbees.routes.fleets.engine.links import start_of
from permbees.routes.fleets.engine.records import NONE, Board, Cargo, Clock
from permbees.routes.fleets.engine.times import Label, duration_by, extended, travel_time
from permbees.tours.engine.graph.distances import distance


class Cuts(NamedTuple):
    costs: Floats
    starts: Ints  # where the last route begins
    kinds: Ints  # of its vehicle, or NONE if the stop before the end is left out
    sums: Floats  # of the ways and the loads along the tour, and each start's own cost
    queue: Ints
    loads: Floats  # the peak of a growing route and its last, for each kind of load
    plan: Ints


@kernel
def split_tours(
    board: Board, cuts: Cuts, stops: Ints, rows: Ints, tour: Ints, costs: Floats
) -> int:
    """Each row orders the `stops`. Returns the length of the last one's plan in `cuts.plan`."""
    length, count = 0, board.kinds[0].spare
    for row in range(len(rows)):
        for place in range(len(tour)):
            tour[place] = stops[rows[row, place]]
        if is_plain(board):
            _cut_plainly(board, cuts, tour)
        else:
            _cut(board, board.clock, board.cargo, cuts, tour, 0)
        layer = 0
        if len(cuts.costs) > 1 and _routes_used(cuts, len(tour)) > count:
            for layer in range(1, count + 1):
                _cut(board, board.clock, board.cargo, cuts, tour, layer)
        costs[row], length = cuts.costs[layer, len(tour)], _write_plan(cuts, tour, layer)
    return length


@inlined
def is_plain(board: Board) -> bool:
    is_free = board.kinds[0]["max_distance"] > 1e299 and not has_labels(board.clock, board.cargo)
    return len(board.kinds) == 1 and is_free


@helper
def _cut_plainly(board: Board, cuts: Cuts, tour: Ints) -> None:
    """Cut in linear time, with a queue of the starts that may still be best (Vidal 2016)."""
    kind, costs, queue = board.kinds[0], cuts.costs[0], cuts.queue
    ways, loads, own_costs = cuts.sums[0], cuts.sums[1], cuts.sums[2]
    costs[0] = ways[0] = loads[0] = 0.0
    front = back = 0
    for place in range(len(tour)):
        stop = as_int64(tour[place])
        if place:
            ways[place] = ways[place - 1] + distance(
                board.distances, as_int64(tour[place - 1]), stop
            )
        loads[place + 1] = loads[place] + board.stops[stop].demand
        way_out = distance(board.distances, as_int64(kind.start), stop)
        own_costs[place] = costs[place] + kind.fixed + kind.per_distance * (way_out - ways[place])
        while back > front and own_costs[queue[back - 1]] >= own_costs[place]:
            back -= 1
        queue[back], back = place, back + 1
        while back > front and loads[place + 1] - loads[queue[front]] > kind.capacity:
            front += 1
        costs[place + 1] = costs[place] + board.stops[stop].price
        cuts.starts[0, place + 1], cuts.kinds[0, place + 1] = place, NONE
        if back > front:
            way_home = distance(board.distances, stop, as_int64(kind.end))
            costs[place + 1] = own_costs[queue[front]] + kind.per_distance * (
                ways[place] + way_home
            )
            cuts.starts[0, place + 1], cuts.kinds[0, place + 1] = queue[front], 0


@helper
def _cut(
    board: Board, clock: Clock | None, cargo: Cargo | None, cuts: Cuts, tour: Ints, layer: int
) -> None:
    """From each start, a route of each kind grows for as long as it keeps the rules."""
    costs, earlier = cuts.costs[layer], cuts.costs[max(0, layer - 1)]
    costs[0], costs[1:], served = 0.0, math.inf, 0.0
    for start in range(len(tour)):
        before = served if layer == 1 else earlier[start]
        served += board.stops[tour[start]].price
        _relax(cuts, layer, start, start + 1, NONE, costs[start] + board.stops[tour[start]].price)
        for number in range(len(board.kinds)):
            kind, length, load = board.kinds[number], 0.0, 0.0
            place, label = as_int64(kind.start), (kind.earliest, 0.0, kind.last_start)
            cuts.loads[:] = 0.0
            for end in range(start, len(tour)):
                stop = as_int64(tour[end])
                way = distance(board.distances, place, stop)
                length, load = length + way, load + board.stops[stop].demand
                label, place = _onward(clock, label, place, stop, way), stop
                is_over = load > kind.capacity or length > kind.max_distance or label[0] == math.inf
                if is_over or not _takes(cargo, cuts, number, stop):
                    break
                way = distance(board.distances, stop, as_int64(kind.end))
                duration = _duration_home(board, clock, label, number, stop, way)
                if duration <= kind.max_duration and length + way <= kind.max_distance:
                    cost = (
                        kind.fixed + kind.per_distance * (length + way) + kind.per_time * duration
                    )
                    _relax(cuts, layer, start, end + 1, number, before + cost)


@inlined
def _relax(cuts: Cuts, layer: int, start: int, end: int, kind: int, cost: float) -> None:
    if cost < cuts.costs[layer, end]:
        cuts.costs[layer, end], cuts.starts[layer, end], cuts.kinds[layer, end] = cost, start, kind


@inlined
def _onward(clock: Clock | None, label: Label, place: int, stop: int, way: float) -> Label:
    if clock is None:
        return label
    return extended(clock, label, travel_time(clock, place, stop, way), stop)


@inlined
def _duration_home(
    board: Board, clock: Clock | None, label: Label, kind: int, stop: int, way: float
) -> float:
    """The empty route of this kind has its depot's times."""
    if clock is None:
        return 0.0
    travel = travel_time(clock, stop, board.kinds[kind].end, way)
    return duration_by(clock, label, travel, start_of(board, kind) + 1)


@inlined
def _takes(cargo: Cargo | None, cuts: Cuts, kind: int, stop: int) -> bool:
    if cargo is None:
        return True
    fits = not is_barred(cargo, kind, stop)
    for column in range(cargo.loads.shape[1]):
        brought = cargo.loads[stop, column].brought
        cuts.loads[1, column] += brought + cargo.loads[stop, column].change
        cuts.loads[0, column] = max(cuts.loads[0, column] + brought, cuts.loads[1, column])
        fits &= cuts.loads[0, column] <= cargo.capacities[kind, column]
    return fits


@helper
def _routes_used(cuts: Cuts, end: int) -> int:
    count = 0
    while end:
        count, end = count + (cuts.kinds[0, end] != NONE), as_int64(cuts.starts[0, end])
    return count


@helper
def _write_plan(cuts: Cuts, tour: Ints, layer: int) -> int:
    """The last route comes first. Returns the plan's length."""
    length, end, is_counted = 0, len(tour), layer > 0
    while end and (layer or not is_counted):
        start, kind = as_int64(cuts.starts[layer, end]), cuts.kinds[layer, end]
        if kind != NONE:
            cuts.plan[length] = ~kind
            copy(tour[start:end], cuts.plan[length + 1 :])
            length, layer = length + 1 + end - start, layer - is_counted
        end = start
    return length
