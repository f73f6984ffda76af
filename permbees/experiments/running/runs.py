"""One run of a campaign: its rules, its seed, and the line of `runs.jsonl` that it becomes.

No run pays for what a process does only once: importing modules, and loading kernels.
"""

import hashlib
import json
import math
import pickle
import sys
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Floats
from permbees.core.budget import Budget
from permbees.core.checks import check_number, check_whole
from permbees.core.clock import clock
from permbees.core.outcome import FORMAT_VERSION
from permbees.core.search import Snapshot
from permbees.experiments.folder import RunKey
from permbees.experiments.running.versions import own_release
from permbees.experiments.targets import first_hits, targets_above
from permbees.families import register
from permbees.reading.sources.json_text import format_json
from permbees.result import Result
from permbees.runs import MAX_THREADS
from permbees.solving import solve

CHECKPOINTS = 25  # of each kind, in a thinned history
TRACE_ROWS = 200

MOST_REHEARSALS = 3
# Within the first a run has met most of its code. After the second, a warm-up is lost in the noise.
REHEARSAL_SECONDS = 0.25, 2.0

Attempt = Callable[[Callable[[Snapshot], None] | None], Result]  # takes an `on_progress`


@dataclass(frozen=True, kw_only=True)
class RunLimits:
    """What all runs of a campaign share."""

    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    max_evaluations: int | None = None
    max_iterations: int | None = None
    target: float | Literal["bks"] | None = None
    tolerance: float = 1e-8  # a cost this near the best known has reached it
    trace: bool = False

    def __post_init__(self) -> None:
        check_whole("the seed", self.seed, 0)
        check_whole("the number of threads", self.threads, 1, MAX_THREADS)
        check_number("the tolerance", self.tolerance, 0)
        target = None if self.target == "bks" else self.target
        Budget(self.time_limit, self.max_evaluations, self.max_iterations, target)


class RunOrder(NamedTuple):
    """A run to be done. Each unpacks its own problem and algorithm, so none affects another."""

    key: RunKey
    problem: bytes  # with its family, which this process may not know
    algorithm: bytes
    encoding: str | None
    best_known: float | None
    rules: RunLimits

    @property
    def seed(self) -> int:
        identity = json.dumps([int(self.rules.seed), *self.key]).encode()
        return int.from_bytes(hashlib.sha256(identity).digest()[:4]) >> 1


class RunReport(NamedTuple):
    key: RunKey
    line: str
    error: str | None = None


Outcomes = Generator[RunReport, None, None]


def perform(job: RunOrder) -> RunReport:
    try:
        family, problem = pickle.loads(job.problem)
        register(family)
        # A user's own code is run again only where time decides the result.
        is_ours = type(pickle.loads(job.algorithm)).__module__.startswith("permbees.")
        may_rehearse = job.rules.time_limit or (is_ours and not problem.runs_user_code)
        result = when_warm(partial(_solve, job)) if may_rehearse else _solve(job, None)
        if not result.is_feasible:  # its cost must not be compared with those of feasible ones
            return failure(job, "; ".join(result.doubts) or "no feasible solution was found")
        targets = np.empty(0)
        if job.best_known is not None:
            targets = targets_above(job.best_known, family.is_continuous)
        record = (
            result.to_dict()
            | job.key._asdict()
            | {"version": own_release(), "history": thinned(result.history, targets)}
        )
        if result.trace:
            record["trace"] = result.trace.thinned(TRACE_ROWS)
        return RunReport(job.key, format_json(record))
    except (Exception, SystemExit) as error:
        return failure(job, f"{type(error).__name__}: {error}")


def _solve(job: RunOrder, on_progress: Callable[[Snapshot], None] | None) -> Result:
    rules, target = job.rules, job.rules.target
    if target == "bks" and job.best_known is not None:
        target = job.best_known + rules.tolerance
    algorithm = pickle.loads(job.algorithm)
    return solve(
        pickle.loads(job.problem)[1],
        algorithm,
        encoding=job.encoding,
        seed=job.seed,
        threads=rules.threads,
        time_limit=rules.time_limit,
        max_evaluations=rules.max_evaluations,
        max_iterations=rules.max_iterations,
        target=target,
        bks=job.best_known,
        on_progress=on_progress,
        trace=rules.trace and not isinstance(algorithm, Apiary),
    )


def failure(job: RunOrder, cause: str) -> RunReport:
    unknown = ("cost", "error_rate", "lower_bound", "evaluations", "iterations", "seconds")
    record = {
        "format_version": FORMAT_VERSION,
        **job.key._asdict(),
        "version": own_release(),
        "seed": job.seed,
        "best_known": job.best_known,
        **dict.fromkeys(unknown),
        "stop_reason": "failed",
        "error": cause,
    }
    return RunReport(job.key, format_json(record), cause)


def thinned(history: list[Snapshot], targets: Floats) -> list[list[Any]]:
    """The best at checkpoints spread evenly and geometrically, and where each target was met."""
    moments = [moment for moment in history if math.isfinite(moment.cost)]
    if len(moments) > 2 * CHECKPOINTS:
        work = np.array([moment.evaluations for moment in moments]) + np.arange(1, len(moments) + 1)
        checkpoints = np.concatenate(
            [spread(work[0], work[-1], CHECKPOINTS) for spread in (np.linspace, np.geomspace)]
        )
        hits = first_hits(np.array([moment.cost for moment in moments]), targets)
        kept = np.union1d(
            np.searchsorted(work, checkpoints, side="right") - 1, hits[hits < len(work)]
        )
        moments = [moments[index] for index in kept]
    return [
        [round(seconds, 6), int(evaluations), int(iterations), float(cost)]
        for seconds, evaluations, iterations, cost in moments
    ]


def when_warm(attempt: Attempt) -> Result:
    """A run that turns out to have warmed its process up counts as a rehearsal, and begins anew."""
    for _ in range(MOST_REHEARSALS):
        if (result := _unless_cold(attempt)) is not None:
            return result
    return attempt(None)


def _unless_cold(attempt: Attempt) -> Result | None:
    before, (least, most) = _loaded(), REHEARSAL_SECONDS

    def watch(now: Snapshot) -> None:
        if least <= now.seconds <= most and _loaded() != before:
            raise StopIteration

    result = attempt(watch)
    is_cold = _loaded() != before and result.seconds <= most
    return None if is_cold or result.stop_reason == "on_progress" else result


def _loaded() -> tuple[int, float]:
    return len(sys.modules), clock.paused_seconds
