"""Machines' calendars as the kernels read them. See `compiled/calendars.py` for the idea."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.jobshop.compiled.calendars import CalendarTable

FIRST_STRETCH, LAST_STRETCH, LIMIT, WEEK, WEEKLY_WORK = range(5)  # the columns of `Calendars.spans`


class Calendars(NamedTuple):
    """The machines' tables, end to end."""

    opens: Longs
    worked_before: Longs
    spans: Longs  # (machines, 5)
    slowdowns: Floats  # (machines,) clock time for each tick of working time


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


@inlined
def worked_at(calendars: Calendars, machine: int, time: int, hint: int) -> tuple[int, int]:
    """The machine's worked time, and the stretch. The search begins at the stretch `hint`."""
    span, weeks = calendars.spans[machine], 0
    if time >= span[LIMIT]:
        weeks = (time - span[LIMIT]) // span[WEEK] + 1
        time -= weeks * span[WEEK]
    stretch = min(max(as_int64(hint), span[FIRST_STRETCH]), span[LAST_STRETCH])
    while calendars.opens[stretch + 1] <= time:
        stretch += 1
    while calendars.opens[stretch] > time:
        stretch -= 1
    worked = calendars.worked_before[stretch] + time - calendars.opens[stretch]
    return min(worked, calendars.worked_before[stretch + 1]) + weeks * span[WEEKLY_WORK], stretch


@inlined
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
    return as_int64(
        calendars.opens[stretch] + worked - calendars.worked_before[stretch] + weeks * span[WEEK]
    )


@helper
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
