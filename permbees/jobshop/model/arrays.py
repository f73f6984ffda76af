"""A shop as numbers, for the searches.

Operations are numbered through all jobs, and an *option* is one machine for one operation. The
searches count time in whole *ticks*.
"""

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from permbees.core.arrays import Floats, Longs, tidy_number

MOST_TICKS = 2**48  # in the worst schedule, so that times stay exact as floats


class ShopArrays:
    def __init__(
        self,
        job_starts: Longs,
        alternatives: Sequence[Mapping[Hashable, float]],
        machines: Sequence[Hashable],
        ticks_per_unit: float | None = None,
    ) -> None:
        number = {machine: index for index, machine in enumerate(machines)}
        self.size, self.machine_count = len(alternatives), len(machines)
        self.job_starts = job_starts
        self.job_of = np.repeat(np.arange(len(job_starts) - 1), np.diff(job_starts))
        self.option_starts = np.cumsum([0, *map(len, alternatives)], dtype=np.int64)
        numbers = np.fromiter((number[name] for each in alternatives for name in each), np.int64)
        times = np.fromiter((time for each in alternatives for time in each.values()), np.float64)
        owners = np.arange(self.size).repeat(np.diff(self.option_starts))
        by_machine = (owners * len(machines) + numbers).argsort(kind="stable")
        self.option_machines, self.durations = numbers[by_machine], times[by_machine]
        horizon = np.maximum.reduceat(self.durations, self.option_starts[:-1]).sum()
        self.ticks_per_unit = ticks_per_unit or _ticks_per_unit(self.durations, horizon)
        self.ticks = np.rint(self.durations * self.ticks_per_unit).astype(np.int64)

    @property
    def least_ticks(self) -> Longs:
        """Of each operation, on its quickest machine."""
        return np.minimum.reduceat(self.ticks, self.option_starts[:-1])

    def time(self, ticks: int) -> float:
        """Ticks in the user's unit. It is an int when it is whole."""
        return tidy_number(int(ticks) / self.ticks_per_unit)

    @property
    def rounding(self) -> float:
        """The most by which a duration in ticks can differ from the user's."""
        is_rounded = (self.ticks / self.ticks_per_unit != self.durations).any()
        return 1 / self.ticks_per_unit if is_rounded else 0


def _ticks_per_unit(durations: Floats, horizon: float) -> float:
    """The least power of ten that makes every duration whole, or else the greatest that fits."""
    most = min(300, math.floor(math.log10(MOST_TICKS) - math.log10(horizon))) if horizon else 0
    for digits in range(most):
        scaled = durations * 10.0**digits
        if (np.abs(scaled - np.rint(scaled)) <= 1e-15 * scaled).all():
            return float(10.0**digits)
    return float(10.0**most)
