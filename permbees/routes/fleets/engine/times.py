"""The times along a route, from which any insertion is judged in constant time.

A *label* sums up a route from its start to one node, as the node's `ready`, `busy` and
`last_start` do (after Vidal et al. 2013). It is ready at infinity if a window is missed.
"""

import math

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.routes.fleets.engine.links import start_of
from permbees.routes.fleets.engine.records import NONE, Board, Clock

Label = tuple[float, float, float]


@inlined
def travel_time(clock: Clock, start: int, end: int, way: float) -> float:
    return float(clock.table[start, end]) if len(clock.table) else way * clock.pace


@inlined
def label_at(clock: Clock, node: int) -> Label:
    times = clock.nodes[node]
    return times.ready, times.busy, times.last_start


@inlined
def extended(clock: Clock, label: Label, travel: float, node: int) -> Label:
    ready, busy, last_start = label
    times = clock.nodes[node]
    starts = max(ready + travel, times.earliest) if ready + travel <= times.latest else math.inf
    last_start = min(last_start, times.latest - busy - travel)
    return starts + times.service, busy + travel + times.service, last_start


@inlined
def duration_by(clock: Clock, label: Label, travel: float, node: int) -> float:
    """Return the duration if the route goes on from this node as now, or infinity if late."""
    ready, busy, last_start = label
    times = clock.nodes[node]
    if ready + travel > times.limit or ready == math.inf:
        return math.inf
    if not clock.counts_duration:
        return 0.0
    finish = max(ready + travel + times.rest, times.finish)
    last_start = min(last_start, times.limit - travel - busy)
    return float(max(busy + travel + times.rest, finish - last_start))


@helper
def retime(board: Board, clock: Clock | None, route: int, stop: int) -> float:
    """Time the route after this stop was put in, or else all of it, and return its duration."""
    if clock is None:
        return 0.0
    nodes, start = board.nodes, start_of(board, route)
    is_whole = stop == NONE
    if is_whole:
        kind, first, last = (
            board.kinds[board.routes[route].kind],
            clock.nodes[start],
            clock.nodes[start + 1],
        )
        first.ready = first.earliest = kind.earliest
        first.last_start = first.latest = kind.last_start
        last.limit = last.latest = kind.latest
    may_end_early = not (is_whole or clock.counts_duration)

    node = start if is_whole else as_int64(nodes[stop].previous)
    label = label_at(clock, node)
    while node != start + 1:
        here, node = nodes[node], as_int64(nodes[node].next)
        travel = travel_time(clock, here.place, nodes[node].place, here.way)
        label, times = extended(clock, label, travel, node), clock.nodes[node]
        if may_end_early and label[0] == times.ready and node != stop:
            break
        times.ready, times.busy, times.last_start = label

    node = start + 1 if is_whole else as_int64(nodes[stop].next)
    while node != start:
        later, place, node = clock.nodes[node], nodes[node].place, as_int64(nodes[node].previous)
        times = clock.nodes[node]
        span = times.service + travel_time(clock, nodes[node].place, place, nodes[node].way)
        limit = min(times.latest, later.limit - span)
        if may_end_early and limit == times.limit and node != stop:
            break
        times.limit, times.rest = limit, span + later.rest
        times.finish = max(times.earliest + times.rest, later.finish)
    return duration_by(clock, label_at(clock, start + 1), 0.0, start + 1)
