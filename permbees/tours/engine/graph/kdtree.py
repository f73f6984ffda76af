"""A balanced k-d tree that can search one quadrant, which SciPy's cannot.

Building it sorts the points, so that near points get near numbers and share cache lines.
Box 1 is the root, and box b has the children 2b and 2b + 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel

LEAF_SIZE = 8
ANY_QUADRANT = 4


class KdTree(NamedTuple):
    points: Floats  # (n, 3) in the tree's order
    order: Ints  # (n,) where each point came from
    boxes: Floats  # (2 ** (depth + 1), 2, 3) lower and upper corners
    depth: int


class Query(NamedTuple):
    """Working space for one thread. Results are nearest first."""

    found: Ints
    squared_distances: Floats
    waiting: Ints


def new_query(most: int) -> Query:
    return Query(np.empty(most + 32, np.int32), np.empty(most + 32), np.empty(128, np.int32))


def build_tree(points: Floats, check: Callable[[], None], leaf_size: int = LEAF_SIZE) -> KdTree:
    depth = max(0, math.ceil(math.log2(len(points) / leaf_size)))
    order = np.arange(len(points), dtype=np.int32)
    tree = KdTree(points.copy(), order, np.empty((2 ** (depth + 1), 2, 3)), depth)
    for level in range(depth + 1):
        check()
        split_level(tree, level)
    return tree


@kernel
def split_level(tree: KdTree, level: int) -> None:
    """Bound each box of this level, and halve its points along its longest side."""
    size = len(tree.points)
    for rank in range(1 << level):
        start, end = (rank * size) >> level, ((rank + 1) * size) >> level
        box = tree.boxes[(1 << level) + rank]
        longest = 0
        for axis in range(3):
            low, high = math.inf, -math.inf
            for point in range(start, end):
                low, high = min(low, tree.points[point, axis]), max(high, tree.points[point, axis])
            box[0, axis], box[1, axis] = low, high
            if high - low > box[1, longest] - box[0, longest]:
                longest = axis
        _select(tree, start, end - 1, ((2 * rank + 1) * size) >> (level + 1), longest)


@helper
def _select(tree: KdTree, low: int, high: int, middle: int, axis: int) -> None:
    """Quickselect: no point before `middle` lies further along the axis than one after it."""
    points, order = tree.points, tree.order
    while low < high:
        pivot = points[middle, axis]
        left, right = low, high
        while left <= right:
            while points[left, axis] < pivot:
                left += 1
            while points[right, axis] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                for each in range(3):
                    held = points[left, each]
                    points[left, each], points[right, each] = points[right, each], held
                left, right = left + 1, right - 1
        if right < middle:
            low = left
        if left > middle:
            high = right


@helper
def find_nearest(tree: KdTree, query: Query, centre: int, quadrant: int, wanted: int) -> int:
    """Find up to `wanted` points nearest to point `centre` in a quadrant. Returns how many."""
    size, first_leaf = len(tree.points), 1 << tree.depth
    x, y, z = tree.points[centre, 0], tree.points[centre, 1], tree.points[centre, 2]
    count, reach = 0, math.inf
    query.waiting[0], waiting = 1, 1
    while waiting:
        waiting -= 1
        box = as_int64(query.waiting[waiting])
        if _gap(tree, box, x, y, z) >= reach or not _touches(tree, box, x, y, quadrant):
            continue
        if box < first_leaf:
            nearer = as_int64(_gap(tree, 2 * box + 1, x, y, z) < _gap(tree, 2 * box, x, y, z))
            query.waiting[waiting] = 2 * box + 1 - nearer
            query.waiting[waiting + 1] = 2 * box + nearer
            waiting += 2
            continue
        rank = box - first_leaf
        for point in range((rank * size) >> tree.depth, ((rank + 1) * size) >> tree.depth):
            dx, dy = tree.points[point, 0] - x, tree.points[point, 1] - y
            squared = dx * dx + dy * dy + (tree.points[point, 2] - z) ** 2
            if squared < reach and point != centre and _meets(dx, dx, dy, dy, quadrant):
                count = min(count + 1, wanted)
                _insert(query, count - 1, point, squared)
                if count == wanted:
                    reach = query.squared_distances[count - 1]
    return count


@inlined
def _insert(query: Query, slot: int, point: int, squared: float) -> None:
    while slot > 0 and query.squared_distances[slot - 1] > squared:
        query.found[slot] = query.found[slot - 1]
        query.squared_distances[slot] = query.squared_distances[slot - 1]
        slot -= 1
    query.found[slot], query.squared_distances[slot] = point, squared


@inlined
def _gap(tree: KdTree, box: int, x: float, y: float, z: float) -> float:
    """The squared distance from a point to a box."""
    boxes = tree.boxes
    dx = max(boxes[box, 0, 0] - x, x - boxes[box, 1, 0], 0.0)
    dy = max(boxes[box, 0, 1] - y, y - boxes[box, 1, 1], 0.0)
    dz = max(boxes[box, 0, 2] - z, z - boxes[box, 1, 2], 0.0)
    return float(dx * dx + dy * dy + dz * dz)


@inlined
def _touches(tree: KdTree, box: int, x: float, y: float, quadrant: int) -> bool:
    left, right = tree.boxes[box, 0, 0] - x, tree.boxes[box, 1, 0] - x
    return _meets(left, right, tree.boxes[box, 0, 1] - y, tree.boxes[box, 1, 1] - y, quadrant)


@inlined
def _meets(left: float, right: float, bottom: float, top: float, quadrant: int) -> bool:
    """Whether a rectangle meets a quadrant. Each half axis belongs to exactly one quadrant."""
    if quadrant == 0:
        return right > 0 and top >= 0
    if quadrant == 1:
        return left <= 0 and top > 0
    if quadrant == 2:
        return left < 0 and bottom <= 0
    if quadrant == 3:
        return right >= 0 and bottom < 0
    return True
