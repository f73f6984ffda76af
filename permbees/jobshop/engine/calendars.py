"""Machines' calendars as the kernels read them. See `compiled/calendars.py` for the idea."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import helper, inlined, wide
from permbees.jobshop.compiled.calendars import CalendarTable

FIRST_SPELL, LAST_SPELL, LIMIT, WEEK, WEEKLY_WORK = range(5)  # the columns of `Calendars.spans`


class Calendars(NamedTuple):
    """The machines' tables, end to end."""

    opens: Longs
    worked_before: Longs
    spans: Longs  # (machines, 5)
    stretches: Floats  # (machines,) clock time for each tick of working time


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
    """The machine's worked time, and the spell. The search begins at the spell `hint`."""
    span, weeks = calendars.spans[machine], 0
    if time >= span[LIMIT]:
        weeks = (time - span[LIMIT]) // span[WEEK] + 1
        time -= weeks * span[WEEK]
    spell = min(max(wide(hint), span[FIRST_SPELL]), span[LAST_SPELL])
    while calendars.opens[spell + 1] <= time:
        spell += 1
    while calendars.opens[spell] > time:
        spell -= 1
    worked = calendars.worked_before[spell] + time - calendars.opens[spell]
    return min(worked, calendars.worked_before[spell + 1]) + weeks * span[WEEKLY_WORK], spell


@inlined
def time_at(calendars: Calendars, machine: int, worked: int, spell: int) -> int:
    """The earliest time by which the machine has worked so much. The search begins at `spell`."""
    span, weeks = calendars.spans[machine], 0
    beyond = worked - calendars.worked_before[span[LAST_SPELL] + 1]
    if beyond > 0:
        weeks = (beyond - 1) // span[WEEKLY_WORK] + 1
        worked -= weeks * span[WEEKLY_WORK]
    while calendars.worked_before[spell + 1] < worked:
        spell += 1
    while spell > span[FIRST_SPELL] and calendars.worked_before[spell] >= worked:
        spell -= 1
    return wide(
        calendars.opens[spell] + worked - calendars.worked_before[spell] + weeks * span[WEEK]
    )


@helper
def unbroken_start(calendars: Calendars, machine: int, worked: int, ticks: int, spell: int) -> int:
    """The first worked time from this one on at which so many ticks pass without a break."""
    span = calendars.spans[machine]
    while ticks:
        start = time_at(calendars, machine, worked + 1, spell) - 1
        if time_at(calendars, machine, worked + ticks, spell) == start + ticks:
            break
        spell = worked_at(calendars, machine, start, spell)[1]
        weeks = (start - span[LIMIT]) // span[WEEK] + 1 if start >= span[LIMIT] else 0
        worked = calendars.worked_before[spell + 1] + weeks * span[WEEKLY_WORK]
    return worked
