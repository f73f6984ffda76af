"""`release`: no operation of the job starts before this time."""

from dataclasses import replace

from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import JobRule
from permbees.reading.columns import Cell, Column

HEADINGS = (
    "release releasedate releasetime released earlieststart readytime readydate ready "
    "arrival arrivaltime arrivaldate availablefrom"
)


class Releases(JobRule[float]):
    title, keyword, noun = "releases", "release", "release"
    column = Column("release", HEADINGS, Cell.MOMENT)
    headings_in_jobs = f"{HEADINGS} notbefore"

    def shape(self, shop: Shop) -> Shop:
        jobs = (job._replace(release=self.entries.get(at, 0)) for at, job in enumerate(shop.jobs))
        return replace(shop, jobs=tuple(jobs))

    def lower(self, shop: Shop) -> Features:
        return Features(
            earliest_starts={
                operation: release
                for job, release in self.entries.items()
                for operation in shop.jobs[job].operations
            }
        )

    def check(self, checker: Checker) -> None:
        for job, release in self.entries.items():
            for operation in checker.shop.jobs[job].operations:
                checker.check_start(operation, release, "the job's release at {}")
