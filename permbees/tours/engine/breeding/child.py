"""A child, held as a few changes to its parent, so that trying one never copies the tour.

Cutting the edge from place p to p + 1 leaves two loose *ends*: 2p at the node before the cut,
and 2p + 1 at the node after it. The child is the parent's segments, with the ends paired anew.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined

UNCUT, LOOSE = -1, -2
CUTS, SEGMENTS = range(2)  # slots of `Child.counts`


class Parent(NamedTuple):
    order: Ints  # (n,) the node at each place
    place: Ints  # (n,) the place of each node


class Child(NamedTuple):
    mate: Ints  # (2n,) the end that each end is joined to, or UNCUT or LOOSE
    cuts: Ints  # (n,) the places cut; segment s runs from after cuts[s] to cuts[s + 1]
    rank: Ints  # (n,) a cut place's index in `cuts`
    subtour: Ints  # (n,) the subtour of each segment
    subtour_sizes: Ints  # (n,)
    draft: Ints  # (n,)
    counts: Longs


def new_child(size: int) -> Child:
    cuts, rank, subtour, subtour_sizes, draft = np.empty((5, size), np.int32)
    mate = np.full(2 * size, UNCUT, np.int32)
    return Child(mate, cuts, rank, subtour, subtour_sizes, draft, np.zeros(16, np.int64))


@inlined
def node_at(parent: Parent, end: int) -> int:
    place = (end + 1) >> 1
    return as_int64(parent.order[0 if place == len(parent.order) else place])


@inlined
def ends_at(parent: Parent, place: int) -> tuple[int, int]:
    """The ends of the node at this place: toward the next place, and toward the previous."""
    return 2 * place, 2 * (place if place else len(parent.order)) - 1


@inlined
def mate_of(child: Child, end: int) -> int:
    mate = as_int64(child.mate[end])
    return end ^ 1 if mate == UNCUT else mate


@inlined
def loosen(child: Child, end: int) -> None:
    """Note a cut at this end, if there is none yet."""
    if child.mate[end] == UNCUT:
        child.mate[end] = child.mate[end ^ 1] = LOOSE
        child.cuts[child.counts[CUTS]] = end >> 1
        child.counts[CUTS] += 1


@inlined
def join(child: Child, first: int, second: int) -> None:
    child.mate[first], child.mate[second] = second, first


@inlined
def end_toward(parent: Parent, node: int, neighbour: int) -> int:
    """The end of `node` on its edge to a neighbour in the parent."""
    forward, backward = ends_at(parent, as_int64(parent.place[node]))
    return forward if node_at(parent, forward ^ 1) == neighbour else backward


@inlined
def clear(child: Child) -> None:
    for place in child.cuts[: child.counts[CUTS]]:
        child.mate[2 * place] = child.mate[2 * place + 1] = UNCUT
    child.counts[CUTS] = 0


@helper
def sort_cuts(child: Child) -> None:
    """Shell sort, since there are mostly a handful and sometimes thousands."""
    cuts, count = child.cuts, child.counts[CUTS]
    gap = count
    while gap > 1:
        gap = 1 if gap < 16 else gap // 3 | 1
        for index in range(gap, count):
            place, slot = cuts[index], index
            while slot >= gap and cuts[slot - gap] > place:
                cuts[slot] = cuts[slot - gap]
                slot -= gap
            cuts[slot] = place
    for index in range(count):
        child.rank[cuts[index]] = index
    child.counts[SEGMENTS] = count


@inlined
def segment_span(child: Child, segment: int) -> tuple[int, int]:
    """A segment's first place, which may be one lap on, and its length."""
    start = child.cuts[segment] + 1
    if segment + 1 < child.counts[SEGMENTS]:
        return start, child.cuts[segment + 1] + 1 - start
    return start, child.cuts[0] + 1 + len(child.cuts) - start


@inlined
def cross_segment(child: Child, end: int) -> tuple[int, int]:
    """Enter a segment at this end. Returns the segment, and the end entered next."""
    rank, count = as_int64(child.rank[end >> 1]), child.counts[SEGMENTS]
    if end & 1:
        return rank, as_int64(child.mate[2 * child.cuts[rank + 1 if rank + 1 < count else 0]])
    segment = (rank if rank else count) - 1
    return segment, as_int64(child.mate[2 * child.cuts[segment] + 1])


@helper
def replace_parent(parent: Parent, child: Child) -> None:
    """Rewrite the parent as the child, which must be one tour. Its longest segment stays put."""
    sort_cuts(child)
    size, longest = len(parent.order), 0
    for segment in range(child.counts[SEGMENTS]):
        if segment_span(child, segment)[1] > segment_span(child, longest)[1]:
            longest = segment
    written = 0
    end = cross_segment(child, 2 * child.cuts[longest] + 1)[1]
    for _ in range(child.counts[SEGMENTS] - 1):
        is_forward = end & 1
        segment, end = cross_segment(child, end)
        start, length = segment_span(child, segment)
        before_wrap = min(length, size - start)
        draft = child.draft[written : written + length]
        _copy(parent.order[start : start + before_wrap], draft, 0, is_forward)
        _copy(parent.order[: length - before_wrap], draft, before_wrap, is_forward)
        written += length
    start, length = segment_span(child, longest)
    start = (start + length) % size
    before_wrap = min(written, size - start)
    _put(parent, child.draft[:before_wrap], start)
    _put(parent, child.draft[before_wrap:written], 0)
    clear(child)


@helper
def _copy(nodes: Ints, draft: Ints, offset: int, is_forward: int) -> None:
    if is_forward:
        for index in range(len(nodes)):
            draft[np.uint64(offset + index)] = nodes[index]
    else:
        for index in range(len(nodes)):
            draft[np.uint64(len(draft) - 1 - offset - index)] = nodes[index]


@helper
def _put(parent: Parent, nodes: Ints, start: int) -> None:
    for index in range(len(nodes)):
        parent.order[np.uint64(start + index)] = nodes[index]
    for index in range(len(nodes)):
        parent.place[np.uint32(nodes[index])] = start + index
