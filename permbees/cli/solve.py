"""`permbees solve`"""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from permbees.algorithms.lookup.specs import parse_settings, spelt_settings
from permbees.catalogue.lookup import load
from permbees.cli import options, output
from permbees.cli.help import Group, option
from permbees.cli.option_sets import LIMITS, READING, Keywords, with_sets
from permbees.cli.saving import Outputs
from permbees.core.encoding import ENCODINGS
from permbees.core.errors import InputError
from permbees.core.outcome import STOP_REASONS, error_rate
from permbees.core.problem import Problem, spoken_cost
from permbees.core.search import Snapshot
from permbees.core.wording import counted, format_cost
from permbees.families import family_of, formats
from permbees.family_interface import Request
from permbees.method_choice import choose_method
from permbees.posing import pose
from permbees.reading.inputs import check_not_an_input
from permbees.reading.sources.json_text import format_json
from permbees.result import Result
from permbees.runs import Run
from permbees.solution_files import check_picture_path, check_result_path
from permbees.trace_files import check_trace_path

WEAK_BOUND = 1.5  # a cost of so many times the bound says more of the bound than of the search


@with_sets(limits=LIMITS, reading=READING)
def command(
    instance: options.Instance,
    prove: Annotated[
        bool, option(Group.LIMITS, None, "Go on until the result is proven optimal.", "--prove")
    ] = False,
    out: Annotated[
        list[Path] | None,
        option(
            Group.OUTPUT,
            "FILE",
            "Save as .csv, .xlsx, .json, .tour, .sol, "
            ".sln, .geojson, .gpx or .kml. May be repeated.",
            "--output",
            "-o",
        ),
    ] = None,
    plot: options.Plot = None,
    convergence: Annotated[
        bool,
        option(
            Group.OUTPUT, None, "Whether the plot also shows how the cost fell.", show_default=False
        ),
    ] = True,
    trace: Annotated[
        list[Path] | None,
        option(
            Group.OUTPUT,
            "FILE",
            "Record each iteration, as .csv, .png, .svg, .pdf or an animated .gif. "
            "May be repeated.",
        ),
    ] = None,
    bks: Annotated[
        float | None, option(Group.OUTPUT, "COST", "A best-known cost to measure against.")
    ] = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    start: options.Start = None,
    end: options.End = None,
    is_open: options.Open = False,
    now: options.Now = None,
    changes: Annotated[
        str | None,
        option(
            Group.SHOPS,
            "HOW",
            "To the --initial plan: none, few, any, or the price of one. Default: few with --now.",
            autocompletion=options.among(("none", "few", "any")),
        ),
    ] = None,
    freeze: Annotated[
        str | None, option(Group.SHOPS, "TIME", "Keep the starts and machines within this time.")
    ] = None,
    algorithm: Annotated[
        str | None,
        option(
            Group.SEARCH,
            "NAME",
            "One from `permbees list algorithms`. Default: apiary.",
            "--algorithm",
            "-a",
            autocompletion=options.algorithms,
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        option(Group.SEARCH, "NAME=VALUE", "Change one of its settings. May be repeated.", "--set"),
    ] = None,
    encoding: Annotated[
        str | None,
        option(
            Group.SEARCH,
            "NAME",
            f"How a published algorithm sees the problem: {', '.join(ENCODINGS)}.",
            autocompletion=options.among(ENCODINGS),
        ),
    ] = None,
    initial: Annotated[
        Path | None, option(Group.SEARCH, "FILE", "A solution to start from.")
    ] = None,
    checkpoint: Annotated[
        Path | None, option(Group.OUTPUT, "FILE", "Keep the best so far in this .json file.")
    ] = None,
    seed: Annotated[int | None, option(Group.SEARCH, "N", "Default: a random one.")] = None,
    threads: Annotated[int | None, option(Group.SEARCH, "N", "Default: all cores.")] = None,
    *,
    limits: Keywords,
    reading: Keywords,
) -> None:
    """Find a good tour, plan or order.

    With no limit, the search stops when it makes no more progress. For example:

    \b
      permbees solve berlin52 --plot tour.png
      permbees solve stops.csv --start Depot -o route.csv
      permbees solve mk01.fjs -a ba1 --time-limit 5 --plot gantt.png
      permbees solve orders.xlsx -o plan.xlsx
    """
    # A file that is also the checkpoint is left to that, which never loses a better solution.
    files = [it for it in dict.fromkeys(out or ()) if not _is_same_file(it, checkpoint)]
    for given in filter(None, (instance, reading.get("matrix"), reading.get("times"))):
        for written in filter(None, (*files, checkpoint, *(trace or ()))):
            check_not_an_input(written, Path(given), formats())
    problem = load(instance, **reading)
    for path in files:
        check_result_path(problem, path)
    for path in plot or ():
        check_picture_path(problem, path)
    for path in trace or ():
        check_trace_path(path)
        if any(_is_same_file(path, it) for it in (*files, *(plot or ()), checkpoint, initial)):
            raise InputError(f"{path}: the trace needs a file of its own")
    posed = pose(problem, Request(None, start, end, is_open or None, now, changes, freeze), initial)
    method = choose_method(posed.problem, algorithm, parse_settings(settings or []), encoding)
    run = Run(
        posed,
        method,
        seed=seed,
        threads=threads,
        **limits,
        bks=bks,
        prove=prove,
        checkpoint=checkpoint,
        trace=bool(trace),
    )
    run.search(None if quiet else partial(_show_progress, run.problem, run.best_known))
    output.status_line.clear()
    show = partial(_print_result, as_json=as_json, is_saved=bool(out))
    result = Outputs(run, files, plot or []).deliver(show, convergence)
    output.do_all(*(partial(result.save_trace, path) for path in trace or ()))
    if run.was_interrupted:
        raise typer.Exit(output.INTERRUPTED)
    if not result.is_feasible:
        raise typer.Exit(output.INFEASIBLE)


def _is_same_file(path: Path, other: Path | None) -> bool:
    return other is not None and path.resolve() == other.resolve()


def _show_progress(problem: Problem, best_known: float | None, now: Snapshot) -> None:
    rate = error_rate(now.cost, best_known)
    error = "" if rate is None else f" ({rate:+.3f}%)"
    evaluations = counted(now.evaluations, "evaluation")
    best = f"best {spoken_cost(problem, now.cost)}{error}"
    if now.cost == math.inf:
        best = "nothing feasible yet"
    output.status_line.show(f"{now.seconds:6.1f} s   {best}   {evaluations}")


def _bound_rows(result: Result) -> list[tuple[str, str]]:
    bound = result.lower_bound
    if bound is None or (bound == 0 and not result.is_optimal):
        return []
    if result.best_known_is_optimal and result.cost == result.best_known and not result.is_optimal:
        return []  # others have closed the gap that our bound leaves
    if result.is_optimal:
        verdict = "optimal as read" if _is_reading_doubted(result) else "optimal"
    elif result.cost > WEAK_BOUND * bound > 0:
        return []  # it says nothing of this result
    elif bound > 0:  # rounded up, so that the claim stays true
        percent = math.ceil(1e4 * (result.cost - bound) / bound) / 100
        verdict = f"at most {percent:.2f}% above the optimum"
    else:
        verdict = f"at most {format_cost(result.cost - bound)} above the optimum"
    return [("lower bound", f"{spoken_cost(result.problem, bound)}, so this is {verdict}")]


def _is_reading_doubted(result: Result) -> bool:
    return len(result.warnings) > len(result.run_warnings)


def _stop_reason(result: Result) -> str:
    had_no_limit = result.stop_reason in ("stalled", "default_limit")
    may_gain = had_no_limit and not (result.standing or result.is_optimal)
    advice = "; a --time-limit searches longer" if may_gain else ""
    if result.stop_reason == "optimal" and _is_reading_doubted(result):
        advice = ", as the file was read"
    return STOP_REASONS.get(result.stop_reason, result.stop_reason) + advice


def _settings_rows(result: Result) -> list[tuple[str, str]]:
    is_any_set = any(value is not None for value in result.settings.values())
    return [("settings", spelt_settings(result.settings))] if is_any_set else []


def _print_result(result: Result, as_json: bool, is_saved: bool) -> None:
    if as_json:
        print(format_json(result.to_dict()), flush=True)
        return
    problem = result.problem
    work = f"{result.seconds:.2f} s, {counted(result.evaluations, 'evaluation')}"
    encoding = f", {result.encoding} encoding" if result.encoding else ""
    best_known = result.best_known if result.is_feasible else None
    rows = [
        *output.reading_rows(problem),
        *output.cost_rows(problem, result.cost, best_known, result.best_known_is_optimal),
        *_bound_rows(result),
        *problem.preview(result.solution),
        *([] if is_saved else family_of(problem).advice_on_saving),
        ("search", f"{result.algorithm}{encoding}, seed {result.seed}, {work}"),
        *_settings_rows(result),
        ("stopped", _stop_reason(result)),
    ]
    output.print_summary(f"{problem.name}: {problem.summary()}", rows)
