"""The timing of any stretch of a route, in constant time.

A stretch is summed up by four numbers, and two stretches join in a few steps (Vidal et al. 2013). A
driver who is late at a stop is taken back to its latest time, and the sum of those *warps* is the
violation. It is 0 just if the route is on time, and one late stop does not make all others late.

The sums stand in a disjoint sparse table. At each level the places are cut into blocks, and each
entry runs from its place to the middle of its block, so any stretch is two entries of one level.
A move only marks entries as stale. They are counted again when they are next asked for.
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.tours.engine.graph.distances import Distances, distance

# Its least duration, its warp, and the earliest and latest time to begin it with both of those.
Stretch = tuple[float, float, float, float]
FORWARD, BACKWARD = range(2)
LEFT, RIGHT = range(2)


class Times(NamedTuple):
    """A route's times, in the search's numbering.

    The start's window opens at the time of leaving.
    """

    ways: Distances
    pace: float  # the time for one unit of `ways`
    stops: Floats  # (n + 1, 4): each as a stretch, and then the return to the start
    may_leave_later: bool  # to save waiting
    begin: float


class StretchTable(NamedTuple):
    sums: Floats  # (direction, level, place, 4)
    fresh: Longs  # (direction, middle, side): how many entries are true, counted from the middle
    level_of: Ints  # for each number, its highest bit


def new_table(size: int) -> StretchTable:
    levels = max(1, math.ceil(math.log2(size)))
    level_of = np.frexp(np.arange(2**levels))[1].astype(np.int32) - 1
    fresh = np.zeros((2, 2**levels + 8, 2), np.int64)
    return StretchTable(np.empty((2, levels, size, 4)), fresh, level_of)


@inlined
def travel(times: Times, start: int, end: int) -> float:
    return distance(times.ways, start, end) * times.pace


@inlined
def alone(times: Times, stop: int) -> Stretch:
    stops = times.stops
    return stops[stop, 0], stops[stop, 1], stops[stop, 2], stops[stop, 3]


@inlined
def joined(first: Stretch, way: float, second: Stretch) -> Stretch:
    duration, warp, earliest, latest = first
    lead = duration - warp + way
    wait, late = max(second[2] - lead - latest, 0.0), max(earliest + lead - second[3], 0.0)
    return (
        duration + way + wait + second[0],
        warp + late + second[1],
        max(second[2] - lead, earliest) - wait,
        min(second[3] - lead, latest) + late,
    )


@inlined
def stretch(
    times: Times, table: StretchTable, order: Ints, first: int, end: int, direction: int
) -> Stretch:
    """Sum up the places from first to just before end, which must be at least one."""
    last = end - 1
    if first == last:
        return alone(times, as_int64(order[first]))
    level = as_int64(table.level_of[first ^ last])
    middle = last >> level << level
    fresh = table.fresh
    if (
        fresh[direction, middle, LEFT] < middle - first
        or fresh[direction, middle, RIGHT] < end - middle
    ):
        _refresh(times, table, order, direction, level, middle, first, end)
    left, right = _entry(table, direction, level, first), _entry(table, direction, level, last)
    inner, outer = as_int64(order[middle - 1]), as_int64(order[middle])
    if direction == BACKWARD:
        left, right, inner, outer = right, left, outer, inner
    return joined(left, travel(times, inner, outer), right)


@helper
def forget(table: StretchTable, first: int, end: int) -> None:
    """Mark what a change to these places makes stale."""
    for level in range(table.sums.shape[1]):
        half = 1 << level
        for middle in range(first // (2 * half) * 2 * half + half, end + half, 2 * half):
            for direction in range(2):
                fresh = table.fresh[direction, middle]
                if first < middle:
                    fresh[LEFT] = min(fresh[LEFT], max(0, middle - end))
                if end > middle:
                    fresh[RIGHT] = min(fresh[RIGHT], max(0, first - middle))


@inlined
def _entry(table: StretchTable, direction: int, level: int, place: int) -> Stretch:
    sums = table.sums[direction, level, place]
    return sums[0], sums[1], sums[2], sums[3]


@helper
def _refresh(
    times: Times,
    table: StretchTable,
    order: Ints,
    direction: int,
    level: int,
    middle: int,
    first: int,
    end: int,
) -> None:
    for side in (LEFT, RIGHT):
        done = table.fresh[direction, middle, side]
        needed = end - middle if side else middle - first
        nearest, step = (middle, 1) if side == RIGHT else (middle - 1, -1)
        grows_at_its_end = (side == RIGHT) == (direction == FORWARD)
        whole = _entry(table, direction, level, nearest + step * max(0, done - 1))
        for offset in range(done, needed):
            place = nearest + step * offset
            stop = as_int64(order[place])
            if not offset:
                whole = alone(times, stop)
            elif grows_at_its_end:
                way = travel(times, as_int64(order[place - step]), stop)
                whole = joined(whole, way, alone(times, stop))
            else:
                way = travel(times, stop, as_int64(order[place - step]))
                whole = joined(alone(times, stop), way, whole)
            for part in range(4):
                table.sums[direction, level, place, part] = whole[part]
        table.fresh[direction, middle, side] = max(done, needed)
