"""A search along each variable in turn, over its whole range.

It solves a function whose variables do not interact, however many minima it has, and it needs no
slopes, so it also serves steps and whole numbers.
"""

import numpy as np

from permbees.core.arrays import Floats
from permbees.functions.engine.descent import descend
from permbees.functions.engine.landscape import Sample, UnitBox, best_of
from permbees.functions.engine.parameters import FUNCTIONS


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


def _along(box: UnitBox, centre: Sample, axis: int, values: Floats) -> list[Sample]:
    places = np.tile(centre.place, (len(values), 1))
    places[:, axis] = np.clip(values, 0, 1)
    return box.sample(places)


def _valleys(line: list[Sample]) -> list[Sample]:
    """The points that are below both their neighbours, with the best first."""
    valleys = [
        sample
        for at, sample in enumerate(line)
        if sample is best_of(*line[max(0, at - 1) : at + 2])
    ]
    return sorted(valleys, key=lambda sample: sample.rank)
