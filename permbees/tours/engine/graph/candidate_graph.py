"""The graph that the kernels search, and the cost of its edges.

Costs are 64-bit integers, so gains are exact and no move can cycle on rounding noise.
An asymmetric problem is made symmetric: city c becomes the nodes 2c (arrive) and 2c + 1
(leave), joined by a fixed edge, and only an edge from a leaving to an arriving node is allowed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.places.metrics import EARTH_RADIUS, TSPLIB_EARTH_RADIUS, Metric

EUC, CEIL, ATT, MAN, MAX, GEO, EUCLIDEAN, GREAT_CIRCLE, TENTH = (int(metric) for metric in Metric)
MATRIX, DIRECTED = -1, -2

NONE = -1
LONGEST_TOUR = 2**58
IMPOSSIBLE = 2**60  # above any gain, and a few can be added without overflow


class Costs(NamedTuple):
    rule: int  # a metric, MATRIX or DIRECTED
    scale: float  # integer cost for each unit of distance
    points: Floats  # (nodes, 3), or empty for a matrix; the globe has radius 1, and a hub is NaN
    matrix: Longs  # (cities, cities); empty for points
    origins: Ints  # (nodes,) each node's number in the problem


class CandidateGraph(NamedTuple):
    costs: Costs
    candidates: Ints  # (nodes, k) the neighbours worth trying, cheapest first
    candidate_costs: Longs  # (nodes, k) IMPOSSIBLE where a row has fewer
    fixed: Ints  # (nodes, 2) partners by a fixed edge, or NONE


def fixed_partners(size: int, fixed_edges: Longs) -> Ints:
    fixed = np.full((size, 2), NONE, np.int32)
    for first, second in fixed_edges.tolist():
        fixed[first, int(fixed[first, 0] != NONE)] = second
        fixed[second, int(fixed[second, 0] != NONE)] = first
    return fixed


@inlined
def edge_cost(costs: Costs, first: int, second: int) -> int:
    if costs.rule < 0:
        row, column = costs.origins[first], costs.origins[second]
        if costs.rule == MATRIX:
            return int(costs.matrix[row, column])
        if (row ^ column) & 1 == 0:
            return IMPOSSIBLE
        if column & 1:
            row, column = column, row
        return int(costs.matrix[row >> 1, column >> 1])
    dx, dy, dz = offset(costs.points, first, second)
    return offset_cost(costs.rule, costs.scale, dx, dy, dz)


@inlined
def offset(points: Floats, first: int, second: int) -> tuple[float, float, float]:
    return (
        points[first, 0] - points[second, 0],
        points[first, 1] - points[second, 1],
        points[first, 2] - points[second, 2],
    )


@inlined
def offset_cost(rule: int, scale: float, dx: float, dy: float, dz: float) -> int:
    squared = dx * dx + dy * dy + dz * dz
    if math.isnan(squared):
        return 0
    if rule == EUC:
        return int(math.sqrt(squared) * scale + 0.5)
    if rule == CEIL:
        return math.ceil(math.sqrt(squared) * scale)
    return int(_rarer_distance(rule, dx, dy, dz) * scale)


@helper
def _rarer_distance(rule: int, dx: float, dy: float, dz: float) -> float:
    if rule == ATT:
        return float(math.ceil(math.sqrt((dx * dx + dy * dy + dz * dz) / 10.0)))
    if rule == TENTH:
        return math.floor(10 * math.sqrt(dx * dx + dy * dy + dz * dz)) / 10
    if rule == MAN:
        return float(math.floor(abs(dx) + abs(dy) + abs(dz) + 0.5))
    if rule == MAX:
        return float(math.floor(max(abs(dx), abs(dy), abs(dz)) + 0.5))
    angle = 2.0 * math.asin(min(1.0, 0.5 * math.sqrt(dx * dx + dy * dy + dz * dz)))
    if rule == GREAT_CIRCLE:
        return EARTH_RADIUS * angle
    return float(math.floor(TSPLIB_EARTH_RADIUS * angle + 1.0))


@inlined
def is_fixed(graph: CandidateGraph, first: int, second: int) -> bool:
    return bool((graph.fixed[first, 0] == second) | (graph.fixed[first, 1] == second))


@kernel
def tour_length(graph: CandidateGraph, order: Ints) -> int:
    """The cost of a tour's free edges. Fixed edges are in every tour, so they do not count."""
    length = 0
    previous = order[-1]
    for node in order:
        if not is_fixed(graph, previous, node):
            length += edge_cost(graph.costs, previous, node)
        previous = node
    return length


class Incumbent:
    def __init__(
        self, graph: CandidateGraph, order: Ints, on_change: Callable[[Ints], None] | None = None
    ) -> None:
        self.graph = graph
        self.order = order.copy()
        self.length = tour_length(graph, self.order)
        self._on_change = on_change
        if on_change is not None:
            on_change(self.order)

    @property
    def size(self) -> int:
        return len(self.order)

    def offer(self, order: Ints, length: int) -> None:
        """Take a copy of this tour if it is shorter."""
        if length < self.length:
            self.order, self.length = order.copy(), length
            if self._on_change is not None:
                self._on_change(self.order)
