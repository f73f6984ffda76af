"""The price of a stop in a gap of a route. A rule is a test or a price here, and nowhere else."""

import math

from permbees.core.compiling.jit import as_int64, as_unsigned, helper, inlined
from permbees.core.compiling.random import uniform
from permbees.routes.fleets.engine.cargo import has_room, is_barred, reload
from permbees.routes.fleets.engine.links import new_route, put_after, start_of, time_price
from permbees.routes.fleets.engine.records import NONE, Board, Cargo, Clock
from permbees.routes.fleets.engine.ties import is_within, rerank
from permbees.routes.fleets.engine.times import duration_by, extended, label_at, retime, travel_time
from permbees.tours.engine.graph.distances import distance

Offer = tuple[float, int]  # a price, and the node after which the stop would go


@helper
def refresh(board: Board, number: int, stop: int) -> None:
    """Bring a route's times and loads up to date: after this stop was put in, or else wholly."""
    route = board.routes[number]
    kind = board.kinds[route.kind]
    duration = retime(board, board.clock, number, NONE if route.is_stale else stop)
    is_within_limits = duration <= kind.max_duration and route.length <= kind.max_distance
    is_sound = reload(board, board.cargo, number) and is_within_limits
    rerank(board, board.ties, number)
    route.is_sound, route.is_stale = is_sound or not route.size, False
    route.duration = duration if route.size and duration < math.inf else 0.0


@inlined
def entry_price(board: Board, number: int, stop: int, demand: float) -> float:
    """What it costs to use this route at all."""
    route = board.routes[number]
    if is_barred(board.cargo, route.kind, stop):
        return math.inf
    excess = route.load + demand - route.capacity
    return board.dials[0].overload_price * min(excess, demand) if excess > 0 else 0.0


@inlined
def better_offer(
    board: Board, stop: int, before: int, entry: float, ranks: tuple[int, int], best: Offer
) -> Offer:
    """The gap after `before`, if it is allowed and cheaper than the best. A few are passed over."""
    node = board.nodes[before]
    route, place = board.routes[as_unsigned(node.route)], as_int64(board.nodes[node.next].place)
    way_out = distance(board.distances, stop, place)
    if board.distances.symmetric:  # which reads one row of the table, and not one column
        way_in = distance(board.distances, stop, as_int64(node.place))
    else:
        way_in = distance(board.distances, as_int64(node.place), stop)
    detour = way_in + way_out - node.way
    price = entry + route.per_distance * detour
    if price >= best[0]:
        return best
    price += _price_of_time(board, board.clock, stop, before, way_in, way_out)
    is_allowed = (
        price < best[0]
        and route.length + detour <= board.kinds[route.kind].max_distance
        and is_within(board.ties, before, ranks)
        and has_room(board.cargo, route.kind, stop, before)
    )
    return (price, before) if is_allowed and not blinks(board) else best


@inlined
def blinks(board: Board) -> bool:
    return bool(uniform(board.state) < board.dials[0].blink)


@inlined
def _price_of_time(
    board: Board, clock: Clock | None, stop: int, before: int, way_in: float, way_out: float
) -> float:
    if clock is None:
        return 0.0
    node = board.nodes[before]
    after = as_int64(node.next)
    travel_in = travel_time(clock, node.place, stop, way_in)
    travel_out = travel_time(clock, stop, board.nodes[after].place, way_out)
    label = extended(clock, label_at(clock, before), travel_in, stop)
    return price_of_duration(
        board, as_int64(as_unsigned(node.route)), duration_by(clock, label, travel_out, after)
    )


@inlined
def price_of_duration(board: Board, number: int, duration: float) -> float:
    """Price giving the route this duration instead of its own."""
    route = board.routes[number]
    if duration > board.kinds[route.kind].max_duration:
        return math.inf
    return time_price(board, route.kind, duration) - time_price(board, route.kind, route.duration)


@inlined
def make_fresh(board: Board, route: int) -> None:
    if has_labels(board.clock, board.cargo) and board.routes[route].is_stale:
        refresh(board, route, NONE)


@inlined
def has_labels(clock: Clock | None, cargo: Cargo | None) -> bool:
    return clock is not None or cargo is not None


@inlined
def opening_price(board: Board, kind: int) -> float:
    """Price a new route. It is infinite if there is no such vehicle to spare."""
    has_spare = board.kinds[kind].spare > 0 and board.tally[0].routes < board.dials[0].most_routes
    return float(board.kinds[kind].fixed) if has_spare else math.inf


@helper
def put_in(board: Board, stop: int, before: int) -> int:
    """Put it after that node, which may stand for a new route, and return the route."""
    route = as_int64(board.nodes[before].route)
    if route < len(board.kinds):
        route = new_route(board, route)
        before = start_of(board, route)
    put_after(board, stop, before)
    return route
