"""Moves on a lineup: some steps change their places, or an operation its machine or its crew."""

import numpy as np

from permbees.core.compiling.jit import as_int64, inlined
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.compiling.structures import copy
from permbees.jobshop.engine.annealing.delay_costs import CRITICAL
from permbees.jobshop.engine.annealing.tally import CHANGES, Tally, kept_neighbour
from permbees.jobshop.engine.parameters import ANNEAL, STAFFING
from permbees.jobshop.engine.staffed.journal import (
    END_MOVED,
    FIRST,
    FIRST_MOVED,
    LAST,
    MARGIN,
    SAVED,
    Journal,
    note_moved,
    save,
)
from permbees.jobshop.engine.staffed.survey import Survey
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.timing.lineups import set_option
from permbees.jobshop.timing.old_crews import can_have_old_crew, give_old_crew
from permbees.jobshop.timing.relays import clear, first_relief
from permbees.jobshop.timing.shop import RuledShop, home_option
from permbees.jobshop.timing.staff import KEPT, NEVER, OWN, SOONEST, Lineup, Staff


@inlined
def make_move(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    survey: Survey,
    journal: Journal,
    state: RandomState,
) -> bool:
    """Draw one and make it, without timing it. Returns whether it changed anything."""
    costs, counts = survey.delay_costs, journal.counts
    terms, tally = shop.terms, costs.tally
    is_homeward = tally.counts[CHANGES] > 0 and uniform(state) < ANNEAL.homeward_share
    is_new = len(terms.new) > 0 and (terms.is_all_frozen or uniform(state) < ANNEAL.new_share)
    if is_homeward:
        step = tally.changed[below(state, tally.counts[CHANGES])]
    elif is_new:
        step = terms.new[below(state, len(terms.new))]
    elif costs.counts[CRITICAL] > 0 and uniform(state) < STAFFING.guided:
        step = as_int64(costs.critical[below(state, costs.counts[CRITICAL])])
    else:
        step = as_int64(lineup.steps[below(state, len(lineup.steps))])
    operation, blocker = step % shop.size, as_int64(costs.blockers[step])
    # The blockers may be out of date, but only by moves that changed no time.
    is_queued = blocker < 2 * shop.size and blocker % shop.size != operation
    is_queued = is_queued and not _follows(shop, operation, blocker)
    counts[FIRST_MOVED] = counts[END_MOVED] = counts[SAVED] = 0
    counts[FIRST], counts[LAST] = len(lineup.steps), 0
    counts[MARGIN] = NEVER - 1
    if terms.is_active and staff.has_breaks and uniform(state) < STAFFING.loosening:
        counts[MARGIN] = shop.usual_ticks * STAFFING.widest_margin * uniform(state)
    has_options = shop.option_starts[operation + 1] - shop.option_starts[operation] > 1
    draw = 1.0 if is_homeward else uniform(state)
    is_frozen = terms.is_active and terms.is_frozen[operation]
    if draw < STAFFING.other_crew:
        return not is_frozen and _to_other_crew(shop, staff, lineup, journal, operation, state)
    if staff.has_setup_step[operation] and draw < STAFFING.other_crew + STAFFING.setup_alone:
        return _shift_setup(shop, lineup, journal, operation, state)
    is_kept = lineup.pickings[operation] == KEPT and not (is_frozen or is_homeward)
    if is_kept and uniform(state) < STAFFING.leaving_the_old_crew:
        _touch(shop, staff, lineup, journal, operation)
        lineup.pickings[operation] = SOONEST
        if uniform(state) >= STAFFING.blind_shift:
            return True
    is_moved = (
        has_options
        and not is_homeward
        and uniform(state)
        < (STAFFING.other_machine if is_queued else STAFFING.other_machine_if_not_queued)
    )
    if is_moved:
        _to_other_machine(shop, staff, lineup, journal, operation, state)
        if uniform(state) >= STAFFING.blind_shift:
            return True
    if is_homeward:
        to = _home_rank(shop, staff, lineup, journal, tally, operation)
        is_moved = counts[SAVED] > 0
    elif is_moved or not is_queued or uniform(state) < STAFFING.blind_shift:
        to = _nearby_rank(shop, staff, lineup, operation, state)
    elif uniform(state) < 0.5:
        to = first_rank(shop, staff, lineup, blocker % shop.size)
    else:
        operation, to = blocker % shop.size, as_int64(lineup.ranks[operation])
    return _carry(shop, staff, lineup, journal, operation, to, is_homeward) or is_moved


@inlined
def _home_rank(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    journal: Journal,
    tally: Tally,
    operation: int,
) -> int:
    """Give it its old machine and crew, and return the rank past which it is in its old place."""
    option, rank = home_option(shop, operation), as_int64(lineup.ranks[operation])
    if option < 0:
        return rank
    if option != lineup.options[operation]:
        _touch(shop, staff, lineup, journal, operation)
        set_option(shop, lineup, operation, option)
    if can_have_old_crew(shop, staff, lineup, operation) and lineup.pickings[operation] != KEPT:
        _touch(shop, staff, lineup, journal, operation)
        give_old_crew(staff, lineup, operation)
    earlier = kept_neighbour(shop.terms, tally, operation, as_int64(-1))
    later = kept_neighbour(shop.terms, tally, operation, as_int64(1))
    if earlier >= 0 and lineup.ranks[earlier] > rank:
        return as_int64(lineup.ranks[earlier])
    return min(rank, first_rank(shop, staff, lineup, later)) if later >= 0 else rank


@inlined
def first_rank(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int) -> int:
    return as_int64(lineup.ranks[operation + shop.size * staff.has_setup_step[operation]])


@inlined
def _follows(shop: RuledShop, operation: int, other: int) -> bool:
    for earlier in shop.earlier[
        shop.earlier_starts[operation] : shop.earlier_starts[operation + 1]
    ]:
        if earlier == other:
            return True
    return False


@inlined
def _touch(shop: RuledShop, staff: Staff, lineup: Lineup, journal: Journal, operation: int) -> None:
    save(lineup, journal, operation)
    journal.counts[FIRST] = first_rank(shop, staff, lineup, operation)
    journal.counts[LAST] = lineup.ranks[operation]


@inlined
def _to_other_machine(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    journal: Journal,
    operation: int,
    state: RandomState,
) -> None:
    """The quickest of a few."""
    first = as_int64(shop.option_starts[operation])
    count, best = shop.option_starts[operation + 1] - first - 1, -1
    while best < 0 or uniform(state) < 0.5:
        option = first + below(state, as_int64(count))
        option += option >= lineup.options[operation]
        best = option if best < 0 or shop.option_ticks[option] < shop.option_ticks[best] else best
    _touch(shop, staff, lineup, journal, operation)
    set_option(shop, lineup, operation, as_int64(best))


@inlined
def _to_other_crew(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    journal: Journal,
    operation: int,
    state: RandomState,
) -> bool:
    """One that is bound to its crew is mostly let go. Else a part of the crew changes."""
    _touch(shop, staff, lineup, journal, operation)
    if lineup.pickings[operation] != SOONEST and uniform(state) < STAFFING.freeing_the_crew:
        lineup.pickings[operation] = SOONEST
        return True
    option, way, crew = lineup.options[operation], lineup.ways[operation], lineup.crews[operation]
    ways = as_int64(staff.way_starts[option + 1]) - staff.way_starts[option]
    first = as_int64(staff.slot_starts[staff.way_demands[way]])
    slots = staff.slot_starts[staff.way_demands[way] + 1] - first
    lineup.pickings[operation] = OWN
    phase = as_int64(SETUP if staff.reliefs and uniform(state) < 0.5 else WORK)
    reliefs = crew[first_relief(staff, phase) :][: staff.reliefs]
    if len(reliefs) and reliefs[0] >= 0 and uniform(state) < 0.5:  # they may be needed elsewhere
        clear(reliefs)
        return True
    if ways > 1 and (not slots or staff.way_helpers[way] >= 0 or uniform(state) < 0.5):
        other = staff.way_starts[option] + as_int64(ways * uniform(state) ** 3)
        lineup.ways[operation] = other
        copy(staff.spare_crews[staff.way_spares[other]], crew)
        return bool(other != way)
    if not slots:
        return False
    slot = below(state, as_int64(slots))
    group = staff.slot_groups[first + slot]
    members = staff.members[staff.member_starts[group] : staff.member_starts[group + 1]]
    member = members[below(state, len(members))]
    for other in range(slots):
        if (
            crew[other] == member
            and staff.slot_phases[first + other] & staff.slot_phases[first + slot]
        ):
            return False
    crew[slot] = member
    return bool(member != lineup.machines[operation])


@inlined
def _reach(machines: int, state: RandomState) -> int:
    """A number of steps: mostly about those that are under way at once."""
    return 1 + as_int64(-machines * np.log(1 - uniform(state)))


@inlined
def _nearby_rank(
    shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, state: RandomState
) -> int:
    reach = _reach(len(shop.machine_ready), state)
    if uniform(state) < 0.5:
        return max(0, first_rank(shop, staff, lineup, operation) - reach)
    return min(len(lineup.steps) - 1, as_int64(lineup.ranks[operation]) + reach)


@inlined
def _shift_setup(
    shop: RuledShop, lineup: Lineup, journal: Journal, operation: int, state: RandomState
) -> bool:
    """Move the setup ahead of its work, or back towards it. Nothing else changes its order."""
    step, steps = shop.size + operation, lineup.steps
    rank, reach = as_int64(lineup.ranks[step]), _reach(len(shop.machine_ready), state)
    to = min(rank + reach, lineup.ranks[operation] - 1)
    if to == rank or uniform(state) < 0.5:
        to = rank
        while to > max(0, rank - reach):
            if lineup.machines[steps[to - 1] % shop.size] == lineup.machines[operation]:
                break
            to -= 1
    note_moved(lineup, journal, min(rank, to), max(rank, to))
    onward = 1 if to > rank else -1
    for at in range(rank, to, onward):
        steps[at] = steps[at + onward]
        lineup.ranks[steps[at]] = at
    steps[to], lineup.ranks[step] = step, to
    return to != rank


@inlined
def _carry(
    shop: RuledShop,
    staff: Staff,
    lineup: Lineup,
    journal: Journal,
    operation: int,
    to: int,
    keeps_order: bool,
) -> bool:
    """Take the operation past the rank `to`, with those that must stay on that side of it.

    With `keeps_order`, those that are carried along keep their order on their own machines too.
    """
    is_back = to < lineup.ranks[operation]
    rank = (
        as_int64(lineup.ranks[operation]) if is_back else first_rank(shop, staff, lineup, operation)
    )
    starts, links = (
        (shop.later_starts, shop.later) if is_back else (shop.earlier_starts, shop.earlier)
    )
    onward, is_marked, count, free = -1 if is_back else 1, journal.is_marked, 0, rank
    note_moved(lineup, journal, min(rank, to), max(rank, to))
    is_marked[operation], own_machine = True, lineup.machines[operation]
    for at in range(rank, to + onward, onward):
        step = lineup.steps[at]
        other = step - shop.size if step >= shop.size else step
        machine = lineup.machines[other]
        is_carried = is_marked[other] or is_marked[shop.size + machine]
        for link in range(starts[other], starts[other + 1]):
            is_carried |= is_marked[links[link]]
        if is_carried:
            is_marked[other], lineup.stack[count] = True, step
            is_marked[shop.size + machine] = keeps_order and machine != own_machine
            count += 1
        else:
            lineup.steps[free], lineup.ranks[step] = step, free
            free += onward
    for step in lineup.stack[:count]:
        lineup.steps[free], lineup.ranks[step] = step, free
        other = step - shop.size if step >= shop.size else step
        is_marked[other] = is_marked[shop.size + lineup.machines[other]] = False
        free += onward
    return count <= abs(to - rank)
