"""For each mode, one crew that can always do it. A search falls back on that one."""

from collections.abc import Hashable, Iterable

from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.crews import SETUP, WORK, Members, find_picks, in_phase, pass_freely
from permbees.jobshop.model.shop import Mode, Shop
from permbees.jobshop.model.team_hours import anyones_hours, shared_hours


class CrewSearch:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self._found: dict[Hashable, Members | None] = {}

    def for_each_mode(self, operation: int) -> list[Members | None]:
        is_unbroken = operation in self.shop.unbroken
        return [self.crew(mode, is_unbroken) for mode in self.shop.operations[operation].modes]

    def crew(self, mode: Mode, is_unbroken: bool) -> Members | None:
        """Return a member for each slot.

        Downtime ends some time, so only the weekly hours count.
        """
        key = mode.machine, id(mode.needs), id(mode.setup_needs), is_unbroken and mode.duration
        if key not in self._found:
            self._found[key] = self._search(mode, mode.duration if is_unbroken else 0)
        return self._found[key]

    def ignoring_hours(self, mode: Mode) -> Members | None:
        return find_picks(mode.slots, mode.machine)

    def _search(self, mode: Mode, stretch: float) -> Members | None:
        shop, slots = self.shop, mode.slots

        def do_hours_meet(picks: Members) -> bool:
            work, setup = (
                shop.calendar(mode.machine, *in_phase(slots, picks, phase)).longest_stretch
                for phase in (WORK, SETUP)
            )
            return min(work, setup) > 0 and stretch <= work * (1 + 1e-13)

        def is_relieved(picks: Members) -> bool:
            """Whether they can begin at a time from which others carry it through."""
            setters = shop.calendar(mode.machine, *in_phase(slots, picks, SETUP))
            pairs = [(it, pick) for it, pick in zip(slots, picks, strict=False) if it.phase & WORK]
            own, relieved = (
                shared_hours(frozenset([self._weekly([mode.machine]), *map(self._weekly, groups)]))
                for groups in (
                    [[pick] for _, pick in pairs],
                    [slot.members if slot.may_pass else [pick] for slot, pick in pairs],
                )
            )
            starts = (start for start, _ in own.stretches(shop.clock.week, 2 * shop.clock.week))
            is_unbroken = (not any(relieved.breaks(start, start + stretch)) for start in starts)
            return setters.longest_stretch > 0 and any(is_unbroken)

        if not shop.has_shifts:
            return self.ignoring_hours(mode)
        may_pass = stretch and any(slot.may_pass for slot in slots) and pass_freely(slots)
        test = is_relieved if may_pass else do_hours_meet
        return find_picks(slots, mode.machine, test, lambda it: shop.calendar(it).shifts)

    def _weekly(self, names: Iterable[Hashable]) -> Calendar:
        """The hours in which any of them works in a usual week."""
        calendars = map(self.shop.calendar, names)
        return anyones_hours(frozenset(Calendar(each.shifts, each.week) for each in calendars))
