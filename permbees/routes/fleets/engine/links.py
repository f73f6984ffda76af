"""Changing routes, so that all changes of an attempt can be kept or undone at once."""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.routes.fleets.engine.records import ABSENT, OUT, Board
from permbees.tours.engine.graph.distances import distance


@inlined
def start_of(board: Board, route: int) -> int:
    """Return the node at which the route starts. Its end is the node after that."""
    return len(board.stops) + 2 * route


@inlined
def is_stop(board: Board, node: int) -> bool:
    return node < len(board.stops)


@inlined
def save_node(board: Board, node: int) -> None:
    tally = board.tally[0]
    if board.nodes[node].stamp != tally.stamp:
        board.saved_nodes[tally.saved_nodes] = board.nodes[node]
        board.nodes[node].stamp = tally.stamp
        tally.saved_nodes += 1


@inlined
def save_route(board: Board, route: int) -> None:
    tally = board.tally[0]
    if board.routes[route].stamp != tally.stamp:
        board.saved_routes[tally.saved_routes] = board.routes[route]
        board.routes[route].stamp = tally.stamp
        tally.saved_routes += 1


@helper
def link(board: Board, first: int, second: int) -> None:
    """The first is in its route already. The way of a route with no stops is not gone."""
    save_node(board, first)
    save_node(board, second)
    one, other = board.nodes[first], board.nodes[second]
    is_gone = is_stop(board, first) or is_stop(board, second)
    way = distance(board.distances, as_int64(one.place), as_int64(other.place)) if is_gone else 0.0
    board.routes[one.route].length += way - one.way
    one.next, other.previous, one.way = second, first, way


@helper
def join(board: Board, stop: int, route: int) -> None:
    """The stop counts for this route from now on. It is not linked yet."""
    save_node(board, stop)
    board.nodes[stop].route, board.nodes[stop].way = route, 0.0
    _count(board, route, 1, board.stops[stop].demand)


@helper
def leave(board: Board, stop: int) -> None:
    """The reverse of `join`."""
    save_node(board, stop)
    node = board.nodes[stop]
    route = as_int64(node.route)
    _count(board, route, -1, -board.stops[stop].demand)
    board.routes[route].length -= node.way
    node.route = OUT


@inlined
def _count(board: Board, number: int, stops: int, load: float) -> None:
    save_route(board, number)
    route = board.routes[number]
    use = (route.size == 0) - (route.size + stops == 0)
    board.kinds[route.kind].spare -= use
    board.tally[0].routes += use
    route.size += stops
    route.load += load


@inlined
def put_after(board: Board, stop: int, before: int) -> None:
    after = as_int64(board.nodes[before].next)
    join(board, stop, as_int64(board.nodes[before].route))
    link(board, before, stop)
    link(board, stop, after)


@helper
def take_out(board: Board, stop: int) -> None:
    node, tally = board.nodes[stop], board.tally[0]
    leave(board, stop)
    link(board, as_int64(node.previous), as_int64(node.next))
    board.out[tally.out] = stop
    tally.out += 1


@inlined
def recall(board: Board, stop: int) -> None:
    """Give a stop that is left out another chance."""
    tally = board.tally[0]
    save_node(board, stop)
    board.nodes[stop].route = OUT
    board.out[tally.out] = stop
    tally.out += 1
    tally.change -= board.stops[stop].price


@helper
def new_route(board: Board, kind: int) -> int:
    """An empty route for a vehicle of this kind."""
    tally, first = board.tally[0], len(board.kinds)
    route = as_int64(tally.slots)
    if tally.routes < route - first:
        route = as_int64(tally.free_slot)
        while board.routes[route].size:
            route = route + 1 if route + 1 < tally.slots else first
        tally.free_slot = route
    tally.slots = max(tally.slots, route + 1)
    assign(board, route, kind)
    return route


@helper
def assign(board: Board, number: int, kind: int) -> None:
    """Give the route to a vehicle of this kind."""
    save_route(board, number)
    route, own, start = board.routes[number], board.kinds[kind], start_of(board, number)
    if route.size:
        board.kinds[route.kind].spare += 1
        own.spare -= 1
    route.kind, route.is_stale = kind, True
    route.capacity, route.per_distance = own.capacity, own.per_distance
    save_node(board, start)
    save_node(board, start + 1)
    board.nodes[start].place, board.nodes[start + 1].place = own.start, own.end
    link(board, start, as_int64(board.nodes[start].next))
    link(board, as_int64(board.nodes[start + 1].previous), start + 1)


@inlined
def reprice(board: Board, number: int) -> None:
    route = board.routes[number]
    cost = route_cost(board, number, as_int64(route.kind)) if route.size else 0.0
    board.tally[0].change += cost - route.cost
    route.cost = cost


@inlined
def route_cost(board: Board, number: int, kind: int) -> float:
    route, own = board.routes[number], board.kinds[kind]
    overload = board.dials[0].overload_price * max(0.0, route.load - own.capacity)
    cost = own.fixed + own.per_distance * route.length + overload
    return float(cost + time_price(board, kind, route.duration))


@inlined
def time_price(board: Board, kind: int, duration: float) -> float:
    dials = board.dials[0]
    overtime = dials.overtime_price * max(0.0, duration - dials.aim)
    return float(board.kinds[kind].per_time * duration + overtime)


@inlined
def begin_attempt(board: Board) -> None:
    tally = board.tally[0]
    tally.stamp += 1
    tally.saved_nodes = tally.saved_routes = tally.out = 0
    tally.change = 0.0


@helper
def undo(board: Board) -> None:
    tally = board.tally[0]
    for at in range(tally.saved_nodes):
        board.nodes[board.saved_nodes[at].number] = board.saved_nodes[at]
    for at in range(tally.saved_routes):
        old = board.saved_routes[at]
        new = board.routes[old.number]
        board.kinds[new.kind].spare += new.size > 0
        board.kinds[old.kind].spare -= old.size > 0
        tally.routes += (old.size > 0) - (new.size > 0)
        old.is_stale = True
        board.routes[old.number] = old


@helper
def keep(board: Board) -> None:
    """The plan's cost has the prizes that are lost, but not the prices of missing stops."""
    tally = board.tally[0]
    for at in range(tally.saved_routes):
        old = board.saved_routes[at]
        new = board.routes[old.number]
        tally.cost += new.cost - old.cost
        tally.overloaded += (new.load > new.capacity) - (old.load > old.capacity)
        if not new.has_changed:
            new.has_changed, board.changed[tally.changed] = True, old.number
            tally.changed += 1
    for at in range(tally.saved_nodes):
        stop = as_int64(board.saved_nodes[at].number)
        is_absent = board.nodes[stop].route == ABSENT
        if is_absent != (board.saved_nodes[at].route == ABSENT):
            _count_absence(board, stop, is_absent)
    is_better = (tally.missing, tally.cost) < (tally.best_missing, tally.best_cost)
    if is_better and not tally.overloaded:
        tally.best_missing, tally.best_cost = tally.missing, tally.cost
        note_changes(board)


@inlined
def _count_absence(board: Board, stop: int, is_absent: bool) -> None:
    tally, own = board.tally[0], board.stops[stop]
    if not own.is_required:
        tally.cost += own.price if is_absent else -own.price
    elif is_absent:
        own.place_in_list, board.missing[tally.missing] = tally.missing, stop
        tally.missing += 1
    else:
        tally.missing -= 1
        last = board.missing[tally.missing]
        board.missing[own.place_in_list], board.stops[last].place_in_list = last, own.place_in_list


@helper
def note_changes(board: Board) -> None:
    """Make `best` the plan as it stands."""
    tally = board.tally[0]
    for at in range(tally.changed):
        route = board.routes[board.changed[at]]
        node = start_of(board, as_int64(route.number))
        end = node + 1
        while node != end:
            board.best[node] = board.nodes[node].next
            node = as_int64(board.nodes[node].next)
        board.best[end], route.has_changed = route.kind, False
    tally.changed = 0


@inlined
def leave_out(board: Board, stop: int) -> None:
    board.nodes[stop].route = ABSENT
    board.tally[0].change += board.stops[stop].price
