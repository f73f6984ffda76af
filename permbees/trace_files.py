"""A run's trace as a table, a picture or an animation."""

from pathlib import Path
from typing import TYPE_CHECKING

from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_output
from permbees.core.outcome import Outcome
from permbees.core.problem import spoken_cost
from permbees.core.trace import Trace
from permbees.families import family_of
from permbees.plots.picture import PICTURE_ENDINGS
from permbees.writing.tables import format_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def check_trace_path(path: Path) -> None:
    check_destination(path, (".csv", *PICTURE_ENDINGS, ".gif"))


def write_trace(result: Outcome, path: Path) -> None:
    rows, ending = _trace_of(result).rows, path.suffix.lower()
    if ending == ".csv":
        headings = list(dict.fromkeys(name for row in rows for name in row))
        write_output(path, format_csv([headings, *(list(map(it.get, headings)) for it in rows)]))
    elif ending == ".gif":
        write_output(path, _animation(result))
    else:
        from permbees.plots.figures import save_figure

        save_figure(plot_trace(result, is_shown=False), path)


def plot_trace(result: Outcome, is_shown: bool) -> "Figure":
    from permbees.plots.traces import trace_figure  # Matplotlib is slow to import

    trace, problem = _trace_of(result), result.problem
    bees = family_of(problem).picture_of_bees(problem, trace.points) if trace.points else None
    title = f"{result.algorithm} on {problem.name}"
    return trace_figure(trace.rows, result.best_known, title, bees, is_shown)


def _animation(result: Outcome) -> bytes:
    from permbees.plots.traces import animation

    problem, family = result.problem, family_of(result.problem)
    return animation(
        (
            family.picture(problem, family.solution(problem, solution)),
            f"{problem.name}, iteration {iteration:,}: {spoken_cost(problem, cost)}",
        )
        for iteration, cost, solution in _trace_of(result).frames
    )


def _trace_of(result: Outcome) -> Trace:
    if result.trace is None:
        raise InputError("this run was not recorded; solve it with trace=True")
    return result.trace
