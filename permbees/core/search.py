"""The state of one run: what it has spent, the best it has found, and whether it must stop."""

import logging
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Array
from permbees.core.budget import Budget
from permbees.core.clock import clock
from permbees.core.trace import Trace

log = logging.getLogger("permbees")

SECONDS_BETWEEN_REPORTS = 0.1
SLIGHT_GAIN = 1e-9  # as a share of the cost, or of 0.001 if the cost is smaller
MAX_PATIENCES = 20  # a run with no limit ends here even if it still creeps on
PLANNED_PATIENCES = 1.3


class Snapshot(NamedTuple):
    """The best cost at one moment of a run.

    Args:
        seconds: The time since the search began.
        evaluations: The evaluations made by then.
        iterations: The iterations finished by then.
        cost: The least cost found by then.
    """

    seconds: float
    evaluations: int
    iterations: int
    cost: float


class Rank(NamedTuple):
    """Solutions compare as these tuples do, so no cost makes up for a broken constraint."""

    violation: float  # by how much it breaks the constraints that a search may break
    cost: float
    tie_breaker: float = math.inf


class SearchOver(Exception):
    """Unwinds an algorithm whose budget ran out in the middle of a phase."""


class Search:
    """The state of one run, which an algorithm gets as an argument of its `run`.

    One thread drives a search. Others may only read `must_halt`.

    Attributes:
        rng: NumPy's random generator. Draw from it, so that a seed repeats the run.
        evaluations: How many have been made so far.
        iterations: How many have been finished so far.
    """

    def __init__(
        self,
        budget: Budget,
        seed: int,
        threads: int = 1,
        on_progress: Callable[[Snapshot], None] | None = None,
    ) -> None:
        self.budget = budget
        self.rng = np.random.default_rng(seed)
        self.threads = threads
        self.evaluations = 0
        self.iterations = 0
        self.history: list[Snapshot] = []
        self.stop_reason: str | None = None
        self.error: BaseException | None = None  # from a user's code; `solve` raises it
        self.best_solution: Array | None = None
        self.best_rank = Rank(math.inf, math.inf)
        self.initial: Array | None = None  # a solution to start from, in the native encoding
        self.lower_bound: float | None = None
        self.patience = math.inf  # evaluations without a gain that end a run with no limit
        self.closing = ExitStack()  # what must be shut down when the run is over
        self.warnings: list[str] = []
        self.trace: Trace | None = None  # if the run is to be recorded
        self.describe: Callable[[], Any] | None = None
        self._last_gain = Snapshot(0.0, 0, 0, math.inf)
        self._on_progress = on_progress
        self._next_report = 0.0
        self._started = clock.now()
        self._trunk: Search | None = None
        self._is_in_overtime = False

    def branch(self, share: float, seed: int, reports: bool = False) -> "Search":
        """A search of a part of the problem, on one thread, with a share of the budget left.

        It halts when this search does. The caller adds up the evaluations afterwards.
        """
        budget = Budget()
        if self.budget.max_evaluations is not None:
            budget = Budget(max_evaluations=max(1, int(share * self.evaluations_left)))
        elif self.budget.time_limit is not None and not self.budget.limits_work:
            budget = Budget(time_limit=max(1e-6, share * (self.budget.time_limit - self.seconds)))
        branch = Search(budget, seed, on_progress=(lambda _: self._report()) if reports else None)
        branch._trunk = self
        return branch

    def new_seed(self) -> int:
        return int(self.rng.integers(2**63))

    @property
    def best_cost(self) -> float:
        """The least cost found so far."""
        return self.best_rank.cost

    @property
    def seconds(self) -> float:
        return clock.now() - self._started

    @property
    def evaluations_left(self) -> int:
        limit = self.budget.max_evaluations
        return sys.maxsize if limit is None else limit - self.evaluations

    @property
    def progress(self) -> float:
        """The share of the budget spent, from 0 to 1.

        Under a work limit the clock is left out, so that the run can be repeated exactly.
        """
        budget = self.budget
        if budget.limits_work:
            by_evaluations = self.evaluations / (budget.max_evaluations or math.inf)
            return max(by_evaluations, self.iterations / (budget.max_iterations or math.inf))
        if budget.time_limit is not None:
            return min(1.0, self.seconds / budget.time_limit)
        return min(1.0, self.evaluations / (MAX_PATIENCES * self.patience))

    @property
    def planned_progress(self) -> float:
        """The same, but a run with no limit plans to end about when it could first stall."""
        if self.budget.is_open_ended:
            return min(1.0, self.evaluations / (PLANNED_PATIENCES * self.patience))
        return self.progress

    @property
    def must_halt(self) -> bool:
        """Whether work in hand must be dropped: the time is up, or the run was stopped."""
        if self.stop_reason is not None or self.is_out_of_time:
            return True
        return self._trunk is not None and self._trunk.must_halt

    @property
    def is_out_of_time(self) -> bool:
        """Whether even the work that a finished result needs must be dropped."""
        is_late = self.seconds >= (self.budget.time_limit or math.inf)
        is_late = is_late and not self._is_in_overtime
        return is_late or self.stop_reason in ("interrupted", "error")

    @property
    def running(self) -> bool:
        """Whether more work may start. Asking also reports progress to whoever listens."""
        if self.evaluations_left <= 0:
            self.stop("max_evaluations")
        elif self.iterations >= (self.budget.max_iterations or math.inf):
            self.stop("max_iterations")
        elif self.must_halt:
            self.stop("time_limit")
        elif self.budget.is_open_ended and self._has_stalled:
            self.stop("stalled")
        elif self.budget.is_open_ended and self.progress == 1:
            self.stop("default_limit")
        self._report()
        return self.stop_reason is None

    def may_wait(self) -> bool:
        """This is `running` for work that is done elsewhere, and counts no evaluations."""
        self._report()
        return not self.must_halt

    @property
    def _has_stalled(self) -> bool:
        waited = self.evaluations - self._last_gain.evaluations
        return waited > max(self.patience, self.evaluations / 3)

    def loop(self) -> Iterator[int]:
        """Yield the number of each iteration that the budget allows, and count it afterwards."""
        while self.running:
            yield self.iterations
            self.iterations += 1

    def watch(self, describe: Callable[[], Any]) -> None:
        """Tell a trace how to see the run.

        Args:
            describe: A function that returns the `Bees`, and a dictionary of further numbers.
        """
        self.describe = describe

    def warn(self, text: str) -> None:
        """Say it now, and keep it for the result."""
        log.warning("%s", text)
        self.warnings.append(text)

    def _report(self) -> None:
        if self._on_progress is not None and self.seconds >= self._next_report:
            self._next_report = self.seconds + SECONDS_BETWEEN_REPORTS
            now = self.snapshot()
            try:
                self._on_progress(now._replace(cost=math.inf) if self.best_rank.violation else now)
            except StopIteration:
                self.stop("on_progress")

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """The time limit waits for this block: for brief work that a decent result needs."""
        self._is_in_overtime = True
        try:
            yield
        finally:
            self._is_in_overtime = False

    def check(self) -> None:
        """Raise SearchOver unless more work may start."""
        if not self.running:
            raise SearchOver

    def check_time(self) -> None:
        if self.is_out_of_time:
            self.check()

    def stop(self, reason: str) -> None:
        """End the run. The first reason given stands."""
        self.stop_reason = self.stop_reason or reason

    def fail(self, error: BaseException) -> None:
        """End the run in good order, so that work in hand is offered before `error` is raised."""
        self.error = self.error or error
        self.stop_reason = "error"

    def offer(
        self, solution: Array, cost: float, *, violation: float = 0, tie_breaker: float = math.inf
    ) -> bool:
        """Keep a copy if it has the best `Rank` so far. A cost of NaN never has.

        Returns whether it is better by more than the tie-breaker.
        """
        rank, before = Rank(violation, cost, tie_breaker), self.best_rank
        if math.isnan(cost) or not (self.best_solution is None or rank < before):
            return False
        is_gain = self.best_solution is None or rank[:2] < before[:2]
        self.best_solution, self.best_rank = solution.copy(), rank
        if not is_gain:
            return False
        if violation < before.violation:
            self.history.clear()  # the costs of solutions that break more rules do not compare
        self.history.append(self.snapshot())
        is_slight = not self._last_gain.cost - cost > SLIGHT_GAIN * max(abs(cost), 0.001)
        if violation < before.violation < math.inf or not is_slight:
            self._last_gain = self.history[-1]
        if self.budget.target is not None and cost <= self.budget.target and not violation:
            self.stop("target")
        return True

    def account(
        self, evaluations: int, best: tuple[Array, Rank] | None, ends_as: str | None = None
    ) -> None:
        """Take in a round of an engine's work, and raise SearchOver unless another may start.

        `best` is the round's best solution, if that may be the best so far. `ends_as` is the stop
        reason, if nothing can be better.
        """
        self.evaluations += min(evaluations, self.evaluations_left)
        if best is not None:
            self.offer_ranked(*best)
        if ends_as is not None:
            self.stop(ends_as)
        self.check()

    def offer_ranked(self, solution: Array, rank: Rank) -> None:
        self.offer(solution, rank.cost, violation=rank.violation, tie_breaker=rank.tie_breaker)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.seconds, self.evaluations, self.iterations, self.best_cost)
