"""A problem's cities as points in space, and the integer costs between them."""

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.places.metrics import TSPLIB_EARTH_RADIUS, Metric, geo_radians
from permbees.tours.engine.graph.candidate_graph import EUC, Costs
from permbees.tours.engine.graph.scaling import scale_for
from permbees.tours.round_trip import RoundTrip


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
