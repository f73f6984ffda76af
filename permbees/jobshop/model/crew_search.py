"""For each mode, one crew that can always do it. A search falls back on that one."""

from collections.abc import Hashable

from permbees.jobshop.model.crews import SETUP, WORK, Members, find_picks, in_phase
from permbees.jobshop.model.shop import Mode, Shop


class CrewSearch:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self._found: dict[Hashable, Members | None] = {}

    def for_each_mode(self, operation: int) -> list[Members | None]:
        is_unbroken = operation in self.shop.unbroken
        return [self.crew(mode, is_unbroken) for mode in self.shop.operations[operation].modes]

    def crew(self, mode: Mode, is_unbroken: bool) -> Members | None:
        """By slot. Downtime ends some time, so only the weekly hours count."""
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

        if not shop.has_shifts:
            return self.ignoring_hours(mode)
        return find_picks(slots, mode.machine, do_hours_meet, lambda it: shop.calendar(it).shifts)
