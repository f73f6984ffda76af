"""Edge assembly crossover (Nagata and Kobayashi 1997), one child at a time.

The child begins as the first parent. Along closed walks, it gives up an edge of its own and takes
one of the second parent in turn. That may leave several loops, which short edges then join.

A tour is held as *links*: for each city its two neighbours. Where costs have a direction, the
first is the next city.
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below
from permbees.tours.encoding.foraging import cut_length
from permbees.tours.engine.graph.distances import Distances, distance
from permbees.tours.engine.graph.neighbours import OUT, Neighbours

NONE = -1


class Workspace(NamedTuple):
    child: Ints  # (n, 2) links
    second: Ints  # (n, 2) links
    kept: Ints  # (n, 2) the child's links before its last walk
    origins: Ints  # (n,) the cities from which a walk may start
    cities: Ints  # (n,) a list of some of them
    loop_of: Ints  # (n,) a loop is named by one of its cities
    loop_sizes: Ints  # (n,)


def new_workspace(size: int) -> Workspace:
    return Workspace(*np.empty((3, size, 2), np.int32), *np.empty((4, size), np.int32))


@kernel
def count_foreign_edges(
    tours: Ints, others: Ints, symmetric: bool, links: Ints, counts: Floats
) -> None:
    """For each tour, its edges that the other lacks. There is one other, or one for each."""
    for row in range(len(tours)):
        if row < len(others):
            _link(others[row], links)
        count, previous = 0, tours[row, -1]
        for city in tours[row]:
            count += not (links[previous, 0] == city or (symmetric and links[previous, 1] == city))
            previous = city
        counts[row] = count


@kernel
def cross_edges(
    distances: Distances,
    near: Neighbours,
    children: Ints,
    seconds: Ints,
    shares: Floats,
    space: Workspace,
    state: RandomState,
) -> None:
    """Each child takes at least its share of the edges that only the second parent has."""
    for row in range(len(children)):
        _link(children[row], space.child)
        _link(seconds[row], space.second)
        _take_edges(space, shares[row], distances.symmetric, state)
        for _ in range(_find_loops(space) - 1):
            _join_smallest_loop(distances, near, space)
        _walk(space.child, as_int64(children[row, 0]), children[row])


@kernel
def take_gainful_edges(
    distances: Distances,
    near: Neighbours,
    child: Ints,
    second: Ints,
    share: float,
    most_walks: int,
    space: Workspace,
    state: RandomState,
) -> int:
    """As `cross_edges`, but a walk is undone unless it shortens the tour. Returns their number."""
    symmetric = distances.symmetric
    _link(child, space.child)
    _link(child, space.kept)
    _link(second, space.second)
    count = _list_origins(space, symmetric)
    settled, wanted, walks = 0.0, share * count, 0
    while count and settled < wanted and walks < most_walks:
        index = below(state, count)
        city = as_int64(space.origins[index])
        count -= 1
        space.origins[index] = space.origins[count]
        taken = _take_cycle(space.child, space.second, city, symmetric, state)
        if not taken:
            continue
        settled, walks = settled + taken * (1 + symmetric), walks + 1
        if _saving(distances, space) > 0:
            for _ in range(_find_loops(space) - 1):
                _join_smallest_loop(distances, near, space)
            if _saving(distances, space) > 0:
                _copy_links(space.child, space.kept)
                continue
        _copy_links(space.kept, space.child)
    _walk(space.child, as_int64(child[0]), child)
    return walks


@helper
def _saving(distances: Distances, space: Workspace) -> float:
    """Of the child's links against those kept. An edge with no direction counts at both ends."""
    links, kept, saving = space.child, space.kept, 0.0
    for city in range(len(links)):
        if links[city, 0] != kept[city, 0] or links[city, 1] != kept[city, 1]:
            for slot in range(2 if distances.symmetric else 1):
                saving += distance(distances, city, as_int64(kept[city, slot]))
                saving -= distance(distances, city, as_int64(links[city, slot]))
    return saving


@helper
def _copy_links(source: Ints, target: Ints) -> None:
    for city in range(len(source)):
        target[city, 0], target[city, 1] = source[city, 0], source[city, 1]


@helper
def _list_origins(space: Workspace, symmetric: bool) -> int:
    """The cities at which the child has an edge that the second parent lacks."""
    count = 0
    for city in range(len(space.origins)):
        if _own_slot(space.child, space.second, city, symmetric, 0, 0) != NONE:
            space.origins[count] = city
            count += 1
    return count


@helper
def _take_edges(space: Workspace, share: float, symmetric: bool, state: RandomState) -> None:
    count = _list_origins(space, symmetric)
    settled, wanted = 0.0, share * count
    while count and settled < wanted:
        index = below(state, count)
        city = as_int64(space.origins[index])
        count -= 1
        space.origins[index] = space.origins[count]
        settled += _take_cycle(space.child, space.second, city, symmetric, state) * (1 + symmetric)


@helper
def _take_cycle(child: Ints, second: Ints, origin: int, symmetric: bool, state: RandomState) -> int:
    """Exchange edges from this city until the walk comes back. Returns how many were taken."""
    gap = _own_slot(child, second, origin, symmetric, 0, below(state, 2))
    if gap == NONE:
        return 0
    previous, city, taken = origin, as_int64(child[origin, gap]), 1
    child[origin, gap] = NONE
    while True:  # the edge from `previous` to `city` is given up
        onward = as_int64(
            second[city, _own_slot(second, child, city, symmetric, 1, below(state, 2))]
        )
        child[city, _slot_of(child, city, previous)] = onward
        if onward == origin:
            child[origin, gap] = city
            return taken
        slot = _own_slot(child, second, onward, symmetric, 0, below(state, 2))
        previous, city, child[onward, slot] = onward, as_int64(child[onward, slot]), city
        taken += 1


@inlined
def _own_slot(links: Ints, others: Ints, city: int, symmetric: bool, way: int, first: int) -> int:
    """A link of the city that the others lack. With directions, only that of this `way` will do."""
    if not symmetric:
        return way if links[city, way] != others[city, way] else NONE
    for slot in (first, 1 - first):
        if links[city, slot] != others[city, 0] and links[city, slot] != others[city, 1]:
            return slot
    return NONE


@inlined
def _slot_of(links: Ints, city: int, neighbour: int) -> int:
    """In a directed loop of two, both links match, and the one from before is meant."""
    return 1 if links[city, 1] == neighbour else 0


@helper
def _find_loops(space: Workspace) -> int:
    for city in range(len(space.cities)):
        space.loop_of[city], space.loop_sizes[city] = NONE, 0
    loops = 0
    for city in range(len(space.cities)):
        if space.loop_of[city] == NONE:
            space.loop_sizes[city] = size = _walk(space.child, city, space.cities)
            for member in space.cities[:size]:
                space.loop_of[member] = city
            loops += 1
    return loops


@helper
def _join_smallest_loop(distances: Distances, near: Neighbours, space: Workspace) -> None:
    """Exchange one of its edges and one of another loop for the cheapest two between them."""
    links, sizes, loop = space.child, space.loop_sizes, NONE
    for city in range(len(sizes)):
        if sizes[city] and (loop == NONE or sizes[city] < sizes[loop]):
            loop = city
    members = space.cities[: _walk(links, loop, space.cities)]
    best = (math.inf, 0, 0, 0, 0)
    for member in members:
        for other in near.cities[OUT, member]:
            if space.loop_of[other] != loop:
                best = _cheaper_joint(distances, links, as_int64(member), as_int64(other), best)
    for other in range(len(sizes)):  # only if no neighbour lies outside the loop
        if best[0] < math.inf:
            break
        if space.loop_of[other] != loop:
            for member in members:
                best = _cheaper_joint(distances, links, as_int64(member), other, best)
    _, city, slot, other, other_slot = best
    loose, other_loose = as_int64(links[city, slot]), as_int64(links[other, other_slot])
    links[loose, _slot_of(links, loose, city)] = other_loose
    links[other_loose, 0 if links[other_loose, 0] == other else 1] = loose
    links[city, slot], links[other, other_slot] = other, city
    for member in members:
        space.loop_of[member] = space.loop_of[other]
    sizes[space.loop_of[other]] += sizes[loop]
    sizes[loop] = 0


@inlined
def _cheaper_joint(
    distances: Distances, links: Ints, city: int, other: int, best: tuple[float, int, int, int, int]
) -> tuple[float, int, int, int, int]:
    """A joint is its added cost, and the two cities that it links, each with the link it cuts."""
    for slot in range(2 if distances.symmetric else 1):
        for other_slot in range(0 if distances.symmetric else 1, 2):
            loose, other_loose = as_int64(links[city, slot]), as_int64(links[other, other_slot])
            added = distance(distances, city, other) + distance(distances, other_loose, loose)
            added -= cut_length(distances, city, loose) + cut_length(distances, other_loose, other)
            if added < best[0]:
                best = (added, city, slot, other, other_slot)
    return best


@helper
def _link(tour: Ints, links: Ints) -> None:
    previous = tour[-1]
    for city in tour:
        links[previous, 0], links[city, 1] = city, previous
        previous = city


@helper
def _walk(links: Ints, start: int, cities: Ints) -> int:
    """List the loop through a city, and return its size."""
    cities[0], previous, city, size = start, start, as_int64(links[start, 0]), 1
    while city != start:
        cities[size] = city
        size += 1
        previous, city = city, as_int64(links[city, 1 if links[city, 0] == previous else 0])
    return size
