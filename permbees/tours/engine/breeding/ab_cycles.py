"""AB-cycles: closed walks that take edges in turn from parent A and from parent B.

Swapping a cycle's A-edges for its B-edges leaves every node with two edges. Edges that both
parents have are never used. Only as many cycles are traced as are asked for, starting from one
stretch of node numbers, so the work does not grow with the size of the tour.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below


class Cycles(NamedTuple):
    nodes: Ints  # the cycles end to end; in each, the first two nodes share an A-edge
    starts: Ints  # cycle c is nodes[starts[c]:starts[c + 1]]
    walk: Ints  # the open walk; the edge that leaves an even index is from A
    visits: Ints  # (n, 2) a node's latest even and odd index in the walk; may be stale
    used: Array  # (n,) a bit for each of a node's four edges


def new_cycles(size: int) -> Cycles:
    return Cycles(
        nodes=np.empty(2 * size, np.int32),
        starts=np.zeros(size + 1, np.int32),
        walk=np.empty(2 * size + 1, np.int32),
        visits=np.tile(np.array([0, 1], np.int32), (size, 1)),
        used=np.zeros(size, np.uint8),
    )


@helper
def trace_cycles(a: Ints, b: Ints, cycles: Cycles, state: RandomState, wanted: int) -> int:
    """Trace up to `wanted` cycles that share no edge, and return how many there are.

    `a` and `b` are (n, 2): each node's two neighbours, the lower first.
    """
    size, count, length = len(a), 0, 0
    first = below(state, size)
    for ahead in range(first, first + size):
        start = ahead - size if ahead >= size else ahead
        if a[start, 0] == b[start, 0] and a[start, 1] == b[start, 1]:
            continue
        cycles.walk[0], cycles.visits[start, 0] = start, 0
        while count < wanted and (length or _free_edges(a, b, cycles, start, 0)):
            side = length & 1
            own, other = (b, a) if side else (a, b)
            node = _follow_edge(own, other, cycles, state, as_int64(cycles.walk[length]), side)
            length += 1
            earlier = as_int64(cycles.visits[node, length & 1])
            if earlier < length and cycles.walk[earlier] == node:
                _close_cycle(cycles, count, earlier, length)
                count, length = count + 1, earlier
            else:
                cycles.walk[length], cycles.visits[node, length & 1] = node, length
        if count == wanted:
            break
    for node in cycles.nodes[: cycles.starts[count]]:
        cycles.used[node] = 0
    for node in cycles.walk[: length + 1 if length else 0]:
        cycles.used[node] = 0
    return count


@inlined
def _free_edges(own: Ints, other: Ints, cycles: Cycles, node: int, side: int) -> int:
    """Two bits: which of this parent's edges at the node are its own and still unused."""
    first = (own[node, 0] != other[node, 0]) & (own[node, 0] != other[node, 1])
    second = (own[node, 1] != other[node, 0]) & (own[node, 1] != other[node, 1])
    return (as_int64(first) + 2 * as_int64(second)) & ~(
        as_int64(np.int64(cycles.used[node])) >> (2 * side)
    )


@inlined
def _follow_edge(
    own: Ints, other: Ints, cycles: Cycles, state: RandomState, node: int, side: int
) -> int:
    free = _free_edges(own, other, cycles, node, side)
    slot = below(state, 2) if free == 3 else free - 1
    reached = as_int64(own[node, slot])
    cycles.used[node] |= 1 << (2 * side + slot)
    cycles.used[reached] |= 1 << (2 * side + as_int64(own[reached, 1] == node))
    return reached


@helper
def _close_cycle(cycles: Cycles, count: int, first: int, end: int) -> None:
    cycles.walk[end] = cycles.walk[first]
    shift = first & 1  # begin with an A-edge
    start = cycles.starts[count]
    for index in range(end - first):
        cycles.nodes[start + index] = cycles.walk[first + shift + index]
    cycles.starts[count + 1] = start + end - first
