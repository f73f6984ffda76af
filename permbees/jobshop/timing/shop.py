"""A shop with rules, and any earlier plan of it, as the kernels read them.

Operations are numbered from 0. After them comes a *head* for each machine, which stands before its
first operation and ends when the machine is first free. The number after those means "none".
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Indices, Longs
from permbees.core.compiling.jit import as_int64, inlined
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.old_plan import no_old_plan
from permbees.jobshop.compiled.shop import JOB_COSTS, CompiledShop
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.timing.calendars import Calendars, new_calendars

# What is added to the cost, to guide a search over its plateaus.
PIN_WEIGHT = 20  # of a tick by which a pin is missed, beside a tick of delay to all jobs
SLIGHT_PRICE = 0.4  # of a free change, in ticks of the lightest job
LATE_JOB_ENERGY = 6  # in usual operations; see `job_energy`

MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME = range(len(OBJECTIVES))
SUPPORTED = {
    *("earliest_starts", "arcs", "lags", "setups", "changeovers", "shifts", "stops", "unbroken"),
    *("overtime", "ruled_out", "has_past", "setups_done", "revision", "asap", JOB_COSTS),
}


class Terms(NamedTuple):
    """See `OldPlan`. Without one, the arrays are empty."""

    is_active: bool
    price: float  # in the unit in which the kernels count the cost
    change_energy: float
    pin_energy: float
    homes: Longs
    ranks: Longs
    is_frozen: Flags
    pins: Longs
    times: Longs
    line_starts: Longs  # (machines + 2,) where each machine's old operations are in `lines`
    lines: Longs
    pinned: Longs
    new: Longs
    is_all_frozen: bool


def new_terms(compiled: CompiledShop, usual_ticks: float) -> Terms:
    old = compiled.old_plan or no_old_plan()
    objective, weights = compiled.objective, compiled.weights[compiled.weights > 0]
    price = old.price * (1 if objective.counts_jobs else compiled.tick.per_unit)
    lightest = 1 if objective.is_makespan else min(weights, default=1)
    energy = price * (LATE_JOB_ENERGY * usual_ticks if objective.counts_jobs else 1)
    is_old = old.homes >= 0
    counts = np.bincount(old.homes[is_old], minlength=compiled.machine_count + 1)
    return Terms(
        is_active=compiled.old_plan is not None,
        price=float(price),
        change_energy=float(energy or SLIGHT_PRICE * lightest),
        pin_energy=float(PIN_WEIGHT * max(1, weights.sum()) + energy),
        homes=old.homes,
        ranks=old.ranks,
        is_frozen=old.is_frozen,
        pins=old.pins,
        times=old.times,
        line_starts=np.append(0, counts.cumsum()),
        lines=np.lexsort((old.ranks, old.homes))[(~is_old).sum() :].copy(),
        pinned=np.flatnonzero(old.pins < FOR_EVER),
        new=np.flatnonzero(~is_old),
        is_all_frozen=bool(is_old.any() and old.is_frozen[is_old].all()),
    )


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
    past_ends: Longs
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
    is_unbroken: Flags
    has_setups_done: bool
    setups_done: Longs  # by option
    terms: Terms


def new_ruled_shop(compiled: CompiledShop) -> RuledShop:
    compiled.require(SUPPORTED, "the search")
    earlier, later = compiled.arcs
    lasts = np.flatnonzero(compiled.is_last)
    usual_ticks = max(1.0, float(compiled.least_ticks.mean()))
    return RuledShop(
        compiled.size,
        list(OBJECTIVES).index(compiled.objective.name),
        compiled.has_breaks,
        bool(compiled.changeovers.any()),
        usual_ticks,
        *_grouped(later, earlier, compiled.size),
        *_grouped(earlier, later, compiled.size),
        compiled.earliest_starts,
        np.where(compiled.is_last, compiled.jobs, -1),
        *_grouped(compiled.jobs[lasts], lasts, len(compiled.dues)),
        compiled.past_ends,
        compiled.dues,
        compiled.weights,
        compiled.option_starts.astype(np.uint32),
        compiled.option_machines.astype(np.uint32),
        compiled.ticks,
        compiled.setups,
        compiled.lags,
        np.concatenate([compiled.families, compiled.machine_families]).astype(np.uint32),
        compiled.changeover_rows.astype(np.uint32),
        compiled.changeovers,
        compiled.machine_ready,
        new_calendars(compiled.calendars),
        compiled.is_unbroken,
        bool(compiled.setups_done.any()),
        compiled.setups_done,
        new_terms(compiled, usual_ticks),
    )


def _grouped(keys: Array, values: Array, count: int) -> tuple[Indices, Indices]:
    starts = np.concatenate([[0], np.bincount(keys, minlength=count).cumsum()])
    return starts.astype(np.uint32), values[keys.argsort(kind="stable")].astype(np.uint32)


@inlined
def preparation(shop: RuledShop, previous: int, operation: int, option: int) -> int:
    """The setup, and the changeover from the previous operation or head."""
    ticks: int = shop.option_setups[option]
    if shop.has_changeovers:
        row = shop.changeover_rows[shop.option_machines[option], shop.families[previous]]
        ticks += shop.changeovers[row, shop.families[operation]]
    if shop.has_setups_done and previous >= shop.size:
        ticks -= shop.setups_done[option]
    return ticks


@inlined
def home_option(shop: RuledShop, operation: int) -> int:
    """Return the option of its old machine, or -1."""
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        if shop.option_machines[option] == shop.terms.homes[operation]:
            return as_int64(option)
    return -1
