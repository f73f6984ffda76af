"""A move that takes nearby stops out of a route, and puts each back where it costs least.

Strings of stops are removed as by Christiaens and Vanden Berghe (2020). A stop takes along one that
it is tied to, such as a pickup its delivery, and the two go back in together.

The route is changed as a linked ring, and the order is written only if the move is accepted. Each
stop has a *key* that rises along the route, so any two compare in constant time. A *gap* goes by
the stop before it.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below, shuffle, uniform
from permbees.order_search.annealing import Walker
from permbees.order_search.links import EARLIER, LATER, Links
from permbees.order_search.moves import NO_MOVE, REWRITE, Move
from permbees.routes.engine.parameters import ROUTES
from permbees.tours.engine.graph.distances import Distances, distance

NEIGHBOURS_TRIED = 5  # on each side
MAX_GAPS = 2 * NEIGHBOURS_TRIED
READY, DUE = range(2)


class Rebuilder(NamedTuple):
    """What all threads share."""

    near: Ints  # (2, n, k): likely followers, and likely leaders
    windows: Floats  # (2, n)
    end: int  # the places from 1 to here may change
    most_removed: int


class Ring(NamedTuple):
    """One thread's route and working space. Between moves, each key is the stop's place."""

    following: Ints
    leading: Ints
    keys: Floats
    is_out: Flags
    removed: Ints
    stack: Ints
    seen_in: Longs  # the walk through the precedences that last met each stop, and their count
    gaps: Longs  # (2, MAX_GAPS)
    gap_costs: Floats
    change: Floats  # of the length, by the last rewrite


def new_ring(order: Ints) -> Ring:
    size, places = len(order), order.argsort()
    return Ring(
        following=np.roll(order, -1)[places],
        leading=np.roll(order, 1)[places],
        keys=places.astype(np.float64),
        is_out=np.zeros(size, np.bool_),
        removed=np.zeros(size, np.int32),
        stack=np.zeros(size, np.int32),
        seen_in=np.zeros(size + 1, np.int64),
        gaps=np.zeros((2, MAX_GAPS), np.int64),
        gap_costs=np.zeros((2, MAX_GAPS)),
        change=np.zeros(8),
    )


@helper
def relink(ring: Ring, order: Ints, first: int, end: int) -> None:
    """Make the ring agree with these places of the order."""
    last = as_int64(order[first - 1])
    for place in range(first, end):
        stop = as_int64(order[place])
        ring.following[last], ring.leading[stop], ring.keys[stop] = stop, last, place
        last = stop
    stop = as_int64(order[end if end < len(order) else 0])
    ring.following[last], ring.leading[stop] = stop, last


@helper
def rebuilt(ways: Distances, rebuilder: Rebuilder, ring: Ring, walker: Walker, most: float) -> Move:
    """A rewrite that adds no more than `most` to the length, if one is found."""
    count, change = _ruin(ways, rebuilder, ring, walker)
    removed = ring.removed[:count]
    shuffle(walker.state, removed)
    for stop in removed:
        if ring.is_out[stop] and change <= most:
            change += _put_back(ways, rebuilder, ring, walker, as_int64(stop))
    move = (NO_MOVE, 0, 0, 0)
    if change <= most:
        move, ring.change[0] = _as_rewrite(ring, removed, walker), change
    _undo(ring, removed, walker.order, walker.places)
    return move


@inlined
def _ruin(ways: Distances, rebuilder: Rebuilder, ring: Ring, walker: Walker) -> tuple[int, float]:
    """Returns how many stops are out, and the change of the length."""
    order, state, end = walker.order, walker.state, rebuilder.end
    wanted, seed = 1 + below(state, rebuilder.most_removed), order[1 + below(state, end - 1)]
    count, change, near = 0, 0.0, rebuilder.near[below(state, 2), seed]
    for rank in range(-1, len(near)):
        centre = seed if rank < 0 else near[rank]
        if count >= wanted:
            break
        if ring.is_out[centre]:
            continue
        length = 1 + below(state, min(wanted, ROUTES.longest_string))
        first = max(1, walker.places[centre] - below(state, length))
        for place in range(first, min(end, first + length)):
            own = as_int64(order[place])
            for stop in (own, _any_partner(walker.links, own, walker.places, end, state)):
                if not ring.is_out[stop]:
                    left, right = as_int64(ring.leading[stop]), as_int64(ring.following[stop])
                    change -= _detour(ways, left, stop, right)
                    ring.following[left], ring.leading[right] = right, left
                    ring.is_out[stop], ring.removed[count] = True, stop
                    count += 1
    return count, change


@inlined
def _any_partner(links: Links, stop: int, places: Ints, end: int, state: RandomState) -> int:
    """One that may move, among those that the stop is tied to, or else the stop itself."""
    first_side = below(state, 2)
    for side in (first_side, 1 - first_side):
        begin, count = links.starts[side, stop], links.starts[side, stop + 1]
        count -= begin
        turn = below(state, count) if count > 1 else 0
        for step in range(min(count, 3)):
            other = as_int64(links.items[side, begin + (turn + step) % count])
            if 0 < places[other] < end:
                return other
    return stop


@inlined
def _put_back(
    ways: Distances, rebuilder: Rebuilder, ring: Ring, walker: Walker, stop: int
) -> float:
    """Put it back, with any removed stop that it is tied to, and return the added length."""
    links, first, second = walker.links, stop, stop
    for side in (EARLIER, LATER):
        for at in range(links.starts[side, stop], links.starts[side, stop + 1]):
            if ring.is_out[links.items[side, at]]:
                other = as_int64(links.items[side, at])
                first, second = (other, stop) if side == EARLIER else (stop, other)
    counts, floor, limit = (0, 0), -np.inf, np.inf
    for row in range(1 + (first != second)):
        own = second if row else first
        low, high = _bounds(ring, links, own, walker.order, rebuilder.end)
        count = _list_gaps(ways, rebuilder, ring, walker.state, own, row, low, high)
        counts = (counts[0], count) if row else (count, 0)
        floor, limit = max(floor, ring.keys[low]), min(limit, ring.keys[high])
    if first == second:
        best = ring.gap_costs[0, : counts[0]].argmin()
        _insert(ring, stop, ring.gaps[0, best])
        return float(ring.gap_costs[0, best])
    cost, first_gap, second_gap = _best_gaps(ways, ring, first, second, counts, floor, limit)
    if cost < np.inf:
        _insert(ring, first, first_gap)
        _insert(ring, second, second_gap)
    return cost


@inlined
def _best_gaps(
    ways: Distances,
    ring: Ring,
    first: int,
    second: int,
    counts: tuple[int, int],
    floor: float,
    limit: float,
) -> tuple[float, int, int]:
    """Choose gaps for two stops in this order.

    They may share one with a key in `floor` to `limit`.
    """
    gaps, costs, keys = ring.gaps, ring.gap_costs, ring.keys
    least, first_gap, second_gap = np.inf, 0, 0
    for one in range(counts[0]):
        if costs[0, one] < least:
            for other in range(counts[1]):
                cost = costs[0, one] + costs[1, other]
                if cost < least and keys[gaps[0, one]] < keys[gaps[1, other]]:
                    least, first_gap, second_gap = cost, gaps[0, one], gaps[1, other]
    between = distance(ways, first, second)
    for row in range(2):
        for one in range(counts[row]):
            left = gaps[row, one]
            if costs[row, one] < least and floor <= keys[left] <= limit:
                right = as_int64(ring.following[left])
                cost = distance(ways, left, first) + between + distance(ways, second, right)
                cost -= distance(ways, left, right)
                if cost < least:
                    least, first_gap, second_gap = cost, left, first
    return least, first_gap, second_gap


@inlined
def _bounds(ring: Ring, links: Links, stop: int, order: Ints, end: int) -> tuple[int, int]:
    """The first and the last gap that the precedences leave, also through stops that are out."""
    low = as_int64(order[0])
    high = as_int64(ring.leading[order[end if end < len(order) else 0]])
    for side in (EARLIER, LATER):
        ring.seen_in[-1] += 1
        ring.stack[0], depth = stop, 1
        while depth:
            depth -= 1
            own = as_int64(ring.stack[depth])
            for at in range(links.starts[side, own], links.starts[side, own + 1]):
                other = as_int64(links.items[side, at])
                if ring.is_out[other]:
                    if ring.seen_in[other] != ring.seen_in[-1]:
                        ring.seen_in[other], ring.stack[depth] = ring.seen_in[-1], other
                        depth += 1
                elif side == EARLIER and ring.keys[other] > ring.keys[low]:
                    low = other
                elif side == LATER and ring.keys[other] <= ring.keys[high]:
                    high = as_int64(ring.leading[other])
    return low, high


@inlined
def _list_gaps(
    ways: Distances,
    rebuilder: Rebuilder,
    ring: Ring,
    state: RandomState,
    stop: int,
    row: int,
    low: int,
    high: int,
) -> int:
    """Write those beside its neighbours to a row of `ring.gaps`. Returns how many, at least one."""
    windows, count = rebuilder.windows, 0
    for side in range(2):
        tried = 0
        for neighbour in rebuilder.near[side, stop]:
            if ring.is_out[neighbour]:
                continue
            left = as_int64(neighbour if side else ring.leading[neighbour])
            right = as_int64(ring.following[left])
            if (
                ring.keys[low] <= ring.keys[left] <= ring.keys[high]
                and windows[READY, left] <= windows[DUE, stop]
                and windows[READY, stop] <= windows[DUE, right]
                and uniform(state) > ROUTES.blink
            ):
                ring.gaps[row, count] = left
                ring.gap_costs[row, count] = _detour(ways, left, stop, right)
                count += 1
            tried += 1
            if tried == NEIGHBOURS_TRIED:
                break
    if not count:
        left, count = high if row else low, 1
        ring.gaps[row, 0] = left
        ring.gap_costs[row, 0] = _detour(ways, left, stop, as_int64(ring.following[left]))
    return count


@inlined
def _detour(ways: Distances, left: int, stop: int, right: int) -> float:
    return distance(ways, left, stop) + distance(ways, stop, right) - distance(ways, left, right)


@inlined
def _insert(ring: Ring, stop: int, left: int) -> None:
    right, keys = ring.following[left], ring.keys
    keys[stop] = (keys[left] + (keys[right] or len(keys))) / 2  # the first stop also ends the ring
    ring.following[left] = ring.leading[right] = stop
    ring.following[stop], ring.leading[stop], ring.is_out[stop] = right, left, False


@helper
def _as_rewrite(ring: Ring, removed: Ints, walker: Walker) -> Move:
    order, first, end, is_same = walker.order, len(walker.order), 0, True
    for stop in removed:
        old, new = as_int64(walker.places[stop]), as_int64(ring.keys[stop])
        first, end = min(first, old, new + 1), max(end, old + 1, new + 1)
        is_same &= ring.leading[stop] == order[old - 1]
        is_same &= ring.following[stop] == order[(old + 1) % len(order)]
    if is_same:
        return NO_MOVE, 0, 0, 0
    stop = order[first - 1]
    for place in range(first, end):
        stop = walker.moved[place] = ring.following[stop]
    return REWRITE, first, first, end


@helper
def _undo(ring: Ring, removed: Ints, order: Ints, places: Ints) -> None:
    for stop in removed:
        if not ring.is_out[stop]:
            left, right = ring.leading[stop], ring.following[stop]
            ring.following[left], ring.leading[right] = right, left
    for stop in removed:
        place = as_int64(places[stop])
        left, right = order[place - 1], order[(place + 1) % len(order)]
        ring.following[left] = ring.leading[right] = stop
        ring.leading[stop], ring.following[stop] = left, right
        ring.keys[stop], ring.is_out[stop] = place, False
