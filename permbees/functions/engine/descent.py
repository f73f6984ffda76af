"""Local searches of a function: a descent, and a sweep along each variable over its whole range.

The sweep solves a function whose variables do not interact, however many minima it has. It needs no
slopes, so it also serves steps and whole numbers.
"""

import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from permbees.core.arrays import Floats
from permbees.functions.engine.parameters import FUNCTIONS
from permbees.functions.engine.unit_box import Probe, UnitBox, best_of

MAX_VARIABLES_FOR_SLSQP = 100  # its work in a step grows with their cube
MAX_CONSTRAINED_VARIABLES = 300
MAX_VARIABLES_TO_PAIR = 6  # with so few, a lone point gets a second, or a worker would often idle
FORWARD_STEP, CENTRAL_STEP = 2e-9, 1e-7  # in the unit box
# A first step that is too long is soon cut back, but one that is too short grows only slowly.
FIRST_STEP = 100.0
MARGIN = 1e-10  # inside each inequality, so that the solver's rounding leaves it kept
IDLE_STEPS, ROUNDING = 4, 1e-14  # so many steps that change the value by this share end it
MAX_STEPS = 400


class Stuck(Exception):
    """The descent has met a plateau, a hole, or no more gain."""


class Slopes(NamedTuple):
    of_value: Floats
    of_excess: Floats  # a row for each side of a constraint


def can_descend(box: UnitBox) -> bool:
    is_too_large = box.is_constrained and box.size > MAX_CONSTRAINED_VARIABLES
    return not (box.is_whole.all() or is_too_large)


def descend(box: UnitBox, start: Probe, calls: float, is_precise: bool = False) -> Probe:
    """The best point that it meets. Whole variables stay as they are."""
    descent = _Descent(box, start, calls, is_precise)
    with suppress(Stuck), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"scipy\.optimize")
        if can_descend(box):
            descent.run()
    return descent.best


class _Descent:
    def __init__(self, box: UnitBox, start: Probe, calls: float, is_precise: bool) -> None:
        self._box, self._axes, self._is_precise = box, np.flatnonzero(~box.is_whole), is_precise
        self.best = self._start = self._here = start
        self._slopes: Slopes | None = None
        self._tries = 0  # along the present direction
        self._around: list[Probe] = []
        self._end, self._values = box.search.evaluations + calls, list[float]()

    def run(self) -> None:
        """The value is scaled so that the first step has a fair length, whatever its unit."""
        box, first = self._box, self._start.place[self._axes]
        slopes = self._slopes_at(first)
        steepness = np.hypot.reduce(slopes.of_value) / FIRST_STEP
        if not steepness and not self._start.rank[0]:
            raise Stuck
        scale, is_small = steepness or 1.0, len(first) <= MAX_VARIABLES_FOR_SLSQP
        is_slsqp = box.is_constrained or is_small
        optimize.minimize(
            lambda x: min(1e30, (self._sample_at(x).value - self._start.value) / scale),
            first,
            jac=lambda x: self._slopes_at(x).of_value / scale,
            method="SLSQP" if is_slsqp else "L-BFGS-B",
            bounds=optimize.Bounds(np.zeros(len(first)), np.ones(len(first))),
            constraints=self._constraints(slopes),
            options={"maxiter": MAX_STEPS, "ftol": 1e-30}
            | ({} if is_slsqp else {"gtol": 0, "maxcor": 30}),
        )

    def _constraints(self, slopes: Slopes) -> list[dict[str, Any]]:
        is_equation = self._start.excess.is_equation
        sizes = np.linalg.norm(slopes.of_excess, axis=1)
        sizes = np.where(sizes > 0, sizes, 1)

        def constraint(kind: str, rows: Any, margin: float) -> dict[str, Any]:
            return {
                "type": kind,
                "fun": lambda x: -(self._sample_at(x).excess.amounts / sizes)[rows] - margin,
                "jac": lambda x: -(self._slopes_at(x).of_excess / sizes[:, None])[rows],
            }

        kinds = (("eq", is_equation, 0.0), ("ineq", ~is_equation, MARGIN))
        return [constraint(*kind) for kind in kinds if kind[1].any()]

    def _sample_at(self, x: Floats) -> Probe:
        place = self._here.place.copy()
        place[self._axes] = np.clip(x, 0, 1)
        if not np.isfinite(place).all() or self._box.search.evaluations > self._end:
            raise Stuck
        if not np.array_equal(place, self._here.place):
            # The first try along a new direction is mostly kept, if the last one was. Its slopes
            # are then sought along with it, so that workers need not wait for it.
            is_first_try, self._slopes = self._slopes is not None, None
            looks_ahead = is_first_try and self._tries <= 1 and not self._is_precise
            self._tries = 1 if is_first_try else self._tries + 1
            nearby = list(self._nearby(place)) if looks_ahead else []
            places = [place, *nearby]
            if len(places) % 2 and len(x) <= MAX_VARIABLES_TO_PAIR:
                places.append((place + self._here.place) / 2)
            samples = self._box.sample(np.array(places))
            self._here, self._around = samples[0], samples[1 : 1 + len(nearby)]
            self.best = best_of(self.best, self._here, *samples[1 + len(nearby) :])
        return self._here

    def _slopes_at(self, x: Floats) -> Slopes:
        here = self._sample_at(x)
        if self._slopes is None:
            around = self._around or self._box.sample(self._nearby(here.place))
            ends = around if self._is_precise else [*around, *[here] * len(around)]
            table = np.array([[each.value, *each.excess.amounts] for each in ends]).reshape(
                2, len(x), -1
            )
            places = np.array([each.place for each in ends]).reshape(2, len(x), -1)
            if not np.isfinite(table).all():
                raise Stuck
            slopes = (table[0] - table[1]).T / (places[0] - places[1]).sum(axis=1)
            self._slopes = Slopes(slopes[0].copy(), slopes[1:])
            self._box.search.iterations += 1
            self._check_headway(here.value)
        return self._slopes

    def _nearby(self, place: Floats) -> Floats:
        """One point along each axis, or for precise slopes one on each side."""
        steps = np.eye(len(place))[self._axes]
        if self._is_precise:
            return np.clip(place + CENTRAL_STEP * np.vstack([steps, -steps]), 0, 1)
        return place + steps * np.where(place + FORWARD_STEP > 1, -FORWARD_STEP, FORWARD_STEP)

    def _check_headway(self, value: float) -> None:
        self._values.append(value)
        recent = self._values[-IDLE_STEPS:]
        least = max(ROUNDING * abs(value), self._box.hopeless_spread(self.best.rank))
        if len(recent) == IDLE_STEPS and np.ptp(recent) <= least:
            raise Stuck


def sweep(box: UnitBox, grid: int) -> None:
    """Each variable gets a grid of so many points, with a random offset."""
    search, valleys = box.search, FUNCTIONS.valleys if grid > FUNCTIONS.coarse_grid else 1
    for axis in search.rng.permutation(box.size).tolist():
        count = min(grid, round(box.widths[axis])) if box.is_whole[axis] else grid
        line = _along(box, box.best, axis, (np.arange(count) + search.rng.random()) / count)
        is_complete = box.is_whole[axis] and count < grid
        for centre in [] if is_complete else _valleys(line)[:valleys]:
            step = 1 / count
            for _ in range(FUNCTIONS.zooms):
                step /= 2
                sides = _along(box, centre, axis, centre.place[axis] + np.array([-step, step]))
                centre = best_of(centre, *sides)
        search.iterations += 1


def step_whole_variables(box: UnitBox) -> None:
    """Change each, and let the other variables follow. A step that pays is doubled."""
    calls = FUNCTIONS.neighbour_calls * int(np.count_nonzero(~box.is_whole))
    for axis in box.search.rng.permutation(np.flatnonzero(box.is_whole)).tolist():
        for step in (-1, 1):
            while 0 < (value := box.best.place[axis] + step / box.widths[axis]) < 1:
                before = box.best
                (neighbour,) = _along(box, before, axis, np.array([value]))
                for _ in range(2):  # the first descent may be spent on getting feasible again
                    neighbour = descend(box, neighbour, calls)
                if box.best is before:
                    break
                step *= 2


def _along(box: UnitBox, centre: Probe, axis: int, values: Floats) -> list[Probe]:
    places = np.tile(centre.place, (len(values), 1))
    places[:, axis] = np.clip(values, 0, 1)
    return box.sample(places)


def _valleys(line: list[Probe]) -> list[Probe]:
    """The points that are below both their neighbours, with the best first."""
    valleys = [
        sample
        for at, sample in enumerate(line)
        if sample is best_of(*line[max(0, at - 1) : at + 2])
    ]
    return sorted(valleys, key=lambda sample: sample.rank)
