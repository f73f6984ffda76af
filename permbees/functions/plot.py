"""A point in its box, or on the landscape of a test function of two variables."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Floats
from permbees.functions.benchmarks.definition import TestFunction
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
