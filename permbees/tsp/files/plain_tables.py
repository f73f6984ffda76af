"""A tour problem as a table of stops, or else as a matrix, from which it reads back the same."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.family_interface import Rows
from permbees.tsp.model.metrics import Metric
from permbees.tsp.problem import TSP

MAX_CITIES_IN_A_WRITTEN_MATRIX = 5000


def tour_tables(problem: TSP) -> dict[str, Rows]:
    """TSPLIB's ways of rounding a distance have no heading, so those problems become matrices."""
    has_plain_points = problem.metric in (Metric.EUCLIDEAN, Metric.GREAT_CIRCLE)
    if len(problem.fixed_edges) or (len(problem.before) and not has_plain_points):
        raise InputError(f"a table cannot state the fixed edges or precedences of {problem.name}")
    if not has_plain_points and problem.size > MAX_CITIES_IN_A_WRITTEN_MATRIX:
        raise InputError(f"the matrix of {problem.name} is too large to be written as a table")
    return {"stops": _stops(problem)} if has_plain_points else {"costs": _costs(problem)}


def _stops(problem: TSP) -> Iterator[list[Any]]:
    assert problem.coordinates is not None
    axes = ["latitude", "longitude"] if problem.metric is Metric.GREAT_CIRCLE else list("xyz")
    after: dict[int, list[str]] = {}
    for earlier, later in problem.before.tolist():
        after.setdefault(later, []).append(str(problem.labels[earlier]))
    yield ["name", *axes[: problem.coordinates.shape[1]], *(["after"] if after else [])]
    for city, (label, point) in enumerate(zip(problem.labels, problem.coordinates, strict=True)):
        yield [label, *map(tidy_number, point), *([";".join(after.get(city, ()))] if after else [])]


def _costs(problem: TSP) -> Iterator[list[Any]]:
    yield ["from/to", *problem.labels]
    for city, label in enumerate(problem.labels):
        costs = np.array(problem.edge_costs(city, np.arange(problem.size)), np.float64)
        costs[city] = 0
        yield [label, *map(tidy_number, costs)]
