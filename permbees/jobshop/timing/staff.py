"""A shop's people and tools as the kernels read them, and a plan that is being worked on."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Indices, Ints, Longs
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.old_plan import no_old_plan
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.crews import WORK
from permbees.jobshop.timing.calendars import Calendars, new_calendars

NEVER = FOR_EVER // 2  # the end of what cannot be done, and when a locked resource is free
# How an operation gets its crew: the soonest, its own although another is sooner, the spare, or
# that of the old plan.
SOONEST, OWN, SPARE, KEPT = range(4)
LEAST_STRIDE = 16


class Staff(NamedTuple):
    """See `Staffing` for the fields that it has too."""

    is_plain: bool  # no breaks or changeovers, and each way needs just one resource for its work
    has_breaks: bool
    has_bookings: bool
    reliefs: int
    stride: int  # the steps from one checkpoint to the next
    way_starts: Indices
    way_ticks: Longs
    way_setups: Longs
    way_lags: Longs
    way_demands: Indices
    way_helpers: Ints  # the one resource that is all that a way needs, or -1
    way_spares: Indices
    slot_starts: Indices
    slot_groups: Indices
    slot_phases: Indices
    slot_passes: Indices
    passings: Indices
    bookings: Longs
    member_starts: Indices
    members: Indices
    spare_crews: Ints
    has_setup_step: Indices
    versatility: Indices  # by resource: the number of groups that it is in
    first_state: Longs
    calendars: Calendars
    old_crews: Ints  # by operation: its old way, whether it had setters, its row, and all it had


def new_staff(compiled: CompiledShop) -> Staff:
    own, old = compiled.staffing, compiled.old_plan or no_old_plan()
    assert own
    first_state = np.concatenate([own.ready, -1 - compiled.machine_families])
    helpers = np.full(len(own.slot_starts) - 1, -1, np.int32)
    for demand in np.flatnonzero(np.diff(own.slot_starts) == 1):
        slot = own.slot_starts[demand]
        if own.slot_phases[slot] == WORK and len(group := own.group(own.slot_groups[slot])) == 1:
            helpers[demand] = group[0]
    has_breaks = any(each.has_breaks for each in own.calendars)
    needs_one = (np.diff(own.slot_starts) == 1).all() and (own.slot_phases == WORK).all()
    return Staff(
        is_plain=bool(
            needs_one
            and not has_breaks
            and not (compiled.changeovers.any() or compiled.setups_done.any())
        ),
        has_breaks=has_breaks,
        has_bookings=bool(own.bookings.any()),
        reliefs=own.reliefs,
        stride=max(LEAST_STRIDE, len(first_state) // 4),
        way_starts=own.way_starts.astype(np.uint32),
        way_ticks=own.ticks,
        way_setups=own.setups,
        way_lags=own.lags,
        way_demands=own.demands.astype(np.uint32),
        way_helpers=helpers[own.demands],
        way_spares=own.spares.astype(np.uint32),
        slot_starts=own.slot_starts.astype(np.uint32),
        slot_groups=own.slot_groups.astype(np.uint32),
        slot_phases=own.slot_phases.astype(np.uint32),
        slot_passes=own.slot_passes.astype(np.uint32),
        passings=own.passings.astype(np.uint32),
        bookings=own.bookings,
        member_starts=own.member_starts.astype(np.uint32),
        members=own.members.astype(np.uint32),
        spare_crews=own.spare_crews.astype(np.int32),
        has_setup_step=own.has_setup_step.astype(np.uint32),
        versatility=np.bincount(own.members, minlength=len(own.ready)).astype(np.uint32),
        first_state=first_state,
        calendars=new_calendars(own.calendars),
        old_crews=np.column_stack([old.ways, old.had_setters, old.crews, old.people]).astype(
            np.int32
        ),
    )


class Lineup(NamedTuple):
    """The steps in order, and each operation as they place it."""

    steps: Indices
    ranks: Indices  # by step
    options: Indices
    machines: Indices
    ways: Ints
    crews: Ints  # a row for each operation: who begins in each slot, and the reliefs
    pickings: Ints  # SOONEST, OWN, SPARE or KEPT
    gaps: Longs  # the length of the setup and the changeover
    setup_starts: Longs
    setup_ends: Longs
    starts: Longs
    ends: Longs
    waits: Longs
    job_ends: Longs
    # After the steps so far: when each resource is free, and then each machine's family. Until a
    # machine has had an operation, that is counted down from -1.
    state: Longs
    picks: Ints  # working space, as are the rest
    team: Indices
    turns: Ints  # see `relays.py`
    handovers: Longs  # their count, and then a row for each as far as there is room
    places: Indices  # by operation: its machine, but none if it has a newcomer in its crew
    stack: Indices
    windows: Longs  # by resource: the stretch of working time that was last looked up


def new_lineup(compiled: CompiledShop, staff: Staff) -> Lineup:
    size, width = compiled.size, staff.spare_crews.shape[1]
    options, machines, places = np.zeros((3, size), np.uint32)
    ways, pickings = np.zeros((2, size), np.int32)
    gaps, setup_starts, setup_ends, starts, ends, waits = np.zeros((6, size), np.int64)
    return Lineup(
        steps=np.zeros(size + int(staff.has_setup_step.sum()), np.uint32),
        ranks=np.zeros(2 * size, np.uint32),
        options=options,
        machines=machines,
        ways=ways,
        crews=np.zeros((size, width), np.int32),
        pickings=pickings,
        gaps=gaps,
        setup_starts=setup_starts,
        setup_ends=setup_ends,
        starts=starts,
        ends=ends,
        waits=waits,
        job_ends=np.zeros(len(compiled.dues), np.int64),
        # The padding keeps two threads' small arrays out of one cache line.
        state=np.zeros(len(staff.first_state) + 16, np.int64)[8:-8],
        picks=np.zeros(2 * width + 32, np.int32)[16:],
        team=np.zeros(width + 32, np.uint32)[16:],
        turns=np.zeros((6, width + 32), np.int32),
        handovers=np.zeros((8, 4), np.int64),
        places=places,
        stack=np.zeros(2 * size, np.uint32),
        windows=np.zeros((len(staff.versatility), 4), np.int64),
    )
