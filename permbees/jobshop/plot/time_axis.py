"""The time axis of a Gantt chart, on which nights and weekends take little room."""

from itertools import chain
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from permbees.core.arrays import Floats
from permbees.jobshop.model.calendar import Calendar, Interval
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.problem import JobShop

CLOSED_SCALE = 0.06
MAX_TICKS = 16


class TimeAxis:
    def __init__(self, shop: JobShop, end: float) -> None:
        self._clock, self._end, self._closed = shop.clock, end, _closed_times(shop, end)
        self._times = np.array([-end, *np.ravel(self._closed), 2 * end], np.float64)
        scales = np.resize([1, CLOSED_SCALE], len(self._times) - 1)
        self._places = np.concatenate([[0], (np.diff(self._times) * scales).cumsum()])

    def share(self, start: float, end: float) -> float:
        """Of the axis' width."""
        places = self._place(np.array([start, end, 0, self._end]))
        return float((places[1] - places[0]) / (places[3] - places[2]))

    def apply(self, axes: Axes) -> None:
        clock = self._clock
        if self._closed:
            axes.set_xscale("function", functions=(self._place, self._time))
        axes.set_xlim(0, self._end)
        if clock.begin is None:
            axes.set_xlabel(f"time ({clock.unit})" if clock.unit else "time")
            return
        axes.set_xticks(self._ticks())
        axes.xaxis.set_major_formatter(FuncFormatter(lambda time, _: _label(clock, time)))
        note = "; the hours with no shift at all are shortened" if self._closed else ""
        axes.set_xlabel(f"from {clock.spoken(0)}{note}")

    def _place(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self._times, self._places))

    def _time(self, places: Floats) -> Floats:
        return np.asarray(np.interp(places, self._places, self._times))

    def _ticks(self) -> list[float]:
        """Where work resumes, and then round times, as long as they keep apart."""
        clock = self._clock
        library: Any = dates  # it has no annotations
        locator = library.AutoDateLocator(minticks=4, maxticks=40 if self._closed else 12)
        found = library.num2date(locator.tick_values(clock.outward(0), clock.outward(self._end)))
        round_times = [clock.time(each.replace(tzinfo=None), "a tick") for each in found]
        longest_first = sorted(self._closed, key=lambda stretch: round(stretch[0] - stretch[1], 6))
        is_closed = np.searchsorted(self._times, round_times) % 2 == 0
        ticks: list[float] = []
        for time in [*(end for _, end in longest_first), *np.array(round_times)[~is_closed], 0]:
            is_apart = all(abs(self.share(time, other)) > 1 / MAX_TICKS for other in ticks)
            ticks += [time] if 0 <= time < self._end and is_apart else []
        return sorted(ticks)


def _closed_times(shop: JobShop, end: float) -> list[Interval]:
    shifts = [shop.model.calendar(machine).shifts for machine in shop.machines]
    if not all(shifts):
        return []
    anyones = Calendar().with_shifts(chain.from_iterable(shifts), shop.clock.week)
    return list(anyones.breaks(0, end))


def _label(clock: Clock, time: float) -> str:
    return f"{clock.outward(time):%a %d %b\n%H:%M}".removesuffix("\n00:00")
