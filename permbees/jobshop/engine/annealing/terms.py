"""An earlier plan as the kernels read it, and what a departure from it adds to the energy."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Longs
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop, OldPlan
from permbees.jobshop.engine.annealing.parameters import ANNEAL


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
    line_starts: Longs  # (machines + 2,) where each machine's old operations are in `lines`
    lines: Longs
    pinned: Longs
    new: Longs
    is_all_frozen: bool


def new_terms(compiled: CompiledShop, usual_ticks: float) -> Terms:
    nothing = np.zeros(0, np.int64)
    old = compiled.old_plan or OldPlan(nothing, nothing, np.zeros(0, np.bool_), nothing, 0)
    objective, weights = compiled.objective, compiled.weights[compiled.weights > 0]
    price = old.price * (1 if objective.counts_jobs else compiled.tick.per_unit)
    lightest = 1 if objective.is_makespan else min(weights, default=1)
    energy = price * (ANNEAL.late_job_energy * usual_ticks if objective.counts_jobs else 1)
    is_old = old.homes >= 0
    counts = np.bincount(old.homes[is_old], minlength=compiled.machine_count + 1)
    return Terms(
        is_active=compiled.old_plan is not None,
        price=float(price),
        change_energy=float(energy or ANNEAL.slight_price * lightest),
        pin_energy=float(ANNEAL.pin_weight * max(1, weights.sum()) + energy),
        homes=old.homes,
        ranks=old.ranks,
        is_frozen=old.is_frozen,
        pins=old.pins,
        line_starts=np.append(0, counts.cumsum()),
        lines=np.lexsort((old.ranks, old.homes))[(~is_old).sum() :].copy(),
        pinned=np.flatnonzero(old.pins < FOR_EVER),
        new=np.flatnonzero(~is_old),
        is_all_frozen=bool(is_old.any() and old.is_frozen[is_old].all()),
    )
