"""The best solution so far, saved while a run goes on."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from permbees.core.collector import collector_paused
from permbees.core.errors import InputWarning, PermbeesError
from permbees.core.files import check_destination, write_output, write_text
from permbees.core.options import option
from permbees.core.outcome import Outcome
from permbees.core.problem import Problem
from permbees.core.search import Rank, Search
from permbees.families import family_of
from permbees.posing import ranked
from permbees.reading.sources.json_text import format_json
from permbees.solution_files import read_solution

LEAST_SECONDS = 0.5  # between two saves
MAX_SHARE = 0.04  # of the run's time that saving may take
SECONDS_PER_ENTRY = 2.5e-6  # of a solution: the guess at what the first save takes


class Checkpoint:
    """The file is replaced whole, so a kill leaves the last one that was finished.

    A solution of the same problem that is there already stays until the run has one as good.
    """

    def __init__(self, path: Path, problem: Problem, warn: Callable[[str], None]) -> None:
        check_destination(path, (".json",))
        self.path, self._warn, self._has_failed = path, warn, False
        self.found = _rank_in(path, problem)  # of what was there before the run
        self._saved: Rank | None = None
        self._spent = self._due = 0.0  # seconds of the search

    def update(self, search: Search, draft: Callable[[], Outcome]) -> None:
        """A save waits until the search has earned its time. The first draws on the time limit."""
        if search.best_solution is None or not math.isfinite(search.best_cost):
            return
        began, rank = search.seconds, search.best_rank
        if not self._spent:
            earned = MAX_SHARE * max(began, search.budget.time_limit or 0)
            is_due = earned >= SECONDS_PER_ENTRY * len(search.best_solution)
        else:
            is_due = began >= self._due
        if is_due and rank != self._saved and not self._holds_better(rank):
            with collector_paused():
                self._write(write_text, draft())
            taken = max(1e-9, search.seconds - began)
            self._saved, self._spent = rank, self._spent + taken
            self._due = max(began + LEAST_SECONDS, (self._spent + taken) / MAX_SHARE)

    def finish(self, result: Outcome, rank: Rank) -> None:
        """Write the last checkpoint. If its folder cannot take it, it goes elsewhere."""
        if self._holds_better(rank):
            advice = f"{option('initial')} starts from it"
            self._warn(f"{self.path} is kept, since its solution is better; {advice}.")
        else:
            self._has_failed = False
            self._write(write_output, result)

    def _holds_better(self, rank: Rank) -> bool:
        if self.found is None or self.found[:2] >= rank[:2]:
            return False
        pairs = zip(self.found[:2], rank[:2], strict=True)
        return not all(math.isclose(*pair, rel_tol=1e-12) for pair in pairs)  # sums round

    def _write(self, write: Callable[[Path, str], object], result: Outcome) -> None:
        """A full disk must not end the search, whose result is then all that is left."""
        try:
            write(self.path, format_json(result.to_dict()) + "\n")
        except OSError as error:
            if not self._has_failed:
                self._warn(f"The checkpoint could not be saved as {self.path}: {error.strerror}")
            self._has_failed = True


def _rank_in(path: Path, problem: Problem) -> Rank | None:
    """Return the rank of the file's solution, if it is one of this problem and objective."""
    with suppress(PermbeesError, OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        if path.is_file():
            saved = read_solution(problem, path)
            if saved.objective == family_of(problem).unusual_objective(problem):
                return ranked(problem, saved.solution)[1]
    return None
