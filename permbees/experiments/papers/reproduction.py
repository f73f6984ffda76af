"""Run a paper's protocol, and set our figures beside its own.

A verdict says whether our runs agree with each figure that the paper prints.
"""

import csv
import importlib.util
import logging
import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from permbees.core.errors import missing_extra, unknown_name
from permbees.core.wording import counted
from permbees.experiments.papers.protocols import PROTOCOLS, Experiment
from permbees.experiments.reporting.comparisons import SIGNIFICANCE
from permbees.experiments.reporting.report import Report
from permbees.experiments.reporting.samples import Sample
from permbees.experiments.reporting.sheets import ReportTable
from permbees.experiments.running.campaign import bench
from permbees.experiments.running.contenders import gather_contenders

log = logging.getLogger("permbees")

PUBLISHED = Path(__file__).with_name("published")

Row = dict[str, str]


class Published(NamedTuple):
    mean: str  # as printed, since its digits tell how it was rounded
    std: float | None
    runs: int

    @property
    def rounding(self) -> float:
        exponent = Decimal(self.mean).as_tuple().exponent
        return 0.0 if self.mean == "0" else 0.5 * 10.0 ** int(exponent)


def verdict(ours: Sequence[float], theirs: Published, tolerance: float, floor: float) -> str:
    """Judges the difference that is left after rounding and the tolerance."""
    allowance, their_mean = theirs.rounding + tolerance, float(theirs.mean)
    if their_mean + allowance < floor:
        return "impossible"
    if not ours:
        return "failed"
    difference = statistics.fmean(ours) - their_mean
    excess = abs(difference) - allowance
    is_close = excess <= max(2 * (theirs.std or 0), 0.1 * abs(their_mean))
    if excess <= 0 or (is_close and len(ours) == 1):  # one run has no deviation to test with
        return "agrees"
    if len(ours) > 1 and _may_be_chance(excess, ours, theirs):
        return "agrees" if is_close else "unclear"
    return "better" if difference < 0 else "worse"


def _may_be_chance(excess: float, ours: Sequence[float], theirs: Published) -> bool:
    """Welch's test. Where the paper gives no deviation, ours stands in for it."""
    from scipy import stats

    our_std = statistics.stdev(ours)
    their_std = our_std if theirs.std is None else theirs.std
    if not (our_std or their_std):
        return False
    samples = (excess, our_std, len(ours), 0, their_std, theirs.runs)
    return bool(stats.ttest_ind_from_stats(*samples, equal_var=False).pvalue >= SIGNIFICANCE)


def reproduce(
    paper: str, out: Path, runs: int | None, shifted: bool, **options: Any
) -> Iterator[ReportTable]:
    """Each experiment is a campaign in a folder of its own. The options are those of `bench`."""
    if paper.lower() not in PROTOCOLS:
        raise unknown_name("paper", paper, PROTOCOLS)
    for experiment in PROTOCOLS[paper.lower()]:
        if experiment.name == "cec2019" and importlib.util.find_spec("minionpy") is None:
            log.warning("Left out: %s", missing_extra(experiment.title, "cec"))
            continue
        tables = {measure: published_rows(name) for measure, name in experiment.tables.items()}
        instances = [row["instance"] for row in next(iter(tables.values()))]
        instances += [f"{name}:shifted" for name in instances if shifted and _can_shift(name)]
        log.info("%s", experiment.title)
        report = bench(
            instances,
            list(experiment.contenders),
            out=out / f"{paper.lower()}-{experiment.name}",
            runs=experiment.runs if runs is None else runs,
            **experiment.rules,
            **options,
        )
        for measure, rows in tables.items():
            yield _Beside(experiment, report, measure).sheet(rows)


def published_rows(table: str) -> list[Row]:
    with (PUBLISHED / f"{table}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _can_shift(instance: str) -> bool:
    return ":" in instance and not instance.startswith("cec")


class _Beside:
    """One measure of one experiment, ours beside theirs."""

    def __init__(self, experiment: Experiment, report: Report, measure: str) -> None:
        self._experiment, self._report, self._measure = experiment, report, measure
        labels = (each.label for each in gather_contenders(list(experiment.contenders)))
        self._columns = dict(zip(labels, experiment.contenders.values(), strict=True))

    def sheet(self, published: list[Row]) -> ReportTable:
        rivals = [
            column
            for column in published[0]
            if column not in ("instance", *self._columns.values()) and not column.endswith(" std")
        ]
        lines = [
            self._line(row, label) | {rival: "" if index else row[rival] or "-" for rival in rivals}
            for row in published
            for index, label in enumerate(self._columns)
        ]
        runs = counted(max(len(each.costs) for each in self._report.samples.values()), "run")
        title = f"{self._experiment.title}. Mean {self._measure} of {runs}"
        rows = [list(line.values()) for line in lines]
        return ReportTable(title, self._note(lines), list(lines[0]), rows, text_columns=3)

    def _line(self, row: Row, label: str) -> Row:
        column, sample = self._columns[label], self._report.samples[row["instance"], label]
        std = row.get(f"{column} std")
        theirs = Published(row[column], float(std) if std else None, self._experiment.runs)
        ours, tolerance = self._values(sample), self._report.settings["rules"]["tolerance"]
        floor = sample.best_known if self._measure == "cost" else None
        line = {
            "instance": row["instance"],
            "algorithm": label,
            "verdict": verdict(
                [] if sample.failed else ours,
                theirs,
                tolerance,
                -math.inf if floor is None else floor,
            ),
            "published": row[column],
            "ours": _mean(ours),
            "our std": _figure(statistics.stdev(ours), 2) if len(ours) > 1 else "-",
        }
        if moved := self._report.samples.get((f"{row['instance']}:shifted", label)):
            line["shifted"] = _mean(self._values(moved))
        elif not _can_shift(row["instance"]) and floor and floor > 1:
            line["published error"] = f"{100 * (float(row[column]) / floor - 1):.2f}%"
            line["our error"] = f"{sample.summary().mean_error_rate or 0:.2f}%" if ours else "-"
        return line

    def _values(self, sample: Sample) -> list[float]:
        if self._measure == "evaluations":
            return list(sample.evaluations)
        offset = (sample.best_known or 0) if self._measure == "error" else 0
        return [cost - offset for cost in sample.costs]

    def _note(self, lines: list[Row]) -> str:
        def counts(label: str) -> str:
            verdicts = Counter(line["verdict"] for line in lines if line["algorithm"] == label)
            return ", ".join(f"{word} {count}" for word, count in sorted(verdicts.items()))

        notes = [f"{self._report.caption_of(label)}: {counts(label)}." for label in self._columns]
        if any(line["verdict"] == "impossible" for line in lines):
            notes.append("An impossible figure lies below the function's minimum.")
        return " ".join([*notes, "The last columns are the paper's rivals, as it prints them."])


def _mean(values: list[float]) -> str:
    return _figure(statistics.fmean(values), 4) if values else "-"


def _figure(value: float, digits: int) -> str:
    """As the papers print it: to so many digits, but with all that stand before the point."""
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:z.{digits}g}"
