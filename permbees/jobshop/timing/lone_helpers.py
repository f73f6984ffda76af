"""Timing where there are no breaks or changeovers, and each way needs one resource."""

from permbees.core.compiling.jit import as_int64, inlined
from permbees.jobshop.timing.staff import NEVER, Lineup, Staff


@inlined
def choose_plainly(staff: Staff, lineup: Lineup, operation: int, ready: int, bearable: int) -> bool:
    """In a pool, the member that fits best always takes over."""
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
