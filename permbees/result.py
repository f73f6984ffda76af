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
    """A checked solution, its recounted cost, and how the search went."""

    def save(self, path: PathLike) -> None:
        """Write the solution in the format that the name's ending selects."""
        check_result_path(self.problem, Path(path))
        write_result(self, Path(path))

    def plot(self, path: PathLike | None = None, *, convergence: bool = True) -> Any:
        """Draw the solution and its convergence: to a file, or else as a pyplot figure.

        Returns the Matplotlib figure, or None for an `.html` page.
        """
        if path is not None:
            check_picture_path(self.problem, Path(path))
        return plot_result(self, None if path is None else Path(path), convergence)

    def save_trace(self, path: PathLike) -> None:
        """Write the trace as a .csv table, as a picture, or as an animated .gif."""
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
