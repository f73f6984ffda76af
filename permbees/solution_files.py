"""Solutions to files and pictures, and back from files, each by its problem's family."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from permbees.core.collector import collector_paused
from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_output
from permbees.core.outcome import Outcome, error_rate, standing
from permbees.core.problem import Problem
from permbees.families import FAMILIES, family_of
from permbees.family_interface import SavedSolution
from permbees.plots.picture import PICTURE_ENDINGS, write_page
from permbees.reading.sources.json_text import format_json
from permbees.reading.sources.opening import read_document
from permbees.writing.own_columns import with_further_columns
from permbees.writing.tables import format_csv
from permbees.writing.workbook import check_sheet_size, format_workbook

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def check_result_path(problem: Problem, path: Path) -> None:
    own, ending = family_of(problem), path.suffix.lower()
    endings = (*own.table_endings, *own.writers(problem), ".json")
    for family in FAMILIES:
        if ending in family.ending_needs and ending not in endings:
            raise InputError(f"{path}: {family.ending_needs[ending]}")
    check_destination(path, endings)
    if ending == ".xlsx":
        check_sheet_size(str(path), own.table_length(problem))


@collector_paused()
def write_result(result: Outcome, path: Path) -> Path:
    """Returns where it went, which is elsewhere if another program holds that file open."""
    return write_output(path, _content(result, path.suffix.lower()))


def _content(result: Outcome, ending: str) -> str | bytes:
    problem, solution, family = result.problem, result.solution, family_of(result.problem)
    if ending == ".json":
        return format_json(result.to_dict()) + "\n"
    if ending not in family.table_endings:
        return family.writers(problem)[ending](problem, solution)
    for_workbook, objective = ending == ".xlsx", family.unusual_objective(problem)
    table = family.table(problem, solution, for_workbook)
    rows = with_further_columns(table.rows, table.keys, objective, result.own_columns, for_workbook)
    if not for_workbook:
        return format_csv(rows, table.separator)
    return format_workbook({table.name: rows, **family.further_sheets(problem, solution)})


@collector_paused()
def read_solution(problem: Problem, path: Path) -> SavedSolution:
    return family_of(problem).load_solution(problem, read_document(path))


def check_picture_path(problem: Problem, path: Path) -> None:
    pages = (".html",) if family_of(problem).has_page else ()
    check_destination(path, (*PICTURE_ENDINGS, *pages))


def plot_result(result: Outcome, path: Path | None, convergence: bool = True) -> "Figure | None":
    """A page has no Matplotlib figure, and no convergence."""
    problem, family = result.problem, family_of(result.problem)
    best_known = result.best_known if result.is_feasible else None
    title = _title(problem, result.cost, best_known, result.best_known_is_optimal)
    if not convergence or _is_page(problem, path):
        return _plot_alone(problem, result.solution, title, path)
    from permbees.plots.figures import result_figure  # Matplotlib is slow to import

    shown = replace(result, best_known=best_known)
    return result_figure(family.picture(problem, result.solution), shown, title, path)


def plot_solution(problem: Problem, solution: Any, path: Path | None) -> "Figure | None":
    title = _title(problem, problem.cost(solution), problem.best_known, is_proven=False)
    return _plot_alone(problem, solution, title, path)


def _plot_alone(problem: Problem, solution: Any, title: str, path: Path | None) -> "Figure | None":
    if path is not None and _is_page(problem, path):
        write_page(family_of(problem).page(problem, solution), title, path)
        return None
    from permbees.plots.figures import solution_figure

    return solution_figure(family_of(problem).picture(problem, solution), title, path)


def _is_page(problem: Problem, path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".html" and family_of(problem).has_page


def _title(problem: Problem, cost: float, best_known: float | None, is_proven: bool) -> str:
    title = family_of(problem).title(problem, cost)
    rate = error_rate(cost, best_known)
    title += "" if rate is None else f", error rate {rate:.3g}%"
    return f"{title}, {rank}" if (rank := standing(cost, best_known, is_proven)) else title
