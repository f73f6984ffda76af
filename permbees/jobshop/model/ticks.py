"""The *tick*, in whole numbers of which the searches count time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs, tidy_number
from permbees.core.errors import InputError
from permbees.jobshop.model.calendar import MAX_WEEKS, Interval
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.features import Features
from permbees.reading.cells.durations import SECONDS_IN

MAX_DENOMINATOR = 100_000
MAX_TICKS = 2**48  # in the worst schedule, so that times stay exact as floats


@dataclass(frozen=True)
class Tick:
    per_unit: float
    rounding: float  # the most by which a time in a search can differ from the user's

    def count(self, times: object) -> Longs:
        return np.rint(np.array(times, np.float64) * self.per_unit).astype(np.int64)

    def time(self, ticks: int) -> float:
        """Return the time in the user's unit. It is an int when it is whole."""
        return tidy_number(int(ticks) / self.per_unit)

    def times(self, ticks: Longs) -> list[float]:
        if self.per_unit == 1:
            return list(ticks.tolist())
        return list(map(tidy_number, (ticks / self.per_unit).tolist()))


class ShopTimes(NamedTuple):
    """All those of a shop, apart from its features'."""

    durations: Sequence[float]  # mode by mode
    mode_counts: Sequence[int]  # by operation
    are_divided: bool  # by an efficiency or a rate
    now: float = 0
    moments: Sequence[float] = ()
    lengths: Sequence[float] = ()


def plain_tick(own: ShopTimes) -> Tick:
    durations, firsts = np.array(own.durations, np.float64), np.cumsum([0, *own.mode_counts[:-1]])
    horizon = np.maximum.reduceat(durations, firsts).sum()
    digits = min(300, math.floor(math.log10(MAX_TICKS) - math.log10(horizon))) if horizon else 0
    scales = [each for each in _fractional_scales(own, durations) if each < 10.0**digits]
    scales += [10.0**each for each in range(digits)]
    scale = next((each for each in scales if _are_whole(durations * each, 1e-15)), 10.0**digits)
    is_rounded = (np.rint(durations * scale) / scale != durations).any()
    return Tick(scale, 1 / scale if is_rounded else 0)


def tick_for_rules(own: ShopTimes, features: Sequence[Features], clock: Clock) -> Tick:
    """A second is tried too, since dates give times such as a third of a minute."""
    durations, operations = np.array(own.durations, np.float64), len(own.mode_counts)
    lengths, changeovers, starts = [], [], [own.now]
    shifts: list[Interval] = []
    intervals: list[Interval] = []
    for each in features:
        lengths += [*each.setups.values(), *each.lags.values()]
        changeovers += [time for table in each.changeovers.values() for time in table.values()]
        starts += each.earliest_starts.values()
        starts += each.revision.held_from.values() if each.revision else ()
        shifts += chain.from_iterable(each.shifts.values())
        for by_machine in (each.shifts, each.overtime, each.stops):
            intervals += chain.from_iterable(by_machine.values())
    moments = [*starts, *chain.from_iterable(intervals), *own.moments]
    lengths += own.lengths
    week = clock.week if shifts else 0

    longest = max([durations.max(), *lengths, *changeovers, *starts])
    if shifts and longest > MAX_WEEKS * week:
        cause = f"a time of {clock.spoken_length(longest)} is more than ten years"
        raise InputError(f"{cause}, which is the limit in a shop with shifts")
    work = durations.sum() + sum(lengths) + max(changeovers, default=0) * operations
    shortest_shift = min((end - start for start, end in shifts), default=0)
    weeks = 2 * operations + work / shortest_shift if shifts else 0
    horizon = max(map(abs, moments)) + work + weeks * week

    times = np.unique(np.abs(np.concatenate([durations, lengths, changeovers, moments, [week]])))
    seconds = SECONDS_IN.get(clock.unit or "", 1)
    digits = min(300, math.floor(math.log10(16 * MAX_TICKS / seconds / horizon))) if horizon else 0
    scales = {factor * 10.0**each for factor in (1, seconds) for each in range(digits + 1)}
    finest = seconds * 10.0**digits
    for scale in [*_fractional_scales(own, times), *sorted(scales)]:
        if scale <= finest and _are_whole(times * scale, 1e-14):
            return Tick(scale, 0)
    return Tick(finest, 2 / finest)


def _fractional_scales(own: ShopTimes, times: Floats) -> list[float]:
    """The common denominator of times such as 10 / 0.9, if it is small enough."""
    if not own.are_divided:
        return []
    scale = 1
    for time in np.unique(times).tolist():
        scale = math.lcm(scale, Fraction(time).limit_denominator(MAX_DENOMINATOR).denominator)
        if scale > MAX_TICKS:
            return []
    return [float(scale)]


def _are_whole(numbers: Floats, tolerance: float) -> bool:
    return bool((np.abs(numbers - np.rint(numbers)) <= tolerance * numbers).all())
