"""Algorithms × instances × seeds, into a folder, from wherever the last attempt stopped."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import asdict
from itertools import product
from pathlib import Path
from typing import Any, Literal

from permbees.algorithms.rivals.rival import Rival
from permbees.catalogue.lookup import as_problem
from permbees.core.arrays import as_plain
from permbees.core.checks import check_choice, check_whole
from permbees.core.encoding import ENCODINGS
from permbees.core.errors import InputError
from permbees.core.files import PathLike
from permbees.core.problem import Problem
from permbees.core.team import allowed_cores
from permbees.core.wording import counted
from permbees.experiments.folder import CAMPAIGN_FORMAT, Folder, RunKey, key_of
from permbees.experiments.reporting.report import Report
from permbees.experiments.running.cluster import run_on_cluster
from permbees.experiments.running.contenders import Contender, gather_contenders, pickled
from permbees.experiments.running.earlier_formats import default_encoding_in
from permbees.experiments.running.instances import (
    describe_instance,
    gather_instances,
    with_stored_objectives,
)
from permbees.experiments.running.local import run_locally
from permbees.experiments.running.runs import Outcomes, RunLimits, RunOrder
from permbees.experiments.running.settings import Settings, extended, with_versions
from permbees.experiments.running.versions import Versions, versions
from permbees.families import family_of

log = logging.getLogger("permbees")

MAX_JOBS = 4096
NEW_CAMPAIGN: Settings = {
    "format_version": CAMPAIGN_FORMAT,
    "rules": {},
    "runs": 10,
    "instances": {},
    "algorithms": {},
}

Progress = Callable[[int, int], None]


def bench(
    instances: Any,
    algorithms: Any,
    *,
    out: PathLike,
    runs: int | None = None,
    seed: int | None = None,
    threads: int = 1,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_iterations: int | None = None,
    target: float | Literal["bks"] | None = None,
    objective: str | None = None,
    encoding: str | None = None,
    tolerance: float = RunLimits.tolerance,
    trace: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    on_progress: Progress | None = None,
) -> Report:
    """Run each algorithm on each instance many times, and keep the runs in a folder.

    Runs that the folder already has are not repeated.

    Args:
        instances: A list of problems, names, sets and paths, or a dictionary of them by label.
        algorithms: A list of names and objects, or a dictionary of them by label.
        out: The campaign's folder.
        runs: The runs of each algorithm on each instance. The default is the folder's, or else 10.
        seed: The number from which each run's seed follows. The default is the folder's, or else 0.
        threads: How many threads each run has.
        time_limit: The seconds that each run may take.
        max_evaluations: The evaluations that each run may make.
        max_iterations: The iterations that each run may make.
        target: A cost at which a run ends, or "bks" for the best-known cost.
        objective: What the shops, routes and fleets minimise.
        encoding: The encoding of every algorithm that can use it, and that names none of its own.
        tolerance: How near to the best known a cost must be to count as a success.
        trace: Whether each run keeps up to 200 rows of its trace.
        jobs: How many runs go on at once. The default fills the cores.
        scheduler: The address of a Dask scheduler, to which the runs are sent.
        retry_failed: Whether the runs that failed are repeated.
        on_progress: A function that gets the number of runs finished, and the number in all.

    Returns:
        The `Report` of the whole folder.
    """
    folder = Folder(Path(out))
    earlier = folder.read_settings() or NEW_CAMPAIGN
    rules = RunLimits(
        seed=earlier["rules"].get("seed", RunLimits.seed) if seed is None else seed,
        threads=threads,
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        max_iterations=max_iterations,
        target=target,
        tolerance=tolerance,
        trace=trace,
    )
    if jobs is not None:
        check_whole("the number of jobs", jobs, 1, MAX_JOBS)
    if encoding is not None:
        check_choice("the encoding", encoding, ENCODINGS)
    problems = gather_instances(instances, earlier["instances"])
    problems = {label: as_problem(each, objective) for label, each in problems.items()}
    problems = with_stored_objectives(problems, earlier["instances"], folder)
    contenders = [
        each.with_encoding(encoding).as_stored(earlier, problems.values())
        for each in gather_contenders(algorithms)
    ]
    plan = _Plan(problems, contenders, earlier["runs"] if runs is None else runs, rules)

    def record_versions(found: Versions) -> None:
        folder.write_settings(with_versions(folder.read_settings() or {}, found))

    def dispatch(waiting: Iterator[RunOrder]) -> Outcomes:
        if scheduler is not None:
            return run_on_cluster(waiting, scheduler, jobs, plan.libraries, record_versions)
        record_versions(versions(plan.libraries))
        return run_locally(waiting, _processes(jobs, rules))

    with folder.claimed():
        stored = folder.read_settings()
        settings = extended(stored, plan.settings(), folder.path) if stored else plan.settings()
        plan.check_added_settings(settings)
        finished = _finished_runs(folder, plan, retry_failed)
        folder.write_settings(settings)
        if len(finished) < plan.size:
            outcomes = dispatch(plan.jobs(finished, settings.get("format_version", 1)))
            _record(outcomes, folder, len(finished), plan.size, on_progress or (lambda *_: None))
    return Report(out)


def _processes(jobs: int | None, rules: RunLimits) -> int:
    cores = allowed_cores()
    processes = jobs or max(1, cores // rules.threads)
    if rules.time_limit is not None and processes * rules.threads > cores:
        load = f"{processes * rules.threads} threads share {counted(cores, 'core')}"
        log.warning("Warning: %s, so each run does less work within its time limit.", load)
    return processes


class _Plan:
    def __init__(
        self, problems: dict[str, Problem], contenders: list[Contender], runs: int, rules: RunLimits
    ) -> None:
        check_whole("the number of runs", runs, 1, 10**7)
        self._runs, self._rules = int(runs), rules
        self._contenders = {each.label: each for each in contenders}
        self._algorithms = {label: each.pickled() for label, each in self._contenders.items()}
        self._instances = {label: describe_instance(each) for label, each in problems.items()}
        self._problems = problems
        self._parcels = {label: _with_family(each, label) for label, each in problems.items()}
        own = (each.algorithm for each in self._contenders.values())
        self.libraries = sorted({each.library for each in own if isinstance(each, Rival)})
        self.size = self._runs * len(problems) * len(self._contenders)
        for label, instance in self._instances.items():
            if rules.target == "bks" and instance["best_known"] is None:
                raise InputError(f"{label} has no best-known cost to use as the target")

    def __contains__(self, key: RunKey) -> bool:
        is_named = key.instance in self._instances and key.algorithm in self._contenders
        return is_named and 1 <= key.run <= self._runs

    def settings(self) -> Settings:
        return {
            "format_version": CAMPAIGN_FORMAT,
            "rules": {name: as_plain(value) for name, value in asdict(self._rules).items()},
            "runs": self._runs,
            "instances": self._instances,
            "algorithms": {label: each.description() for label, each in self._contenders.items()},
            "versions": [],
        }

    def check_added_settings(self, settings: Settings) -> None:
        for label, contender in self._contenders.items():
            contender.check_added_settings(settings["algorithms"][label])

    def jobs(self, finished: set[RunKey], format_version: int) -> Iterator[RunOrder]:
        """All first runs come first, so that a campaign cut short still gives a fair table."""
        for run in range(1, self._runs + 1):
            for instance, algorithm in product(self._instances, self._contenders):
                if (key := RunKey(instance, algorithm, run)) not in finished:
                    contender, problem = self._contenders[algorithm], self._problems[instance]
                    usual = default_encoding_in(format_version, problem, contender.algorithm)
                    yield RunOrder(
                        key,
                        self._parcels[instance],
                        self._algorithms[algorithm],
                        contender.encoding or usual,
                        self._instances[instance]["best_known"],
                        self._rules,
                    )


def _with_family(problem: Problem, label: str) -> bytes:
    family = family_of(problem)
    return pickled((family, problem), label, type(family))


def _finished_runs(folder: Folder, plan: _Plan, retry_failed: bool) -> set[RunKey]:
    finished, failed = set(), set()
    for record in folder.records():
        if (key := key_of(record)) in plan:
            finished.add(key)
            if "error" in record:
                failed.add(key)
    folder.mend()
    if failed and retry_failed:
        folder.forget(failed)
        return finished - failed
    return finished


def _record(
    outcomes: Outcomes, folder: Folder, finished: int, total: int, on_progress: Progress
) -> None:
    told: set[tuple[str, str]] = set()
    on_progress(finished, total)
    with folder.appender() as append, closing(outcomes):
        for count, (key, line, error) in enumerate(outcomes, start=finished + 1):
            append(line)
            if error is not None and key[:2] not in told:
                told.add(key[:2])
                log.info(
                    "Run %d of %s on %s failed: %s", key.run, key.algorithm, key.instance, error
                )
            on_progress(count, total)
