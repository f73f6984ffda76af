"""After the search, an exact solver raises the bound until it meets the cost."""

import importlib
import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.arrays import Array
from permbees.core.budget import Budget
from permbees.core.child import Child, Report
from permbees.core.errors import PermbeesError
from permbees.core.search import Search, SearchOver

log = logging.getLogger("permbees")

MOST_SEARCH_SHARE = 0.5  # of a time limit


class Prover(NamedTuple):
    module: str  # has `prove(report, brief)`, which reports findings
    search_seconds: float  # after which the search has most likely found the best


class Brief(NamedTuple):
    problem: Any
    solution: Array  # the best so far, as a search holds it
    seconds: float
    threads: int


class Finding(NamedTuple):
    bound: float = -math.inf
    solution: Array | None = None
    cost: float = math.inf
    is_final: bool = False  # no solution is better than the best that is known by now


def search_and_prove(
    run: Callable[[Search], None], prover: Prover, problem: Any, search: Search
) -> None:
    budget, limit = search.budget, search.budget.time_limit
    if limit is not None and not budget.limits_work:
        seconds = min(MOST_SEARCH_SHARE * limit, prover.search_seconds)
        search.budget = replace(budget, time_limit=seconds)
    with Child(prover.module) as child:
        with suppress(SearchOver):
            run(search)
        if search.stop_reason in ("optimal", "interrupted") or search.best_cost == math.inf:
            return
        assert search.best_solution is not None
        search.budget, search.stop_reason = Budget(limit), None
        brief = Brief(
            problem, search.best_solution, (limit or math.inf) - search.seconds, search.threads
        )
        try:
            for finding in child.run(_prove, prover.module, brief, goes_on=search.may_wait):
                _take_up(finding, search)
        except PermbeesError as error:  # the search's result must not be lost
            log.warning("The proof failed: %s", error)
            search.stop("proof_failed")
        search.stop("time_limit" if limit else "proof_failed")


def _prove(report: Report, module: str, brief: Brief) -> None:
    importlib.import_module(module).prove(report, brief)


def _take_up(finding: Finding, search: Search) -> None:
    if finding.solution is not None:
        search.offer(finding.solution, finding.cost)
    if finding.bound > (-math.inf if search.lower_bound is None else search.lower_bound):
        search.lower_bound = min(finding.bound, search.best_cost)
    if finding.is_final or finding.bound >= search.best_cost:
        search.stop("optimal")
