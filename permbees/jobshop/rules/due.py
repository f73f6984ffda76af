"""`due` and `weight`: when a job should end, and how much that matters. Objectives read both."""

from dataclasses import replace

from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import JobRule
from permbees.reading.columns import Cell, Column


class DueDates(JobRule[float]):
    title, keyword, noun = "due dates", "due", "due date"
    headings_in_jobs = (
        "due duedate duetime duedatetime deadline deliverydate daterequired requireddate "
        "requiredby needby duedt termin liefertermin"
    )
    column = Column("due", headings_in_jobs, Cell.DEADLINE)
    restricts = False

    def shape(self, shop: Shop) -> Shop:
        jobs = (job._replace(due=self.entries.get(at)) for at, job in enumerate(shop.jobs))
        return replace(shop, jobs=tuple(jobs))

    def lower(self, shop: Shop) -> Features:
        return Features()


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
