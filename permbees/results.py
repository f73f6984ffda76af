"""Solutions to files and pictures, and back from files, each by its problem's family."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_output
from permbees.core.problem import Problem
from permbees.core.result import Result
from permbees.families import FAMILIES, family_of
from permbees.family import SavedSolution
from permbees.tables.json_text import format_json
from permbees.tables.opening import read_document

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def check_result_path(problem: Problem, path: Path) -> None:
    writers, ending = family_of(problem).writers(problem), path.suffix.lower()
    for family in FAMILIES:
        if ending in family.ending_needs and ending not in writers:
            raise InputError(f"{path}: {family.ending_needs[ending]}")
    check_destination(path, (*writers, ".json"))


def write_result(result: Result, path: Path) -> None:
    problem, ending = result.problem, path.suffix.lower()
    check_result_path(problem, path)
    if ending == ".json":
        content: str | bytes = format_json(result.to_dict()) + "\n"
    else:
        content = family_of(problem).writers(problem)[ending](problem, result.solution)
    write_output(path, content)


def read_solution(problem: Problem, path: Path) -> SavedSolution:
    return family_of(problem).load_solution(problem, read_document(path))


def plot_result(result: Result, path: Path | None, convergence: bool = True) -> "Figure":
    from permbees.plots.figures import result_figure  # Matplotlib is slow to import

    picture = family_of(result.problem).picture(result.problem, result.solution)
    return result_figure(picture, result, path, convergence)


def plot_solution(problem: Problem, solution: Any, path: Path | None) -> "Figure":
    from permbees.plots.figures import solution_figure

    picture = family_of(problem).picture(problem, solution)
    return solution_figure(picture, problem, problem.cost(solution), path)
