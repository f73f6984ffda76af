"""`permbees evaluate`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from permbees.catalogue.lookup import is_proven, load
from permbees.cli import options, output
from permbees.cli.help import Group, option
from permbees.cli.option_sets import READING, Keywords, with_sets
from permbees.core.collector import collector_paused
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.notes import notes_of
from permbees.core.outcome import FORMAT_VERSION, error_rate
from permbees.core.problem import Problem
from permbees.families import family_of
from permbees.family_interface import Request
from permbees.posing import pose, with_objective_of
from permbees.reading.sources.json_text import format_json
from permbees.solution_files import check_picture_path, plot_solution, read_solution

MAX_FAULTS = 100


@with_sets(reading=READING)
@collector_paused()
def command(
    instance: options.Instance,
    solution_file: Annotated[
        Path, typer.Argument(metavar="SOLUTION", help="A file in any format that solve writes.")
    ],
    start: options.Start = None,
    end: options.End = None,
    is_open: options.Open = False,
    initial: Annotated[
        Path | None, option(Group.SHOPS, "FILE", "The earlier plan, for --now.")
    ] = None,
    now: options.Now = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    *,
    reading: Keywords,
) -> None:
    """Check and score a saved solution.

    It may come from any solver. The exit status is 1 if it breaks a rule.
    """
    problem = pose(load(instance, **reading), Request(None, start, end, is_open or None)).problem
    if initial is not None and now is None:
        raise InputError("--initial needs --now here")
    for path in plot or ():
        check_picture_path(problem, path)
    try:
        saved = read_solution(problem, solution_file)
        problem = pose(problem, Request(open=saved.is_open or None)).problem
        problem = with_objective_of(problem, saved, f"{solution_file}: ")
        problem = _under_way(family_of(problem).as_saved(problem, saved), initial, now)
        solution = family_of(problem).checked(problem, saved.solution)
        cost, faults = problem.cost(solution), []
    except InvalidSolutionError as error:
        cost, faults = None, error.faults

    title = f"{problem.name}: {problem.summary()}"
    if as_json:
        fields = {
            "format_version": FORMAT_VERSION,
            "instance": problem.name,
            "feasible": not faults,
            "violation": faults[0] if faults else None,
            "violations": faults,
            "cost": cost,
            "best_known": problem.best_known,
            "error_rate": None if cost is None else error_rate(cost, problem.best_known),
            "warnings": notes_of(problem).warnings,
        }
        print(format_json(fields))
    elif cost is None:
        rows = [("feasible", f"no: {faults[0]}"), *(("", fault) for fault in faults[1:MAX_FAULTS])]
        if len(faults) > MAX_FAULTS:
            rows.append(("", f"and {len(faults) - MAX_FAULTS:,} more, which --json lists"))
        output.print_summary(title, [*output.reading_rows(problem), *rows])
    else:
        known = problem.best_known
        rows = output.cost_rows(problem, cost, known, is_proven(problem, known))
        rows += family_of(problem).remarks(problem, solution)
        output.print_summary(title, [*output.reading_rows(problem), ("feasible", "yes"), *rows])
    if cost is None:
        raise typer.Exit(output.INFEASIBLE)
    output.do_all(*(partial(plot_solution, problem, solution, path) for path in plot or ()))


def _under_way(problem: Problem, initial: Path | None, now: str | None) -> Problem:
    """The objective stays that of the new plan, whatever the earlier one's was."""
    try:
        earlier = None if initial is None else list(read_solution(problem, initial).solution)
        return pose(problem, Request(now=now), earlier).problem
    except InvalidSolutionError as error:
        raise InputError(f"{initial}: {error}") from None
