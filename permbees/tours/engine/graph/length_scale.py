"""From a bound on the candidate graph's integer lengths to one on the problem's own."""

import math
from typing import NamedTuple

from permbees.places.metrics import Metric
from permbees.tours.engine.graph.candidate_graph import Costs
from permbees.tours.engine.graph.points import unit_length
from permbees.tours.engine.graph.scaling import IntegerMatrix
from permbees.tours.round_trip import RoundTrip

FLOAT_NOISE = 1e-13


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
    if problem.metric in (Metric.EUC, Metric.MAN, Metric.MAX):
        doubt += problem.size - len(costs.origins)  # passing a shared point again may save 1
    return LengthScale(unit, base, doubt, is_whole)


def matrix_length_scale(problem: RoundTrip, integers: IntegerMatrix, prices: int) -> LengthScale:
    fixed = sum(integers.costs[tuple(problem.fixed_edges.T)].tolist())
    unit, shift = 1 / integers.scale, problem.size * integers.lowest
    doubt = 0.0 if integers.is_whole and integers.scale >= 1 else unit * problem.size
    base = shift + (prices + fixed) * unit
    return LengthScale(unit, base, doubt - FLOAT_NOISE * shift, integers.is_whole)
