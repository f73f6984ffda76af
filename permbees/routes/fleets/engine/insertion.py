"""Putting the stops that are out back in, each at the cheapest place that is tried."""

import math

from permbees.core.compiling.jit import as_int64, as_unsigned, helper, inlined
from permbees.core.compiling.random import below, shuffle, uniform
from permbees.routes.fleets.engine.gaps import (
    Offer,
    better_offer,
    entry_price,
    make_fresh,
    opening_price,
    put_in,
    refresh,
)
from permbees.routes.fleets.engine.links import leave_out, reprice, start_of
from permbees.routes.fleets.engine.pairs import put_pair_in
from permbees.routes.fleets.engine.records import NONE, OUT, Board, Clock, Ties
from permbees.routes.fleets.engine.ties import tied_ranks, tied_route

ANY_RANK = (0, 2**31)
ALL, ENDS, LAST = range(3)  # the gaps of a route that are tried. ENDS means all in a short one.


@helper
def rebuild(board: Board, allowance: float) -> bool:
    """It gives up once the attempt has cost more than the allowance."""
    tally, dials = board.tally[0], board.dials[0]
    _sort(board)
    is_opening = uniform(board.state) < dials.opening
    # Optional stops may be worth their detour only together, so prizes are overrated at times.
    greed = 1.0 + 3.0 * uniform(board.state) if uniform(board.state) < dials.greed else 1.0
    for at in range(tally.out):
        stop = as_int64(as_unsigned(board.out[at]))
        if board.nodes[stop].route != OUT or _waits_for_partner(board, board.ties, stop):
            continue
        most = allowance - tally.change
        if not put_pair_in(board, board.ties, board.cargo, board.clock, stop, most, greed):
            most = most if is_opening else min(most, greed * board.stops[stop].price)
            _put_one_in(board, stop, most, is_opening)
        is_opening = False
        if tally.change >= allowance:
            return False
    return True


@inlined
def _waits_for_partner(board: Board, ties: Ties | None, stop: int) -> bool:
    if ties is None:
        return False
    own = board.stops[stop]
    return bool(own.partner != NONE and not own.is_first)


@helper
def _sort(board: Board) -> None:
    """Sort the stops that are out by one of the keys, and else at random."""
    out, keys = board.out[: board.tally[0].out], board.keys
    shuffle(board.state, out)
    key = below(board.state, keys.shape[1])
    for at in range(1, len(out)):
        stop, place = out[at], at
        while place and keys[out[place - 1], key] > keys[stop, key]:
            out[place], place = out[place - 1], place - 1
        out[place] = stop


@helper
def _put_one_in(board: Board, stop: int, most: float, is_opening: bool) -> None:
    """The stop is left out if no place is cheaper than `most`."""
    tally, kinds = board.tally[0], len(board.kinds)
    best, route = (most, NONE), tied_route(board, board.ties, stop)
    is_guided = board.dials[0].is_guided
    if is_guided and route == NONE:
        guide = as_int64(board.stops[stop].guide)
        route = ~guide if guide < 0 else max(NONE, as_int64(board.nodes[guide].route))
    if route != NONE:
        best = _best_in_route(board, stop, route, LAST if is_guided else ALL, best)
        if is_guided and best[1] == NONE:
            best = _best_in_route(board, stop, route, ALL, best)
    elif is_opening:
        best = _best_in_route(board, stop, below(board.state, kinds), ALL, best)
    if route == NONE and best[1] == NONE and not is_guided:
        best = _best_near(board, stop, best)
        is_placed = best[1] != NONE
        for at in range(tally.saved_routes):
            best = _best_in_route(board, stop, as_int64(board.saved_routes[at].number), ENDS, best)
        for kind in range(kinds):
            best = _best_in_route(board, stop, kind, ALL, best)
        if not is_placed and board.stops[stop].is_required:
            count = tally.slots - kinds
            first = below(board.state, count)
            for at in range(first, first + min(count, board.dials[0].routes_scanned)):
                best = _best_in_route(board, stop, kinds + at % count, ALL, best)
    if best[1] == NONE:
        leave_out(board, stop)
    else:
        route = put_in(board, stop, best[1])
        refresh(board, route, stop)
        reprice(board, route)


@helper
def _best_near(board: Board, stop: int, best: Offer) -> Offer:
    """Try the gaps on both sides of the stop's neighbours."""
    demand = board.stops[stop].demand
    for rank in range(board.dials[0].neighbours):
        other = as_int64(board.near[1, stop, rank])
        route = as_int64(board.nodes[other].route)
        entry = entry_price(board, route, stop, demand) if route >= 0 else math.inf
        if entry < best[0]:
            make_fresh(board, route)
            best = better_offer(board, stop, other, entry, ANY_RANK, best)
            before = as_int64(board.nodes[other].previous)
            best = better_offer(board, stop, before, entry, ANY_RANK, best)
    return best


@inlined
def _best_in_route(board: Board, stop: int, route: int, gaps: int, best: Offer) -> Offer:
    entry = entry_price(board, route, stop, board.stops[stop].demand)
    if not board.routes[route].size:
        entry += opening_price(board, route) if route < len(board.kinds) else math.inf
    return _scan(board, stop, route, entry, gaps, best) if entry < best[0] else best


@helper
def _scan(board: Board, stop: int, route: int, entry: float, gaps: int, best: Offer) -> Offer:
    make_fresh(board, route)
    ranks, node = tied_ranks(board, board.ties, stop, route), start_of(board, route)
    end = node + 1
    node = as_int64(board.nodes[end].previous) if gaps == LAST else node
    skips = gaps == ENDS and board.routes[route].size > board.dials[0].long_route
    while node != end and not _is_too_late(board.clock, node, stop):
        best = better_offer(board, stop, node, entry, ranks, best)
        is_skipping = skips and node == end - 1
        node = as_int64(board.nodes[end].previous if is_skipping else board.nodes[node].next)
    return best


@inlined
def _is_too_late(clock: Clock | None, node: int, stop: int) -> bool:
    if clock is None:
        return False
    return bool(clock.nodes[node].ready > clock.nodes[stop].latest)
