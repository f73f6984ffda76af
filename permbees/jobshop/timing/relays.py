"""Work that passes to another member of a group when the one who holds it goes off work.

It goes on at the first time at which each slot has its holder, or a free *relief* for a holder who
is off. A crew's row lists the reliefs of each phase, so the same row always gives the same times.
"""

from permbees.core.arrays import Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.timing.shared_hours import next_stretch
from permbees.jobshop.timing.staff import NEVER, Lineup, Staff

# The rows of `Lineup.turns`. By the place in the team: its slot, who holds it, and who would take
# it over. By slot: who ends the setup. By the place among the reliefs: whether it has served.
SLOTS, HOLDERS, TAKERS, KEEPERS, HAS_SERVED, SCRATCH = range(6)
# Whom a relay may call on: any member, or only the row's reliefs. The last also holds them.
ANYBODY, RELIEFS, HOLDING = range(3)
MOST_SLOTS = 128  # of one operation, by which a lock tells its machine and its slot

# The size of the team, how many of it may be relieved before they have begun, the ticks of work,
# whether that must not pause, and the stretches without progress that are to be tried.
Relay = tuple[int, int, int, bool, int]


@inlined
def first_relief(staff: Staff, phase: int) -> int:
    """Return the place in a crew's row of this phase's first relief."""
    return as_int64(staff.spare_crews.shape[1] - staff.reliefs * (2 if phase == SETUP else 1))


@inlined
def clear(reliefs: Ints) -> None:
    for at in range(len(reliefs)):
        reliefs[at] = -1


@inlined
def booked_until(staff: Staff, member: int, start: int, end: int) -> int:
    """The end of the last of its bookings that meets this span, or 0."""
    until, row = as_int64(0), staff.bookings[member]
    for at in range(0, len(row), 2):
        if start < row[at + 1] and end > row[at]:
            until = max(until, row[at + 1])
    return until


@helper
def relayed(
    staff: Staff, lineup: Lineup, reliefs: Ints, relay: Relay, time: int, calling: int, number: int
) -> tuple[int, int]:
    """The start and the end for `lineup.team` from this time on. `number` is the operation's."""
    count, early, ticks, is_unbroken, patience = relay
    holders, takers = lineup.turns[HOLDERS], lineup.turns[TAKERS]
    start, left, reached, tries = as_int64(-1), ticks, as_int64(-1), 0
    tried_briefly = as_int64(-1)  # when one who is booked for later could not finish it first
    while tries < patience:
        span = (time, NEVER if tried_briefly == time else left if start >= 0 else ticks)
        for at in range(count):
            holders[at] = takers[at] = lineup.team[at] if start < 0 else holders[at]
        for at in range(len(reliefs) if start < 0 else 0):
            lineup.turns[HAS_SERVED, at] = False
        opens, closes = time, as_int64(FOR_EVER)
        for at in range(count):
            own = next_stretch(staff.calendars, lineup.windows, as_int64(holders[at]), time)
            may_pass = at > 0 and (start >= 0 or at < early)
            if own[0] > time and may_pass and staff.slot_passes[lineup.turns[SLOTS, at]]:
                own = _soonest_taker(staff, lineup, reliefs, (at, count, calling), span, own)
            opens, closes = max(opens, own[0]), min(closes, own[1])
        if opens > time or (is_unbroken and start >= 0 and time != reached):
            start, time, tries = start if opens > time else -1, opens, tries + 1
            continue
        if staff.has_bookings and tried_briefly != time and span[1] > closes - time:
            tried_briefly = time
            continue
        for at in range(1, count):
            if takers[at] != holders[at]:
                _hand_over(lineup, reliefs, at, time, calling, number)
        if start < 0:
            start, left = time, ticks
        if left <= closes - time:
            return start, time + left
        left, tries = left - (closes - time), tries if is_unbroken else 0
        time = reached = closes
    return NEVER, NEVER


@inlined
def _soonest_taker(
    staff: Staff,
    lineup: Lineup,
    reliefs: Ints,
    terms: tuple[int, int, int],
    span: tuple[int, int],
    holders_stretch: tuple[int, int],
) -> tuple[int, int]:
    """It joins the takers, and its stretch is returned. Of equals, who has had it goes first."""
    (at, count, calling), (time, length) = terms, span
    takers, group = lineup.turns[TAKERS], staff.slot_groups[lineup.turns[SLOTS, at]]
    best, least = holders_stretch, (holders_stretch[0], as_int64(-2), as_int64(0), as_int64(0))
    is_open = calling == ANYBODY and reliefs[len(reliefs) - 1] < 0
    for entry in staff.members[staff.member_starts[group] : staff.member_starts[group + 1]]:
        member = as_int64(entry)
        order = as_int64(-1) if member == lineup.team[at] else _place_in(reliefs, member)
        if order == len(reliefs) and not is_open:
            continue
        free, is_taken = max(time, lineup.state[member]), False
        free = max(lineup.state[member], booked_until(staff, member, free, free + length))
        for other in range(count):
            free = 0 if lineup.team[other] == member else free
            is_taken |= takers[other] == member
        if is_taken or free > least[0]:
            continue
        own = next_stretch(staff.calendars, lineup.windows, member, max(time, as_int64(free)))
        rank = (own[0], order, as_int64(staff.versatility[member]), as_int64(-free))
        if rank < least:
            best, least, takers[at] = own, rank, member
    return best


@inlined
def _place_in(reliefs: Ints, member: int) -> int:
    """Return the member's place among the reliefs, which is past the last if it has none."""
    for at in range(len(reliefs)):
        if reliefs[at] == member:
            return at
    return len(reliefs)


@inlined
def _hand_over(
    lineup: Lineup, reliefs: Ints, at: int, time: int, calling: int, number: int
) -> None:
    turns, log = lineup.turns, lineup.handovers
    giver, taker = turns[HOLDERS, at], as_int64(turns[TAKERS, at])
    turns[HOLDERS, at] = taker
    if taker != lineup.team[at]:
        place = _place_in(reliefs, taker)
        place = place if place < len(reliefs) else min(_place_in(reliefs, as_int64(-1)), place - 1)
        reliefs[place], turns[HAS_SERVED, place] = taker, True
    if calling == HOLDING:
        lineup.state[giver] = time
        log[0, 0] += 1
        row = log[min(log[0, 0], len(log) - 1)]
        row[0], row[1], row[2], row[3] = number, time, turns[SLOTS, at], taker


@inlined
def settled(
    staff: Staff, lineup: Lineup, reliefs: Ints, relay: Relay, time: int, calling: int, keeps: bool
) -> tuple[int, int]:
    """Call `relayed` until all the row's reliefs serve, or once if it `keeps` the idle ones."""
    while True:
        span, served = relayed(staff, lineup, reliefs, relay, time, calling, as_int64(0)), 0
        listed = _place_in(reliefs, as_int64(-1))
        for at in range(0 if keeps else listed):
            relief, reliefs[at] = reliefs[at], -1
            if lineup.turns[HAS_SERVED, at]:
                reliefs[served], served = relief, served + 1
        if keeps or span[1] >= NEVER or (served == listed and calling == RELIEFS):
            return span
        calling = as_int64(RELIEFS)


@inlined
def lock(lineup: Lineup, operation: int, slot: int) -> int:
    return NEVER + MOST_SLOTS * as_int64(lineup.machines[operation]) + slot


@helper
def find_keepers(staff: Staff, lineup: Lineup, operation: int) -> None:
    """Find who ends the setup of an operation, which has been held and so has locked them."""
    row = lineup.crews[operation]
    reliefs = row[first_relief(staff, as_int64(SETUP)) :][: staff.reliefs]
    for slot in range(len(row) - 2 * staff.reliefs):
        lineup.turns[KEEPERS, slot] = row[slot]
        for relief in reliefs if lineup.gaps[operation] else reliefs[:0]:
            if relief >= 0 and lineup.state[relief] == lock(lineup, operation, slot):
                lineup.turns[KEEPERS, slot] = relief


@inlined
def has_reliefs(staff: Staff, lineup: Lineup, operation: int, is_setup: bool) -> bool:
    """Whether anybody may have taken over by the end of this step."""
    row = lineup.crews[operation]
    in_setup = lineup.gaps[operation] > 0 and row[first_relief(staff, as_int64(SETUP))] >= 0
    return bool(in_setup or (not is_setup and row[first_relief(staff, as_int64(WORK))] >= 0))


@helper
def hold_in_turns(staff: Staff, lineup: Lineup, operation: int, is_setup: bool) -> None:
    """Hold each of the step's people until they have handed over, or else to its end."""
    way, gap, row = lineup.ways[operation], lineup.gaps[operation], lineup.crews[operation]
    demand, phase = staff.way_demands[way], as_int64(SETUP if is_setup else WORK)
    first, kept = as_int64(staff.slot_starts[demand]), BOTH if gap and not is_setup else 0
    find_keepers(staff, lineup, operation)
    lineup.team[0], count = lineup.machines[operation], as_int64(1)
    for is_kept in (True, False):
        for slot in range(first, as_int64(staff.slot_starts[demand + 1])):
            if staff.slot_phases[slot] & phase and (staff.slot_phases[slot] == kept) == is_kept:
                member = lineup.turns[KEEPERS, slot - first] if is_kept else row[slot - first]
                lineup.team[count] = lineup.turns[HOLDERS, count] = member
                lineup.turns[SLOTS, count], count = slot, count + 1
    ticks = gap if is_setup else staff.way_ticks[way]
    start = lineup.setup_starts[operation] if is_setup else lineup.starts[operation]
    if ticks:
        relay = (count, count, as_int64(ticks), False, as_int64(NEVER))
        reliefs = row[first_relief(staff, phase) :][: staff.reliefs]
        relayed(staff, lineup, reliefs, relay, as_int64(start), as_int64(HOLDING), operation)
    for at in range(1, count):
        slot, free = as_int64(lineup.turns[SLOTS, at]), lineup.ends[operation]
        if is_setup:
            is_kept = staff.slot_phases[slot] == BOTH
            free = (
                lock(lineup, operation, slot - first) if is_kept else lineup.setup_ends[operation]
            )
        lineup.state[lineup.turns[HOLDERS, at]] = free
