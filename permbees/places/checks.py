"""Checks on the arrays that make up a tour problem."""

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.places.metrics import Metric

# Beyond this, squares and sums overflow.
LARGEST_MAGNITUDE = 1e150
MAX_CITIES = 10_000_000
MAX_CITIES_IN_A_MATRIX = 20_000
MAX_CITIES_OF_EDGES = 10_000  # a short list of edges still takes a whole matrix


def checked_coordinates(values: ArrayLike, metric: Metric) -> Floats:
    points = as_floats(values, "coordinates")
    widths = (2,) if metric.is_on_globe else (2, 3)
    if points.ndim != 2 or points.shape[1] not in widths or not len(points):
        columns = " or ".join(map(str, widths))
        raise InputError(
            f"coordinates need a row for each city and {columns} columns, not shape {points.shape}"
        )
    if fault := coordinate_fault(points, metric):
        raise InputError("row {}: {}".format(*fault))
    return points


def coordinate_fault(points: Floats, metric: Metric) -> tuple[int, str] | None:
    """The first row that cannot be used, and why."""
    if len(points) > MAX_CITIES:
        return MAX_CITIES, f"there are more than {MAX_CITIES:,} cities"
    is_unusable = ~(np.abs(points) <= LARGEST_MAGNITUDE)
    if is_unusable.any():
        row, column = np.argwhere(is_unusable)[0]
        return int(row), f"a coordinate cannot be {points[row, column]}"
    if metric is Metric.GREAT_CIRCLE:
        if points.shape[1] != 2:
            return 0, "latitude and longitude are two coordinates, not three"
        is_off_the_globe = (points < (-90, -180)) | (points > (90, 360))
        if is_off_the_globe.any():
            row, column = np.argwhere(is_off_the_globe)[0]
            axis = ("latitude", "longitude")[column]
            return int(row), f"a {axis} cannot be {points[row, column]:g} degrees"
    return None


def coordinate_doubts(points: Floats, metric: Metric) -> list[str]:
    """TSPLIB's formula takes any angle, so these are no faults."""
    if metric is not Metric.GEO or not (is_off := (np.abs(points) > (90, 360))).any():
        return []
    angle = f"{points[is_off][0]:g} degrees is off the globe"
    return [f"GEO takes latitude and then longitude, but {angle}; for a plane, use EUC_2D"]


def check_matrix_size(size: int) -> None:
    if size > MAX_CITIES_IN_A_MATRIX:
        raise InputError(f"a matrix may have {MAX_CITIES_IN_A_MATRIX:,} cities, not {size:,}")


def checked_matrix(values: ArrayLike) -> Floats:
    check_matrix_size(min(getattr(values, "shape", ()), default=0))
    matrix = as_floats(values, "a cost matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not len(matrix):
        raise InputError(f"a cost matrix must be square and not empty, not shape {matrix.shape}")
    np.fill_diagonal(matrix, 0.0)  # no tour uses it, and files put anything there
    unusable = ~(matrix >= -LARGEST_MAGNITUDE)
    if unusable.any():
        row, column = np.argwhere(unusable)[0]
        raise InputError(f"the cost in row {row}, column {column} is {matrix[row, column]}")
    return matrix
