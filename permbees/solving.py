"""The one entry point, for the command line and Python alike."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Literal

import numpy as np

from permbees.catalogue import lookup
from permbees.core.checks import check_keywords
from permbees.core.files import PathLike
from permbees.core.search import Snapshot
from permbees.family_interface import Request
from permbees.method_choice import choose_method
from permbees.posing import pose
from permbees.reading.options import ReadOptions
from permbees.result import Result
from permbees.runs import Run


def solve(
    instance: Any,
    algorithm: Any = None,
    *,
    settings: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    seed: int | np.random.Generator | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_iterations: int | None = None,
    target: float | Literal["bks"] | None = None,
    bks: float | None = None,
    initial: Any = None,
    now: Any = None,
    objective: str | None = None,
    start: Hashable = None,
    end: Hashable = None,
    open: bool = False,
    prove: bool = False,
    on_progress: Callable[[Snapshot], None] | None = None,
    changes: str | float | None = None,
    freeze: Any = None,
    checkpoint: PathLike | None = None,
    trace: bool = False,
    **reading: Any,
) -> Result:
    """Solve a problem, a file, a name, an array, a data frame or a graph. The result is checked.

    `algorithm` is a name, an object from `permbees.algorithms`, or your own. `encoding` is
    "native", "guided", "keys" or "memetic". The run ends at the first limit, or when it stalls.
    `target` is a cost that is good enough. `bks` is a best-known cost to measure against, in
    place of the catalogue's. Ctrl-C ends the run early, with the stop reason "interrupted".
    An exception in your own code reaches you with the best result so far as `permbees_result`.

    `initial` is a solution, a result or a file to start from. `start` and `end` are labels of
    cities. A route does not return if it is `open`, or ends elsewhere than it starts.

    `on_progress` may end the run by raising StopIteration. The best so far is kept in the JSON
    file `checkpoint`, which `initial` takes. With `trace`, the result records each iteration.

    With `prove`, an exact solver goes on until the lower bound meets the cost or the time is up.

    `objective` sets the cost of a shop or a route. By default it is the one that `initial` was made
    for, or else the tardiness of a shop with due dates, the makespan, or the length.

    In a shop, what `initial` starts before `now` stays. `changes` to it may be "none", "few" or
    "any", or have a price each; with `now` the default is "few". What it starts within the time
    `freeze` keeps its machine and its start, unless a fact pushes it.

    Any other keywords say how a file or a data frame is read, as for `load`.
    """
    check_keywords(reading, solve, ReadOptions)
    problem = lookup.load(instance, **reading) if reading else lookup.as_problem(instance)
    posed = pose(
        problem, Request(objective, start, end, open or None, now, changes, freeze), initial
    )
    run = Run(
        posed,
        choose_method(posed.problem, algorithm, settings, encoding),
        seed=seed,
        threads=threads,
        time_limit=time_limit,
        max_evaluations=max_evaluations,
        max_iterations=max_iterations,
        target=target,
        bks=bks,
        prove=prove,
        checkpoint=checkpoint,
        trace=trace,
    )
    run.search(on_progress)
    return run.result()
