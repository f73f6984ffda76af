"""Counting a plan's departures from an earlier one.

On each machine, the operations that are *kept* are the most of its old ones that are still in
their old order. All other old operations have changed.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Indices, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.jobshop.compiled.old_plan import BREACH
from permbees.jobshop.timing.shop import Terms

CHANGES, BREACHES, PIN_DELAY, DELAY = range(4)  # the slots of `Tally.counts`


class Tally(NamedTuple):
    counts: Longs
    is_kept: Flags
    changed: Longs
    tops: Longs  # working space, as are the rest: the piles of a patience sort, as `Terms.lines`
    heights: Longs  # by machine
    links: Longs


def new_tally(terms: Terms) -> Tally:
    changed, tops, links = np.zeros((3, len(terms.homes) + 8), np.int64)
    is_kept = np.zeros(len(terms.homes), np.bool_)
    heights = np.zeros(len(terms.line_starts) + 8, np.int64)
    return Tally(np.zeros(16, np.int64), is_kept, changed, tops, heights, links)


@helper
def count_changes(terms: Terms, order: Indices, machines: Indices, tally: Tally) -> tuple[int, int]:
    """The changes, and the frozen operations among them. `order` may hold setups too."""
    tops, heights, kept, breaches = tally.tops, tally.heights, 0, 0
    for machine in range(len(terms.line_starts)):
        heights[machine] = 0
    for operation in order:
        if operation >= len(terms.homes):
            continue
        if terms.homes[operation] != machines[operation]:
            breaches += terms.is_frozen[operation]
            continue
        machine, rank = machines[operation], terms.ranks[operation]
        first = terms.line_starts[machine]
        low, high = first, first + heights[machine]
        if high == first or terms.ranks[tops[high - 1]] < rank:
            low, heights[machine], kept = high, heights[machine] + 1, kept + 1
        else:
            breaches += terms.is_frozen[operation]
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if terms.ranks[tops[middle]] < rank else (low, middle)
        tops[low], tally.links[operation] = operation, tops[low - 1] if low > first else -1
    return len(terms.lines) - kept, breaches


@kernel
def take_tally(terms: Terms, order: Indices, machines: Indices, times: Longs, tally: Tally) -> None:
    """`times` are those that pins are measured by."""
    tally.counts[CHANGES], tally.counts[BREACHES] = count_changes(terms, order, machines, tally)
    for operation in range(len(terms.homes)):
        tally.is_kept[operation] = False
    for machine in range(len(terms.line_starts) - 1):
        height = tally.heights[machine]
        operation = tally.tops[terms.line_starts[machine] + height - 1] if height else -1
        while operation >= 0:
            tally.is_kept[operation], operation = True, tally.links[operation]
    count = 0
    for operation in terms.lines:
        tally.changed[count] = operation
        count += not tally.is_kept[operation]
    tally.counts[PIN_DELAY] = tally.counts[DELAY] = 0
    for operation in terms.lines:
        tally.counts[DELAY] += max(0, times[operation] - terms.times[operation])
    for operation in terms.pinned:
        tally.counts[PIN_DELAY] += max(0, times[operation] - terms.pins[operation])


@inlined
def violation(tally: Tally) -> float:
    return float(BREACH * tally.counts[BREACHES] + tally.counts[PIN_DELAY])


@inlined
def pin_change(terms: Terms, operation: int, time: int, old_time: int) -> float:
    pin = terms.pins[operation]
    return float(terms.pin_energy * (max(0, time - pin) - max(0, old_time - pin)))


@inlined
def kept_neighbour(terms: Terms, tally: Tally, operation: int, step: int) -> int:
    """The nearest kept one before it in its old line, or with a `step` of 1 after it; or -1."""
    first = terms.line_starts[terms.homes[operation]]
    end = terms.line_starts[terms.homes[operation] + 1]
    at = first + terms.ranks[operation] + step
    while first <= at < end and not tally.is_kept[terms.lines[at]]:
        at += step
    return as_int64(terms.lines[at] if first <= at < end else -1)
