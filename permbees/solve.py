"""The one entry point, for the command line and Python alike."""

import math
import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Literal

from permbees.algorithms.registry import make_algorithm
from permbees.catalogue import lookup
from permbees.core.budget import Budget
from permbees.core.checks import check_number, check_whole
from permbees.core.errors import InputError, NoSolutionError
from permbees.core.files import PathLike
from permbees.core.interrupts import stop_on_interrupt
from permbees.core.problem import Problem
from permbees.core.result import Result
from permbees.core.search import Search, SearchOver, Snapshot
from permbees.core.team import allowed_cores
from permbees.tsp.problem import TSP

MOST_THREADS = 1024


def solve(
    instance: Problem | PathLike,
    algorithm: Any = None,
    *,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_iterations: int | None = None,
    target: float | Literal["bks"] | None = None,
    bks: float | None = None,
    on_progress: Callable[[Snapshot], None] | None = None,
) -> Result:
    """Solve a problem, a file or a named instance, and return the checked result.

    The run ends at the first limit met, or when it stalls if there is none. `target` is a cost
    that is good enough. `bks` is a best-known cost to measure against, in place of the
    catalogue's. Ctrl-C ends the run early, with the stop reason "interrupted".
    """
    problem = instance if isinstance(instance, Problem) else lookup.load(instance)
    algorithm = make_algorithm(algorithm or "apiary", settings)
    seed = secrets.randbelow(2**31) if seed is None else seed
    threads = allowed_cores() if threads is None else threads
    check_whole("the seed", seed, 0)
    check_whole("the number of threads", threads, 1, MOST_THREADS)
    if bks is not None:
        check_number("the best-known cost", bks)
    best_known = lookup.best_known(problem) if bks is None else bks
    if target == "bks" and best_known is None:
        raise InputError(f"{problem.name} has no best-known cost to use as the target")
    goal = best_known if target == "bks" else target
    budget = Budget(time_limit, max_evaluations, max_iterations, goal)

    run = _runner(problem, algorithm)
    search = Search(budget, seed, threads, on_progress)
    with stop_on_interrupt(search), suppress(SearchOver):
        run(search)
    seconds = search.seconds

    if search.best_solution is None or search.best_cost == math.inf:
        raise NoSolutionError(f"{problem.name}: no feasible solution was found")
    solution = problem.standard_form(search.best_solution)
    return Result(
        problem=problem,
        algorithm=algorithm.name,
        seed=int(seed),
        solution=solution,
        cost=problem.cost(solution),
        best_known=best_known,
        lower_bound=None,
        evaluations=search.evaluations,
        iterations=search.iterations,
        seconds=seconds,
        stop_reason=search.stop_reason or "finished",
        history=search.history,
    )


def _runner(problem: Problem, algorithm: Any) -> Callable[[Search], None]:
    """Engines are imported here: they load Numba, which `--help` should not wait for."""
    from permbees.tsp import apiary

    assert isinstance(problem, TSP)
    return lambda search: apiary.run(problem, algorithm, search)
