"""`due` and `weight`: when a job should end, and how much that matters. Objectives read both."""

from dataclasses import replace
from typing import Any

from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Rule, Shop
from permbees.jobshop.rules.kinds import JobRule
from permbees.reading.cells.dates import ASAP, is_asap
from permbees.reading.columns import Cell, Column


class DueDates(JobRule[Any]):
    title, keyword, noun = "due dates", "due", "due date"
    headings_in_jobs = (
        "due duedate duetime duedatetime deadline deliverydate daterequired requireddate "
        "requiredby needby duedt termin liefertermin"
    )
    column = Column("due", headings_in_jobs, Cell.DEADLINE)
    restricts = False

    def shape(self, shop: Shop) -> Shop:
        dues = map(self.entries.get, range(len(shop.jobs)))
        jobs = (
            job._replace(is_asap=True) if due == ASAP else job._replace(due=due)
            for job, due in zip(shop.jobs, dues, strict=True)
        )
        return replace(shop, jobs=tuple(jobs))

    def lower(self, shop: Shop) -> Features:
        return Features()

    @classmethod
    def _value(cls, builder: ShopBuilder, given: Any, what: str) -> Any:
        return ASAP if is_asap(given) else super()._value(builder, given, what)

    def _as_cell(self, shop: Shop, value: Any) -> Any:
        return value if value == ASAP else super()._as_cell(shop, value)


class Asap(Rule[int, None]):
    """Its keys are the jobs whose due date is `asap`."""

    title, restricts = "jobs that are due asap", False

    @classmethod
    def implied(cls, shop: Shop) -> dict[int, None]:
        return {number: None for number, job in enumerate(shop.jobs) if job.is_asap}

    def lower(self, shop: Shop) -> Features:
        return Features(asap=True)


class Weights(JobRule[float]):
    title, keyword, noun = "", "weight", "weight"
    headings_in_jobs = "weight jobweight tardinessweight gewicht"
    column = Column("weight", headings_in_jobs, Cell.NUMBER)
    restricts = False

    def shape(self, shop: Shop) -> Shop:
        jobs = (job._replace(weight=self.entries.get(at, 1)) for at, job in enumerate(shop.jobs))
        return replace(shop, jobs=tuple(jobs))

    def lower(self, shop: Shop) -> Features:
        return Features()
