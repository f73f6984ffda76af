"""A random greedy tour: paths grow by cheap edges until one path holds every node."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, shuffle
from permbees.tours.engine.graph.candidate_graph import IMPOSSIBLE, NONE, CandidateGraph, edge_cost

SHUFFLE_BLOCK = 4096  # near nodes have near numbers, so a block stays in the cache
NEAREST_TRIED = 5
FIRST_WINDOW = 100


class Paths(NamedTuple):
    links: Ints  # (nodes, 2) filled from the left
    far_end: Ints  # (nodes,) for the end of a path, its other end
    ends: Ints  # (nodes,)


def new_paths(size: int) -> Paths:
    return Paths(np.empty((size, 2), np.int32), np.empty(size, np.int32), np.empty(size, np.int32))


@kernel
def build_tour(
    graph: CandidateGraph, paths: Paths, state: RandomState, order: Ints, is_wild: bool
) -> None:
    """Fill `order` with a tour that holds all fixed edges.

    A wild tour strings its paths together at random. It is far longer, but local search then
    leads wild tours to differ in their overall shape, which a population needs.
    """
    size = len(order)
    for node in range(size):
        paths.links[node, 0] = paths.links[node, 1] = NONE
        paths.far_end[node] = order[node] = node
    for node in range(size):
        for partner in graph.fixed[node]:
            if partner > node and _can_link(paths, node, as_int64(partner)):
                _link(paths, node, as_int64(partner))
    for _ in range(2):  # a node needs two edges
        for start in range(0, size, SHUFFLE_BLOCK):
            shuffle(state, order[start : start + SHUFFLE_BLOCK])
        _link_candidates(graph, paths, order)
    _walk(paths, _link_remaining_ends(graph, paths, state, is_wild), order)


@inlined
def _can_link(paths: Paths, first: int, second: int) -> bool:
    are_ends = paths.links[first, 1] == NONE and paths.links[second, 1] == NONE
    return bool(are_ends and first != second and paths.far_end[first] != second)


@helper
def _link(paths: Paths, first: int, second: int) -> None:
    paths.links[first, as_int64(paths.links[first, 0] != NONE)] = second
    paths.links[second, as_int64(paths.links[second, 0] != NONE)] = first
    first_end, second_end = paths.far_end[first], paths.far_end[second]
    paths.far_end[first_end], paths.far_end[second_end] = second_end, first_end


@helper
def _link_candidates(graph: CandidateGraph, paths: Paths, nodes: Ints) -> None:
    for node in nodes:
        for other in graph.candidates[node, :NEAREST_TRIED]:
            if _can_link(paths, as_int64(node), as_int64(other)):
                _link(paths, as_int64(node), as_int64(other))
                break


@helper
def _link_remaining_ends(
    graph: CandidateGraph, paths: Paths, state: RandomState, is_wild: bool
) -> int:
    """Link each end to the nearest within a window of the list. Returns an end of the one path."""
    count, window = len(paths.ends), 2 if is_wild else FIRST_WINDOW
    for node in range(count):
        paths.ends[node] = node
    if is_wild:
        shuffle(state, paths.ends)
    while True:
        ends, count = paths.ends[:count], 0
        for end in ends:
            if paths.links[end, 1] == NONE:
                ends[count] = end
                count += 1
        if count == 1 or (count == 2 and paths.far_end[ends[0]] == ends[1]):
            return as_int64(ends[0])
        for index in range(count):
            end, nearest, least = as_int64(ends[index]), NONE, IMPOSSIBLE
            if paths.links[end, 1] == NONE:
                for other in ends[max(0, index - window) : min(count, index + window)]:
                    if _can_link(paths, end, as_int64(other)):
                        cost = edge_cost(graph.costs, end, as_int64(other))
                        if cost < least:
                            nearest, least = as_int64(other), cost
            if nearest != NONE:
                _link(paths, end, nearest)
        window = min(2 * window, len(paths.ends))


@helper
def _walk(paths: Paths, node: int, order: Ints) -> None:
    previous = NONE
    for place in range(len(order)):
        order[place] = node
        first, second = as_int64(paths.links[node, 0]), as_int64(paths.links[node, 1])
        previous, node = node, second if first == previous else first
