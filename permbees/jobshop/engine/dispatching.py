"""First plans for large shops: no machine idles while work waits, and the most urgent goes first.

A pass may also run backward, from the end of the schedule. The times of one pass then serve as the
urgencies of the next, in the other direction, which closes the gaps that each leaves at its end.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import inlined, kernel, wide
from permbees.jobshop.engine.heaps import pop, push
from permbees.jobshop.engine.shop import Indices, Routes, Shop

RESOLUTION = 2.0**52  # of urgencies, as whole numbers


class Floor(NamedTuple):
    """The state of a pass. An event is the end of an operation."""

    event_times: Longs
    events: Longs
    queue_keys: Longs
    queues: Longs  # from `Shop.line_starts`
    queue_sizes: Longs
    promised: Longs  # when each machine will have done all that it has been given
    is_busy: Longs
    woken: Longs  # the machines that may start something now
    ends: Longs


def new_floor(shop: Shop) -> Floor:
    machines, size = len(shop.line_starts) - 1, len(shop.job_of)
    event_times, events, queue_sizes, promised, is_busy = np.zeros((5, machines + 8), np.int64)
    queue_keys, queues = np.zeros((2, shop.line_starts[-1]), np.int64)
    woken, ends = np.zeros(2 * machines + len(shop.job_starts), np.int64), np.zeros(size, np.int64)
    return Floor(
        event_times, events, queue_keys, queues, queue_sizes, promised, is_busy, woken, ends
    )


@kernel
def dispatch(
    shop: Shop, floor: Floor, firsts: Indices, following: Indices, keys: Longs, plan: Ints
) -> int:
    """Fill the plan in the order of the starts, least key first, and return the makespan."""
    size, now, events, placed, woken = len(shop.job_of), 0, 0, 0, 0
    for machine in range(len(floor.promised)):
        floor.promised[machine] = 0
    for operation in firsts:
        floor.woken[woken] = _enqueue(shop, floor, wide(operation), now, keys, plan)
        woken += 1
    while True:
        for machine in floor.woken[:woken]:
            if floor.queue_sizes[machine] and not floor.is_busy[machine]:
                base = wide(shop.line_starts[machine])
                started = pop(floor.queue_keys, floor.queues, base, floor.queue_sizes[machine])
                floor.queue_sizes[machine] -= 1
                floor.is_busy[machine], plan[placed] = 1, started
                floor.ends[started] = now + shop.option_ticks[plan[size + started]]
                push(floor.event_times, floor.events, 0, events, floor.ends[started], started)
                events, placed = events + 1, placed + 1
        if not events:
            return now
        now, woken = floor.event_times[0], 0
        while events and floor.event_times[0] == now:
            ended, events = pop(floor.event_times, floor.events, 0, events), events - 1
            floor.woken[woken] = shop.option_machines[plan[size + ended]]
            floor.is_busy[floor.woken[woken]] = 0
            woken += 1
            if following[ended] < size:
                floor.woken[woken] = _enqueue(shop, floor, wide(following[ended]), now, keys, plan)
                woken += 1


@inlined
def _enqueue(shop: Shop, floor: Floor, operation: int, now: int, keys: Longs, plan: Ints) -> int:
    """At the machine that would end it soon and spend little on it, which is returned."""
    least, best = np.inf, wide(shop.option_starts[operation])
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        free = max(now, floor.promised[shop.option_machines[option]])
        score = free + 2.5 * shop.option_ticks[option]
        if score < least:
            least, best = score, wide(option)
    machine, plan[len(shop.job_of) + operation] = wide(shop.option_machines[best]), best
    floor.promised[machine] = max(now, floor.promised[machine]) + shop.option_ticks[best]
    base, count = wide(shop.line_starts[machine]), floor.queue_sizes[machine]
    push(floor.queue_keys, floor.queues, base, count, keys[operation], operation)
    floor.queue_sizes[machine] += 1
    return machine


class Pass(NamedTuple):
    makespan: int
    plan: Ints  # always forward
    is_backward: bool
    ends: Longs  # in its own direction


class Dispatcher:
    """One for each thread."""

    def __init__(self, shop: Shop, routes: Routes) -> None:
        self._shop, self._routes, self._floor = shop, routes, new_floor(shop)
        starts = shop.job_starts.astype(np.int64)
        self.own = np.minimum.reduceat(shop.option_ticks, shop.option_starts[:-1].astype(np.int64))
        self._work_done = routes.work_left[starts[:-1]][shop.job_of] - routes.work_left + self.own

    def work_left(self, is_backward: bool) -> Floats:
        return np.asarray(self._work_done if is_backward else self._routes.work_left)

    def run(self, urgencies: Floats, is_backward: bool) -> Pass:
        shop, size = self._shop, len(urgencies)
        keys = (urgencies * (-RESOLUTION / (np.abs(urgencies).max() or 1))).astype(np.int64)
        firsts = shop.job_starts[1:] - np.uint32(1) if is_backward else shop.job_starts[:-1]
        plan, following = (
            np.empty(2 * size, np.int32),
            shop.job_before if is_backward else shop.job_after,
        )
        makespan = dispatch(shop, self._floor, firsts, following, keys, plan)
        if is_backward:
            plan[:size] = plan[size - 1 :: -1].copy()
        return Pass(makespan, plan, is_backward, self._floor.ends.copy())
