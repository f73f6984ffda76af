"""The one entry point, for the command line and Python alike."""

import math
import os
import secrets
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, cast

from permbees.catalogue import lookup
from permbees.checkpoints import Checkpoint
from permbees.core.arrays import Array
from permbees.core.budget import Budget
from permbees.core.checks import check_number, check_whole
from permbees.core.collector import collector_paused
from permbees.core.errors import InputError, InvalidSolutionError, NoSolutionError
from permbees.core.files import PathLike
from permbees.core.interrupts import stop_on_interrupt
from permbees.core.keywords import check_keywords
from permbees.core.notes import Notes
from permbees.core.problem import Problem
from permbees.core.proof import Prover, search_and_prove
from permbees.core.result import Result, RoundedCost
from permbees.core.salvage import attach_result
from permbees.core.search import Rank, Search, SearchOver, Snapshot
from permbees.core.team import allowed_cores
from permbees.families import family_of
from permbees.family_interface import Replanning
from permbees.method_choice import Method, choose_method
from permbees.solution_files import read_solution

MAX_THREADS = 1024


def solve(
    instance: Any,
    algorithm: Any = None,
    *,
    settings: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_iterations: int | None = None,
    target: float | Literal["bks"] | None = None,
    bks: float | None = None,
    initial: Any = None,
    now: Any = None,
    objective: str | None = None,
    start: Hashable = None,
    end: Hashable = None,
    open: bool = False,
    prove: bool = False,
    on_progress: Callable[[Snapshot], None] | None = None,
    changes: str | float | None = None,
    freeze: Any = None,
    checkpoint: PathLike | None = None,
    **unknown: Any,
) -> Result:
    """Solve a problem, a file, a name, an array, a data frame or a graph. The result is checked.

    `algorithm` is a name, an object from `permbees.algorithms`, or your own. `encoding` is
    "native", "guided", "keys" or "memetic". The run ends at the first limit, or when it stalls.
    `target` is a cost that is good enough. `bks` is a best-known cost to measure against, in
    place of the catalogue's. Ctrl-C ends the run early, with the stop reason "interrupted".
    An exception in your own code reaches you with the best result so far as `permbees_result`.

    `initial` is a solution, a result or a file to start from. `start` and `end` are labels of
    cities. A route does not return if it is `open`, or ends elsewhere than it starts.

    `on_progress` may end the run by raising StopIteration. The best so far is kept in the JSON
    file `checkpoint`, which `initial` takes.

    With `prove`, an exact solver goes on until the lower bound meets the cost or the time is up.

    `objective` sets the cost of a shop or a route. In a shop, what `initial` starts before `now`
    stays. `changes` to it may be "none", "few" or "any", or have a price each. Those to what it
    starts within the time `freeze` are ruled out.
    """
    check_keywords(unknown, solve)
    problem = with_ends(lookup.as_problem(instance, objective), start, end, open)
    problem, initial = replanned(problem, initial, Replanning(now, changes, freeze))
    family_of(problem).check(problem)
    method = choose_method(problem, algorithm, settings, encoding)
    prover = family_of(problem).prover(problem) if prove else None
    seed = secrets.randbelow(2**31) if seed is None else seed
    threads = allowed_cores() if threads is None else threads
    check_whole("the seed", seed, 0)
    check_whole("the number of threads", threads, 1, MAX_THREADS)
    best_known, goal = _best_known_and_goal(problem, bks, target)
    budget = Budget(time_limit, max_evaluations, max_iterations, goal)

    # A user can count the calls of their own function, so the final recount is one of them.
    recounts = int(problem.runs_user_code and max_evaluations != 1)
    first = None if initial is None else _checked_initial(problem, initial)
    saver = None if checkpoint is None else Checkpoint(Path(checkpoint))

    def report(now: Snapshot) -> None:
        if saver is not None:
            saver.update(search, lambda: replace(result_of(0), stop_reason="checkpoint"))
        if on_progress is not None:
            on_progress(now)

    search = Search(budget.less(recounts), seed, threads, report if saver else on_progress)
    if first is not None:
        search.initial, search.evaluations = first[0], int(problem.runs_user_code)
        search.offer_ranked(*first)
    result_of = partial(_result, problem, method, int(seed), best_known, search)
    try:
        with search.closing, stop_on_interrupt(search):
            _run(problem, method, prover, search)
        result = result_of(recounts)
        if recounts or not problem.runs_user_code:
            result = _recounted(result, search, first)
    except Exception as error:
        has_result = math.isfinite(search.best_cost)
        search.stop_reason = "error"
        attach_result(error, result_of(0) if has_result else None)
        if saver is not None and has_result:
            saver.save(result_of(0))
        raise
    if saver is not None:
        saver.save(result)
    return result


def _run(problem: Problem, method: Method, prover: Prover | None, search: Search) -> None:
    with suppress(SearchOver):
        if prover is None:
            method.run(search)
        else:
            search_and_prove(method.run, prover, problem, search)
    if search.error is not None:
        raise search.error


def _result(
    problem: Problem,
    method: Method,
    seed: int,
    best_known: float | None,
    search: Search,
    recounts: int,
) -> Result:
    """With the search's own cost."""
    seconds = search.seconds
    return Result(
        problem=problem,
        algorithm=method.algorithm,
        encoding=method.encoding,
        seed=seed,
        solution=problem.standard_form(_best_solution(problem, search)),
        cost=search.best_cost,
        best_known=best_known,
        best_known_is_optimal=lookup.is_proven(problem, best_known),
        lower_bound=search.best_cost if _is_proven(search) else search.lower_bound,
        evaluations=search.evaluations + recounts,
        iterations=search.iterations,
        seconds=seconds,
        stop_reason=search.stop_reason or "finished",
        history=search.history,
        violation=search.best_rank.violation,
    )


def _recounted(result: Result, search: Search, first: tuple[Array, Rank] | None) -> Result:
    problem, solution = result.problem, result.solution
    cost, rank = _measured(problem, solution)
    if not math.isfinite(cost):  # an objective that fails now and then must not spoil the result
        cost, rank = result.cost, search.best_rank
    if first is not None and first[1][:2] < rank[:2]:  # the search's own sums may round otherwise
        solution, rank = problem.standard_form(first[0]), first[1]
        cost = rank.cost if problem.runs_user_code else _measured(problem, solution)[0]
    doubts = problem.doubts_about(solution) if hasattr(problem, "doubts_about") else []
    Notes(warnings=doubts).raise_warnings()
    is_least_violation = rank.violation > 0 and search.stop_reason == "optimal"
    is_plain = rank.cost == cost and not rank.violation
    return replace(
        result,
        solution=solution,
        cost=cost,
        lower_bound=cost if _is_proven(search) and is_plain else search.lower_bound,
        violation=rank.violation,
        doubts=tuple(doubts),
        stop_reason="finished" if is_least_violation else result.stop_reason,
    )


def with_ends(problem: Problem, start: Hashable, end: Hashable, is_open: bool) -> Problem:
    """The problem as it is, unless one of these is asked for. Its family may refuse."""
    if start is None and end is None and not is_open:
        return problem
    return cast(Problem, family_of(problem).with_ends(problem, start, end, is_open))


@collector_paused()
def replanned(problem: Problem, plan: Any, terms: Replanning) -> tuple[Problem, Any]:
    """The problem and the plan as they are, unless the terms or the plan's rows ask for more."""
    given = [name for name, value in terms._asdict().items() if value is not None]
    if given and plan is None:
        raise InputError(f"--{given[0]} needs the plan that is under way; give it with --initial")
    if plan is None or not (given or family_of(problem).plans_again):
        return problem, plan
    solution = plan.solution if isinstance(plan, Result) else plan
    is_file = isinstance(plan, str | os.PathLike)
    if is_file:
        solution = read_solution(problem, Path(plan)).solution
    left, solution = family_of(problem).replanned(problem, solution, terms)
    return left, plan if is_file and left is problem else solution  # a fault then names the file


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


def _checked_initial(problem: Problem, initial: Any) -> tuple[Array, Rank]:
    is_file = isinstance(initial, str | os.PathLike)
    solution = initial.solution if isinstance(initial, Result) else initial
    try:
        solution = read_solution(problem, Path(initial)).solution if is_file else solution
        if not isinstance(solution, Iterable):
            raise InvalidSolutionError(f"{type(solution).__name__} is no solution")
        first = problem.search_form(solution)
    except InvalidSolutionError as error:
        place = f"{initial}: " if is_file else ""
        raise InvalidSolutionError(f"{place}the initial solution is infeasible: {error}") from None
    solution = problem.standard_form(first)
    return first, _measured(problem, solution)[1]


def _measured(problem: Problem, solution: Any) -> tuple[float, Rank]:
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


def _is_proven(search: Search) -> bool:
    """If so, the bound is the recounted cost, whose last digit may differ from the search's."""
    return search.stop_reason == "optimal" or search.lower_bound == search.best_cost


def _best_solution(problem: Problem, search: Search) -> Array:
    if search.best_solution is None or search.best_cost == math.inf:
        cause = f"{problem.name}: no feasible solution, of finite cost, was found"
        if search.stop_reason == "optimal":
            cause += ", and it is proven that none exists"
        advice = family_of(problem).advice_if_infeasible(problem)
        raise NoSolutionError(f"{cause}; {advice}" if advice else cause)
    if search.best_cost == -math.inf:
        raise InputError(f"{problem.name}: the cost is minus infinity, so there is no minimum")
    return search.best_solution
