"""A makespan that no schedule can beat, since each group must get through its load."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from permbees.core.arrays import Flags, Longs
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.compiled.staffing import Staffing
from permbees.jobshop.engine.bound import MAX_OPTIONS_READ, shared_work_bound
from permbees.jobshop.model.crews import SETUP, WORK

MAX_GROUPS = 300


def group_bounds(compiled: CompiledShop, heads: Longs, tails: Longs) -> Iterator[int]:
    """In ticks. `heads` and `tails` are the least times before and after each operation."""
    staffing = compiled.staffing
    assert staffing
    firsts = staffing.way_starts[compiled.option_starts[:-1]]
    machines = compiled.option_machines.repeat(np.diff(staffing.way_starts))
    setups = np.maximum(
        0, staffing.setups - compiled.setups_done.repeat(np.diff(staffing.way_starts))
    )
    for is_member in _groups(staffing):
        at_work, at_setup = (
            _slots_within(staffing, is_member, phase)[staffing.demands] + is_member[machines]
            for phase in (WORK, SETUP)
        )
        loads = np.minimum.reduceat(at_work * staffing.ticks + at_setup * setups, firsts)
        if not loads.any():
            continue
        yield _time_to_work(staffing, is_member, int(loads.sum()))
        # An operation that needs two of the group counts as two operations.
        own = np.arange(compiled.size).repeat(np.minimum.reduceat(at_work, firsts))
        if len(own) >= (count := int(is_member.sum())):
            yield shared_work_bound(heads[own], compiled.least_ticks[own], tails[own], count)


def _groups(staffing: Staffing) -> Iterator[Flags]:
    """All that can be needed, and then each group, as far as there is time for them."""
    groups = [staffing.members, *map(staffing.group, range(len(staffing.member_starts) - 1))]
    for members in groups[: np.clip(MAX_OPTIONS_READ // 4 // len(staffing.ticks), 2, MAX_GROUPS)]:
        yield np.bincount(members, minlength=len(staffing.ready)) > 0


def _slots_within(staffing: Staffing, is_member: Flags, phase: int) -> Longs:
    """By demand, the slots of this phase that only members can fill."""
    is_within = np.logical_and.reduceat(is_member[staffing.members], staffing.member_starts[:-1])
    counts = np.append(0, is_within[staffing.slot_groups] & (staffing.slot_phases & phase > 0))
    return np.diff(counts.cumsum()[staffing.slot_starts])


def _time_to_work(staffing: Staffing, is_member: Flags, load: int) -> int:
    """By when the members can have worked so much between them."""
    members = [
        (staffing.calendars[at], int(staffing.ready[at])) for at in np.flatnonzero(is_member)
    ]

    def worked_by(time: int) -> int:
        return sum(
            max(0, hours.worked_at(time) - hours.worked_at(ready)) for hours, ready in members
        )

    return bisect_left(range(FOR_EVER // 2), load, key=worked_by)
