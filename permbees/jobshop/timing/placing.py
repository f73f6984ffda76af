"""Taking one step: choosing the operation's crew, timing it, and holding what it holds.

An operation keeps its crew unless another ends sooner, which is found slot by slot. A setup *locks*
its machine, and what it keeps for the work, so that no step in between can have them.
"""

from permbees.core.arrays import Indices, Longs
from permbees.core.compiling.jit import as_int64, as_unsigned, helper, inlined
from permbees.core.compiling.structures import copy
from permbees.jobshop.compiled.calendars import FOR_EVER, LIMIT, WEEK, WEEKLY_WORK
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.timing.calendars import Calendars, time_at, worked_at
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import NEVER, SPARE, Lineup, Staff
from permbees.jobshop.timing.timetable import ready_time

# The columns of `Lineup.windows`. The first is when the stretch before it ends.
SINCE, OPENS, CLOSES, STRETCH = range(4)
PATIENCE = 64  # stretches without progress, after which a team's hours are taken never to meet


@inlined
def next_stretch(calendars: Calendars, windows: Longs, resource: int, time: int) -> tuple[int, int]:
    """When the resource is next at work from this time on, and until when."""
    if not windows[resource, SINCE] <= time < windows[resource, CLOSES]:
        _look_up(calendars, windows, resource, time)
    return max(time, windows[resource, OPENS]), windows[resource, CLOSES]


@helper
def _look_up(calendars: Calendars, windows: Longs, resource: int, time: int) -> None:
    worked, stretch = worked_at(calendars, resource, time, windows[resource, STRETCH])
    resumes = time_at(calendars, resource, worked + 1, stretch) - 1
    stretch, span = worked_at(calendars, resource, resumes, stretch)[1], calendars.spans[resource]
    weeks = (resumes - span[LIMIT]) // span[WEEK] + 1 if resumes >= span[LIMIT] else 0
    before, opens = calendars.worked_before[stretch], calendars.opens[stretch] + weeks * span[WEEK]
    windows[resource, SINCE] = time_at(
        calendars, resource, before + weeks * span[WEEKLY_WORK], stretch
    )
    windows[resource, OPENS], windows[resource, STRETCH] = opens, stretch
    windows[resource, CLOSES] = opens + calendars.worked_before[stretch + 1] - before


@inlined
def shared_span(
    calendars: Calendars,
    windows: Longs,
    team: Indices,
    time: int,
    ticks: int,
    is_unbroken: bool,
    patience: int,
) -> tuple[int, int]:
    """The start and the end of so much work from this time on, or NEVER."""
    start = as_int64(-1)
    left = ticks
    reached = as_int64(-1)
    tries = 0
    while tries < patience:
        opens, closes = time, as_int64(FOR_EVER)
        for resource in team:
            own = next_stretch(calendars, windows, as_int64(resource), time)
            opens, closes = max(opens, own[0]), min(closes, own[1])
        time, tries = max(opens, closes), tries + 1
        if opens < closes:
            if start < 0 or (is_unbroken and opens != reached):
                start, left = opens, ticks
            else:
                tries = tries if is_unbroken else 0
            if left <= closes - opens:
                return start, opens + left
            left, reached = left - (closes - opens), closes
    return NEVER, NEVER


@inlined
def place(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    """Work out the step, and return whether it can be taken. The state is left to `hold`.

    If the operation's own crew ends by the time `bearable`, no other is looked for.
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
        return _choose_plainly(staff, lineup, operation, ready, bearable)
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
    for slot in range(first, staff.slot_starts[demand + 1]):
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
def _choose_plainly(
    staff: Staff, lineup: Lineup, operation: int, ready: int, bearable: int
) -> bool:
    """As `_choose`, but quicker. In a pool, the member that fits best always takes over."""
    state, option, machine = lineup.state, lineup.options[operation], lineup.machines[operation]
    best, member = as_int64(lineup.ways[operation]), as_int64(lineup.crews[operation, 0])
    free, start, end = state[machine], 0, as_int64(NEVER)
    if best >= 0 and member >= 0:
        start = max(ready, free + staff.way_setups[best], state[member])
        end = start + staff.way_ticks[best]
    if end > bearable:
        least = end + (end < NEVER and staff.way_helpers[best] < 0)
        for way in range(staff.way_starts[option], staff.way_starts[option + 1]):
            ticks, other = staff.way_ticks[way], as_int64(staff.way_helpers[way])
            if max(ready, free) + ticks >= least:
                break
            earliest = max(ready, free + staff.way_setups[way])
            if other < 0:
                group = as_int64(staff.slot_groups[staff.slot_starts[staff.way_demands[way]]])
                other = _best_fit(staff, lineup, group, earliest, as_int64(machine))
            if max(earliest, state[other]) + ticks < least:
                best = as_int64(way)
                member = other
                start = max(earliest, state[other])
                least = end = start + ticks
    lineup.ways[operation], lineup.crews[operation, 0] = best, member
    lineup.starts[operation], lineup.ends[operation] = start, end
    lineup.gaps[operation], lineup.waits[operation] = staff.way_setups[best], staff.way_lags[best]
    return True


@inlined
def _best_fit(staff: Staff, lineup: Lineup, group: int, earliest: int, machine: int) -> int:
    """The last of the group to be free in time, or else the first to be free."""
    best, least = 0, 4 * NEVER
    for at in range(staff.member_starts[group], staff.member_starts[group + 1]):
        member = staff.members[at]
        free = lineup.state[member]
        misfit = free if free > earliest else earliest - free
        misfit = misfit if member != machine else 3 * NEVER
        best = as_int64(member) if misfit < least else best
        least = min(least, misfit)
    return as_int64(best)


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
    for turn in range(first - (own >= 0), end):
        is_own = turn < first
        way = own if is_own else turn
        gap = max(0, staff.way_setups[way] + change) if phases & SETUP else lineup.gaps[operation]
        ticks, prepared = staff.way_ticks[way], free + gap if phases & SETUP else free
        if least < NEVER and (least <= bearable or max(ready, free) + ticks >= least):
            break
        if ticks and _resumption(staff, lineup, machine, max(ready, prepared)) + ticks >= least:
            continue
        for slot in range(lineup.crews.shape[1]):
            lineup.picks[slot] = lineup.crews[operation, slot] if way == own else -1
        patience = NEVER if is_own and lineup.pickings[operation] == SPARE else PATIENCE
        start = as_int64(0)
        finish = as_int64(free)
        prepared = free
        for phase in (SETUP, WORK):
            if phases & phase and (gap or phase == WORK):
                kept = BOTH if gap and phase == WORK else 0
                task = (operation, way, as_int64(phase), as_int64(kept), is_own)
                time, work = (free, gap) if phase == SETUP else (max(ready, prepared), ticks)
                start, finish = _fill(shop, staff, lineup, task, time, work, patience)
                prepared = finish if phase == SETUP else prepared
        finish += 0 if phases & WORK else ticks
        if finish < least:
            least, lineup.ways[operation] = finish, way
            lineup.gaps[operation], lineup.setup_ends[operation] = gap, prepared
            copy(lineup.picks[: lineup.crews.shape[1]], lineup.crews[operation])
            if phases & WORK:
                lineup.starts[operation], lineup.ends[operation] = start, finish
                lineup.waits[operation] = staff.way_lags[way]
    return least < NEVER


@inlined
def _fill(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    task: tuple[int, int, int, int, bool],
    time: int,
    ticks: int,
    patience: int,
) -> tuple[int, int]:
    """Fill the slots of one phase in `picks`, and return its start and end.

    `task` is the operation, its way, the phase, the phase of slots that the setup has filled and
    still holds, and whether the other slots keep their picks too.
    """
    operation, way, phase, kept, is_own = task
    demand, team, picks, count = staff.way_demands[way], lineup.team, lineup.picks, 1
    first, end = as_int64(staff.slot_starts[demand]), as_int64(staff.slot_starts[demand + 1])
    team[0], is_unbroken = lineup.machines[operation], phase == WORK and shop.is_unbroken[operation]
    for slot in range(first, end):
        if staff.slot_phases[slot] == kept:
            team[count], count = picks[slot - first], count + 1
    for slot in range(first, end):
        if staff.slot_phases[slot] == kept or not staff.slot_phases[slot] & phase:
            continue
        if not is_own:
            picks[slot - first] = _best_member(staff, lineup, slot, count, time, ticks, is_unbroken)
        if picks[slot - first] < 0 or _is_among(team[:count], picks[slot - first]):
            return NEVER, NEVER
        team[count], count = picks[slot - first], count + 1
        time = max(time, lineup.state[picks[slot - first]])
    return _span(staff, lineup, count, time, ticks, is_unbroken, patience)


@inlined
def _best_member(
    staff: Staff, lineup: Lineup, slot: int, count: int, time: int, ticks: int, is_unbroken: bool
) -> int:
    """With whom the team so far ends soonest. Then the least versatile, and the last to be free."""
    group, best, least = staff.slot_groups[slot], -1, (as_int64(NEVER), as_int64(0), as_int64(0))
    for member in staff.members[staff.member_starts[group] : staff.member_starts[group + 1]]:
        free = lineup.state[member]
        rank = (max(time, free) + ticks, as_int64(staff.versatility[member]), -free)
        if rank >= least or _is_among(lineup.team[:count], as_int64(member)):
            continue
        if (
            ticks
            and (
                _resumption(staff, lineup, as_int64(member), max(time, free)) + ticks,
                rank[1],
                rank[2],
            )
            >= least
        ):
            continue
        lineup.team[count] = member
        end = _span(staff, lineup, count + 1, max(time, free), ticks, is_unbroken, PATIENCE)[1]
        if (end, rank[1], rank[2]) < least:
            best, least = as_int64(member), (end, rank[1], rank[2])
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
