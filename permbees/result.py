"""What a run returns, or else leaves with the exception that ended it."""

import pickle
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from permbees.core.files import PathLike
from permbees.core.outcome import Outcome
from permbees.core.wording import format_cost
from permbees.solution_files import check_picture_path, check_result_path, plot_result, write_result
from permbees.trace_files import check_trace_path, plot_trace, write_trace


@dataclass(frozen=True, eq=False)
class Result(Outcome):
    """What `solve` returns: a checked solution, its recounted cost, and how the search went.

    Attributes:
        solution: An array of positions for a tour or an ordering, a `Schedule` for a shop, each
            vehicle's stops for a fleet, or a point.
        cost: The solution's cost.
        best_known: The best published cost, or None.
        lower_bound: A cost that no solution can beat, or None.
        violation: By how much the solution breaks the rules, as a late route does. It is usually 0.
        stop_reason: Why the run ended: "time_limit", "max_evaluations", "max_iterations", "target",
            "optimal", "stalled", "default_limit" (a run with no limit was still gaining when its
            work ran out), "unchanged", "finished", "interrupted", "on_progress", "error" or
            "proof_failed".
        evaluations: How many solutions or moves were scored.
        iterations: How many rounds the algorithm made.
        seconds: The time that the search took.
        history: A `Snapshot` for each improvement.
        trace: If one was asked for, an object whose `rows` have a dictionary for each iteration.
        problem: The problem as it was solved.
        algorithm: The algorithm's name.
        settings: Its settings, by name.
        encoding: The name of its encoding, or None for "apiary".
        seed: The number that repeats the run.
    """

    def save(self, path: PathLike) -> None:
        """Write the solution to the file `path`, in the format that its ending selects."""
        check_result_path(self.problem, Path(path))
        write_result(self, Path(path))

    def plot(self, path: PathLike | None = None, *, convergence: bool = True) -> Any:
        """Draw the solution.

        Args:
            path: A .png, .svg, .pdf or .html file. With none, the figure is pyplot's.
            convergence: Whether to show how the cost fell, too.

        Returns:
            The Matplotlib figure, or None for an .html page.
        """
        if path is not None:
            check_picture_path(self.problem, Path(path))
        return plot_result(self, None if path is None else Path(path), convergence)

    def save_trace(self, path: PathLike) -> None:
        """Write the trace to `path`: a .csv table, a picture, or an animated .gif."""
        check_trace_path(Path(path))
        write_trace(self, Path(path))

    def plot_trace(self) -> Any:
        """Draw the trace as a pyplot figure, and return that."""
        return plot_trace(self, is_shown=True)


class _Salvaged(Result):
    def __reduce_ex__(self, protocol: Any) -> Any:
        """A lambda in the problem must not keep the exception from crossing between processes."""
        try:
            pickle.dumps(self.problem)
        except Exception:
            return type(None), ()
        return super().__reduce_ex__(protocol)


def attach_result(error: Exception, result: Result | None) -> None:
    with suppress(AttributeError):  # a frozen exception takes neither
        error.permbees_result = result and _Salvaged(**vars(result))  # type: ignore[attr-defined]
        if result is not None:
            error.add_note(
                f"The best result so far, of cost {format_cost(result.cost)}, "
                "is kept as this exception's permbees_result."
            )
