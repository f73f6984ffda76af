"""Stops that must share a route with others, and come before or after them."""

from graphlib import TopologicalSorter

import numpy as np

from permbees.core.arrays import Array
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import uniform
from permbees.routes.fleets.engine.links import recall, start_of, take_out
from permbees.routes.fleets.engine.records import ABSENT, NONE, ORDER, Board, Ties


def new_ties(pairs: Array, size: int) -> Ties:
    """The ties of these pairs, and all that follow from them."""
    earlier: dict[int, set[int]] = {}
    groups = {stop: [stop] for stop in np.unique(pairs).tolist()}
    for first, second in pairs.tolist():
        earlier.setdefault(second, set()).add(first)
        smaller, larger = sorted((groups[first], groups[second]), key=len)
        if smaller is not larger:
            larger += smaller
            groups |= dict.fromkeys(smaller, larger)
    records = np.zeros(size, ORDER)
    records["next_tied"] = np.arange(size)
    for group in {id(each): each for each in groups.values()}.values():
        records["next_tied"][group] = np.roll(group, 1)

    for stop in [*TopologicalSorter(earlier).static_order()]:
        own = earlier.get(stop, set())
        own.update(*(earlier.get(other, ()) for other in list(own)))
    closed = [(stop, other) for stop, own in earlier.items() for other in own]
    ties = np.array(closed, np.int64).reshape(-1, 2)
    sides = np.concatenate([2 * ties[:, 0], 2 * ties[:, 1] + 1])
    order = sides.argsort(kind="stable")
    starts = np.searchsorted(sides[order], np.arange(2 * size + 1))
    records["earlier"], records["later"], records["end"] = starts[:-1:2], starts[1::2], starts[2::2]
    return Ties(records, ties[:, ::-1].T.ravel()[order].astype(np.int32))


@helper
def rerank(board: Board, ties: Ties | None, route: int) -> None:
    if ties is None:
        return
    start = node = start_of(board, route)
    while node != start + 1:
        ties.nodes[board.nodes[node].next].rank = ties.nodes[node].rank + 1
        node = as_int64(board.nodes[node].next)


@helper
def tied_route(board: Board, ties: Ties | None, stop: int) -> int:
    """The route of the stops that this one is tied to, or NONE if all of them are out.

    Where they share no direct tie, the stop that joins them may be past serving, so now and then
    only direct ties count.
    """
    if ties is None:
        return NONE
    for at in range(ties.nodes[stop].earlier, ties.nodes[stop].end):
        if board.nodes[ties.others[at]].route >= 0:
            return as_int64(board.nodes[ties.others[at]].route)
    other = ties.nodes[stop].next_tied
    while other != stop and board.nodes[other].route < 0:
        other = ties.nodes[other].next_tied
    is_bound = other != stop and uniform(board.state) > board.dials[0].blink
    return as_int64(board.nodes[other].route) if is_bound else NONE


@helper
def tied_ranks(board: Board, ties: Ties | None, stop: int, route: int) -> tuple[int, int]:
    """It may go after the nodes whose ranks are from the first of these to below the second."""
    if ties is None:
        return 0, 0
    lowest, highest, own = 0, len(board.nodes), ties.nodes[stop]
    for at in range(own.earlier, own.end):
        other = ties.others[at]
        if board.nodes[other].route < 0:
            continue
        if board.nodes[other].route != route:
            return 0, 0
        if at < own.later:
            lowest = max(lowest, as_int64(ties.nodes[other].rank))
        else:
            highest = min(highest, as_int64(ties.nodes[other].rank))
    return lowest, highest


@inlined
def is_within(ties: Ties | None, node: int, ranks: tuple[int, int]) -> bool:
    if ties is None:
        return True
    return bool(ranks[0] <= ties.nodes[node].rank < ranks[1])


@helper
def free_ties(board: Board, ties: Ties | None) -> None:
    """The stops that are out take their partners along, and at times all their tied stops."""
    if ties is None:
        return
    at, tally = 0, board.tally[0]
    frees_all = uniform(board.state) < 0.5
    while at < tally.out:
        stop, at = board.out[at], at + 1
        other = ties.nodes[stop].next_tied
        while other != stop:
            route = board.nodes[other].route
            has_time = frees_all and tally.out < 2 * board.dials[0].most_recalled
            if route == ABSENT:
                recall(board, as_int64(other))
            elif route >= 0 and (has_time or other == board.stops[stop].partner):
                take_out(board, as_int64(other))
            other = ties.nodes[other].next_tied


@helper
def are_ties_kept(board: Board, ties: Ties | None) -> bool:
    """No stop is served while one that it comes after is left out."""
    if ties is None:
        return True
    for stop in board.out[: board.tally[0].out]:
        is_absent, own = board.nodes[stop].route == ABSENT, ties.nodes[stop]
        first, end = (own.later, own.end) if is_absent else (own.earlier, own.later)
        for at in range(first, end):
            if (board.nodes[ties.others[at]].route < 0) != is_absent:
                return False
    return True
