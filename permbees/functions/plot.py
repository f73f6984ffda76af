"""A point in its box, or on the landscape of a test function of two variables."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Floats
from permbees.functions.benchmarks.definition import TestFunction
from permbees.functions.problem import Function
from permbees.plots.style import BLUE, HONEY, INK, RED, tidy

GRID, MAX_BEES_DRAWN = 300, 20_000


def draw_point(axes: Axes, problem: Function, point: Floats) -> None:
    tidy(axes)
    if len(point) == 2 and isinstance(problem, TestFunction):  # a user's may be costly to map
        _draw_landscape(axes, problem)
        axes.plot(*point, "o", color=RED, markeredgecolor="white", markersize=9)
        axes.set_title("Paler is lower", fontsize=10)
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


def draw_bees(axes: Axes, problem: Function, points: Sequence[Floats]) -> None:
    """`points` has the bees of each recorded iteration."""
    tidy(axes)
    if is_mapped := isinstance(problem, TestFunction):
        _draw_landscape(axes, problem)
    shares = np.repeat(np.linspace(0, 100, len(points)), list(map(len, points)))
    some = slice(None, None, 1 + len(shares) // MAX_BEES_DRAWN)
    x, y = np.concatenate(points)[some].T
    dots = axes.scatter(x, y, 9, shares[some], cmap="winter_r", lw=0)
    axes.figure.colorbar(dots, ax=axes, label="% of the run")
    axes.plot(*points[-1].T, "o", color=RED, mec="white", markersize=5, label="at the end")
    axes.set(xlim=problem.bounds[0], ylim=problem.bounds[1], xlabel="x[0]", ylabel="x[1]")
    axes.legend(fontsize=8, loc="upper right")
    axes.set_title("Where the bees were" + "; paler ground is lower" * is_mapped, fontsize=10)


def _draw_landscape(axes: Axes, problem: Function) -> None:
    x, y = np.meshgrid(*np.linspace(problem.lower, problem.upper, GRID).T)
    values = problem.values(np.column_stack([x.ravel(), y.ravel()]))
    # Shading by rank shows the valleys of a function of any scale.
    ranks = np.searchsorted(np.sort(values), values).reshape(x.shape)
    axes.pcolormesh(x, y, ranks, cmap="YlOrBr", rasterized=True)
    axes.set(xlabel="x[0]", ylabel="x[1]")
