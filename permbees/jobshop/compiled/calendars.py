"""Machines' working time as tables, in ticks.

A machine's *worked* time is its working time since time 0. Work pauses over a break, so on that
scale an operation simply lasts its duration. With shifts, the table's last week repeats for ever.

The functions here serve both Python and, through `timing/calendars.py`, the kernels. Only the
checker has a calendar of its own, in `model/calendar.py`, so that it can catch a fault in these.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Longs

FOR_EVER = 2**60
NO_HOURS = np.empty((0, 2), np.int64)
FIRST_STRETCH, LAST_STRETCH, LIMIT, WEEK, WEEKLY_WORK = range(5)  # the columns of `Calendars.spans`


class Calendars(NamedTuple):
    """The machines' tables, end to end: in arrays for kernels, and in lists for Python."""

    opens: Any
    worked_before: Any
    spans: Any  # (machines, 5)
    slowdowns: Any  # (machines,) clock time for each tick of working time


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
        span = [0, len(self.opens) - 2, self.limit, self.week, 0]
        self._alone = Calendars(self.opens, self.worked_before, [span], None)
        if self.week:
            self.weekly_work = self.worked_before[-1] - self.worked_at(self.limit - week)
            span[WEEKLY_WORK] = self.weekly_work

    @property
    def breaks_span(self) -> tuple[int, int]:
        """When the first break starts and the last ends."""
        stretches = zip(self.opens, self.worked_before, strict=True)
        first = next((worked for opens, worked in stretches if opens > worked), FOR_EVER)
        return first, FOR_EVER if self.week else self.opens[-2]

    def worked_at(self, time: int) -> int:
        return worked_at(self._alone, 0, time, bisect_right(self.opens, time) - 1)[0]

    def time_at(self, worked: int) -> int:
        """The earliest time by which the machine has worked so much."""
        return time_at(self._alone, 0, worked, self._stretch_near(worked))

    def place(
        self, ready: int, free: int, preparation: int, ticks: int, is_unbroken: bool = False
    ) -> tuple[int, int]:
        """The start and end of an operation that is `ready`, on a machine that is `free`."""
        worked = max(self.worked_at(ready), self.worked_at(free) + preparation)
        if is_unbroken:
            worked = unbroken_start(self._alone, 0, worked, ticks, self._stretch_near(worked))
        end = max(self.time_at(worked + ticks), ready, free)
        return self.time_at(worked + 1) - 1 if ticks else end, end

    def _stretch_near(self, worked: int) -> int:
        return min(max(0, bisect_left(self.worked_before, worked) - 1), len(self.opens) - 2)


def new_calendars(tables: Sequence[CalendarTable]) -> Calendars:
    opens: list[int] = []
    worked: list[int] = []
    span_of = {}
    for each in dict.fromkeys(tables):
        first = len(opens)
        opens += each.opens
        worked += each.worked_before
        span_of[each] = first, len(opens) - 2, each.limit, each.week, each.weekly_work
    return Calendars(
        np.array(opens, np.int64),
        np.array(worked, np.int64),
        np.array([span_of[each] for each in tables], np.int64),
        np.array([each.week / each.weekly_work if each.week else 1.0 for each in tables]),
    )


def worked_at(calendars: Calendars, machine: int, time: int, hint: int) -> tuple[int, int]:
    """The machine's worked time, and the stretch. The search begins at the stretch `hint`."""
    span, weeks = calendars.spans[machine], 0
    if time >= span[LIMIT]:
        weeks = (time - span[LIMIT]) // span[WEEK] + 1
        time -= weeks * span[WEEK]
    stretch = min(max(hint, span[FIRST_STRETCH]), span[LAST_STRETCH])
    while calendars.opens[stretch + 1] <= time:
        stretch += 1
    while calendars.opens[stretch] > time:
        stretch -= 1
    worked = calendars.worked_before[stretch] + time - calendars.opens[stretch]
    return min(worked, calendars.worked_before[stretch + 1]) + weeks * span[WEEKLY_WORK], stretch


def time_at(calendars: Calendars, machine: int, worked: int, stretch: int) -> int:
    """The earliest time by which the machine has worked so much. The search begins at `stretch`."""
    span, weeks = calendars.spans[machine], 0
    beyond = worked - calendars.worked_before[span[LAST_STRETCH] + 1]
    if beyond > 0:
        weeks = (beyond - 1) // span[WEEKLY_WORK] + 1
        worked -= weeks * span[WEEKLY_WORK]
    while calendars.worked_before[stretch + 1] < worked:
        stretch += 1
    while stretch > span[FIRST_STRETCH] and calendars.worked_before[stretch] >= worked:
        stretch -= 1
    time: int = (
        calendars.opens[stretch] + worked - calendars.worked_before[stretch] + weeks * span[WEEK]
    )
    return time


def unbroken_start(
    calendars: Calendars, machine: int, worked: int, ticks: int, stretch: int
) -> int:
    """The first worked time from this one on at which so many ticks pass without a break."""
    span = calendars.spans[machine]
    while ticks:
        start = time_at(calendars, machine, worked + 1, stretch) - 1
        if time_at(calendars, machine, worked + ticks, stretch) == start + ticks:
            break
        stretch = worked_at(calendars, machine, start, stretch)[1]
        weeks = (start - span[LIMIT]) // span[WEEK] + 1 if start >= span[LIMIT] else 0
        worked = calendars.worked_before[stretch + 1] + weeks * span[WEEKLY_WORK]
    return worked


def _depth(stretches: Longs, times: Sequence[int] | Longs) -> Longs:
    """How many of the stretches hold each time."""
    opened, closed = (np.searchsorted(np.sort(side), times, "right") for side in stretches.T)
    return np.asarray(opened - closed, np.int64)


ALWAYS_OPEN = CalendarTable(NO_HOURS, 0, NO_HOURS)
