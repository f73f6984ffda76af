"""An experiment of a paper, and our runs of it."""

import csv
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from permbees.experiments.reporting.report import Report
from permbees.experiments.reporting.sheets import ReportTable
from permbees.experiments.running.contenders import gather_contenders
from permbees.result import Result
from permbees.solving import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PUBLISHED = Path(__file__).with_name("published")

Row = dict[str, str]
# It makes one of the paper's tables or figures under this title, or None if it lacks instances.
Exhibit = Callable[["Rerun", str], "ReportTable | Figure | None"]


@dataclass(frozen=True)
class Experiment:
    name: str
    conditions: str
    instances: list[str]
    contenders: dict[str, str]  # each of our algorithms, with the published column that it meets
    runs: int
    rules: dict[str, Any]
    exhibits: dict[str, Exhibit]  # by the paper's name for them, such as "Tables 7 and 11"
    may_shift: bool = True


class Rerun:
    """Our runs on some of an experiment's instances."""

    def __init__(self, experiment: Experiment, instances: list[str], report: Report) -> None:
        self.experiment, self.instances, self.report = experiment, instances, report
        self._contenders = {it.label: it for it in gather_contenders(list(experiment.contenders))}
        self.columns = dict(zip(self._contenders, experiment.contenders.values(), strict=True))

    def published(self, table: str) -> list[Row]:
        return [row for row in published_rows(table) if row["instance"] in self.instances]

    def values(self, instance: str, label: str, measure: str) -> list[float]:
        """The measure is "cost", "error" or "evaluations"."""
        sample = self.report.samples[instance, label]
        if measure == "evaluations":
            return list(sample.evaluations)
        offset = (sample.best_known or 0) if measure == "error" else 0
        return [cost - offset for cost in sample.costs]

    def mean(self, instance: str, label: str, measure: str) -> float:
        return statistics.fmean(self.values(instance, label, measure) or [float("nan")])

    def first_run_traced(self, instance: str) -> Result:
        """It is made again from its seed, since a campaign does not keep where the bees were."""
        run = next(
            it for it in self.report.records() if (it["instance"], it["run"]) == (instance, 1)
        )
        algorithm = self._contenders[run["algorithm"]].algorithm
        return solve(instance, algorithm, seed=run["seed"], trace=True, **self.experiment.rules)


def published_rows(table: str) -> list[Row]:
    """An empty cell is one that the paper lacks, or that our copy does not show."""
    with (PUBLISHED / f"{table}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def instances_in(table: str) -> list[str]:
    return [row["instance"] for row in published_rows(table)]
