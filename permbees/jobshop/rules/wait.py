"""`wait`: this much time passes after the operation before anything that follows it may start."""

from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import operation_name
from permbees.jobshop.rules.kinds import ModeRule
from permbees.reading.columns import Cell, Column

HEADINGS = (
    "wait waittime waitafter waiting waitingtime lag timelag transporttime dryingtime "
    "coolingtime liegezeit"
)


class Waits(ModeRule):
    title, keyword, noun = "waits", "wait", "wait"
    column = Column("wait", HEADINGS, Cell.LENGTH)

    def lower(self, shop: Shop) -> Features:
        return Features(lags=self.entries)

    def check(self, checker: Checker) -> None:
        for earlier, later in checker.shop.precedences():
            if wait := self.lag(earlier, checker.modes[earlier]):
                task, length = checker.tasks[earlier], checker.shop.clock.spoken_length(wait)
                limit = f"the wait of {length} after {operation_name(task)} is over, at {{}}"
                checker.check_start(later, task.end + wait, limit)

    def lag(self, operation: int, mode: int) -> float:
        return self.entries.get((operation, mode), 0)
