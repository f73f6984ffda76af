"""A tour under local search: an array that changes only by reversals, which can be undone."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel

MAX_PENDING = 64
JOURNAL_LENGTH = 4096

# Slots of `Tour.counts`.
QUEUE_HEAD, QUEUE_LENGTH, JOURNALLED, PENDING, CUTS, LOOKS = range(6)


class Tour(NamedTuple):
    order: Ints  # (n,) the node at each place
    place: Ints  # (n,) the place of each node
    queue: Ints  # (n,) ring of the nodes worth a look
    is_queued: Flags  # (n,) the inverse of don't-look bits
    journal: Ints  # (JOURNAL_LENGTH, 2) start and length of each reversal made
    pending: Longs  # (MAX_PENDING, 2) first and last rank of each reversal planned
    cuts: Ints  # (MAX_PENDING,) the places whose next edge the plan removes
    is_cut: Flags  # (n,)
    counts: Longs


def new_tour(size: int) -> Tour:
    return Tour(
        order=np.empty(size, np.int32),
        place=np.empty(size, np.int32),
        queue=np.empty(size, np.int32),
        is_queued=np.zeros(size, np.bool_),
        journal=np.empty((JOURNAL_LENGTH, 2), np.int32),
        pending=np.empty((MAX_PENDING, 2), np.int64),
        cuts=np.empty(MAX_PENDING, np.int32),
        is_cut=np.zeros(size, np.bool_),
        counts=np.zeros(16, np.int64),  # padded, so that threads share no cache line
    )


@kernel
def start_from(tour: Tour, order: Ints, awake: Ints) -> None:
    """Take on a tour, and queue the nodes in `awake` for a look."""
    for place in range(len(order)):
        tour.order[place] = order[place]
        tour.place[order[place]] = place
        tour.is_queued[place] = False
    tour.counts[QUEUE_LENGTH] = 0
    for node in awake:
        wake(tour, as_int64(node))


@inlined
def wrap(place: int, size: int) -> int:
    """`place` modulo `size`, for a place less than one lap out."""
    return place + size if place < 0 else place - size if place >= size else place


@inlined
def wake(tour: Tour, node: int) -> None:
    if not tour.is_queued[node]:
        tour.is_queued[node] = True
        tail = tour.counts[QUEUE_HEAD] + tour.counts[QUEUE_LENGTH]
        tour.queue[wrap(tail, len(tour.queue))] = node
        tour.counts[QUEUE_LENGTH] += 1


@inlined
def next_awake(tour: Tour) -> int:
    node = as_int64(tour.queue[tour.counts[QUEUE_HEAD]])
    tour.is_queued[node] = False
    tour.counts[QUEUE_HEAD] = wrap(tour.counts[QUEUE_HEAD] + 1, len(tour.queue))
    tour.counts[QUEUE_LENGTH] -= 1
    return node


@inlined
def plan_reversal(tour: Tour, first: int, last: int) -> None:
    count = tour.counts[PENDING]
    tour.pending[count, 0], tour.pending[count, 1] = first, last
    tour.counts[PENDING] = count + 1


@helper
def commit(tour: Tour, origin: int, direction: int) -> None:
    """Make the planned reversals. Their ranks count from the place `origin` in `direction`.

    Reversing the rest of the ring instead gives the mirror image of the same tour. We do that
    when it is shorter, and mirror the frame with it.
    """
    size = len(tour.order)
    for index in range(tour.counts[PENDING]):
        first, last = tour.pending[index, 0], tour.pending[index, 1]
        start = wrap(origin + first if direction > 0 else origin - last, size)
        length = last - first + 1
        if 2 * length > size:
            start, length = wrap(start + length, size), size - length
            origin, direction = (origin + direction * (first + last)) % size, -direction
        _reverse(tour.order, tour.place, start, length)
        count = tour.counts[JOURNALLED]
        tour.journal[count, 0], tour.journal[count, 1] = start, length
        tour.counts[JOURNALLED] = count + 1
    tour.counts[PENDING] = 0


@helper
def undo(tour: Tour) -> None:
    """Take back every reversal in the journal."""
    for index in range(tour.counts[JOURNALLED] - 1, -1, -1):
        _reverse(
            tour.order,
            tour.place,
            as_int64(tour.journal[index, 0]),
            as_int64(tour.journal[index, 1]),
        )
    tour.counts[JOURNALLED] = 0


@helper
def _reverse(order: Ints, place: Ints, start: int, length: int) -> None:
    size = len(order)
    left, right, swaps = start, wrap(start + length - 1, size), length // 2
    while swaps:
        run = min(swaps, size - left, right + 1)  # until either side wraps round
        for step in range(run):
            # Unsigned indices spare the check for negative ones, in the hottest loop of all.
            here, there = np.uint32(left + step), np.uint32(right - step)
            first, second = np.uint32(order[here]), np.uint32(order[there])
            order[here], order[there] = second, first
            place[second], place[first] = here, there
        left = wrap(left + run, size)
        right = wrap(right - run, size)
        swaps = swaps - run
