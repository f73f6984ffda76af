"""Random moves on tours, scored by the edges that they change. Only a winner is ever made."""

import math
from typing import NamedTuple

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState
from permbees.encodings.base import OWN
from permbees.encodings.moves import (
    EXCHANGE_TURNING_FIRST,
    EXCHANGE_TURNING_SECOND,
    SWAP_ENDS,
    TURN_SPAN,
    Change,
    draw,
    make,
)
from permbees.tours.engine.graph.distances import Distances, distance, tour_cost


class Trials(NamedTuple):
    """The best move found for each site."""

    savings: Floats
    changes: Longs  # (sites, 4)


@kernel
def forage_tours(
    distances: Distances,
    trials: Trials,
    tours: Ints,
    lengths: Floats,
    owners: Longs,
    radii: Floats,
    moves: Longs,
    most: int,
    state: RandomState,
    improved: Flags,
    successes: Longs,
) -> tuple[int, int]:
    """Returns the number of moves tried, at most `most`, and the best site improved, or -1."""
    size, tried, best = len(distances.fixed), min(len(owners), most), -1
    if tours.shape[1] != size or len(tours) != len(lengths):
        return -1, -1
    for site in range(len(tours)):
        trials.savings[site] = 0.0
    for forager in range(tried):
        site, move = owners[forager], moves[forager]
        if not 0 <= site < len(tours):
            return -1, -1
        change = draw(state, move, size, radii[forager], True)
        saved = saving(distances, tours[site], change)
        successes[move & OWN] += saved > 0
        if saved > trials.savings[site]:
            trials.savings[site] = saved
            for index in range(4):
                trials.changes[site, index] = change[index]
    for site in range(len(tours)):
        if trials.savings[site] > 0:
            kept = trials.changes[site]
            make(tours[site], (kept[0], kept[1], kept[2], kept[3]))
            length = tour_cost(distances, tours[site])  # so that rounding cannot build up
            lengths[site], improved[site] = length, length < lengths[site]
            best = site if best < 0 or length < lengths[best] else best
    return tried, best


@inlined
def saving(distances: Distances, tour: Ints, change: Change) -> float:
    """How much shorter the change makes the tour; minus infinity if it cuts a fixed edge."""
    how, start, length, split = change
    end = start + length
    if length < 2:
        return 0.0
    before, first = _at(tour, start - 1), _at(tour, start)
    last, after = _at(tour, end - 1), _at(tour, end)
    saved = cut_length(distances, before, first) + cut_length(distances, last, after)
    if how in (SWAP_ENDS, TURN_SPAN):
        saved -= distance(distances, before, last) + distance(distances, first, after)
        if how == TURN_SPAN or length == 2:
            return saved + _turning(distances, tour, start, end)
        second, last_but_one = _at(tour, start + 1), _at(tour, end - 2)
        saved += cut_length(distances, first, second) + cut_length(distances, last_but_one, last)
        return saved - distance(distances, last, second) - distance(distances, last_but_one, first)
    first_tail, second_head = _at(tour, start + split - 1), _at(tour, start + split)
    saved += cut_length(distances, first_tail, second_head)
    if how == EXCHANGE_TURNING_FIRST:
        first, first_tail = first_tail, first
        saved += _turning(distances, tour, start, start + split)
    elif how == EXCHANGE_TURNING_SECOND:
        second_head, last = last, second_head
        saved += _turning(distances, tour, start + split, end)
    added = (
        distance(distances, before, second_head)
        + distance(distances, last, first)
        + distance(distances, first_tail, after)
    )
    return saved - added


@inlined
def _at(tour: Ints, place: int) -> int:
    return as_int64(tour[place - len(tour) if place >= len(tour) else place])


@inlined
def cut_length(distances: Distances, start: int, end: int) -> float:
    if distances.has_fixed and (
        distances.fixed[start, 0] == end or distances.fixed[start, 1] == end
    ):
        return -math.inf
    return distance(distances, start, end)


@inlined
def _turning(distances: Distances, tour: Ints, start: int, end: int) -> float:
    return 0.0 if distances.symmetric else _travelling_backward(distances, tour, start, end)


@helper
def _travelling_backward(distances: Distances, tour: Ints, start: int, end: int) -> float:
    """What it saves to run through these places the other way."""
    saved = 0.0
    for place in range(start, end - 1):
        here, there = _at(tour, place), _at(tour, place + 1)
        saved += cut_length(distances, here, there) - distance(distances, there, here)
    return saved
