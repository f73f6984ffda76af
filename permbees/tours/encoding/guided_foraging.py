"""Guided moves on tours, for foragers, for climbers, and as unscored neighbours."""

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import helper, kernel
from permbees.core.compiling.random import RandomState
from permbees.encodings.moves import (
    EXCHANGE,
    EXCHANGE_TURNING_FIRST,
    EXCHANGE_TURNING_SECOND,
    SWAP_ENDS,
    TURN_SPAN,
    Change,
    make,
)
from permbees.tours.encoding.foraging import saving
from permbees.tours.encoding.guided_moves import draw_guided, find_places
from permbees.tours.engine.graph.distances import Distances, tour_cost
from permbees.tours.engine.graph.neighbours import Neighbours

NO_CHANGE = (SWAP_ENDS, 0, 0, 0)


@kernel
def try_moves(
    distances: Distances,
    near: Neighbours,
    tours: Ints,
    lengths: Floats,
    owners: Longs,
    radii: Floats,
    moves: Longs,
    steps: int,
    places: Ints,
    state: RandomState,
    improved: Flags,
) -> bool:
    """In each of `steps` rounds, each site tries its foragers' moves and makes the best that saves.

    A site's foragers must stand together in `owners`. Returns whether the sites were tours.
    """
    first = 0
    while first < len(owners):
        site, end, has_moved = owners[first], first + 1, False
        while end < len(owners) and owners[end] == site:
            end += 1
        tour = tours[site]
        if not find_places(tour, places):
            return False
        for _ in range(steps):
            most, best = 0.0, NO_CHANGE
            for forager in range(first, end):
                move, radius = moves[forager], radii[forager]
                change = draw_guided(distances, near, tour, places, move, radius, state)
                saved = saving(distances, tour, change)
                if saved > most:
                    most, best = saved, change
            if most > 0:
                _make_with_places(tour, places, shortest_form(best, len(tour), distances.symmetric))
                has_moved = True
        if has_moved:
            length = tour_cost(distances, tour)  # so that rounding cannot build up
            lengths[site], improved[site] = length, improved[site] or length < lengths[site]
        first = end
    return True


@helper
def shortest_form(change: Change, size: int, symmetric: bool) -> Change:
    """The change that gives the same ring by rearranging the fewest places."""
    how, start, length, split = change
    first, second, rest = split, length - split, size - length
    if how == TURN_SPAN and symmetric and rest < length:
        return TURN_SPAN, (start + length) % size, rest, 0
    if how in (EXCHANGE, EXCHANGE_TURNING_FIRST) and second > max(first, rest):
        how = EXCHANGE if how == EXCHANGE else EXCHANGE_TURNING_SECOND
        return how, (start + length) % size, rest + first, rest
    if how in (EXCHANGE, EXCHANGE_TURNING_SECOND) and first > max(second, rest):
        how = EXCHANGE if how == EXCHANGE else EXCHANGE_TURNING_FIRST
        return how, (start + split) % size, second + rest, second
    return change


@helper
def _make_with_places(tour: Ints, places: Ints, change: Change) -> None:
    make(tour, change)
    how, start, length, _ = change
    if how == SWAP_ENDS:
        last = (start + length - 1) % len(tour)
        places[tour[start]], places[tour[last]] = start, last
        return
    for place in range(start, min(start + length, len(tour))):
        places[tour[place]] = place
    for place in range(start + length - len(tour)):
        places[tour[place]] = place


@kernel
def vary_tours(
    distances: Distances,
    near: Neighbours,
    tours: Ints,
    radii: Floats,
    moves: Longs,
    places: Ints,
    state: RandomState,
) -> None:
    for row in range(len(tours)):
        tour = tours[row]
        find_places(tour, places)
        make(tour, draw_guided(distances, near, tour, places, moves[row], radii[row], state))
