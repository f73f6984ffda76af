"""Planning again: what has started stays, and the rest departs from the old plan only so far."""

from dataclasses import dataclass, replace

from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.features import Features, Revision
from permbees.jobshop.model.shop import Rule, Shop
from permbees.jobshop.model.task import Task


@dataclass(frozen=True)
class Progress(Rule[int, Task]):
    """The tasks that have started by `now`."""

    now: float

    title = "a plan that is under way"

    def shape(self, shop: Shop) -> Shop:
        return replace(shop, now=self.now, started=self.entries)

    def lower(self, shop: Shop) -> Features:
        return Features(has_past=bool(self.now or self.entries), setups_done=bool(shop.setups_done))

    def check(self, checker: Checker) -> None:
        for number, task in enumerate(checker.tasks):
            if (fixed := self.entries.get(number)) is None:
                checker.check_start(number, self.now, "the plan is made again, at {}")
                continue
            moved = max(abs(task.start - fixed.start), abs(task.end - fixed.end))
            if task.machine != fixed.machine or moved > checker.tolerance:
                place = f"on machine {fixed.machine} {checker.span(fixed.start, fixed.end)}"
                checker.fault(number, f"has started, so it must stay {place}")


@dataclass(frozen=True)
class KeptPlan(Rule[int, Task]):
    """The tasks that must keep their machines, since they are frozen or pinned."""

    revision: Revision

    title = "an earlier plan"

    def lower(self, shop: Shop) -> Features:
        elsewhere = [
            (number, place)
            for number, task in self.entries.items()
            for place, mode in enumerate(shop.operations[number].modes)
            if mode.machine != task.machine
        ]
        pins = self.revision.pins
        return Features(revision=self.revision, ruled_out=elsewhere, earliest_starts=pins)

    def check(self, checker: Checker) -> None:
        for number, start in self.revision.pins.items():
            checker.check_start(number, start, "its pin, at {}")
        for number, start in self.revision.held_from.items():
            checker.check_start(number, start, "its frozen time, {}")
        for number in self.revision.fixed_starts:
            if checker.tasks[number].machine != (machine := self.entries[number].machine):
                how = "pinned to" if number in self.revision.pins else "frozen on"
                checker.fault(number, f"is {how} machine {machine}")
