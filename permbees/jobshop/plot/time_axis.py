"""The time axis of a Gantt chart, on which nights and weekends take little room."""

import math
from bisect import bisect_right
from itertools import chain
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from permbees.core.arrays import Floats
from permbees.jobshop.model.calendar import Calendar, Interval
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.shop import Shop
from permbees.reading.cells.durations import SECONDS_IN

CLOSED_SCALE = 0.06
MAX_TICKS = 16
MAX_DAYS = 4000  # and the most ticks of any one kind on a page


class TimeAxis:
    def __init__(self, shop: Shop, end: float) -> None:
        self._clock, self._end, self._closed = shop.clock, end, _closed_times(shop, end)
        self._times = np.array([-end, *np.ravel(self._closed), 2 * end], np.float64)
        scales = np.resize([1, CLOSED_SCALE], len(self._times) - 1)
        self._places = np.concatenate([[0], (np.diff(self._times) * scales).cumsum()])
        self._lists = self._times.tolist(), self._places.tolist()
        self._width = self._place_of(end) - self._place_of(0)

    def share(self, start: float, end: float) -> float:
        """Return the share of the axis' width that this time takes."""
        return (self._place_of(end) - self._place_of(start)) / self._width

    def candidate_ticks(self) -> list[tuple[float, str, float]]:
        """Many times with their labels, the most telling first, for a chart that can be zoomed.

        Each also has the share of the axis up to the next of its kind.
        """
        clock, found = self._clock, dict[float, tuple[str, float]]()
        if clock.begin is None:
            step = 10.0 ** math.floor(math.log10(self._end))
            for each in (step / divisor for divisor in (1, 2, 10, 20, 100)):
                times = (float(f"{at * each:.12g}") for at in range(math.ceil(self._end / each)))
                for time in times:
                    found.setdefault(time, (clock.spoken_length(time), each / self._width))
            return [(time, *rest) for time, rest in found.items()]
        hour, anyones = 3600 / SECONDS_IN[clock.unit or ""], Calendar().with_stops(self._closed)
        days = [clock.day_start(day) for day in range(min(clock.day_of(self._end) + 1, MAX_DAYS))]
        mornings = [next(anyones.stretches(max(0, it), it + 24 * hour), (None,))[0] for it in days]
        for time in sorted(
            (it for it in mornings if it is not None),
            key=lambda it: clock.outward(it).weekday() > 0,
        ):
            found[time] = f"{clock.outward(time):%a %d %b\n%H:%M}", 1
        for hours in (it for it in (12, 6, 3, 1, 0.25) if len(days) * 24 / it < MAX_DAYS):
            times = (day + at * hours * hour for day in days for at in range(round(24 / hours)))
            for time in (
                it for it in times if 0 < it < self._end and anyones.between(it, it + hour / 60)
            ):
                found.setdefault(time, (f"{clock.outward(time):%H:%M}", hours * hour / self._width))
        return [(time, *rest) for time, rest in found.items()]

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

    def _place_of(self, time: float) -> float:
        """This is `_place` for one time, which is quicker."""
        times, places = self._lists
        at = min(max(bisect_right(times, time) - 1, 0), len(times) - 2)
        scale = CLOSED_SCALE if at % 2 else 1
        return float(places[at] + (time - times[at]) * scale)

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


def _closed_times(shop: Shop, end: float) -> list[Interval]:
    shifts = [shop.calendar(machine).shifts for machine in shop.machines]
    if not all(shifts):
        return []
    anyones = Calendar().with_shifts(chain.from_iterable(shifts), shop.clock.week)
    return list(anyones.breaks(0, end))


def _label(clock: Clock, time: float) -> str:
    return f"{clock.outward(time):%a %d %b\n%H:%M}".removesuffix("\n00:00")
