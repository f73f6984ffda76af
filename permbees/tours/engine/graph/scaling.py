"""From a problem's points and costs to integers that cannot overflow, and from a bound back."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.places.metrics import TSPLIB_EARTH_RADIUS, Metric, geo_radians
from permbees.tours.engine.graph.candidate_graph import EUC, LONGEST_TOUR, Costs
from permbees.tours.round_trip import RoundTrip

ENTRIES_PER_BLOCK = 2**20
LEAST_EXPONENT = -1100  # below that of any float

FLOAT_NOISE = 1e-13


class IntegerMatrix(NamedTuple):
    """No true cost is below `lowest` + its integer / `scale`, but for rounding."""

    costs: Longs
    scale: float
    lowest: float
    is_whole: bool  # whether all true costs are whole numbers


def scale_for(longest_edge: float, size: int, whole: bool) -> float:
    """The largest safe power of two, or 1 if the costs are whole and fit as they are."""
    if longest_edge <= 0:
        return 1.0
    exponent = math.floor(math.log2(LONGEST_TOUR / size) - math.log2(longest_edge))
    return 2.0 ** min(exponent, 0 if whole else 1000)


def integer_matrix(matrix: Floats, check: Callable[[], None]) -> IntegerMatrix:
    """Costs from 0 up that rank tours as `matrix` does. `check` is called between blocks.

    A prohibitive cost (1e30, say) would leave no precision for the others. So costs beyond a
    gap wider than a whole tour are pulled in to just beyond it, and `inf` lies beyond those.
    """
    size = len(matrix)
    step = max(1, ENTRIES_PER_BLOCK // size)
    blocks = [slice(start, start + step) for start in range(0, size, step)]
    lowest, highest, magnitudes, has_forbidden, is_whole = 0.0, 0.0, set(), False, True
    for block in blocks:
        check()
        finite = matrix[block][np.isfinite(matrix[block])]
        has_forbidden |= finite.size < matrix[block].size
        is_whole = is_whole and bool((finite == np.rint(finite)).all())
        lowest, highest = min(lowest, finite.min()), max(highest, finite.max())
        counts = np.bincount(np.frexp(finite[finite != 0])[1] - LEAST_EXPONENT)
        magnitudes.update((np.flatnonzero(counts) + LEAST_EXPONENT).tolist())
    ordinary, shrink = _ordinary_limit(sorted(magnitudes), size, lowest)
    span = max(min(highest, ordinary), highest * shrink) - lowest
    forbidden = max(span, 2.0**-1000) * (size + 1) if has_forbidden else span
    scale = scale_for(forbidden, size, whole=False)
    integers = np.empty(matrix.shape, np.int64)
    for block in blocks:
        check()
        costs = np.where(matrix[block] > ordinary, matrix[block] * shrink, matrix[block])
        integers[block] = np.rint(np.minimum(costs - lowest, forbidden) * scale)
    return IntegerMatrix(integers, scale, float(lowest), is_whole)


def _ordinary_limit(magnitudes: list[int], size: int, lowest: float) -> tuple[float, float]:
    """The cost at which the widest gap begins, and the factor that narrows the gap."""
    needed = size.bit_length() + 3
    gaps = [
        (upper - lower, lower) for lower, upper in pairwise(magnitudes) if 2.0**lower >= -lowest
    ]
    width, lower = max(gaps, default=(0, 0))
    return (2.0**lower, 2.0 ** (needed - width)) if width > needed else (math.inf, 1.0)


def embedded(problem: RoundTrip, cities: Ints) -> Floats:
    """Points whose nearest neighbours are those of the metric, or close to them."""
    assert problem.coordinates is not None
    assert problem.metric is not None
    coordinates = problem.coordinates.take(cities, 0)
    if not problem.metric.is_on_globe:
        points = np.zeros((len(cities), 3))
        points[:, : coordinates.shape[1]] = coordinates / unit_length(problem)
        return points
    radians = geo_radians(coordinates) if problem.metric is Metric.GEO else np.radians(coordinates)
    latitude, longitude = radians.T
    ring = np.cos(latitude)
    globe = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
    # Quadrants are taken in the first two axes, so those should span the map.
    centred = np.nan_to_num(globe - np.nanmean(globe, axis=0))
    return np.asarray(globe @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1])


def unit_length(problem: RoundTrip) -> float:
    """Unrounded points are brought to unit size, where squares neither overflow nor vanish."""
    if problem.coordinates is None or problem.metric is not Metric.EUCLIDEAN:
        return 1.0
    farthest = max(np.nanmax(problem.coordinates), -np.nanmin(problem.coordinates))
    return float(2.0 ** max(-1000, int(np.frexp(farthest)[1])))


def point_costs(problem: RoundTrip, points: Floats, origins: Ints) -> Costs:
    assert problem.metric is not None
    longest_edge = 3 * float(np.nanmax(points) - np.nanmin(points))
    if problem.metric.is_on_globe:
        longest_edge = 4 * TSPLIB_EARTH_RADIUS
    whole = problem.metric.is_whole
    scale = scale_for(longest_edge + whole, len(points), whole)
    rule = EUC if problem.metric is Metric.EUCLIDEAN else int(problem.metric)
    return Costs(rule, scale, points, np.empty((0, 0), np.int64), origins)


class LengthScale(NamedTuple):
    unit: float  # the true length of one of the candidate graph's
    base: float  # what every tour costs beyond its free edges in the graph
    doubt: float  # the most that rounding can add to a tour
    is_whole: bool

    def true_bound(self, bound: float) -> float:
        length = self.base + bound * self.unit - self._doubt_at(bound)
        return math.ceil(length) if self.is_whole and abs(length) < 2**53 else length

    def proves(self, bound: float, length: float) -> bool:
        """Whether a true length is the least, to within the last digits of a float."""
        room = 0 if self.is_whole else min(4 * self._doubt_at(bound), 1e-9 * abs(length))
        return length <= self.true_bound(bound) + room

    def _doubt_at(self, bound: float) -> float:
        return self.doubt + FLOAT_NOISE * (abs(self.base) + abs(bound) * self.unit)


def point_length_scale(problem: RoundTrip, costs: Costs) -> LengthScale:
    assert problem.metric is not None
    unit, is_whole = unit_length(problem) / costs.scale, problem.metric.is_whole
    base = float(problem.edge_costs(*problem.fixed_edges.T).sum())
    doubt = 0.0 if is_whole and costs.scale == 1 else 2 * unit * problem.size
    if problem.metric is Metric.GREAT_CIRCLE:  # points on the unit sphere have their own rounding
        doubt += 1e-11 * problem.size
    if problem.metric in (Metric.EUC, Metric.MAN, Metric.MAX, Metric.TENTH):
        doubt += problem.size - len(costs.origins)  # passing a shared point again may save 1
    return LengthScale(unit, base, doubt, is_whole)


def matrix_length_scale(problem: RoundTrip, integers: IntegerMatrix, prices: int) -> LengthScale:
    fixed = sum(integers.costs[tuple(problem.fixed_edges.T)].tolist())
    unit, shift = 1 / integers.scale, problem.size * integers.lowest
    doubt = 0.0 if integers.is_whole and integers.scale >= 1 else unit * problem.size
    base = shift + (prices + fixed) * unit
    return LengthScale(unit, base, doubt - FLOAT_NOISE * shift, integers.is_whole)
