"""Giving routes to other kinds of vehicle."""

from permbees.core.compiling.jit import as_int64, helper
from permbees.core.compiling.random import below, uniform
from permbees.routes.fleets.engine.cargo import is_barred
from permbees.routes.fleets.engine.links import (
    assign,
    is_stop,
    reprice,
    route_cost,
    start_of,
    take_out,
)
from permbees.routes.fleets.engine.records import NONE, Board


@helper
def reassign_at_random(board: Board) -> None:
    """One of the cut routes gets another kind of vehicle, if need be by an exchange."""
    tally, kinds = board.tally[0], len(board.kinds)
    if not tally.saved_routes:
        return
    number = as_int64(board.saved_routes[below(board.state, as_int64(tally.saved_routes))].number)
    old, new = as_int64(board.routes[number].kind), below(board.state, kinds)
    if old == new or not board.routes[number].size:
        return
    if board.kinds[new].spare <= 0:
        other = _route_of_kind(board, new)
        if other == NONE:
            return
        assign(board, other, old)
        _shed(board, other)
    assign(board, number, new)
    _shed(board, number)


@helper
def _route_of_kind(board: Board, kind: int) -> int:
    """One of the cut routes is likeliest to fit. NONE if no route of this board has that kind."""
    tally, kinds = board.tally[0], len(board.kinds)
    count = tally.slots - kinds
    first = below(board.state, count)
    for at in range(-tally.saved_routes if uniform(board.state) < 0.5 else 0, count):
        number = board.saved_routes[-1 - at].number if at < 0 else kinds + (first + at) % count
        if board.routes[number].size and board.routes[number].kind == kind:
            return as_int64(number)
    return NONE


@helper
def _shed(board: Board, number: int) -> None:
    """Take out the stops that its vehicle may not serve, and a string that it cannot carry."""
    route, nodes, start = board.routes[number], board.nodes, start_of(board, number)
    node, skipped = as_int64(nodes[start].next), below(board.state, as_int64(route.size))
    for at in range(2 * route.size):
        node = node if is_stop(board, node) else as_int64(nodes[start].next)
        stop, node = node, as_int64(nodes[node].next)
        is_over = at >= skipped and route.load > route.capacity
        if route.size and (is_over or is_barred(board.cargo, route.kind, stop)):
            take_out(board, stop)
        if not route.size:
            return


@helper
def reassign_to_cheapest(board: Board, number: int) -> None:
    """Choose among the spare vehicles that differ from its own only in capacity and costs."""
    route = board.routes[number]
    group, best, least = board.kinds[route.kind].group, as_int64(route.kind), route.cost
    for kind in range(len(board.kinds)):
        own = board.kinds[kind]
        if own.group == group and own.spare > 0 and kind != route.kind:
            cost = route_cost(board, number, kind)
            if cost < least:
                best, least = kind, cost
    if best != route.kind:
        assign(board, number, best)
        reprice(board, number)
