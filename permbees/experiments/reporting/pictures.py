"""The plots of a report: which there are, and the figures that they show."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from permbees.core.arrays import Floats
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.targets import first_hits, targets_above
from permbees.plots.campaigns import (
    COST,
    EVALUATIONS,
    SECONDS,
    Curve,
    critical_difference_figure,
    instance_figure,
    overall_figure,
    sweep_figure,
    targets_figure,
)
from permbees.plots.traces import trace_figure

Series = dict[str, Any]  # for each algorithm's label, its value of the setting

MAX_PANELS = 30
RANKS = "The algorithms are ranked on each instance by their mean cost."
TARGETS = (
    "A target is a cost that a run may reach. A function has 51, from 100 to 1e-8 above its best"
    " known. Any other instance has 22, from 100% above the best known down to that itself."
)
SWEEP = "A line is the median cost of the runs, and its band holds the middle half of them."
BOXES = "A box holds the middle half of the dots, and the bar in it is their median."
CONVERGENCE = f"{SWEEP} A line begins when most runs have a solution. {BOXES}"
TRACE = "A move succeeds if it beats the solution that it was made from."


def sweeps(algorithms: Mapping[str, Mapping[str, Any]]) -> dict[str, list[Series]]:
    """Return, for each setting, the groups of algorithms that agree in all else."""
    groups: dict[tuple[str, str], Series] = defaultdict(dict)
    for label, each in algorithms.items():
        for setting, value in each["settings"].items():
            others = sorted(it for it in each["settings"].items() if it[0] != setting)
            groups[setting, repr((each["name"], each["encoding"], others))][label] = value
    found = defaultdict(list)
    for (setting, _), series in groups.items():
        if len(set(map(repr, series.values()))) == len(series) > 1:
            found[setting].append(series)
    return found


def figures(report: Analysis) -> Iterator[tuple[str, Figure, str]]:
    """Each figure with its file's name and its caption. Those of the whole campaign come first."""
    ranking = report.ranking
    if ranking.critical_difference is not None:
        ranks = {report.caption_of(name): rank for name, rank in ranking.mean_ranks.items()}
        figure = critical_difference_figure(ranks, ranking.critical_difference, ranking.is_rough)
        yield "critical-difference", figure, RANKS
    if ranking.instance_count and _rated_instances(report):
        yield "targets", targets_figure(hitting_times(report, EVALUATIONS), "evaluations"), TARGETS
        if _is_by_time(report):
            figure = targets_figure(hitting_times(report, SECONDS), "seconds")
            yield "targets-by-time", figure, TARGETS
    for setting, groups in sweeps(report.settings["algorithms"]).items():
        for start in range(0, len(report.instances), MAX_PANELS):
            instances = report.instances[start : start + MAX_PANELS]
            panels = {
                it: [_curve(report, it, setting, each) for each in groups] for it in instances
            }
            part = f"-{1 + start // MAX_PANELS}" if start else ""
            yield f"sweep-{_file_name(setting)}{part}", sweep_figure(setting, panels), SWEEP
    for number, (name, figure, caption) in enumerate(_by_instance(report), start=1):
        yield f"{number:02}-{_file_name(name)}", figure, caption
    traced = [each for each in report.samples.values() if each.trace][:MAX_PANELS]
    for number, each in enumerate(traced, start=1):
        title = f"Inside the first run of {each.algorithm} on {each.instance}"
        figure = trace_figure(each.trace, each.best_known, title, None, is_shown=False)
        yield f"trace-{number:02}-{_file_name(f'{each.instance} {each.algorithm}')}", figure, TRACE


def hitting_times(report: Analysis, column: int) -> dict[str, tuple[Floats, float]]:
    """Return, for each algorithm, when each run met each target, and when its longest ended.

    A target that was never met has infinity, as have all those of a failed run.
    """
    names = [name for name in report.algorithms if name in report.ranking.mean_ranks]
    times: dict[str, list[Floats]] = {name: [] for name in names}
    ends = dict.fromkeys(names, 0.0)
    for instance in _rated_instances(report):
        samples = [report.samples[instance, name] for name in names]
        best = samples[0].best_known
        best = min(cost for each in samples for cost in each.costs) if best is None else best
        targets = targets_above(best, any(each.variables for each in samples))
        targets = np.maximum(targets, best + report.settings["rules"]["tolerance"])
        for sample in samples:
            times[sample.algorithm].append(np.full(sample.failed * len(targets), np.inf))
            for run in sample.histories:
                hits = first_hits(np.minimum.accumulate(run[:, COST]), targets)
                times[sample.algorithm].append(np.append(run[:, column], np.inf)[hits])
                ends[sample.algorithm] = max(ends[sample.algorithm], run[-1, column])
    return {report.caption_of(it): (np.concatenate(times[it]), ends[it]) for it in names}


def _rated_instances(report: Analysis) -> list[str]:
    """List the instances on which all algorithms have run, and some run has finished."""
    names = report.ranking.mean_ranks
    return [
        it
        for it in report.instances
        if report.leaders[it] and all(map(report.costs[it].get, names))
    ]


def _curve(report: Analysis, instance: str, setting: str, series: Series) -> Curve:
    samples = [report.samples[instance, label] for label in series]
    name = re.sub(rf"(?<=[:,]){re.escape(setting)}=[^, ]*,?", "", samples[-1].algorithm)
    encodings = sorted({it for each in samples for it in each.encodings if not each.variables})
    errors = [np.array(each.costs) - each.origin for each in samples]
    measure = "error" if any(each.origin for each in samples) else "cost"
    failed = [each.failed for each in samples]
    return Curve(name.rstrip(":,"), list(series.values()), errors, measure, encodings, failed)


def _by_instance(report: Analysis) -> Iterator[tuple[str, Figure, str]]:
    captions = {name: report.caption_of(name) for name in report.algorithms}
    rated = [each for each in report.summary if each.mean_error_rate is not None]
    if len({each.instance for each in rated}) > 1:
        rates = {
            caption: [each.mean_error_rate or 0.0 for each in rated if each.algorithm == name]
            for name, caption in captions.items()
        }
        yield "all instances", overall_figure(rates), BOXES
    for instance, description in report.settings["instances"].items():
        runs = {
            report.caption_of(it, instance): report.samples[instance, it].histories
            for it in captions
        }
        if any(runs.values()):
            best = description["best_known"]
            yield instance, instance_figure(instance, runs, best, _is_by_time(report)), CONVERGENCE


def _is_by_time(report: Analysis) -> bool:
    rules = report.settings["rules"]
    return rules["time_limit"] is not None and rules["max_evaluations"] is None


def _file_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name)[:60]
