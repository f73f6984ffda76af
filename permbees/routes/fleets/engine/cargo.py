"""Loads that rise and fall along a route, and stops that a vehicle may not serve."""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.routes.fleets.engine.links import is_stop, start_of
from permbees.routes.fleets.engine.records import Board, Cargo


@helper
def reload(board: Board, cargo: Cargo | None, route: int) -> bool:
    """Count the route's loads afresh. Returns whether it keeps these rules."""
    if cargo is None:
        return True
    nodes, start, kind = board.nodes, start_of(board, route), board.routes[route].kind
    is_sound, node = True, start
    while len(cargo.barred) and node != start + 1:
        node = as_int64(nodes[node].next)
        is_sound &= not (is_stop(board, node) and is_barred(cargo, kind, node))
    for column in range(cargo.loads.shape[1]):
        load, node = 0.0, as_int64(nodes[start].next)
        while node != start + 1:
            load, node = load + cargo.loads[node, column].brought, as_int64(nodes[node].next)
        peak, node = load, start
        while node != start + 1:
            own = cargo.loads[node, column]
            own.aboard = load = load + own.change
            own.peak_before = peak = max(peak, load)
            node = as_int64(nodes[node].next)
        is_sound &= peak <= cargo.capacities[kind, column]
        peak = 0.0
        while node != start:
            node = as_int64(nodes[node].previous)
            own = cargo.loads[node, column]
            own.peak_after = peak = max(peak, own.aboard)
    return is_sound


@inlined
def is_barred(cargo: Cargo | None, kind: int, stop: int) -> bool:
    if cargo is None:
        return False
    return len(cargo.barred) > 0 and bool(cargo.barred[kind, stop])


@inlined
def has_room(cargo: Cargo | None, kind: int, stop: int, before: int) -> bool:
    """Whether a stop that is no part of a shipment fits right after `before`."""
    if cargo is None:
        return True
    for column in range(cargo.loads.shape[1]):
        own, there = cargo.loads[stop, column], cargo.loads[before, column]
        room = cargo.capacities[kind, column] - own.brought
        if max(there.peak_before, there.peak_after + own.change) > room:
            return False
    return True
