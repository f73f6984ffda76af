"""The kernel: it lays a plan on a board, makes attempts to better it, and writes the outcome.

A plan is a row as `model/rows.py` has it, with kinds of vehicle as its marks.
"""

import math

from permbees.core.arrays import Flags, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import below, uniform
from permbees.routes.fleets.engine.assigning import reassign_at_random, reassign_to_cheapest
from permbees.routes.fleets.engine.gaps import put_in, refresh
from permbees.routes.fleets.engine.insertion import rebuild
from permbees.routes.fleets.engine.links import (
    assign,
    begin_attempt,
    is_stop,
    keep,
    note_changes,
    recall,
    reprice,
    save_node,
    start_of,
    undo,
)
from permbees.routes.fleets.engine.records import ABSENT, FOREIGN, NONE, OUT, Board
from permbees.routes.fleets.engine.removal import ruin
from permbees.routes.fleets.engine.ties import are_ties_kept, free_ties


@kernel
def anneal(
    board: Board, plan: Ints, members: Ints, attempts: int, ends: Flags, current: Ints, best: Ints
) -> tuple[int, int, int]:
    """Work on these routes, and on those of the `members` that are in none.

    It ends early once `ends` is set. Returns the attempts made, and the lengths of the two plans
    written. The best is the best that keeps all rules, and its length is NONE if there was none.
    """
    tally, dials, done = board.tally[0], board.dials[0], 0
    _lay_out(board, plan, members)
    while done < attempts and not ends[0]:
        begin_attempt(board)
        if not dials.is_building:
            ruin(board, members)
        elif board.nodes[members[done]].route == ABSENT:
            recall(board, as_int64(members[done]))
        if tally.missing and dials.urging:
            _urge(board)
        if _attempt(board, -dials.temperature * math.log(1.0 - uniform(board.state))):
            keep(board)
        else:
            undo(board)
        tally.feasible += not tally.overloaded
        done += 1
    best_length = _write(board, best) if tally.best_cost < math.inf else NONE
    note_changes(board)
    return done, _write(board, current), best_length


@inlined
def _urge(board: Board) -> None:
    """A stop that stays out grows dearer, until others must make room for it."""
    stop = board.missing[below(board.state, as_int64(board.tally[0].missing))]
    if board.nodes[stop].route == OUT:  # its old price has been taken off already
        board.tally[0].change -= board.dials[0].urging
    board.stops[stop].price += board.dials[0].urging


@helper
def _attempt(board: Board, allowance: float) -> bool:
    """Mend what was ruined. Returns whether that keeps the rules, for less than the allowance."""
    tally, is_mixed = board.tally[0], len(board.kinds) > 1
    if is_mixed and uniform(board.state) < board.dials[0].reassigning:
        reassign_at_random(board)
    free_ties(board, board.ties)
    for at in range(tally.saved_routes):
        number = as_int64(board.saved_routes[at].number)
        refresh(board, number, NONE)
        if not board.routes[number].is_sound and not board.distances.has_forbidden:
            return False
        reprice(board, number)
    if not rebuild(board, allowance):
        return False
    for at in range(tally.saved_routes):
        number = as_int64(board.saved_routes[at].number)
        if not board.routes[number].is_sound:
            return False
        if is_mixed and board.routes[number].size:
            reassign_to_cheapest(board, number)
    return tally.change < allowance and are_ties_kept(board, board.ties)


@helper
def _lay_out(board: Board, plan: Ints, members: Ints) -> None:
    """It is one great attempt, from a board with no routes and with every stop out."""
    tally, nodes, kinds = board.tally[0], board.nodes, len(board.kinds)
    for node in range(start_of(board, as_int64(tally.slots))):
        nodes[node].stamp, nodes[node].way = 0, 0.0
        nodes[node].route = FOREIGN if is_stop(board, node) else nodes[node].route
    for number in range(as_int64(tally.slots)):
        route, start = board.routes[number], start_of(board, number)
        route.size = route.stamp = 0
        route.load = route.length = route.cost = route.duration = 0.0
        nodes[start].next, nodes[start + 1].previous, board.best[start] = (
            start + 1,
            start,
            start + 1,
        )
    tally.slots = tally.free_slot = kinds
    tally.stamp = tally.routes = tally.missing = tally.overloaded = tally.feasible = 0
    tally.cost, tally.best_cost, tally.best_missing = 0.0, math.inf, len(nodes)

    begin_attempt(board)
    for kind in range(kinds):
        assign(board, kind, kind)
    for stop in members:
        save_node(board, as_int64(stop))
        nodes[stop].route = ABSENT
    last = NONE
    for entry in plan:
        if entry >= 0:
            put_in(board, as_int64(entry), last)
        last = as_int64(entry) if entry >= 0 else start_of(board, as_int64(~entry))
    for number in range(as_int64(tally.slots)):
        refresh(board, number, NONE)
        reprice(board, number)
    keep(board)


@helper
def _write(board: Board, plan: Ints) -> int:
    """The plan that `best` holds. Returns its length."""
    length = 0
    for route in range(len(board.kinds), as_int64(board.tally[0].slots)):
        start = start_of(board, route)
        node = as_int64(board.best[start])
        if node != start + 1:
            plan[length] = ~board.best[start + 1]
            length += 1
        while node != start + 1:
            plan[length] = node
            length, node = length + 1, as_int64(board.best[node])
    return length
