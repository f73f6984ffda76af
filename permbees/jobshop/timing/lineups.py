"""From a plan with people and tools to a lineup, and back."""

from permbees.core.arrays import Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.jobshop.timing.old_crews import (
    can_have_old_crew,
    give_old_crew,
    has_newcomer,
    note_places,
)
from permbees.jobshop.timing.placing import hold, place
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import (
    KEPT,
    NEVER,
    OWN,
    SOONEST,
    SPARE,
    Lineup,
    Staff,
)
from permbees.jobshop.timing.timetable import end_jobs


@kernel
def load_lineup(shop: RuledShop, staff: Staff, lineup: Lineup, plan: Ints) -> None:
    """Any crews that the plan has are kept."""
    size, width = shop.size, lineup.crews.shape[1]
    is_whole = len(plan) > 2 * size
    for operation in range(size):
        set_option(shop, lineup, operation, as_int64(plan[size + operation]))
        if is_whole:
            lineup.ways[operation] = plan[2 * size + operation]
            copy(plan[3 * size + operation * width :][:width], lineup.crews[operation])
        if can_have_old_crew(shop, staff, lineup, operation):
            _prefer_old_crew(shop, staff, lineup, operation)
    if is_whole:
        for rank, step in enumerate(plan[(3 + width) * size :]):
            lineup.steps[rank], lineup.ranks[step] = step, rank
    if not (is_whole and _take_all(shop, staff, lineup)):
        _line_up(shop, staff, lineup, plan[:size])
        _take_all(shop, staff, lineup)
    end_jobs(shop, lineup)
    if shop.terms.is_active:
        note_places(staff, lineup)


@helper
def _prefer_old_crew(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int) -> None:
    """One that is given a crew with no newcomer stays with that."""
    lineup.gaps[operation] = 1  # so that any setters count
    if lineup.ways[operation] >= 0 and not has_newcomer(staff, lineup, operation):
        lineup.pickings[operation] = KEPT
    elif lineup.ways[operation] < 0 or shop.terms.is_frozen[operation]:
        give_old_crew(staff, lineup, operation)


@helper
def _line_up(shop: RuledShop, staff: Staff, lineup: Lineup, order: Ints) -> None:
    """An operation that comes too soon draws its predecessors in."""
    unplaced = len(lineup.steps)
    rank = as_int64(0)
    stack = lineup.stack
    for operation in range(shop.size):
        lineup.ranks[operation] = unplaced
    for entry in order:
        stack[0], depth = entry, 1 if lineup.ranks[entry] == unplaced else 0
        while depth:
            operation, before = as_int64(stack[depth - 1]), depth
            for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
                if depth == before and lineup.ranks[shop.earlier[at]] == unplaced:
                    stack[depth], depth = shop.earlier[at], depth + 1
            if depth == before:
                rank, depth = append_steps(shop, staff, lineup, operation, rank), depth - 1


@inlined
def set_option(shop: RuledShop, lineup: Lineup, operation: int, option: int) -> None:
    lineup.options[operation], lineup.machines[operation] = option, shop.option_machines[option]
    lineup.ways[operation], lineup.pickings[operation] = -1, SOONEST


@helper
def append_steps(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, rank: int) -> int:
    """Its setup comes just before its work. Returns the next rank."""
    if staff.has_setup_step[operation]:
        lineup.steps[rank], lineup.ranks[shop.size + operation] = shop.size + operation, rank
        rank += 1
    lineup.steps[rank], lineup.ranks[operation] = operation, rank
    return rank + 1


@helper
def place_somehow(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    """Place it, with the spare crew if no other is found. Only a lock can make that fail."""
    operation = step % shop.size
    is_first = step >= shop.size or not staff.has_setup_step[step]
    if _placed(shop, staff, lineup, step, bearable):
        return True
    if not is_first:
        return False
    if lineup.pickings[operation] == KEPT:
        lineup.pickings[operation] = SOONEST
        if _placed(shop, staff, lineup, step, bearable):
            return True
    way = lineup.ways[operation] = staff.way_starts[lineup.options[operation]]
    copy(staff.spare_crews[staff.way_spares[way]], lineup.crews[operation])
    lineup.pickings[operation] = SPARE
    return _placed(shop, staff, lineup, step, bearable)


@helper
def _placed(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    is_kept = lineup.pickings[step % shop.size] == KEPT
    return place(shop, staff, lineup, step, as_int64(NEVER - 1) if is_kept else bearable)


@helper
def _take_all(shop: RuledShop, staff: Staff, lineup: Lineup) -> bool:
    """An operation is bound to a given crew only where it would not keep that of itself."""
    copy(staff.first_state, lineup.state)
    given = lineup.picks[lineup.crews.shape[1] :][: lineup.crews.shape[1]]
    for entry in lineup.steps:
        step, operation = as_int64(entry), entry % shop.size
        way = lineup.ways[operation]
        copy(lineup.crews[operation], given)
        if not place_somehow(shop, staff, lineup, step, as_int64(-1)):
            return False
        is_same = way == lineup.ways[operation]
        for slot in range(len(given)):
            is_same &= given[slot] < 0 or given[slot] == lineup.crews[operation, slot]
        for at in range(len(given) - 2 * staff.reliefs, len(given)):
            is_same &= given[at] == lineup.crews[operation, at]
        if way >= 0 and not is_same and lineup.pickings[operation] != KEPT:
            soonest = lineup.ends[operation], lineup.setup_ends[operation]
            lineup.ways[operation] = way
            copy(given, lineup.crews[operation])
            place_somehow(shop, staff, lineup, step, as_int64(NEVER - 1))
            is_slower = (lineup.ends[operation], lineup.setup_ends[operation]) > soonest
            if is_slower and lineup.pickings[operation] == SOONEST:
                lineup.pickings[operation] = OWN
        hold(shop, staff, lineup, step)
    return True


@kernel
def store_lineup(shop: RuledShop, lineup: Lineup, plan: Ints) -> None:
    """Write the order and the options, and also the crews and steps if the plan has room."""
    size, width, count = shop.size, lineup.crews.shape[1], 0
    for step in lineup.steps:
        if step < size:
            plan[count], plan[size + step] = step, lineup.options[step]
            count += 1
    if len(plan) > 2 * size:
        for operation in range(size):
            plan[2 * size + operation] = lineup.ways[operation]
            for slot in range(width):
                plan[3 * size + operation * width + slot] = lineup.crews[operation, slot]
        for rank, step in enumerate(lineup.steps):
            plan[(3 + width) * size + rank] = step


@kernel
def hold_all(shop: RuledShop, staff: Staff, lineup: Lineup) -> None:
    copy(staff.first_state, lineup.state)
    lineup.handovers[0, 0] = 0
    for step in lineup.steps:
        hold(shop, staff, lineup, as_int64(step))
