"""Putting a pickup and its delivery back together, at the cheapest pair of gaps in one route."""

import math

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import below
from permbees.routes.fleets.engine.cargo import is_barred
from permbees.routes.fleets.engine.gaps import (
    blinks,
    entry_price,
    make_fresh,
    opening_price,
    price_of_duration,
    put_in,
    refresh,
)
from permbees.routes.fleets.engine.links import leave_out, reprice, start_of
from permbees.routes.fleets.engine.records import NONE, Board, Cargo, Clock, Ties
from permbees.routes.fleets.engine.ties import is_within, tied_ranks, tied_route
from permbees.routes.fleets.engine.times import Label, duration_by, extended, label_at, travel_time
from permbees.tours.engine.graph.distances import distance

PairOffer = tuple[float, int, int]  # a price, and the nodes after which the two would go
ROUTES_BY_NEIGHBOUR = 8  # the neighbours of each of the two whose routes are tried


@helper
def put_pair_in(
    board: Board,
    ties: Ties | None,
    cargo: Cargo | None,
    clock: Clock | None,
    first: int,
    most: float,
    greed: float,
) -> bool:
    """Returns whether the first is dealt with. Unless it is a pickup, it may still go in alone."""
    if ties is None or cargo is None or clock is None:
        return False
    second = as_int64(board.stops[first].partner)
    if second == NONE:
        return False
    worth = greed * (board.stops[first].price + board.stops[second].price)
    best, tally, kinds = (min(most, worth), NONE, NONE), board.tally[0], len(board.kinds)
    tied, count = tied_route(board, ties, first), 0
    if tied != NONE:
        count = _listed(board, ties, count, tied)
    else:
        for rank in range(min(ROUTES_BY_NEIGHBOUR, board.dials[0].neighbours)):
            for stop in (first, second):
                count = _listed(
                    board, ties, count, as_int64(board.nodes[board.near[1, stop, rank]].route)
                )
        for at in range(tally.saved_routes):
            count = _listed(board, ties, count, as_int64(board.saved_routes[at].number))
        for _ in range(min(tally.routes, 3)):
            count = _listed(board, ties, count, kinds + below(board.state, tally.slots - kinds))
    for at in range(count + (kinds if tied == NONE else 0)):
        route = as_int64(ties.nodes[at].tried) if at < count else at - count
        best = _best_in_route(board, ties, cargo, clock, first, second, route, best)
    if best[1] == NONE:
        leave_out(board, second)
        if board.stops[first].is_shipped:
            leave_out(board, first)
        return bool(board.stops[first].is_shipped)
    route = put_in(board, first, best[1])
    put_in(board, second, first if best[1] == best[2] else best[2])
    refresh(board, route, NONE)
    reprice(board, route)
    return True


@helper
def _listed(board: Board, ties: Ties, count: int, route: int) -> int:
    """Add a route to those that are tried, unless it is empty or among them."""
    if route < 0 or not board.routes[route].size:
        return count
    for at in range(count):
        if ties.nodes[at].tried == route:
            return count
    ties.nodes[count].tried = route
    return count + 1


@helper
def _best_in_route(
    board: Board,
    ties: Ties,
    cargo: Cargo,
    clock: Clock,
    first: int,
    second: int,
    number: int,
    best: PairOffer,
) -> PairOffer:
    route, nodes, start = board.routes[number], board.nodes, start_of(board, number)
    demand = board.stops[first].demand + board.stops[second].demand
    entry = entry_price(board, number, first, demand)
    entry += 0.0 if route.size else opening_price(board, number)
    if entry >= best[0] or is_barred(cargo, route.kind, second):
        return best
    make_fresh(board, number)
    first_ranks = tied_ranks(board, ties, first, number)
    second_ranks = tied_ranks(board, ties, second, number)
    _note_detours(board, ties, clock, second, start)
    spare_length = board.kinds[route.kind].max_distance - route.length

    after = start
    while after != start + 1 and clock.nodes[after].ready <= clock.nodes[first].latest:
        before, after = after, as_int64(nodes[after].next)
        way_in = _way(board, before, first)
        own_detour = way_in + _way(board, first, after) - nodes[before].way
        if entry + route.per_distance * own_detour >= best[0]:
            continue
        if not is_within(ties, before, first_ranks) or blinks(board):
            continue
        # The second is tried after each node from here on, and the first's label is carried along.
        label = _onward(board, clock, label_at(clock, before), before, first, way_in)
        gap, node, detour = before, first, way_in - nodes[before].way
        while label[0] < math.inf and _fits(cargo, route.kind, first, second, before, gap, False):
            later = as_int64(nodes[gap].next)
            way_to, way_from = _way(board, node, second), _way(board, second, later)
            total = detour + way_to + way_from
            price = entry + route.per_distance * total
            if price < best[0] and total <= spare_length and is_within(ties, gap, second_ranks):
                there = _onward(board, clock, label, node, second, way_to)
                travel = travel_time(clock, second, nodes[later].place, way_from)
                price += price_of_duration(board, number, duration_by(clock, there, travel, later))
                if price < best[0] and _fits(cargo, route.kind, first, second, before, gap, True):
                    best = (price, before, gap)
            least = own_detour + ties.nodes[later].least_detour
            if later == start + 1 or entry + route.per_distance * least >= best[0]:
                break
            way = _way(board, first, later) if node == first else nodes[node].way
            label = _onward(board, clock, label, node, later, way)
            gap, node, detour = later, later, own_detour - nodes[later].way
    return best


@inlined
def _way(board: Board, first: int, second: int) -> float:
    nodes = board.nodes
    return distance(board.distances, as_int64(nodes[first].place), as_int64(nodes[second].place))


@inlined
def _onward(board: Board, clock: Clock, label: Label, start: int, end: int, way: float) -> Label:
    travel = travel_time(clock, board.nodes[start].place, board.nodes[end].place, way)
    return extended(clock, label, travel, end)


@helper
def _note_detours(board: Board, ties: Ties, clock: Clock, stop: int, start: int) -> None:
    """Note for each node of the route the stop's least detour in any gap from there on."""
    node, least, way_out = start + 1, 1e300, _way(board, stop, start + 1)
    while node != start:
        node = as_int64(board.nodes[node].previous)
        way_in = _way(board, stop, node) if board.distances.symmetric else _way(board, node, stop)
        if clock.nodes[node].ready <= clock.nodes[stop].latest:
            least = min(least, way_in + way_out - board.nodes[node].way)
        ties.nodes[node].least_detour = least
        way_out = way_in if board.distances.symmetric else _way(board, stop, node)


@inlined
def _fits(
    cargo: Cargo, kind: int, first: int, second: int, before: int, gap: int, is_second_in: bool
) -> bool:
    """Whether the loads hold up to the first and on leaving `gap`, or else after the second."""
    for column in range(cargo.loads.shape[1]):
        one, other = cargo.loads[first, column], cargo.loads[second, column]
        room = cargo.capacities[kind, column] - (one.brought + other.brought)
        there = cargo.loads[gap, column]
        load = there.peak_after + other.change if is_second_in else there.aboard
        if max(cargo.loads[before, column].peak_before, load + one.change) > room:
            return False
    return True
