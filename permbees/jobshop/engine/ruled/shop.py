"""A shop with rules as the kernels read it.

Operations are numbered from 0. After them comes a *head* for each machine, which stands before its
first operation and ends when the machine is first free. The number after those means "none".
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.compiling.jit import inlined, wide
from permbees.jobshop.engine.shop import Indices
from permbees.jobshop.model.ruled_arrays import RuledArrays
from permbees.jobshop.model.rules import OBJECTIVES

MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME = range(len(OBJECTIVES))
FIRST_SPELL, LAST_SPELL, LIMIT, WEEK, WEEKLY_WORK = range(5)  # the columns of `Calendars.spans`


class Calendars(NamedTuple):
    """The tables of `Calendar`, end to end."""

    opens: Longs
    worked_before: Longs
    spans: Longs  # (machines, 5)
    stretches: Floats  # (machines,) clock time for each tick of working time


class RuledShop(NamedTuple):
    size: int
    objective: int
    has_breaks: bool
    has_changeovers: bool
    usual_ticks: float  # of an operation
    earlier_starts: Indices  # (operations + 1,) where each one's predecessors are in `earlier`
    earlier: Indices
    later_starts: Indices
    later: Indices
    releases: Longs
    ended_jobs: Longs  # the job that an operation may be the last of, or -1
    last_starts: Indices  # (jobs + 1,) where each job's possible last operations are in `lasts`
    lasts: Indices
    job_floors: Longs
    dues: Longs
    weights: Floats
    option_starts: Indices
    option_machines: Indices
    option_ticks: Longs
    option_setups: Longs
    option_waits: Longs
    families: Indices  # (operations + machines,)
    changeover_rows: Indices  # (machines, families)
    changeovers: Longs  # (rows, families)
    machine_ready: Longs
    calendars: Calendars


def new_ruled_shop(arrays: RuledArrays) -> RuledShop:
    pairs = [(earlier, later) for later, each in enumerate(arrays.before) for earlier in each]
    earlier, later = np.array(pairs, np.int64).reshape(-1, 2).T
    lasts = np.flatnonzero(arrays.is_last)
    return RuledShop(
        arrays.size,
        OBJECTIVES.index(arrays.objective),
        arrays.has_breaks,
        bool(arrays.changeovers.any()),
        max(1.0, float(arrays.least_ticks.mean())),
        *_grouped(later, earlier, arrays.size),
        *_grouped(earlier, later, arrays.size),
        arrays.releases,
        np.where(arrays.is_last, arrays.true_jobs, -1),
        *_grouped(arrays.true_jobs[lasts], lasts, len(arrays.dues)),
        arrays.job_floors,
        arrays.dues,
        arrays.weights,
        arrays.option_starts.astype(np.uint32),
        arrays.option_machines.astype(np.uint32),
        arrays.ticks,
        arrays.setups,
        arrays.waits,
        np.concatenate([arrays.families, arrays.machine_families]).astype(np.uint32),
        arrays.changeover_rows.astype(np.uint32),
        arrays.changeovers,
        arrays.machine_ready,
        _calendars(arrays),
    )


def _grouped(keys: Array, values: Array, count: int) -> tuple[Indices, Indices]:
    starts = np.concatenate([[0], np.bincount(keys, minlength=count).cumsum()])
    return starts.astype(np.uint32), values[keys.argsort(kind="stable")].astype(np.uint32)


def _calendars(arrays: RuledArrays) -> Calendars:
    opens: list[int] = []
    worked, spans = [], []
    for each in arrays.calendars:
        first = len(opens)
        opens += each.opens
        worked += each.worked_before
        spans.append((first, len(opens) - 2, each.limit, each.week, each.weekly_work))
    stretches = [each.week / each.weekly_work if each.week else 1.0 for each in arrays.calendars]
    tables = (np.array(each, np.int64) for each in (opens, worked, spans))
    return Calendars(next(tables), next(tables), next(tables), np.array(stretches))


@inlined
def preparation(shop: RuledShop, previous: int, operation: int, option: int) -> int:
    """The setup, and the changeover from the previous operation or head."""
    ticks: int = shop.option_setups[option]
    if shop.has_changeovers:
        row = shop.changeover_rows[shop.option_machines[option], shop.families[previous]]
        ticks += shop.changeovers[row, shop.families[operation]]
    return ticks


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
