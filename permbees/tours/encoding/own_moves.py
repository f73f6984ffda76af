"""A user's move on tours, checked and scored by the stretches that it leaves whole.

Finding those takes only comparisons, which the processor makes many at a time.
"""

import math

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.structures import copy
from permbees.core.encoding import OwnMove
from permbees.encodings.own_moves import with_own_move
from permbees.encodings.slices import end_of_site
from permbees.tours.encoding.guided_moves import find_places
from permbees.tours.engine.graph.distances import Distances, distance, tour_cost

NO_SITE, NO_TOUR = -1, -2
BLOCK = 32  # cities that are compared at once


@with_own_move
def try_own_moves(
    move: OwnMove,
    distances: Distances,
    tours: Ints,
    lengths: Floats,
    owners: Longs,
    radii: Floats,
    steps: int,
    space: Ints,
    rng: np.random.Generator,
    improved: Flags,
) -> int:
    """Work as `TryMoves` does, and return how many beat their sites, or else the fault."""
    size, successes, first = tours.shape[1], 0, 0
    trial, best, places, marks = space[0, :size], space[1, :size], space[2, :size], space[3]
    while first < len(owners):
        site, end = owners[first], end_of_site(owners, first)
        tour = tours[site]
        if not find_places(tour, places):
            return NO_SITE
        has_moved = False
        for _ in range(steps):
            most = 0.0
            for forager in range(first, end):
                copy(tour, trial)
                move(trial, radii[forager], rng)
                saved = _saving(distances, tour, places, trial, marks)
                if math.isnan(saved):
                    return NO_TOUR
                successes += saved > 0
                if saved > most:
                    most = saved
                    copy(trial, best)
            if most > 0:
                copy(best, tour)
                has_moved = find_places(tour, places)
        if has_moved:
            length = tour_cost(distances, tour)  # so that rounding cannot build up
            lengths[site], improved[site] = length, improved[site] or length < lengths[site]
        first = end
    return successes


@helper
def _saving(distances: Distances, tour: Ints, places: Ints, trial: Ints, marks: Ints) -> float:
    """NaN unless the trial is made of stretches of the tour that cover it exactly once.

    They do if each begins where just one other ends. `marks` count that, and are zeros between
    calls.
    """
    size, place, saved, unmatched = len(tour), 0, 0.0, 0
    if not 0 <= trial[size - 1] < size:
        return math.nan
    while place < size:
        city = as_int64(trial[place])
        if not 0 <= city < size:
            return math.nan
        old = low = as_int64(places[city])
        length = _forward(trial[place:], tour[old:])
        if length == 1 and distances.symmetric:
            length = _backward(trial[place:], tour[: old + 1])
            low = old + 1 - length
        if length == 0:  # the site itself has a city twice
            return math.nan
        saved += distance(distances, as_int64(tour[low - 1]), as_int64(tour[low]))
        saved -= distance(distances, as_int64(trial[place - 1]), city)
        unmatched += _mark(marks, low, as_int64(1)) + _mark(marks, low + length, as_int64(-1))
        place += length
    unmatched += _mark(marks, as_int64(0), as_int64(-1)) + _mark(marks, size, as_int64(1))
    return math.nan if unmatched else saved


@inlined
def _mark(marks: Ints, place: int, change: int) -> int:
    """Returns how the sum of the marks' sizes changes."""
    before = as_int64(marks[place])
    marks[place] = before + change
    return abs(before + change) - abs(before)


@helper
def _forward(trial: Ints, tour: Ints) -> int:
    """Count the first places in which the two agree."""
    count, most = 0, min(len(trial), len(tour))
    while count + BLOCK <= most:
        differences = np.int32(0)
        for at in range(BLOCK):
            differences |= trial[np.uint64(count + at)] ^ tour[np.uint64(count + at)]
        if differences:
            break
        count += BLOCK
    while count < most and trial[count] == tour[count]:
        count += 1
    return count


@helper
def _backward(trial: Ints, tour: Ints) -> int:
    """The same, with the tour read from its end."""
    count, most, last = 0, min(len(trial), len(tour)), len(tour) - 1
    while count + BLOCK <= most:
        differences = np.int32(0)
        for at in range(BLOCK):
            differences |= trial[np.uint64(count + at)] ^ tour[np.uint64(last - count - at)]
        if differences:
            break
        count += BLOCK
    while count < most and trial[count] == tour[last - count]:
        count += 1
    return count
