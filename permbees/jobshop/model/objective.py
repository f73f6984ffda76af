"""What a plan is best at."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from permbees.core.checks import check_choice
from permbees.core.options import option


class JobEnd(NamedTuple):
    """When a job ends, and by how much that is past its due date."""

    job: Hashable
    release: float
    due: float | None
    end: float
    lateness: float  # 0 if it is on time
    weight: float


@dataclass(frozen=True)
class ShopObjective:
    """The makespan, or a weighted sum over the jobs of how far each ends past a time of its own."""

    name: str
    counts_from: Literal["due", "release"] | None = None  # None for the makespan
    counts_jobs: bool = False  # a job that ends past that time costs its weight, however far past

    @property
    def is_makespan(self) -> bool:
        return self.counts_from is None

    def terms(self, jobs: Sequence[JobEnd]) -> list[float]:
        """The cost is their sum, unless it is the makespan."""
        if self.counts_from == "release":
            return [job.weight * (job.end - job.release) for job in jobs]
        if self.counts_jobs:
            return [job.weight for job in jobs if job.lateness]
        return [job.weight * job.lateness for job in jobs]


MAKESPAN, TARDINESS = ShopObjective("makespan"), ShopObjective("tardiness", counts_from="due")
# Fingerprints and kernels know an objective by its place here.
OBJECTIVES = {
    each.name: each
    for each in (
        MAKESPAN,
        TARDINESS,
        ShopObjective("late-jobs", counts_from="due", counts_jobs=True),
        ShopObjective("flow-time", counts_from="release"),
    )
}


def objective_named(name: str) -> ShopObjective:
    check_choice(option("objective"), name, tuple(OBJECTIVES))
    return OBJECTIVES[name]
