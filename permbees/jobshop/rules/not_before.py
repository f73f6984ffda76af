"""`not before`: this operation starts no earlier, as when its material arrives."""

from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import OperationRule
from permbees.reading.columns import Cell, Column


class NotBefore(OperationRule[float]):
    title, keyword, noun = "earliest starts", "not_before", "earliest start"
    column = Column("not before", "notbefore noearlierthan startnoearlierthan", Cell.MOMENT)

    def lower(self, shop: Shop) -> Features:
        return Features(earliest_starts=self.entries)

    def check(self, checker: Checker) -> None:
        for operation, time in self.entries.items():
            checker.check_start(operation, time, "its 'not before' time, {}")
