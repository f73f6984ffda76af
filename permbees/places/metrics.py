"""Distances between points, in NumPy.

Reported costs are counted here. The kernels have their own scalar form of these rules, so the
final count of a tour is independent of the search that found it.
"""

from enum import IntEnum
from functools import reduce

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import unknown_name

# TSPLIB 95 fixes both figures, and the published optima depend on them.
TSPLIB_PI = 3.141592
TSPLIB_EARTH_RADIUS = 6378.388
EARTH_RADIUS = 6371.0088  # the mean, in kilometres


class Metric(IntEnum):
    """How two points give a cost. All but the last three are TSPLIB's and give whole numbers."""

    EUC = 0
    CEIL = 1
    ATT = 2
    MAN = 3
    MAX = 4
    GEO = 5
    EUCLIDEAN = 6
    GREAT_CIRCLE = 7
    TENTH = 8  # cut to one decimal, as in the DIMACS challenge on fleets

    @property
    def is_whole(self) -> bool:
        return self < Metric.EUCLIDEAN

    @property
    def is_on_globe(self) -> bool:
        return self in (Metric.GEO, Metric.GREAT_CIRCLE)


ROUNDINGS = {"nearest": Metric.EUC, "tenth": Metric.TENTH, "none": Metric.EUCLIDEAN}
ROUNDING_WORDS = {
    "nearest": "rounded to the nearest whole number",
    "tenth": "cut to one decimal",
    "none": "not rounded",
}


def metric_named(name: str) -> Metric:
    family = str(name).upper().replace("-", "_").removesuffix("_2D").removesuffix("_3D")
    family = family.replace("HAVERSINE", "GREAT_CIRCLE")
    if family not in Metric.__members__:
        known = (each.name.lower().replace("_", "-") for each in Metric)
        raise unknown_name("metric", str(name), known)
    return Metric[family]


def longitudes_and_latitudes(metric: Metric, coordinates: Floats) -> Floats:
    """Return them in decimal degrees, as maps take them."""
    places = (geo_degrees(coordinates) if metric is Metric.GEO else coordinates)[:, ::-1].copy()
    places[places[:, 0] > 180, 0] -= 360
    return places


def geo_degrees(coordinates: Floats) -> Floats:
    """Decimal degrees from TSPLIB's DDD.MM, which is degrees and minutes."""
    degrees: Floats = np.trunc(coordinates)
    return degrees + 5.0 * (coordinates - degrees) / 3.0


def geo_radians(coordinates: Floats) -> Floats:
    return TSPLIB_PI * geo_degrees(coordinates) / 180.0


def distances(metric: Metric, starts: Floats, ends: Floats) -> Floats:
    """The distance from each start to its end. The last axis holds a point's coordinates."""
    if metric is Metric.GEO:
        return _geo_distances(geo_radians(starts), geo_radians(ends))
    if metric is Metric.GREAT_CIRCLE:
        return _haversine(np.radians(starts), np.radians(ends))
    gaps = np.abs(starts - ends)
    lengths: Floats
    match metric:
        case Metric.EUC:
            lengths = np.floor(np.sqrt(_squared(gaps)) + 0.5)
        case Metric.CEIL:
            lengths = np.ceil(np.sqrt(_squared(gaps)))
        case Metric.ATT:
            lengths = np.ceil(np.sqrt(_squared(gaps) / 10.0))
        case Metric.MAN:
            lengths = np.floor(gaps.sum(axis=-1) + 0.5)
        case Metric.MAX:
            lengths = np.floor(gaps.max(axis=-1) + 0.5)
        case Metric.TENTH:
            lengths = np.floor(10 * np.sqrt(_squared(gaps))) / 10
        case Metric.EUCLIDEAN:
            # Squares could underflow.
            lengths = np.asarray(reduce(np.hypot, np.moveaxis(gaps, -1, 0)))
    return lengths


def _squared(gaps: Floats) -> Floats:
    """Axis by axis, since NumPy is slow to sum along a short last axis."""
    return np.asarray(reduce(np.add, np.moveaxis(gaps**2, -1, 0)))


def _haversine(starts: Floats, ends: Floats) -> Floats:
    halves = np.sin((starts - ends) / 2) ** 2
    squared = halves[..., 0] + np.cos(starts[..., 0]) * np.cos(ends[..., 0]) * halves[..., 1]
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(squared, 1))))


def _geo_distances(starts: Floats, ends: Floats) -> Floats:
    across = np.cos(starts[..., 1] - ends[..., 1])
    apart = np.cos(starts[..., 0] - ends[..., 0])
    together = np.cos(starts[..., 0] + ends[..., 0])
    cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * together)
    lengths: Floats = np.floor(TSPLIB_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1.0)
    return lengths
