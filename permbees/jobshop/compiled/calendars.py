"""Machines' working time as tables, in ticks.

A machine's *worked* time is its working time since time 0. Work pauses over a break, so on that
scale an operation simply lasts its duration. With shifts, the table's last week repeats for ever.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Longs

FOR_EVER = 2**60
NO_HOURS = np.empty((0, 2), np.int64)


class CalendarTable:
    def __init__(
        self, shifts: Longs, week: int, downtime: Longs, overtime: Longs = NO_HOURS
    ) -> None:
        """Each array has a start and an end in each row."""
        self.week = week if len(shifts) else 0
        last_change = int(max(downtime.max(initial=0), overtime.max(initial=0)))
        weeks = last_change // week + 3 if self.week else 0
        self.limit = weeks * week or FOR_EVER  # where the table ends
        stretches = np.array([[0, FOR_EVER]], np.int64)
        if self.week:
            beginnings = week * np.arange(weeks, dtype=np.int64)
            stretches = np.vstack([(shifts + beginnings[:, None, None]).reshape(-1, 2), overtime])
        times = np.unique(np.concatenate([[0], stretches.ravel(), downtime.ravel()]))
        is_open = ((_depth(stretches, times) > 0) & (_depth(downtime, times) == 0))[:-1]
        # The first stretch is empty, so that every time has one at or before it.
        lengths = np.concatenate([[0], np.diff(times)[is_open]])
        self.opens: list[int] = [0, *times[:-1][is_open].tolist(), FOR_EVER]
        self.worked_before: list[int] = [0, *lengths.cumsum().tolist()]
        self.has_breaks, self.weekly_work = bool(len(shifts) or len(downtime)), 0
        if self.week:
            self.weekly_work = self.worked_before[-1] - self.worked_at(self.limit - week)

    @property
    def breaks_span(self) -> tuple[int, int]:
        """When the first break starts and the last ends."""
        stretches = zip(self.opens, self.worked_before, strict=True)
        first = next((worked for opens, worked in stretches if opens > worked), FOR_EVER)
        return first, FOR_EVER if self.week else self.opens[-2]

    def worked_at(self, time: int) -> int:
        weeks = (time - self.limit) // self.week + 1 if time >= self.limit else 0
        time -= weeks * self.week
        stretch = bisect_right(self.opens, time) - 1
        worked = min(
            self.worked_before[stretch] + time - self.opens[stretch],
            self.worked_before[stretch + 1],
        )
        return worked + weeks * self.weekly_work

    def time_at(self, worked: int) -> int:
        """The earliest time by which the machine has worked so much."""
        beyond = worked - self.worked_before[-1]
        weeks = (beyond - 1) // self.weekly_work + 1 if beyond > 0 else 0
        worked -= weeks * self.weekly_work
        stretch = max(0, bisect_left(self.worked_before, worked) - 1)
        return self.opens[stretch] + worked - self.worked_before[stretch] + weeks * self.week

    def place(
        self, ready: int, free: int, preparation: int, ticks: int, is_unbroken: bool = False
    ) -> tuple[int, int]:
        """The start and end of an operation that is `ready`, on a machine that is `free`."""
        worked = max(self.worked_at(ready), self.worked_at(free) + preparation)
        while True:
            end = max(self.time_at(worked + ticks), ready, free)
            start = self.time_at(worked + 1) - 1 if ticks else end
            if not is_unbroken or end - start == ticks:
                return start, end
            worked = self._next_stretch(worked)

    def _next_stretch(self, worked: int) -> int:
        """The worked time at which the stretch that holds the next tick ends."""
        beyond = worked - self.worked_before[-1]
        repeated = (beyond // self.weekly_work + 1) * self.weekly_work if beyond >= 0 else 0
        return self.worked_before[bisect_right(self.worked_before, worked - repeated)] + repeated


def _depth(stretches: Longs, times: Sequence[int] | Longs) -> Longs:
    """How many of the stretches hold each time."""
    opened, closed = (np.searchsorted(np.sort(side), times, "right") for side in stretches.T)
    return np.asarray(opened - closed, np.int64)


ALWAYS_OPEN = CalendarTable(NO_HOURS, 0, NO_HOURS)
