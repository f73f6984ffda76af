"""One run: the search, and then the result, as a quick draft or checked and recounted."""

import math
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from permbees.catalogue import lookup
from permbees.checkpoints import Checkpoint
from permbees.core.arrays import Array
from permbees.core.budget import Budget
from permbees.core.checks import check_number, check_whole
from permbees.core.collector import collector_paused
from permbees.core.errors import InputError, NoSolutionError
from permbees.core.files import PathLike
from permbees.core.interrupts import stop_on_interrupt
from permbees.core.notes import Notes
from permbees.core.options import option
from permbees.core.outcome import RoundedCost
from permbees.core.problem import Problem
from permbees.core.proof import search_and_prove
from permbees.core.search import Search, SearchOver, Snapshot
from permbees.core.team import allowed_cores
from permbees.core.trace import Trace
from permbees.families import family_of
from permbees.method_choice import Method
from permbees.posing import Posed, measured
from permbees.result import Result, attach_result

MAX_THREADS = 1024


class Run:
    """The keywords are those of `solve`. Call `search`, and then `result`."""

    def __init__(
        self,
        posed: Posed,
        method: Method,
        *,
        seed: int | np.random.Generator | None = None,
        threads: int | None = None,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        max_iterations: int | None = None,
        target: float | Literal["bks"] | None = None,
        bks: float | None = None,
        prove: bool = False,
        checkpoint: PathLike | None = None,
        trace: bool = False,
    ) -> None:
        self.problem = problem = posed.problem
        self._method, self._own_columns = method, dict(posed.own_columns)
        self._family = family_of(problem)
        self._family.check(problem)
        self._prover = self._family.prover(problem) if prove else None
        self._warnings = list(method.warnings)
        if prove and self._prover is None:
            self._warnings.append(f"{problem.name} is too large, so no proof is tried.")
        if trace and method.encoding is None:
            cause = f"{option('trace')} records the published algorithms and your own, not apiary"
            raise InputError(f"{cause}; try {option('algorithm', 'ba1')}")
        self._trace = Trace() if trace else None
        if isinstance(seed, np.random.Generator):  # the result names a number that repeats the run
            seed = int(seed.integers(2**31))
        self._seed = secrets.randbelow(2**31) if seed is None else seed
        self._threads = allowed_cores() if threads is None else threads
        check_whole("the seed", self._seed, 0)
        check_whole("the number of threads", self._threads, 1, MAX_THREADS)
        self.best_known, goal = _best_known_and_goal(problem, bks, target)
        self._is_proven = lookup.is_proven(problem, self.best_known)
        self._budget = Budget(time_limit, max_evaluations, max_iterations, goal)
        # A user can count the calls of their own function, so the final recount is one of them.
        self._recounts = int(problem.runs_user_code and max_evaluations != 1)
        self._start = posed.start()
        self._checkpoint = None
        if checkpoint is not None:
            self._checkpoint = Checkpoint(Path(checkpoint), problem, self._warn)
        self._seconds: float | None = None  # once the search is over

    @property
    def was_interrupted(self) -> bool:
        return self._search.stop_reason == "interrupted"

    def search(self, on_progress: Callable[[Snapshot], None] | None = None) -> None:
        def report(now: Snapshot) -> None:
            if self._checkpoint is not None:
                self._checkpoint.update(search, lambda: self._draft("checkpoint"))
            if on_progress is not None:
                on_progress(now)

        listener = report if self._checkpoint else on_progress
        search = Search(self._budget.less(self._recounts), self._seed, self._threads, listener)
        self._search, search.trace = search, self._trace
        for text in self._warnings:
            search.warn(text)
        if self.problem.runs_user_code:
            scored = self._start, self._checkpoint and self._checkpoint.found
            search.evaluations = sum(each is not None for each in scored)
        if self._start is not None:
            search.initial = self._start[0]
            search.offer_ranked(*self._start)
        try:
            with stop_on_interrupt(search), search.closing, suppress(SearchOver):
                if self._prover is None:
                    self._method.run(search)
                else:
                    search_and_prove(self._method.run, self._prover, self.problem, search)
            self._seconds = search.seconds
            if search.error is not None:
                raise search.error
            self._best_solution()
        except Exception as error:
            self._salvage(error)
            raise

    @cached_property
    def draft(self) -> Result:
        """The best solution at once, with no check and no explanations."""
        return self._draft(self._search.stop_reason or "finished")

    def finish_checkpoint(self) -> None:
        if (checkpoint := self._checkpoint) is not None:
            checkpoint.finish(self.draft, self._search.best_rank)
            self._checkpoint = None

    @collector_paused()
    def result(self) -> Result:
        """Checked, and with its cost counted again."""
        self.finish_checkpoint()
        result = self._result(self._family.checked(self.problem, self.draft.solution))
        try:
            is_affordable = self._recounts or not self.problem.runs_user_code
            return self._recounted(result) if is_affordable else result
        except Exception as error:
            self._salvage(error)
            raise

    def _warn(self, text: str) -> None:
        self._search.warn(text)

    def _salvage(self, error: Exception) -> None:
        self._search.stop_reason, result = "error", None
        if math.isfinite(self._search.best_cost):
            self.finish_checkpoint()
            result = self._result(self._family.checked(self.problem, self.draft.solution))
        attach_result(error, result)

    @collector_paused()
    def _draft(self, stop_reason: str) -> Result:
        solution, cost = self._family.draft(
            self.problem, self._best_solution(), self._search.best_cost
        )
        return replace(self._result(solution), cost=cost, stop_reason=stop_reason)

    def _result(self, solution: Any) -> Result:
        """It has the cost that the search has counted."""
        search = self._search
        return Result(
            problem=self.problem,
            algorithm=self._method.algorithm,
            encoding=self._method.encoding,
            settings=self._method.settings,
            seed=int(self._seed),
            solution=solution,
            cost=search.best_cost,
            best_known=self.best_known,
            best_known_is_optimal=self._is_proven,
            lower_bound=search.best_cost if _meets_bound(search) else search.lower_bound,
            evaluations=search.evaluations,
            iterations=search.iterations,
            seconds=search.seconds if self._seconds is None else self._seconds,
            stop_reason=search.stop_reason or "finished",
            history=search.history,
            violation=search.best_rank.violation,
            own_columns=self._own_columns,
            run_warnings=tuple(search.warnings),
            trace=self._trace,
        )

    def _recounted(self, result: Result) -> Result:
        problem, solution, search, start = self.problem, result.solution, self._search, self._start
        cost, rank = measured(problem, solution)
        if not math.isfinite(
            cost
        ):  # an objective that fails now and then must not spoil the result
            cost, rank = result.cost, search.best_rank
        if (
            start is not None and start[1][:2] < rank[:2]
        ):  # the search's own sums may round otherwise
            solution, rank = self._family.solution(problem, start[0]), start[1]
            cost = rank.cost if problem.runs_user_code else measured(problem, solution)[0]
        doubts = problem.doubts_about(solution) if hasattr(problem, "doubts_about") else []
        Notes(warnings=doubts).raise_warnings()
        is_least_violation = rank.violation > 0 and search.stop_reason == "optimal"
        is_plain = rank.cost == cost and not rank.violation
        return replace(
            result,
            solution=solution,
            cost=cost,
            evaluations=result.evaluations + self._recounts,
            lower_bound=cost if _meets_bound(search) and is_plain else search.lower_bound,
            violation=rank.violation,
            doubts=tuple(doubts),
            stop_reason="finished" if is_least_violation else result.stop_reason,
        )

    def _best_solution(self) -> Array:
        problem, search = self.problem, self._search
        if search.best_solution is None or search.best_cost == math.inf:
            cause = f"{problem.name}: no feasible solution, of finite cost, was found"
            if search.stop_reason == "optimal":
                cause += ", and it is proven that none exists"
            advice = self._family.advice_if_infeasible(problem)
            raise NoSolutionError(f"{cause}; {advice}" if advice else cause)
        if search.best_cost == -math.inf:
            raise InputError(f"{problem.name}: the cost is minus infinity, so there is no minimum")
        return search.best_solution


def _best_known_and_goal(
    problem: Problem, bks: float | None, target: float | Literal["bks"] | None
) -> tuple[float | None, float | None]:
    if bks is not None:
        check_number("the best-known cost", bks)
    best_known = lookup.best_known(problem) if bks is None else bks
    if target == "bks" and best_known is None:
        raise InputError(f"{problem.name} has no best-known cost to use as the target")
    if target == "bks" and isinstance(best_known, RoundedCost):
        return best_known, best_known + RoundedCost.SLACK
    return best_known, best_known if target == "bks" else target


def _meets_bound(search: Search) -> bool:
    """Then the bound is the recounted cost, whose last digit may differ from the search's."""
    return search.stop_reason == "optimal" or search.lower_bound == search.best_cost
