"""An operation's crew in the plan that is being made again."""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.jobshop.model.crews import SETUP
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import KEPT, Lineup, Staff

WAY, HAD_SETTERS, ROW = range(3)  # the first columns of `Staff.old_crews`


@inlined
def can_have_old_crew(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int) -> bool:
    if not len(staff.old_crews):
        return False
    is_at_home = lineup.machines[operation] == shop.terms.homes[operation]
    return bool(is_at_home and staff.old_crews[operation, WAY] >= 0)


@inlined
def give_old_crew(staff: Staff, lineup: Lineup, operation: int) -> None:
    lineup.ways[operation], lineup.pickings[operation] = staff.old_crews[operation, WAY], KEPT
    for at in range(lineup.crews.shape[1]):
        lineup.crews[operation, at] = staff.old_crews[operation, ROW + at]


@helper
def has_newcomer(staff: Staff, lineup: Lineup, operation: int) -> bool:
    """This is the kernels' form of `has_newcomers` in `model/changes.py`."""
    row, old = lineup.crews[operation], staff.old_crews[operation]
    people, demand = old[ROW + len(row) :], staff.way_demands[lineup.ways[operation]]
    first, has_setup = as_int64(staff.slot_starts[demand]), lineup.gaps[operation] > 0
    slots = as_int64(staff.slot_starts[demand + 1]) - first
    for at in range(len(row) if people[0] >= 0 else 0):
        if at < slots:
            counts = staff.slot_phases[first + at] != SETUP or (has_setup and old[HAD_SETTERS] > 0)
        else:
            counts = at >= len(row) - staff.reliefs * (2 if has_setup else 1)
        for person in people:
            counts &= person != row[at]
        if counts and row[at] >= 0:
            return True
    return False


@helper
def note_places(staff: Staff, lineup: Lineup) -> None:
    """Note each operation's place for counting changes. Another crew is as another machine."""
    for operation in range(len(lineup.places)):
        is_new = lineup.pickings[operation] != KEPT and has_newcomer(staff, lineup, operation)
        lineup.places[operation] = len(lineup.state) + 1 if is_new else lineup.machines[operation]
