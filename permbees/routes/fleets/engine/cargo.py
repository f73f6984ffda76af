"""Loads that rise and fall along a route, barred stops, and stops that are tied to others."""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import uniform
from permbees.routes.fleets.engine.links import is_stop, recall, start_of, take_out
from permbees.routes.fleets.engine.records import ABSENT, NONE, Board, Cargo


@helper
def reload(board: Board, cargo: Cargo | None, route: int) -> bool:
    """Count the route's loads and ranks afresh. Returns whether it keeps these rules."""
    if cargo is None:
        return True
    nodes, start, kind = board.nodes, start_of(board, route), board.routes[route].kind
    is_sound, node = True, start
    cargo.ranks[start] = 0
    while node != start + 1:
        cargo.ranks[nodes[node].next] = cargo.ranks[node] + 1
        node = as_int64(nodes[node].next)
        is_sound &= not (is_stop(board, node) and is_barred(cargo, kind, node))
    for column in range(cargo.loads.shape[1]):
        load, node = 0.0, as_int64(nodes[start].next)
        while node != start + 1:
            load, node = load + cargo.brought[node, column], as_int64(nodes[node].next)
        peak, node = load, start
        while node != start + 1:
            load += cargo.change[node, column] if node != start else 0.0
            peak = max(peak, load)
            cargo.loads[node, column], cargo.peak_before[node, column] = load, peak
            node = as_int64(nodes[node].next)
        is_sound &= peak <= cargo.capacities[kind, column]
        peak = 0.0
        while node != start:
            node = as_int64(nodes[node].previous)
            cargo.peak_after[node, column] = peak = max(peak, cargo.loads[node, column])
    return is_sound


@inlined
def is_barred(cargo: Cargo | None, kind: int, stop: int) -> bool:
    if cargo is None:
        return False
    return len(cargo.barred) > 0 and bool(cargo.barred[kind, stop])


@inlined
def has_room(cargo: Cargo | None, kind: int, stop: int, before: int) -> bool:
    """For a stop that is no part of a shipment, right after `before`."""
    if cargo is None:
        return True
    for column in range(cargo.loads.shape[1]):
        room = cargo.capacities[kind, column] - cargo.brought[stop, column]
        later = cargo.peak_after[before, column] + cargo.change[stop, column]
        if max(cargo.peak_before[before, column], later) > room:
            return False
    return True


@helper
def tied_route(board: Board, cargo: Cargo | None, stop: int) -> int:
    """The route of the stops that this one is tied to, or NONE if all of them are out.

    Where they share no direct tie, the stop that joins them may be past serving, so now and then
    only direct ties count.
    """
    if cargo is None:
        return NONE
    for at in range(cargo.tie_starts[2 * stop], cargo.tie_starts[2 * stop + 2]):
        if board.nodes[cargo.ties[at]].route >= 0:
            return as_int64(board.nodes[cargo.ties[at]].route)
    other = cargo.next_tied[stop]
    while other != stop and board.nodes[other].route < 0:
        other = cargo.next_tied[other]
    is_bound = other != stop and uniform(board.state) > board.dials[0].blink
    return as_int64(board.nodes[other].route) if is_bound else NONE


@helper
def tied_ranks(board: Board, cargo: Cargo | None, stop: int, route: int) -> tuple[int, int]:
    """It may go after the nodes whose ranks are from the first of these to below the second."""
    if cargo is None:
        return 0, 0
    lowest, highest, middle = 0, len(board.nodes), cargo.tie_starts[2 * stop + 1]
    for at in range(cargo.tie_starts[2 * stop], cargo.tie_starts[2 * stop + 2]):
        other = cargo.ties[at]
        if board.nodes[other].route < 0:
            continue
        if board.nodes[other].route != route:
            return 0, 0
        if at < middle:
            lowest = max(lowest, as_int64(cargo.ranks[other]))
        else:
            highest = min(highest, as_int64(cargo.ranks[other]))
    return lowest, highest


@inlined
def is_within(cargo: Cargo | None, node: int, ranks: tuple[int, int]) -> bool:
    if cargo is None:
        return True
    return bool(ranks[0] <= cargo.ranks[node] < ranks[1])


@helper
def free_ties(board: Board, cargo: Cargo | None) -> None:
    """The stops that are out take their partners along, and at times all their tied stops."""
    if cargo is None:
        return
    at, tally = 0, board.tally[0]
    frees_all = uniform(board.state) < 0.5
    while at < tally.out:
        stop, at = board.out[at], at + 1
        other = cargo.next_tied[stop]
        while other != stop:
            route = board.nodes[other].route
            has_time = frees_all and tally.out < 2 * board.dials[0].most_recalled
            if route == ABSENT:
                recall(board, as_int64(other))
            elif route >= 0 and (has_time or other == board.stops[stop].partner):
                take_out(board, as_int64(other))
            other = cargo.next_tied[other]


@helper
def are_ties_kept(board: Board, cargo: Cargo | None) -> bool:
    """No stop is served while one that it comes after is left out."""
    if cargo is None:
        return True
    for stop in board.out[: board.tally[0].out]:
        is_absent = board.nodes[stop].route == ABSENT
        side = 2 * stop + is_absent
        for at in range(cargo.tie_starts[side], cargo.tie_starts[side + 1]):
            if (board.nodes[cargo.ties[at]].route < 0) != is_absent:
                return False
    return True
