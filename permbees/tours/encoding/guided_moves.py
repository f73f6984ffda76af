"""Drawing a swap, an insertion, a reversal or a 3-opt move that brings near cities together.

A move begins at a random edge from a city, the *anchor*, and replaces it by an edge to a nearer
city. Any move that shortens a tour has such an edge (Lin and Kernighan 1973). Nothing else about a
move is looked at before it is scored.

A *step* is a city's distance from the anchor along the tour, in the direction of that first edge.
"""

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.encodings.base import OWN
from permbees.encodings.moves import (
    EXCHANGE,
    EXCHANGE_TURNING_FIRST,
    EXCHANGE_TURNING_SECOND,
    INSERT,
    REVERSE,
    SWAP,
    SWAP_ENDS,
    THREE_OPT,
    TURN_SPAN,
    Change,
    draw,
    make,
)
from permbees.encodings.slices import end_of_site
from permbees.tours.encoding.foraging import saving
from permbees.tours.engine.graph.distances import Distances, distance, tour_cost
from permbees.tours.engine.graph.neighbours import IN, OUT, Neighbours

MIN_CITIES = 8  # in a smaller tour all cities are near
MAX_DRAWS = 20
LEAST_REACH = 3  # the neighbours that lie within the smallest radius
UNGUIDED_SHARE = 0.02  # so that no tour is out of reach
LONGEST_INSERTION = 3
LONG_INSERTIONS = 0.5  # the share whose stretch is as long as brings its other end near a city too

Steps = tuple[int, int, int, int]  # the rearrangement, first and last step, and first block's last
Frame = tuple[int, int]  # the anchor's place, and the direction in which steps count

NO_CHANGE = (SWAP_ENDS, 0, 0, 0)


@inlined
def draw_guided(
    distances: Distances,
    near: Neighbours,
    tour: Ints,
    places: Ints,
    move: int,
    radius: float,
    state: RandomState,
) -> Change:
    """`radius` is the share of a city's neighbours that the move may lead to."""
    size, width = len(tour), near.cities.shape[2]
    if not 0 <= move <= THREE_OPT:
        move = below(state, 3)
    share = max(radius, 0.0) if radius < 1 else 1.0
    reach = min(width, LEAST_REACH + as_int64(share * (width - LEAST_REACH) + uniform(state)))
    for _ in range(MAX_DRAWS if size >= MIN_CITIES and uniform(state) > UNGUIDED_SHARE else 0):
        both = below(state, 2 * size)
        frame = (both >> 1, 1 - 2 * (both & 1))
        step = _nearer_city(distances, near, tour, places, frame, reach, state)
        if not 1 < step < size - 1:
            continue
        if move == SWAP:
            steps = (SWAP_ENDS, 1, step, 0)
        elif move == REVERSE:
            steps = (TURN_SPAN, 1, step, 0)
        elif move == INSERT and uniform(state) >= LONG_INSERTIONS:
            steps = _insertion(step, distances.symmetric, state)
        else:
            other = _near_the_loose_end(near, tour, places, frame, reach, state)
            steps = _three_opt(step, other, size, distances.symmetric, state)
        if _fits(steps, size):
            return _as_change(steps, frame, size)
    return draw(state, move, size, 1.0, True)


@inlined
def _nearer_city(
    distances: Distances,
    near: Neighbours,
    tour: Ints,
    places: Ints,
    frame: Frame,
    reach: int,
    state: RandomState,
) -> int:
    """The step of a city that is nearer to the anchor than the next one is, or 0."""
    anchor, following = _city(tour, frame, 0), _city(tour, frame, 1)
    fixed = distances.fixed
    if distances.has_fixed and following in (fixed[anchor, 0], fixed[anchor, 1]):
        return 0
    if frame[1] > 0 or distances.symmetric:
        side, length = OUT, distance(distances, anchor, following)
    else:
        side, length = IN, distance(distances, following, anchor)
    count = 0
    for rank in range(reach):
        count += near.costs[side, anchor, rank] < length
    if count == 0:
        return 0
    return _step_of(places, frame, as_int64(near.cities[side, anchor, below(state, count)]))


@inlined
def _near_the_loose_end(
    near: Neighbours, tour: Ints, places: Ints, frame: Frame, reach: int, state: RandomState
) -> int:
    """The step of a neighbour for the city that the anchor lets go. The nearest are likeliest."""
    side = IN if frame[1] > 0 and len(near.cities) > 1 else OUT
    rank = as_int64(reach * uniform(state) * uniform(state))
    return _step_of(places, frame, as_int64(near.cities[side, _city(tour, frame, 1), rank]))


@inlined
def _insertion(step: int, symmetric: bool, state: RandomState) -> Steps:
    """Up to a few cities come to the anchor from the nearer city on, or go there with it."""
    more = below(state, LONGEST_INSERTION)
    kind = below(state, 4 if symmetric else 2)
    if kind == 0:
        return EXCHANGE, 1, step + more, step - 1
    if kind == 1:
        return EXCHANGE, -more, step - 1, 0
    if kind == 2:
        return EXCHANGE_TURNING_SECOND, 1, step, step - more - 1
    return EXCHANGE_TURNING_FIRST, -more, step, 0


@inlined
def _three_opt(step: int, other: int, size: int, symmetric: bool, state: RandomState) -> Steps:
    """Join the anchor to the city at `step`, and the city at step 1 to that at `other`."""
    kind = below(state, 3) if symmetric else 0
    if other < step and symmetric:
        return EXCHANGE_TURNING_SECOND, 1, step, other - 1
    if kind == 0:
        return EXCHANGE, 1, other, step - 1
    if kind == 1:
        return EXCHANGE_TURNING_FIRST, 1, other - 1, step - 1
    # The same tour as turning the blocks up to `step` and up to `other`, each in its place.
    return EXCHANGE_TURNING_SECOND, step + 1, size, other


@inlined
def _fits(steps: Steps, size: int) -> bool:
    how, first, last, split = steps
    return last - first + 1 < size and (how < EXCHANGE or first <= split < last)


@inlined
def _as_change(steps: Steps, frame: Frame, size: int) -> Change:
    (how, first, last, split), (place, direction) = steps, frame
    length = last - first + 1
    if direction > 0:
        return how, (place + first) % size, length, split - first + 1
    if how > EXCHANGE:  # seen from the other side, the blocks swap their names
        how = EXCHANGE_TURNING_FIRST + EXCHANGE_TURNING_SECOND - how
    return how, (place - last) % size, length, last - split


@inlined
def _city(tour: Ints, frame: Frame, step: int) -> int:
    place = frame[0] + frame[1] * step
    return as_int64(tour[place - len(tour) if place >= len(tour) else place])


@inlined
def _step_of(places: Ints, frame: Frame, city: int) -> int:
    step = (as_int64(places[city]) - frame[0]) * frame[1]
    return step + len(places) if step < 0 else step


@helper
def find_places(tour: Ints, places: Ints) -> bool:
    """Fill in each city's place. Returns whether all entries are cities."""
    for place in range(len(tour)):
        if not 0 <= tour[place] < len(places):
            return False
        places[tour[place]] = place
    return True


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
    successes: Longs,
) -> bool:
    """In each of `steps` rounds, each site tries its foragers' moves and makes the best that saves.

    A site's foragers must stand together in `owners`. Returns whether the sites were tours.
    """
    first = 0
    while first < len(owners):
        site, end, has_moved = owners[first], end_of_site(owners, first), False
        tour = tours[site]
        if not find_places(tour, places):
            return False
        for _ in range(steps):
            most, best = 0.0, NO_CHANGE
            for forager in range(first, end):
                move, radius = moves[forager], radii[forager]
                change = draw_guided(distances, near, tour, places, move, radius, state)
                saved = saving(distances, tour, change)
                successes[move & OWN] += saved > 0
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
