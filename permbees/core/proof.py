"""After the search, an exact solver raises the bound until it meets the cost."""

import importlib
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.arrays import Array
from permbees.core.budget import Budget
from permbees.core.child import ChildProcess, Report
from permbees.core.errors import PermbeesError
from permbees.core.search import Search, SearchOver
from permbees.core.wording import format_cost

MAX_SEARCH_SHARE = 0.5  # of a time limit
ROUNDING = 1e-9  # the share of a cost by which two sums of it may differ


class Prover(NamedTuple):
    module: str  # has `prove(report, brief)`, which reports findings
    search_seconds: float  # after which the search has most likely found the best


class Brief(NamedTuple):
    problem: Any
    solution: Array | None  # the best so far, as a search holds it, if it is feasible
    seconds: float
    threads: int


class Finding(NamedTuple):
    bound: float = -math.inf
    solution: Array | None = None
    cost: float = math.inf
    is_final: bool = False  # no solution is better than the best that is known by now


class _Contradiction(PermbeesError):
    """None of the solver's bounds can then be trusted."""


def search_and_prove(
    run: Callable[[Search], None], prover: Prover, problem: Any, search: Search
) -> None:
    budget, limit = search.budget, search.budget.time_limit
    if limit is not None and not budget.limits_work:
        seconds = min(MAX_SEARCH_SHARE * limit, prover.search_seconds)
        search.budget = replace(budget, time_limit=seconds)
    with ChildProcess(prover.module) as child:
        with suppress(SearchOver):
            run(search)
        if search.stop_reason in ("optimal", "interrupted", "on_progress", "error"):
            return
        own_bound = search.lower_bound
        search.budget, search.stop_reason = Budget(limit), None
        best = search.best_solution if search.best_cost < math.inf else None
        brief = Brief(problem, best, (limit or math.inf) - search.seconds, search.threads)
        try:
            for finding in child.run(_prove, prover.module, brief, goes_on=search.may_wait):
                _take_up(finding, search)
        except PermbeesError as error:  # the search's result must not be lost
            if isinstance(error, _Contradiction):
                search.lower_bound = own_bound
            search.warn(f"The proof failed: {error}")
            search.stop("proof_failed")
        search.stop("time_limit" if limit else "proof_failed")


def _prove(report: Report, module: str, brief: Brief) -> None:
    importlib.import_module(module).prove(report, brief)


def _take_up(finding: Finding, search: Search) -> None:
    if finding.solution is not None:
        search.offer(finding.solution, finding.cost)
    bound = max(finding.bound, -math.inf if search.lower_bound is None else search.lower_bound)
    claim = max(bound, finding.cost) if finding.is_final and finding.solution is not None else bound
    if claim > search.best_cost + ROUNDING * abs(search.best_cost):
        raise _Contradiction(
            f"the solver says that nothing costs less than {format_cost(claim)}, "
            f"but a checked solution costs {format_cost(search.best_cost)}"
        )
    if bound > -math.inf:
        search.lower_bound = min(bound, search.best_cost)
    if finding.is_final or bound >= search.best_cost:
        search.stop("optimal")
