"""`setup`: the machine needs this time before the operation, and need not wait for the job."""

from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import ModeRule
from permbees.reading.columns import Cell, Column

HEADINGS = "setup(time|duration|hours|minutes)?(per(batch|lot|order|run))? preparation rüstzeit"


class Setups(ModeRule):
    title, keyword, noun = "setups", "setup", "setup"
    column = Column("setup", HEADINGS, Cell.LENGTH)

    def lower(self, shop: Shop) -> Features:
        return Features(setups=self.entries)

    def preparation(
        self, shop: Shop, previous: int | None, operation: int, mode: int
    ) -> tuple[str, float] | None:
        length = self.entries.get((operation, mode))
        return ("setup", length) if length else None
