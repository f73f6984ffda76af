"""`pause`: with `no`, the operation's work fits in one stretch of working time."""

from permbees.jobshop.model.building import spelt
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Mode, RuleError, Shop
from permbees.jobshop.rules.kinds import OperationRule
from permbees.reading.columns import Cell, Column


class Pause(OperationRule[bool]):
    title, keyword, noun = "work that must not pause", "pause", "pause"
    column = Column("pause", "pause canpause maypause pausable interruptible", Cell.YES_OR_NO)

    def shape(self, shop: Shop) -> Shop:
        for operation in self._unbroken(shop):
            modes = shop.operations[operation].modes
            if not any(_fits(shop, mode) for mode in modes):
                machine, duration, *_ = min(modes, key=lambda mode: mode.duration)
                needed = shop.clock.spoken_length(duration)
                longest = shop.clock.spoken_length(shop.calendar(machine).longest_stretch)
                raise RuleError(
                    f"{spelt(shop, operation)} must not pause, but takes {needed}, and machine "
                    f"{machine} works for at most {longest} at a stretch",
                    self,
                    [operation],
                )
        return shop

    def lower(self, shop: Shop) -> Features:
        unbroken = self._unbroken(shop)
        too_long = [
            (operation, place)
            for operation in unbroken
            for place, mode in enumerate(shop.operations[operation].modes)
            if not _fits(shop, mode)
        ]
        return Features(unbroken=unbroken, ruled_out=too_long)

    def check(self, checker: Checker) -> None:
        for operation in self._unbroken(checker.shop):
            task = checker.tasks[operation]
            pauses = checker.shop.hours_of(task).breaks(task.start, task.end)
            for start, end in pauses if operation not in checker.shop.started else ():
                if end - start > checker.tolerance:
                    stands = checker.standstill(task, (start, end))
                    checker.fault(operation, f"must not pause, but {stands}")
                    break

    def _unbroken(self, shop: Shop) -> list[int]:
        if not shop.has_breaks:
            return []
        return [operation for operation, may_pause in self.entries.items() if not may_pause]


def _fits(shop: Shop, mode: Mode) -> bool:
    return mode.duration <= shop.calendar(mode.machine).longest_stretch * (1 + 1e-13)
