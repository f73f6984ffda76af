"""The runs of one algorithm on one instance, and the figures that sum them up."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.outcome import error_rate
from permbees.core.trace import Row
from permbees.experiments.folder import Record

SIGNIFICANT_DIGITS = 13


class Summary(NamedTuple):
    """Rates are in percent. None stands for a figure that is not defined.

    `runs` and the costs are of the runs that finished. A failed one is no success.
    """

    instance: str
    algorithm: str
    runs: int
    failed: int
    best_known: float | None
    best: float | None = None
    mean: float | None = None
    median: float | None = None
    worst: float | None = None
    std: float | None = None
    best_error_rate: float | None = None
    mean_error_rate: float | None = None
    success_rate: float | None = None
    evaluations: float | None = None
    seconds: float | None = None


@dataclass
class Sample:
    instance: str
    algorithm: str
    best_known: float | None
    goal: float | None  # a run that costs no more is a success
    costs: list[float] = field(default_factory=list)
    evaluations: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    histories: list[Floats] = field(default_factory=list)
    encodings: set[str] = field(default_factory=set)
    releases: Counter[str | None] = field(default_factory=Counter)
    trace: list[Row] = field(default_factory=list)  # of one run, if the campaign keeps them
    failed: int = 0
    variables: int = 0  # if the instance is a function

    @property
    def runs(self) -> int:
        return len(self.costs) + self.failed

    def add(self, record: Record) -> None:
        if "error" in record:
            self.failed += 1
            return
        self.costs.append(record["cost"])
        self.variables = len(record.get("x") or ())
        if record["run"] == 1:
            self.trace = record.get("trace", [])
        self.releases[record.get("version")] += 1
        if encoding := record.get("encoding"):
            self.encodings.add(encoding)
        self.evaluations.append(record["evaluations"])
        self.seconds.append(record["seconds"])
        last = [record["seconds"], record["evaluations"], record.get("iterations"), record["cost"]]
        self.histories.append(np.array([*record.get("history", []), last], np.float64))

    def summary(self) -> Summary:
        costs = self.costs
        counts = Summary(self.instance, self.algorithm, len(costs), self.failed, self.best_known)
        if not costs:
            return counts._replace(
                success_rate=0 if self.failed and self.goal is not None else None
            )
        mean, goal = statistics.mean(costs), self.goal  # exact, so equal costs have no deviation
        return counts._replace(
            best=min(costs),
            mean=mean,
            median=statistics.median(costs),
            worst=max(costs),
            std=statistics.stdev(costs) if len(costs) > 1 else None,
            best_error_rate=error_rate(min(costs), self.best_known),
            mean_error_rate=error_rate(mean, self.best_known),
            success_rate=None if goal is None else 100 * sum(c <= goal for c in costs) / self.runs,
            evaluations=statistics.mean(self.evaluations),
            seconds=statistics.fmean(self.seconds),
        )

    @property
    def origin(self) -> float:
        """What papers subtract from a cost: a function's minimum if that is known, and else 0."""
        return (self.best_known or 0) if self.variables else 0

    def comparable_costs(self, tolerance: float) -> list[float]:
        """Costs for ranking, in which neither rounding noise nor a needless digit can win.

        That of a failed run is infinite, so that it ranks below every finished one.
        """
        known = self.best_known
        settled = (
            known if known is not None and abs(c - known) <= tolerance else c for c in self.costs
        )
        return [significant(cost) for cost in settled] + [math.inf] * self.failed


def finished(costs: Sequence[float]) -> list[float]:
    return [cost for cost in costs if cost < math.inf]


def merit(costs: Sequence[float]) -> tuple[float, float]:
    """Less is better: the share of the runs that failed, and then the mean cost of the others."""
    others = finished(costs)
    return 1 - len(others) / len(costs), statistics.mean(others) if others else math.inf


def significant(cost: float) -> float:
    return float(f"{cost:.{SIGNIFICANT_DIGITS}g}")
