"""A function as all the methods see it: on the unit box, with each call counted and remembered."""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.search import Search
from permbees.functions.calls import Calls
from permbees.functions.constraints import Excess
from permbees.functions.engine.parameters import FUNCTIONS
from permbees.functions.problem import Function

ALMOST_HALF = 0.499999


class Probe(NamedTuple):
    rank: tuple[float, float]  # the violation and the value, both infinite where the value is NaN
    place: Floats  # in the unit box
    excess: Excess

    @property
    def value(self) -> float:
        return self.rank[1]


def best_of(*samples: Probe) -> Probe:
    return min(samples, key=lambda sample: sample.rank)


class UnitBox:
    """A variable that its bounds fix is left out. Each whole number gets an equal stretch."""

    def __init__(self, problem: Function, search: Search) -> None:
        self.search, self._problem, self._calls = search, problem, Calls(problem, search)
        lower = np.where(problem.is_whole, np.ceil(problem.lower), problem.lower)
        upper = np.where(problem.is_whole, np.floor(problem.upper), problem.upper)
        self._fixed, self._is_free = lower, lower < upper
        self.is_whole = problem.is_whole[self._is_free]
        self._lower = lower[self._is_free] - ALMOST_HALF * self.is_whole
        self._upper = upper[self._is_free] + ALMOST_HALF * self.is_whole
        self.widths, self.size = self._upper - self._lower, len(self._lower)
        self.is_constrained = bool(problem.constraints)
        self.offers_samples = True
        self.best: Probe  # from the first call on

    def point_at(self, places: Floats) -> Floats:
        points = np.empty((*places.shape[:-1], len(self._fixed)))
        points[...] = self._fixed
        points[..., self._is_free] = np.minimum(self._lower + places * self.widths, self._upper)
        return self._problem.rounded(points)

    def place_of(self, point: Floats) -> Floats:
        return np.asarray((point[self._is_free] - self._lower) / self.widths)

    def sample(self, places: Floats) -> list[Probe]:
        """Score the rows, which must lie in the box. Raises SearchOver when the budget ends."""
        search, samples = self.search, list[Probe]()
        if search.evaluations and hasattr(self, "best"):
            search.check()
        points = self.point_at(places[: search.evaluations_left])
        outcomes = self._calls.at(points) if len(points) else ()
        for (value, excess), place, point in zip(outcomes, places, points, strict=False):
            search.evaluations += 1
            rank = (excess.violation, value) if value < math.inf else (math.inf, math.inf)
            samples.append(Probe(rank, place, excess))
            if not hasattr(self, "best") or rank < self.best.rank:
                self.best = samples[-1]
                if self.offers_samples and value < math.inf:
                    search.offer(point, value, violation=rank[0])
                if value == -math.inf:
                    search.stop("finished")
            search.may_wait()  # reports progress, which a slow function would else hold up
        if len(samples) < len(places):
            search.check()
        return samples

    def hopeless_spread(self, rank: tuple[float, float]) -> float:
        """A method that has reached this rank, and whose values vary by less, will not catch up."""
        if rank[0] or self.best.rank[0]:
            return 0.0
        return FUNCTIONS.hopeless * (rank[1] - self.best.value)
