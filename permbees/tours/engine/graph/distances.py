"""True costs of edges for compiled code, in the problem's own numbering of cities."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.tours.engine.graph.candidate_graph import (
    MATRIX,
    Costs,
    fixed_partners,
    offset,
    offset_cost,
)
from permbees.tours.engine.graph.scaling import embedded, point_costs, unit_length
from permbees.tours.round_trip import RoundTrip

MAX_CITIES_IN_A_TABLE = 1000


class Distances(NamedTuple):
    table: Floats  # (n, n), or empty when costs come from points
    costs: Costs
    unit: float  # the true length of one unit of `costs`
    fixed: Ints  # (n, 2) partners by a fixed edge
    has_fixed: bool
    has_forbidden: bool
    symmetric: bool


def new_distances(problem: RoundTrip, max_in_a_table: int = MAX_CITIES_IN_A_TABLE) -> Distances:
    cities = np.arange(problem.size, dtype=np.int32)
    table, unit = np.empty((0, 0)), 1.0
    costs = Costs(MATRIX, 1.0, np.empty((0, 3)), np.empty((0, 0), np.int64), cities)
    if problem.matrix is not None:
        table = problem.matrix
    elif problem.size <= max_in_a_table:
        table = problem.edge_costs(cities[:, None], cities)
    else:
        costs = point_costs(problem, embedded(problem, cities), cities)
        unit = unit_length(problem) / costs.scale
    forbidden = np.isinf(table)
    if forbidden.any():
        dearest = np.abs(table[~forbidden]).max() or 1.0
        table = np.where(forbidden, 2 * problem.size * dearest, table)
    fixed = fixed_partners(problem.size, problem.fixed_edges)
    has_fixed = len(problem.fixed_edges) > 0
    return Distances(
        table, costs, unit, fixed, has_fixed, bool(forbidden.any()), bool(problem.symmetric)
    )


@inlined
def distance(distances: Distances, start: int, end: int) -> float:
    if len(distances.table):
        return float(distances.table[start, end])
    costs = distances.costs
    dx, dy, dz = offset(costs.points, start, end)
    return _called_offset_cost(costs.rule, costs.scale, dx, dy, dz) * distances.unit


@helper
def _called_offset_cost(rule: int, scale: float, dx: float, dy: float, dz: float) -> int:
    """It takes bare numbers, since passing `Distances` makes a move ten times slower.

    Inlining it would halve the speed on tables.
    """
    return offset_cost(rule, scale, dx, dy, dz)


@helper
def tour_cost(distances: Distances, tour: Ints) -> float:
    total, previous = 0.0, as_int64(tour[-1])
    for city in tour:
        total += distance(distances, previous, as_int64(city))
        previous = as_int64(city)
    return total


@kernel
def measure_tours(distances: Distances, tours: Ints, lengths: Floats) -> None:
    for row in range(len(tours)):
        lengths[row] = tour_cost(distances, tours[row])
