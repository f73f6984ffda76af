"""Run a paper's experiments, or those that some of its tables and figures need."""

import importlib.util
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError, missing_extra, unknown_name
from permbees.core.wording import listed
from permbees.experiments.papers.experiment import Experiment, Rerun
from permbees.experiments.papers.protocols import PAPERS, PROTOCOLS
from permbees.experiments.reporting.analysis import matching
from permbees.experiments.reporting.report import Report
from permbees.experiments.reporting.sheets import ReportTable
from permbees.experiments.running.campaign import bench

log = logging.getLogger("permbees")


def experiments_for(paper: str, exhibits: Sequence[str]) -> list[Experiment]:
    """Return the paper's experiments with only these exhibits, such as "Table 7", or with all."""
    if paper not in PROTOCOLS:
        raise unknown_name("paper", paper, PROTOCOLS)
    offered = [name for each in PROTOCOLS[paper] for title in each.exhibits for name in _in(title)]
    if unknown := [name for name in exhibits if name not in offered]:
        known = listed(list(dict.fromkeys(offered)), len(offered))
        raise InputError(f"{unknown[0]} is not reproduced; of {paper} there are {known}")
    wanted = set(exhibits or offered)
    narrowed = (
        replace(each, exhibits={t: it for t, it in each.exhibits.items() if wanted & {*_in(t)}})
        for each in PROTOCOLS[paper]
    )
    return [each for each in narrowed if each.exhibits]


def _in(title: str) -> list[str]:
    return [f"{title.split()[0].removesuffix('s')} {it}" for it in re.findall(r"\d+", title)]


def _instances_for(experiments: list[Experiment], patterns: Sequence[str]) -> set[str]:
    """A function may be named without its suite, as F9."""
    names = {name: name.split(":")[:2][-1] for each in experiments for name in each.instances}
    found: set[str] = set()
    for pattern in patterns:
        if not (matched := matching(pattern, [*names, *names.values()])):
            raise unknown_name("instance", pattern, names.values())
        found.update(name for name, short in names.items() if name in matched or short in matched)
    return found or set(names)


def reproduce(
    paper: str,
    out: Path,
    exhibits: Sequence[str],
    instances: Sequence[str],
    runs: int | None,
    shifted: bool,
    **options: Any,
) -> Iterator[ReportTable | Path]:
    """Each table, and each figure's file. The options are those of `bench`."""
    experiments = experiments_for(paper, exhibits)
    wanted = _instances_for(experiments, instances)
    for experiment in experiments:
        if not (own := [name for name in experiment.instances if name in wanted]):
            continue
        if experiment.name == "cec2019" and importlib.util.find_spec("minionpy") is None:
            log.warning("Left out: %s", missing_extra(listed([*experiment.exhibits]), "cec"))
            continue
        log.info("%s, %s", PAPERS[paper], listed([*experiment.exhibits]))
        folder = out / f"{paper}-{experiment.name}"
        names = own + [f"{name}:shifted" for name in own if shifted and experiment.may_shift]
        count = experiment.runs if runs is None else runs
        bench(
            names, [*experiment.contenders], out=folder, runs=count, **experiment.rules, **options
        )
        yield from _exhibited(paper, Rerun(experiment, own, Report(folder, instances=names)), out)


def _exhibited(paper: str, rerun: Rerun, out: Path) -> Iterator[ReportTable | Path]:
    for name, exhibit in rerun.experiment.exhibits.items():
        made = exhibit(rerun, f"{PAPERS[paper]}, {name}: {rerun.experiment.conditions}")
        if made is None:
            log.info("%s is left out, since it needs other instances.", name)
        elif isinstance(made, ReportTable):
            yield made
        else:
            from permbees.plots.figures import save_figure

            yield save_figure(made, out / f"{paper}-{name.lower().replace(' ', '-')}.png")
