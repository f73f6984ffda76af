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
    """Solve a problem, and return the best solution found, checked and with its cost counted again.

    The run ends at the first of its limits. With none, it ends when it stops making progress.
    Ctrl-C ends it early, and still gives the result. An exception in your own code reaches you with
    the best result so far as its `permbees_result`.

    Args:
        instance: A problem, a name, a path, an array, a data frame or a graph.
        algorithm: A name such as "ba1", an object from `permbees.algorithms`, or your own. The
            default is "apiary".
        settings: The algorithm's settings that are to be changed, by name.
        encoding: How a published algorithm sees the problem: "native", "guided", "keys" or
            "memetic".
        seed: A number that fixes the run's random choices, or a generator to draw one from.
        threads: How many threads may work. The default is one for each core.
        time_limit: The seconds that the search may take.
        max_evaluations: How many solutions or moves may be scored.
        max_iterations: How many rounds the algorithm may make.
        target: A cost that is good enough, or "bks" for the best-known cost.
        bks: A best-known cost to measure against, in place of the catalogue's.
        initial: A solution, a result or a file to start from.
        now: In a shop, the present time. What `initial` starts before it stays.
        objective: What a shop, a route or a fleet minimises. By default that is what `initial` was
            made for, or else the tardiness of a shop with due dates, the makespan, or the length.
        start: The label of the stop at which a route begins.
        end: The label of the stop at which it ends. If that is not the start, it does not return.
        open: Whether a route may end anywhere.
        prove: Whether an exact solver goes on until the result is proven optimal or the time is up.
        on_progress: A function that gets a `Snapshot` ten times a second. It may end the run by
            raising StopIteration.
        changes: How much of a shop's `initial` plan may change: "none", "few", "any", or the price
            of one change. With `now`, the default is "few".
        freeze: The time from `now` within which the work of `initial` keeps its machines, people
            and starts.
        checkpoint: A JSON file that keeps the best result so far, and that `initial` takes.
        trace: Whether the result records each iteration. That needs another algorithm than
            "apiary".
        **reading: The keywords of `load`, if the instance is a name, a path or a data frame.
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
