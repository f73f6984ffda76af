"""Taking strings of neighbouring stops out, and joining the cut routes in other ways."""

from permbees.core.arrays import Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import below, uniform
from permbees.routes.fleets.engine.links import (
    is_stop,
    join,
    leave,
    link,
    recall,
    start_of,
    take_out,
)
from permbees.routes.fleets.engine.records import ABSENT, NONE, Board

SEED_IS_MISSING = 0.5  # how often the strings lie around a required stop that is left out
MISSING_RECALLED = 3  # such stops that are tried in any case


@helper
def ruin(board: Board, members: Ints) -> None:
    """A string from each of a few routes near one stop (Christiaens and Vanden Berghe 2020)."""
    tally, dials, state = board.tally[0], board.dials[0], board.state
    seed = members[below(state, len(members))]
    if tally.missing and uniform(state) < SEED_IS_MISSING:
        seed = board.missing[below(state, as_int64(tally.missing))]
    strings, recalled, first_cut, second_cut = (
        1 + int(uniform(state) * dials.strings),
        0,
        NONE,
        NONE,
    )
    for rank in range(-1, board.near.shape[2]):
        stop = as_int64(seed if rank < 0 else board.near[0, seed, rank])
        route = board.nodes[stop].route
        if route == ABSENT and recalled < dials.most_recalled:
            recall(board, stop)
            recalled += 1
        elif route >= 0 and _is_untouched(board, stop):
            first_cut, second_cut = _take_string(board, stop), first_cut
            strings -= 1
            if not strings:
                break
    for _ in range(min(tally.missing, MISSING_RECALLED)):
        stop = as_int64(board.missing[below(state, as_int64(tally.missing))])
        if board.nodes[stop].route == ABSENT:
            recall(board, stop)
    if second_cut != NONE and uniform(state) < dials.crossing:
        _cross(board, first_cut, second_cut)


@inlined
def _is_untouched(board: Board, stop: int) -> bool:
    """A long route may lose several strings, since it passes the same area more than once."""
    route, stamp = board.routes[board.nodes[stop].route], board.tally[0].stamp
    is_long = route.size > board.dials[0].long_route
    return bool(route.stamp != stamp or (is_long and board.nodes[stop].stamp != stamp))


@helper
def _take_string(board: Board, stop: int) -> int:
    """A string may keep some stops in its middle. Returns the node before it."""
    nodes, dials, state = board.nodes, board.dials[0], board.state
    size = board.routes[nodes[stop].route].size
    count, kept = 1 + below(state, as_int64(min(size, dials.longest_string))), 0
    if 1 < count < size and uniform(state) < dials.splitting:
        kept = 1
        while count + kept < size and uniform(state) < dials.keeping:
            kept += 1
    first, last, span = stop, stop, 1
    behind = below(state, count + kept)
    while span < count + kept:
        may_go_back = is_stop(board, nodes[first].previous)
        if may_go_back and (behind > 0 or not is_stop(board, nodes[last].next)):
            first, behind = as_int64(nodes[first].previous), behind - 1
        else:
            last = as_int64(nodes[last].next)
        span += 1
    before, kept_from = as_int64(nodes[first].previous), 1 + below(state, count - 1)
    for at in range(span):
        stop, first = first, as_int64(nodes[first].next)
        if not kept_from <= at < kept_from + kept:
            take_out(board, stop)
    return before


@helper
def _cross(board: Board, one: int, other: int) -> None:
    """Two routes swap what follows these nodes. Within one route, the part between turns round."""
    nodes = board.nodes
    route, other_route = as_int64(nodes[one].route), as_int64(nodes[other].route)
    if route < 0 or other_route < 0 or one == other:
        return
    if route == other_route:
        if board.dials[0].may_reverse:
            node = one
            while node != other and node != start_of(board, route) + 1:
                node = as_int64(nodes[node].next)
            one, other = (one, other) if node == other else (other, one)
            _reverse(board, as_int64(nodes[one].next), other)
        return
    if not (board.routes[route].size and board.routes[other_route].size):
        return
    start = start_of(board, other_route)
    if board.dials[0].may_reverse and uniform(board.state) < 0.5:
        after = as_int64(nodes[other].next)
        _reverse(board, as_int64(nodes[start].next), as_int64(nodes[start + 1].previous))
        other = after if is_stop(board, after) else start
    tail = as_int64(nodes[one].next)
    _append(board, one, as_int64(nodes[other].next))
    _append(board, other, tail)


@helper
def _append(board: Board, last: int, stop: int) -> None:
    """The route of `last` goes on with this stop and all that follow it, and then ends."""
    route = as_int64(board.nodes[last].route)
    while is_stop(board, stop):
        following = as_int64(board.nodes[stop].next)
        leave(board, stop)
        join(board, stop, route)
        link(board, last, stop)
        last, stop = stop, following
    link(board, last, start_of(board, route) + 1)


@helper
def _reverse(board: Board, first: int, last: int) -> None:
    nodes = board.nodes
    node, after = as_int64(nodes[first].previous), as_int64(nodes[last].next)
    while node != first:
        earlier = as_int64(nodes[last].previous)
        link(board, node, last)
        node, last = last, earlier
    link(board, first, after)
