"""Making one tour of a child: the smallest subtour joins another by the cheapest 2-opt move."""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.tours.engine.breeding.child import (
    SEGMENTS,
    Child,
    Parent,
    cross_segment,
    ends_at,
    join,
    loosen,
    mate_of,
    node_at,
    segment_span,
    sort_cuts,
)
from permbees.tours.engine.graph.candidate_graph import (
    IMPOSSIBLE,
    NONE,
    CandidateGraph,
    edge_cost,
    is_fixed,
)

# A long segment is searched only this far from its ends, where the tour has just changed.
REACH = 10

Bridge = tuple[int, int, int]  # its cost, and the two ends that it joins first


@helper
def join_subtours(graph: CandidateGraph, parent: Parent, child: Child, allowance: int) -> int:
    """Join all subtours and return the cost. Gives up, unjoined, once it reaches `allowance`."""
    count, cost = label_subtours(child), 0
    sizes = child.subtour_sizes
    for _ in range(count - 1):
        if cost >= allowance:
            return IMPOSSIBLE
        smallest = smallest_subtour(child, count)
        price, inner, outer = _cheapest_bridge(graph, parent, child, smallest)
        if price == IMPOSSIBLE:
            return IMPOSSIBLE
        joined = subtour_at(child, as_int64(parent.place[node_at(parent, outer)]))
        _build_bridge(child, inner, outer)
        for segment in range(child.counts[SEGMENTS]):
            if child.subtour[segment] == smallest:
                child.subtour[segment] = joined
        sizes[joined], sizes[smallest] = sizes[joined] + sizes[smallest], 0
        cost += price
    return cost


@helper
def label_subtours(child: Child) -> int:
    """Find each segment's subtour and each subtour's size. Returns how many there are."""
    sort_cuts(child)
    for segment in range(child.counts[SEGMENTS]):
        child.subtour[segment] = NONE
    count = 0
    for first in range(child.counts[SEGMENTS]):
        if child.subtour[first] == NONE:
            size = 0
            segment, end = cross_segment(child, 2 * child.cuts[first] + 1)
            while child.subtour[segment] == NONE:
                child.subtour[segment] = count
                size += segment_span(child, segment)[1]
                segment, end = cross_segment(child, end)
            child.subtour_sizes[count] = size
            count += 1
    return count


@inlined
def smallest_subtour(child: Child, count: int) -> int:
    sizes, smallest = child.subtour_sizes, NONE
    for subtour in range(count):
        if sizes[subtour] and (smallest == NONE or sizes[subtour] < sizes[smallest]):
            smallest = subtour
    return smallest


@inlined
def subtour_at(child: Child, place: int) -> int:
    """The subtour of a place, by binary search for the last cut before it."""
    count = child.counts[SEGMENTS]
    low, span = 0, count
    while span > 1:
        half = span >> 1
        low += half if child.cuts[low + half] < place else 0
        span -= half
    return as_int64(child.subtour[low if child.cuts[low] < place else count - 1])


@inlined
def _cheapest_bridge(graph: CandidateGraph, parent: Parent, child: Child, subtour: int) -> Bridge:
    size = len(parent.order)
    best = (IMPOSSIBLE, NONE, NONE)
    # Rarely, no candidate leads out of the subtour. Then every node is one.
    for tries_all in (False, True):
        for segment in range(child.counts[SEGMENTS]):
            if child.subtour[segment] != subtour:
                continue
            start, length = segment_span(child, segment)
            step = 0
            while step < length:
                place = start + step - (size if start + step >= size else 0)
                best = _bridge_from(graph, parent, child, subtour, place, tries_all, best)
                if tries_all and best[0] < IMPOSSIBLE:
                    break
                step += 1
                if step == REACH and not tries_all:
                    step = max(step, length - REACH)
        if best[0] < IMPOSSIBLE:
            break
    return best


@inlined
def _bridge_from(
    graph: CandidateGraph,
    parent: Parent,
    child: Child,
    subtour: int,
    place: int,
    tries_all: bool,
    best: Bridge,
) -> Bridge:
    """The better of `best` and the bridges that start at this place."""
    costs, node = graph.costs, as_int64(parent.order[place])
    ends = ends_at(parent, place)
    beside = (node_at(parent, mate_of(child, ends[0])), node_at(parent, mate_of(child, ends[1])))
    saved = (edge_cost(costs, node, beside[0]), edge_cost(costs, node, beside[1]))
    for slot in range(len(parent.order) if tries_all else graph.candidates.shape[1]):
        if tries_all:
            other, added = slot, edge_cost(costs, node, slot)
        else:
            other, added = as_int64(graph.candidates[node, slot]), graph.candidate_costs[node, slot]
            if added - max(saved[0], saved[1]) >= max(best[0], 0):
                break
        other_place = as_int64(parent.place[other])
        if added == IMPOSSIBLE or subtour_at(child, other_place) == subtour:
            continue
        for other_end in ends_at(parent, other_place):
            beyond = node_at(parent, mate_of(child, other_end))
            if is_fixed(graph, other, beyond):
                continue
            balance = added - edge_cost(costs, other, beyond)
            for side in range(2):
                if not is_fixed(graph, node, beside[side]):
                    price = balance - saved[side] + edge_cost(costs, beside[side], beyond)
                    if price < best[0]:
                        best = (price, ends[side], other_end)
    return best


@inlined
def _build_bridge(child: Child, inner: int, outer: int) -> None:
    inner_mate, outer_mate = mate_of(child, inner), mate_of(child, outer)
    loosen(child, inner)
    loosen(child, outer)
    join(child, inner, outer)
    join(child, inner_mate, outer_mate)
