"""From what a user gives to the problem that is to be solved, and the solution to start from."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from permbees.core.arrays import Array
from permbees.core.collector import collector_paused
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.outcome import NO_COLUMNS, Outcome, OwnColumns
from permbees.core.problem import Problem
from permbees.core.search import Rank
from permbees.families import family_of, requested
from permbees.family_interface import Request, SavedSolution
from permbees.solution_files import read_solution


class Posed(NamedTuple):
    problem: Problem
    initial: Any = None  # a solution as users have them, which is not checked yet
    source: str = ""  # the file that it came from, as a message begins with it
    own_columns: OwnColumns = NO_COLUMNS

    def start(self) -> tuple[Array, Rank] | None:
        """The initial solution as a search holds it."""
        try:
            return None if self.initial is None else ranked(self.problem, self.initial)
        except InvalidSolutionError as error:
            raise _infeasible(self.source, error) from None


@collector_paused()
def pose(problem: Problem, request: Request, initial: Any = None) -> Posed:
    """The problem as it is, unless the request or the initial solution asks for another."""
    if initial is None:
        return Posed(requested(problem, request)[0])
    source = f"{initial}: " if isinstance(initial, str | os.PathLike) else ""
    try:
        saved = read_solution(problem, Path(initial)) if source else _as_saved(problem, initial)
    except InvalidSolutionError as error:
        raise _infeasible(source, error) from None
    if request.objective is None:
        problem = with_objective_of(problem, saved, source)
    return Posed(*requested(problem, request, saved.solution), source, saved.own_columns)


def with_objective_of(problem: Problem, saved: SavedSolution, source: str) -> Problem:
    """A solution keeps the objective that it was made for, unless the problem names its own."""
    if getattr(problem, "chosen_objective", None):
        return problem
    try:
        return requested(problem, Request(saved.objective))[0]
    except InputError as error:
        made = f"{source}it was made for the objective {saved.objective}"
        raise InputError(f"{made}, and no other is given, but {error}") from None


def ranked(problem: Problem, solution: Any) -> tuple[Array, Rank]:
    """A user's solution as a search holds it. Raises InvalidSolutionError."""
    if not isinstance(solution, Iterable):
        raise InvalidSolutionError(f"{type(solution).__name__} is no solution")
    found = problem.search_form(solution)
    return found, measured(problem, family_of(problem).solution(problem, found))[1]


def measured(problem: Problem, solution: Any) -> tuple[float, Rank]:
    """The cost and the rank. A problem that counts more than the cost has a method `rank`."""
    if not hasattr(problem, "rank"):
        cost = problem.cost(solution)
        return cost, Rank(0, cost)
    rank: Rank = problem.rank(solution)
    if problem.runs_user_code:  # each call counts
        return rank.cost, rank
    try:
        return problem.cost(solution), rank
    except InvalidSolutionError:
        if not rank.violation:
            raise
        return rank.cost, rank


def _as_saved(problem: Problem, initial: Any) -> SavedSolution:
    """A result and a schedule know the problem that they were made for."""
    is_result, family = isinstance(initial, Outcome), family_of(problem)
    origin = initial.problem if is_result else getattr(initial, "shop", None)
    objective = (
        family.unusual_objective(origin) if isinstance(origin, family.problem_type) else None
    )
    if is_result:
        return SavedSolution(initial.solution, False, objective, initial.own_columns)
    return SavedSolution(initial, False, objective)


def _infeasible(source: str, error: InvalidSolutionError) -> InvalidSolutionError:
    return InvalidSolutionError(f"{source}the initial solution is infeasible: {error}")
