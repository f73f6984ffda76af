"""The papers' tables, with our figures beside theirs."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable
from itertools import product

import numpy as np

from permbees.core.wording import counted
from permbees.experiments.papers.experiment import Rerun, Row
from permbees.experiments.papers.verdicts import Published, verdict
from permbees.experiments.reporting.comparisons import SIGNIFICANCE, welch_p
from permbees.experiments.reporting.paper_table import p_value
from permbees.experiments.reporting.sheets import ReportTable


def means(table: str, measure: str, rerun: Rerun, title: str) -> ReportTable:
    """Tabulate the mean cost, error or evaluations, each with its verdict."""
    published, own = rerun.published(table), ("instance", *rerun.columns.values())
    rivals = [it for it in published[0] if it not in own and not it.endswith((" std", " best"))]
    lines = [
        _line(rerun, row, label, measure) | {it: "" if index else row[it] or "-" for it in rivals}
        for row in published
        for index, label in enumerate(rerun.columns)
    ]
    notes = [f"{rerun.report.caption_of(it)}: {_tally(lines, it)}." for it in rerun.columns]
    if any(line["verdict"] == "impossible" for line in lines):
        notes.append("An impossible figure lies below the function's minimum.")
    if rivals:
        notes.append("The last columns are the paper's rivals, as it prints them.")
    runs = counted(max(len(each.costs) for each in rerun.report.samples.values()), "run")
    rows = [list(line.values()) for line in lines]
    return ReportTable(f"{title}. Mean {measure} of {runs}", " ".join(notes), [*lines[0]], rows, 3)


def _line(rerun: Rerun, row: Row, label: str, measure: str) -> Row:
    instance, column, samples = row["instance"], rerun.columns[label], rerun.report.samples
    sample, ours = samples[instance, label], rerun.values(instance, label, measure)
    floor, std = sample.best_known if measure == "cost" else None, row.get(f"{column} std")
    theirs = Published(row[column], float(std) if std else None, rerun.experiment.runs)
    limits = rerun.report.settings["rules"]["tolerance"], -math.inf if floor is None else floor
    line = {
        "instance": instance,
        "algorithm": label,
        "verdict": verdict([] if sample.failed else ours, theirs, *limits) if theirs.mean else "-",
        "published": theirs.mean or "-",
        "ours": _figure(rerun.mean(instance, label, measure)),
        "our std": _figure(statistics.stdev(ours), 2) if len(ours) > 1 else "-",
    }
    if f"{column} best" in row:
        line["published best"] = row[f"{column} best"] or "-"
        line["our best"] = _figure(min(ours, default=math.nan))
    if (shifted := f"{instance}:shifted", label) in samples:
        line["shifted"] = _figure(rerun.mean(shifted, label, measure))
    elif ":" not in instance and floor:  # a tour
        line["published error"] = f"{100 * (float(theirs.mean) / floor - 1):.2f}%"
        line["our error"] = f"{sample.summary().mean_error_rate or 0:.2f}%" if ours else "-"
    return line


def _tally(lines: list[Row], label: str) -> str:
    verdicts = Counter(line["verdict"] for line in lines if line["algorithm"] == label)
    return ", ".join(f"{word} {count}" for word, count in sorted(verdicts.items()) if word != "-")


def t_tests(table: str, baseline: str, rerun: Rerun, title: str) -> ReportTable:
    """Test each other algorithm's errors against those of the baseline."""
    labels, rows = [label for label in rerun.columns if label != baseline], []
    for row in rerun.published(table):
        instance, costs = row["instance"], rerun.report.costs[row["instance"]]
        cells = [instance, row["p"], "better" if float(row["p"]) < SIGNIFICANCE else "no"]
        for label in labels:
            p = welch_p(costs[label], costs[baseline])
            is_lower = rerun.mean(instance, label, "cost") < rerun.mean(instance, baseline, "cost")
            differs = p is not None and p < SIGNIFICANCE
            cells += [p_value(p), ("better" if is_lower else "worse") if differs else "no"]
        rows.append(cells)
    header = [it for name in ("published", *labels) for it in (f"{name} p", "significant")]
    note = f"Welch's t-test of the errors against those of {baseline}, at {SIGNIFICANCE}."
    note += " An error within the tolerance counts as 0, and a test needs two runs."
    return ReportTable(f"{title}. Tests of significance", note, ["instance", *header], rows)


def savings(table: str, baselines: tuple[str, ...], rerun: Rerun, title: str) -> ReportTable:
    """The share of a baseline's mean evaluations that each other algorithm does without."""
    shares: dict[str, dict[str, list[float]]] = {}  # by algorithm and instance: ours, then theirs
    for label, row in product(rerun.columns, rerun.published(table)):
        ours = {it: rerun.mean(row["instance"], it, "evaluations") for it in rerun.columns}
        theirs = {it: float(row[column]) for it, column in rerun.columns.items()}
        if label not in baselines:
            saved = [1 - each[label] / each[it] for it in baselines for each in (ours, theirs)]
            shares.setdefault(label, {})[row["instance"]] = saved

    def line(label: str, name: str, saved: Iterable[float]) -> list[str]:
        return [label, name, *(f"{100 * each:z.1f}" for each in saved)]

    rows = [line(label, *each) for label, own in shares.items() for each in own.items()]
    totals = [line(it, "average", np.mean([*own.values()], axis=0)) for it, own in shares.items()]
    against = (heading for it in baselines for heading in (f"against {it}", "published"))
    note = "In percent. The published figures follow from the paper's mean evaluations."
    header = ["algorithm", "instance", *against]
    return ReportTable(f"{title}. Evaluations saved", note, header, rows, 2, totals)


def _figure(value: float, digits: int = 4) -> str:
    """Print it as the papers do: to so many digits, but with all that stand before the point."""
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:z.{digits}g}"
