"""Random moves on tours, scored by the edges that they change. Only a winner is ever made."""

import math
from typing import NamedTuple

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.encoding import Move
from permbees.core.jit import helper, inlined, kernel, wide
from permbees.core.random import RandomState
from permbees.encodings.moves import (
    EXCHANGE_TURNING_FIRST,
    EXCHANGE_TURNING_SECOND,
    SWAP_ENDS,
    TURN_SPAN,
    Change,
    draw,
    make,
)
from permbees.tsp.legs import Legs, leg, tour_cost

GREEDY = int(Move.GREEDY)


class Trials(NamedTuple):
    """The best move found for each site."""

    savings: Floats
    changes: Longs  # (sites, 4)


@kernel
def forage_tours(
    legs: Legs,
    trials: Trials,
    tours: Ints,
    lengths: Floats,
    owners: Longs,
    radii: Floats,
    moves: Longs,
    most: int,
    state: RandomState,
    improved: Flags,
) -> tuple[int, int]:
    """Returns the number of moves tried, at most `most`, and the best site improved, or -1."""
    size, tried, best = len(legs.fixed), 0, -1
    if tours.shape[1] != size or len(tours) != len(lengths):
        return -1, -1
    for site in range(len(tours)):
        trials.savings[site] = 0.0
    for forager in range(len(owners)):
        site, is_greedy = owners[forager], moves[forager] == GREEDY
        if not 0 <= site < len(tours):
            return -1, -1
        for turn in range(min(3 if is_greedy else 1, most - tried)):
            change = draw(state, turn if is_greedy else moves[forager], size, radii[forager], True)
            saved = saving(legs, tours[site], change)
            tried += 1
            if saved > trials.savings[site]:
                trials.savings[site] = saved
                for index in range(4):
                    trials.changes[site, index] = change[index]
    for site in range(len(tours)):
        if trials.savings[site] > 0:
            kept = trials.changes[site]
            make(tours[site], (kept[0], kept[1], kept[2], kept[3]))
            length = tour_cost(legs, tours[site])  # so that rounding cannot build up
            lengths[site], improved[site] = length, length < lengths[site]
            best = site if best < 0 or length < lengths[best] else best
    return tried, best


@inlined
def saving(legs: Legs, tour: Ints, change: Change) -> float:
    """How much shorter the change makes the tour; minus infinity if it cuts a fixed edge."""
    how, start, length, split = change
    end = start + length
    if length < 2:
        return 0.0
    before, first = _at(tour, start - 1), _at(tour, start)
    last, after = _at(tour, end - 1), _at(tour, end)
    saved = _cut(legs, before, first) + _cut(legs, last, after)
    if how in (SWAP_ENDS, TURN_SPAN):
        saved -= leg(legs, before, last) + leg(legs, first, after)
        if how == TURN_SPAN or length == 2:
            return saved + _turning(legs, tour, start, end)
        second, last_but_one = _at(tour, start + 1), _at(tour, end - 2)
        saved += _cut(legs, first, second) + _cut(legs, last_but_one, last)
        return saved - leg(legs, last, second) - leg(legs, last_but_one, first)
    first_tail, second_head = _at(tour, start + split - 1), _at(tour, start + split)
    saved += _cut(legs, first_tail, second_head)
    if how == EXCHANGE_TURNING_FIRST:
        first, first_tail = first_tail, first
        saved += _turning(legs, tour, start, start + split)
    elif how == EXCHANGE_TURNING_SECOND:
        second_head, last = last, second_head
        saved += _turning(legs, tour, start + split, end)
    added = leg(legs, before, second_head) + leg(legs, last, first) + leg(legs, first_tail, after)
    return saved - added


@inlined
def _at(tour: Ints, place: int) -> int:
    return wide(tour[place - len(tour) if place >= len(tour) else place])


@inlined
def _cut(legs: Legs, start: int, end: int) -> float:
    if legs.has_fixed and (legs.fixed[start, 0] == end or legs.fixed[start, 1] == end):
        return -math.inf
    return leg(legs, start, end)


@inlined
def _turning(legs: Legs, tour: Ints, start: int, end: int) -> float:
    return 0.0 if legs.symmetric else _travelling_backward(legs, tour, start, end)


@helper
def _travelling_backward(legs: Legs, tour: Ints, start: int, end: int) -> float:
    """What it saves to run through these places the other way."""
    saved = 0.0
    for place in range(start, end - 1):
        here, there = _at(tour, place), _at(tour, place + 1)
        saved += _cut(legs, here, there) - leg(legs, there, here)
    return saved
