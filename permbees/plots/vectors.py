"""Solutions that have no picture of their own: a point in a box, and an order of items."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Array, Floats
from permbees.functions.definition import TestFunction
from permbees.functions.problem import Function
from permbees.plots.style import BLUE, HONEY, INK, RED, tidy

GRID = 300


def draw_point(axes: Axes, problem: Function, point: Floats) -> None:
    tidy(axes)
    if len(point) == 2 and isinstance(problem, TestFunction):  # a user's may be costly to map
        _draw_landscape(axes, problem, point)
        return
    variables = np.arange(len(point))
    axes.vlines(variables, problem.lower, problem.upper, color=HONEY, alpha=0.5, label="bounds")
    if isinstance(problem, TestFunction) and problem.minimiser is not None:
        axes.plot(
            variables, problem.minimiser, "o", color=BLUE, mfc="none", ms=9, label="minimiser"
        )
    axes.plot(variables, point, "o", color=INK, markersize=4, label="found")
    axes.set(xlabel="variable", ylabel="value")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)


def _draw_landscape(axes: Axes, problem: Function, point: Floats) -> None:
    x, y = np.meshgrid(*np.linspace(problem.lower, problem.upper, GRID).T)
    values = problem.values(np.column_stack([x.ravel(), y.ravel()]))
    # Shading by rank shows the valleys of a function of any scale.
    ranks = np.searchsorted(np.sort(values), values).reshape(x.shape)
    axes.pcolormesh(x, y, ranks, cmap="YlOrBr", rasterized=True)
    axes.plot(*point, "o", color=RED, markeredgecolor="white", markersize=9)
    axes.set(xlabel="x[0]", ylabel="x[1]")
    axes.set_title("Paler is lower", fontsize=10)


def draw_order(axes: Axes, order: Array) -> None:
    axes.plot(order, color=HONEY, marker="o", markersize=4, mfc=INK, mec=INK)
    axes.set(xlabel="place", ylabel="item")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    tidy(axes)
