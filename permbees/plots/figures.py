"""Whole figures: a solution, with its convergence beside it if it came from a run."""

import logging
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbees.core.problem import Problem
from permbees.core.result import Result, error_rate
from permbees.core.wording import format_cost
from permbees.functions.problem import Function
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule
from permbees.plots.convergence import draw_convergence
from permbees.plots.files import save_figure
from permbees.plots.gantt import chart_inches, draw_gantt
from permbees.plots.style import plain
from permbees.plots.tours import draw_tour
from permbees.plots.vectors import draw_order, draw_point
from permbees.tsp.problem import TSP

log = logging.getLogger("permbees")

STRIP_INCHES = 1.8


def plot_result(result: Result, path: Path | None) -> Figure:
    if isinstance(result.problem, JobShop):  # a Gantt chart needs the whole width
        width, height = chart_inches(result.problem)
        figure = _new_figure((width, height + STRIP_INCHES), path)
        grid = figure.add_gridspec(2, 1, height_ratios=(height, STRIP_INCHES * 0.7))
        main, side = grid[0], grid[1]
    else:
        figure = _new_figure((11, 6.5), path)
        grid = figure.add_gridspec(3, 2, width_ratios=(5, 2), height_ratios=(1, 4, 1))
        main, side = grid[:, 0], grid[1, 1]
    _draw_solution(figure.add_subplot(main), result.problem, result.solution)
    draw_convergence(figure.add_subplot(side), result)
    return _finish(figure, _title(result.problem, result.cost, result.best_known), path)


def plot_solution(problem: Problem, solution: Any, path: Path | None) -> Figure:
    inches = chart_inches(problem) if isinstance(problem, JobShop) else (8.5, 6.5)
    figure = _new_figure(inches, path)
    _draw_solution(figure.add_subplot(), problem, solution)
    return _finish(figure, _title(problem, problem.cost(solution), problem.best_known), path)


def _draw_solution(axes: Axes, problem: Problem, solution: Any) -> None:
    if isinstance(problem, TSP):
        if problem.coordinates is None and problem.display_coordinates is None:
            log.info("%s has no coordinates, so the plot shows an embedding.", problem.name)
        draw_tour(axes, problem, problem.standard_form(solution))
    elif isinstance(problem, JobShop):
        draw_gantt(axes, problem, Schedule(problem, solution))
    elif isinstance(problem, Function):
        draw_point(axes, problem, solution)
    else:
        draw_order(axes, solution)


def _new_figure(inches: tuple[float, float], path: Path | None) -> Figure:
    if path is not None:  # without pyplot, no window opens and nothing stays in memory
        return Figure(figsize=inches, layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained")


def _title(problem: Problem, cost: float, best_known: float | None) -> str:
    title = f"{problem.name} ({problem.summary()}): {problem.cost_name} {format_cost(cost)}"
    if cost == best_known:
        return f"{title}, the best known"
    rate = error_rate(cost, best_known)
    return title if rate is None else f"{title}, error rate {rate:.3g}%"


def _finish(figure: Figure, title: str, path: Path | None) -> Figure:
    figure.suptitle(plain(title), fontsize=12)
    if path is not None:
        save_figure(figure, path)
    return figure
