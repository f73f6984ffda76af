"""A tour problem as a table of stops and its matrices, from which it reads back the same."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Floats, tidy_number
from permbees.core.errors import InputError
from permbees.family_interface import Rows
from permbees.places.metrics import Metric
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP

MAX_CITIES_IN_A_WRITTEN_MATRIX = 5000


def tour_tables(problem: TSP) -> dict[str, Rows]:
    """TSPLIB's ways of rounding a distance have no heading, so those problems become matrices."""
    timing = problem.timing
    has_plain_points = problem.places.metric in (Metric.EUCLIDEAN, Metric.GREAT_CIRCLE)
    has_times = timing is not None and (timing.speed or timing.given_times is not None)
    has_stops = has_plain_points or problem.source is not None or timing is not None
    if len(problem.fixed_edges) or (len(problem.before) and not has_stops):
        raise InputError(f"a table cannot state the fixed edges or precedences of {problem.name}")
    if (has_times or not has_plain_points) and problem.size > MAX_CITIES_IN_A_WRITTEN_MATRIX:
        raise InputError(f"the matrix of {problem.name} is too large to be written as a table")
    tables: dict[str, Rows] = {"stops": _stops(problem)} if has_stops else {}
    if has_times or not has_plain_points:  # a lone matrix of times would be taken for the costs
        tables[_with_unit("costs", problem.places.unit)] = _matrix(problem, problem.edge_costs)
    if timing is not None and has_times:
        tables[_with_unit("times", timing.unit)] = _matrix(problem, problem.travel_times)
    return tables


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit not in (None, "length") else name


def _stops(problem: TSP) -> Iterator[list[Any]]:
    columns: dict[str, Any] = {"name": problem.labels}
    points = problem.places.drawn if problem.coordinates is None else problem.coordinates
    if (places := problem.places.on_globe) is not None:
        columns |= {"latitude": places[:, 1], "longitude": places[:, 0]}
        if problem.places.metric is Metric.GREAT_CIRCLE and points is not None:
            columns["longitude"] = points[:, 1]  # it may be above 180
    elif points is not None:
        columns |= dict(zip("xyz", points.T, strict=False))
    if len(problem.before):
        after: list[list[str]] = [[] for _ in problem.labels]
        for earlier, later in problem.before.tolist():
            after[later].append(str(problem.labels[earlier]))
        columns["after"] = map(";".join, after)
    if timing := problem.given_timing:
        columns |= _time_columns(timing)
    yield list(columns)
    for label, *cells in zip(*columns.values(), strict=True):
        yield [label, *(tidy_number(cell) if isinstance(cell, float) else cell for cell in cells)]


def _time_columns(timing: Timing) -> dict[str, Any]:
    unit = None if timing.is_clock else timing.unit
    closes = (timing.written(time) if time < np.inf else "" for time in timing.latest)
    return {
        _with_unit("earliest", unit): map(timing.written, timing.earliest),
        _with_unit("latest", unit): closes,
        _with_unit("service", timing.unit): timing.service,
    }


def _matrix(problem: TSP, measure: Callable[[int, Array], Floats]) -> Iterator[list[Any]]:
    yield ["from/to", *problem.labels]
    for city, label in enumerate(problem.labels):
        costs = np.array(measure(city, np.arange(problem.size)), np.float64)
        costs[city] = 0
        yield [label, *map(tidy_number, costs)]
