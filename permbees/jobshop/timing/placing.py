"""Taking one step: choosing the operation's crew, timing it, and holding what it holds.

An operation keeps its crew unless another ends sooner, which is found slot by slot. A setup *locks*
its machine, and what it keeps for the work, so that no step in between can have them.
"""

from permbees.core.arrays import Indices
from permbees.core.compiling.jit import as_int64, as_unsigned, helper, inlined
from permbees.core.compiling.structures import copy
from permbees.jobshop.compiled.staffing import PASSES, PASSES_FREELY
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.timing.lone_helpers import choose_plainly
from permbees.jobshop.timing.relays import (
    ANYBODY,
    HOLDERS,
    KEEPERS,
    RELIEFS,
    SCRATCH,
    SLOTS,
    Relay,
    booked_until,
    clear,
    find_keepers,
    first_relief,
    has_reliefs,
    hold_in_turns,
    relayed,
    settled,
)
from permbees.jobshop.timing.shared_hours import PATIENCE, next_stretch, shared_span
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import KEPT, NEVER, SOONEST, SPARE, Lineup, Staff
from permbees.jobshop.timing.timetable import ready_time


@inlined
def place(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    """Work out the step, and return whether it can be taken. The state is left to `hold`.

    If the operation's own crew ends by the time `bearable`, no other is looked for. For one that
    has KEPT its old crew, that is instead the time which another must save.
    """
    is_setup = step >= shop.size
    operation = step - shop.size if is_setup else step
    phases = as_int64(BOTH)
    if staff.has_setup_step[operation]:
        if lineup.ranks[operation] > lineup.ranks[operation + shop.size] + 1:
            phases = SETUP if is_setup else WORK
        elif not is_setup:  # it was worked out with its setup
            return True
    ready = as_int64(ready_time(shop, lineup, operation) if phases & WORK else 0)
    if staff.is_plain:
        is_kept = lineup.pickings[operation] == KEPT  # with no shifts, none can save much
        return choose_plainly(staff, lineup, operation, ready, NEVER - 1 if is_kept else bearable)
    return _choose(shop, staff, lineup, operation, (phases, ready, bearable))


@inlined
def hold(shop: RuledShop, staff: Staff, lineup: Lineup, step: int) -> None:
    state, is_setup = lineup.state, step >= shop.size
    operation = step - shop.size if is_setup else step
    machine, end = lineup.machines[operation], lineup.ends[operation]
    if staff.is_plain:
        state[machine] = state[as_unsigned(lineup.crews[operation, 0])] = end
        return
    demand = staff.way_demands[as_unsigned(lineup.ways[operation])]
    first = staff.slot_starts[demand]
    is_in_turns = staff.reliefs > 0 and has_reliefs(staff, lineup, operation, is_setup)
    if is_in_turns:
        hold_in_turns(staff, lineup, operation, is_setup)
    for slot in range(first, first if is_in_turns else staff.slot_starts[demand + 1]):
        phase, member = staff.slot_phases[slot], as_unsigned(lineup.crews[operation, slot - first])
        if not is_setup and phase & WORK:
            state[member] = end
        elif is_setup and phase & SETUP and lineup.gaps[operation]:
            state[member] = NEVER if phase == BOTH else lineup.setup_ends[operation]
    state[machine] = NEVER if is_setup else end
    if (shop.has_changeovers or shop.has_setups_done) and not is_setup:
        state[len(staff.versatility) + machine] = shop.families[operation]


@inlined
def changeover(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, option: int) -> int:
    """The changeover on the option's machine, less any part of the setup that is done."""
    if not (shop.has_changeovers or shop.has_setups_done):
        return 0
    machine, done = shop.option_machines[option], 0
    family = lineup.state[len(staff.versatility) + machine]
    if family < 0:
        family, done = -1 - family, shop.setups_done[option]
    return as_int64(
        shop.changeovers[shop.changeover_rows[machine, family], shop.families[operation]] - done
    )


@inlined
def _choose(
    shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, terms: tuple[int, int, int]
) -> bool:
    """Give the operation its way, crew and times: its own crew's first, and then any sooner one's.

    `terms` are the phases that are to be placed now, when it is ready, and its bearable end.
    """
    phases, ready, bearable = terms
    option, own = lineup.options[operation], as_int64(lineup.ways[operation])
    machine, least = as_int64(lineup.machines[operation]), as_int64(NEVER)
    change = changeover(shop, staff, lineup, operation, as_int64(option))
    free = lineup.state[machine] if phases & SETUP else lineup.setup_ends[operation]
    first, end = as_int64(staff.way_starts[option]), as_int64(staff.way_starts[option + 1])
    if phases != BOTH and own >= 0:
        first, end = own, own + 1
    margin = bearable if lineup.pickings[operation] == KEPT else 0
    if lineup.pickings[operation] == KEPT:
        end, bearable = first if margin >= NEVER - 1 else end, as_int64(-1)
    if staff.reliefs and not phases & SETUP:
        find_keepers(staff, lineup, operation)
    for turn in range(first - (own >= 0), end):
        is_own = turn < first
        least -= margin if turn == first and least < NEVER else 0
        way = own if is_own else turn
        gap = max(0, staff.way_setups[way] + change) if phases & SETUP else lineup.gaps[operation]
        ticks, prepared = staff.way_ticks[way], free + gap if phases & SETUP else free
        if least < NEVER and (least <= bearable or max(ready, free) + ticks >= least):
            break
        if ticks and _resumption(staff, lineup, machine, max(ready, prepared)) + ticks >= least:
            continue
        since, begun, start, finish = as_int64(free), lineup.setup_starts[operation], free, free
        while True:
            for slot in range(lineup.crews.shape[1]):
                lineup.picks[slot] = lineup.crews[operation, slot] if way == own else -1
            prepared = since if phases & SETUP else free
            finish = prepared
            for phase in (SETUP, WORK):
                if phases & phase and (gap or phase == WORK):
                    kept = BOTH if gap and phase == WORK else 0
                    task = (operation, way, as_int64(phase), as_int64(kept), is_own)
                    time, work = (
                        (since, gap) if phase == SETUP else (max(ready, prepared, since), ticks)
                    )
                    start, finish = _fill(shop, staff, lineup, task, time, work, ready)
                    begun, prepared = (start, finish) if phase == SETUP else (begun, prepared)
            spans = (begun if gap else start, prepared, start, finish)
            booked = (
                _booked_until(staff, lineup, way, phases, gap, spans) if staff.has_bookings else 0
            )
            if booked <= since:
                finish = NEVER if booked else finish
                break
            since = booked
        finish += 0 if phases & WORK else ticks
        if finish < least:
            least, lineup.ways[operation], lineup.gaps[operation] = finish, way, gap
            if not is_own and lineup.pickings[operation] == KEPT:
                lineup.pickings[operation] = SOONEST
            lineup.setup_starts[operation], lineup.setup_ends[operation] = begun, prepared
            copy(lineup.picks[: lineup.crews.shape[1]], lineup.crews[operation])
            if phases & WORK:
                lineup.starts[operation], lineup.ends[operation] = start, finish
                lineup.waits[operation] = staff.way_lags[way]
    return least < NEVER


@helper
def _booked_until(
    staff: Staff, lineup: Lineup, way: int, phases: int, gap: int, spans: tuple[int, int, int, int]
) -> int:
    """The end of any booking that the picks would be held through. `spans` are setup and work."""
    demand, until = staff.way_demands[way], as_int64(0)
    first = as_int64(staff.slot_starts[demand])
    for slot in range(first, as_int64(staff.slot_starts[demand + 1])):
        phase, member = staff.slot_phases[slot], lineup.picks[slot - first]
        if member >= 0 and phase & phases & (BOTH if gap else WORK):
            start = spans[0] if phase & SETUP else spans[2]
            end = spans[3] if phase & phases & WORK else spans[1]
            until = max(until, booked_until(staff, as_int64(member), start, end))
    return until


@inlined
def _fill(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    task: tuple[int, int, int, int, bool],
    time: int,
    ticks: int,
    ready: int,
) -> tuple[int, int]:
    """Fill the slots of one phase in `picks`, and return its start and end.

    `task` is the operation, its way, the phase, the phase of slots that the setup has filled and
    still holds, and whether the other slots keep their picks too.
    """
    operation, way, phase, kept, is_own = task
    demand, team, picks, turns = staff.way_demands[way], lineup.team, lineup.picks, lineup.turns
    first, end = as_int64(staff.slot_starts[demand]), as_int64(staff.slot_starts[demand + 1])
    team[0], is_unbroken = lineup.machines[operation], phase == WORK and shop.is_unbroken[operation]
    picking, count = lineup.pickings[operation], as_int64(1)
    # The spare crew is sure to succeed only if no relief can be in another's way.
    passes = staff.passings[demand] >= (PASSES_FREELY if picking == SPARE else PASSES)
    for slot in range(first, end):
        if staff.slot_phases[slot] == kept:
            team[count] = turns[KEEPERS, slot - first] if staff.reliefs else picks[slot - first]
            turns[SLOTS, count], count = slot, count + 1
    early = count
    for slot in range(first, end):
        if staff.slot_phases[slot] == kept or not staff.slot_phases[slot] & phase:
            continue
        turns[SLOTS, count] = slot
        if not is_own or picks[slot - first] < 0:
            trial = (count + 1, early, ticks, is_unbroken, as_int64(PATIENCE))
            waits = ready if phase == SETUP and staff.slot_phases[slot] == BOTH else 0
            picks[slot - first] = _best_member(
                staff, lineup, trial, time, waits, passes and not is_own
            )
        if picks[slot - first] < 0 or _is_among(team[:count], picks[slot - first]):
            return NEVER, NEVER
        team[count], count = picks[slot - first], count + 1
        time = max(time, lineup.state[picks[slot - first]])
    patience = as_int64(NEVER if is_own and picking == SPARE else PATIENCE)
    span = _span(staff, lineup, count, time, ticks, is_unbroken, PATIENCE if passes else patience)
    if not staff.reliefs:
        return span

    reliefs, keeps = (
        picks[first_relief(staff, phase) :][: staff.reliefs],
        is_own and picking == KEPT,
    )
    relay = (count, count if keeps else early, ticks, is_unbroken, patience)
    is_relayed = passes and _may_gain(relay, time, span)
    if not (is_own and (is_relayed or keeps)):
        clear(reliefs)
    if is_relayed:
        calling = as_int64(RELIEFS if is_own and picking != SPARE else ANYBODY)
        span = settled(staff, lineup, reliefs, relay, time, calling, keeps)
    for at in range(1, count if phase == SETUP else 0):
        turns[KEEPERS, turns[SLOTS, at] - first] = turns[HOLDERS, at] if is_relayed else team[at]
    return span


@inlined
def _may_gain(relay: Relay, time: int, span: tuple[int, int]) -> bool:
    """Whether a handover could help, where the team alone would have this span."""
    is_late = span[0] > time and (relay[1] > 1 or relay[3] or span[0] >= NEVER)
    return time < NEVER and (is_late or span[1] - span[0] > relay[2])


@inlined
def _best_member(
    staff: Staff, lineup: Lineup, relay: Relay, time: int, ready: int, passes: bool
) -> int:
    """Choose who ends the work soonest with the team so far, or is less versatile, or free later.

    One who is to stay for the work should be there when that is `ready`.
    """
    count, ticks, is_unbroken = relay[0] - 1, relay[2], relay[3]
    slot, best = lineup.turns[SLOTS, count], -1
    group, least = staff.slot_groups[slot], (as_int64(NEVER), as_int64(0), as_int64(0), as_int64(0))
    for entry in staff.members[staff.member_starts[group] : staff.member_starts[group + 1]]:
        member, free = as_int64(entry), lineup.state[entry]
        start, skills = max(time, free), as_int64(staff.versatility[member])
        if (start + ticks, 0, skills, -free) >= least or _is_among(lineup.team[:count], member):
            continue
        if ticks and (_resumption(staff, lineup, member, start) + ticks, 0, skills, -free) >= least:
            continue
        lineup.team[count] = member
        span = _span(staff, lineup, count + 1, start, ticks, is_unbroken, relay[4])
        if passes and _may_gain(relay, start, span):
            reliefs = lineup.turns[SCRATCH, : staff.reliefs]
            clear(reliefs)
            span = relayed(staff, lineup, reliefs, relay, start, as_int64(ANYBODY), as_int64(0))
        end = max(span[1], ready)
        back = _resumption(staff, lineup, member, end) - end if ready else 0
        rank = (end if passes and staff.slot_passes[slot] else end + back, back, skills, -free)
        if rank < least and end < NEVER:
            best, least = member, rank
    return as_int64(best)


@inlined
def _is_among(team: Indices, resource: int) -> bool:
    is_found = False
    for member in team:
        is_found |= member == resource
    return is_found


@inlined
def _resumption(staff: Staff, lineup: Lineup, resource: int, time: int) -> int:
    if not staff.has_breaks or time >= NEVER:
        return time
    return next_stretch(staff.calendars, lineup.windows, resource, time)[0]


@inlined
def _span(
    staff: Staff,
    lineup: Lineup,
    count: int,
    time: int,
    ticks: int,
    is_unbroken: bool,
    patience: int,
) -> tuple[int, int]:
    if time >= NEVER:
        return NEVER, NEVER
    if not (staff.has_breaks and ticks):
        return time, time + ticks
    team = lineup.team[:count]
    return shared_span(
        staff.calendars, lineup.windows, team, time, ticks, is_unbroken, as_int64(patience)
    )
