"""How the best cost fell during a run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from permbees.core.result import Result
from permbees.plots.style import BLUE, tidy


def draw_convergence(axes: Axes, result: Result) -> None:
    seconds = np.array([*(moment.seconds for moment in result.history), result.seconds])
    costs = np.array([*(moment.cost for moment in result.history), result.cost], dtype=float)
    seconds, costs = seconds[np.isfinite(costs)], costs[np.isfinite(costs)]
    reference = result.cost if result.best_known is None else result.best_known
    whose = "the final cost" if result.best_known is None else "the best known"
    if reference:
        excess, label = 100 * (costs - reference) / abs(reference), f"% above {whose}"
    else:
        excess, label = costs - reference, f"above {whose}"
    axes.step(seconds, excess, where="post", color=BLUE)
    axes.plot(seconds[-1:], excess[-1:], "o", color=BLUE, markersize=4, clip_on=False)
    if (excess > 0).any():  # logarithmic, but with room for zero
        smallest = max(excess[excess > 0].min(), 1e-16 * excess.max())
        threshold = 10 ** np.floor(np.log10(smallest))
        axes.set_yscale("symlog", linthresh=threshold, linscale=0.5)
        axes.set_ylim(bottom=min(-0.2 * threshold, 2 * excess.min()), top=2 * excess.max())
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if result.seconds > 0:  # most of the progress comes in the first moments
        first = max(seconds[0], result.seconds / 300)
        axes.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(first)))
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_xlabel("seconds", fontsize=8)
    axes.set_ylabel(label, fontsize=8)
    axes.set_title("Convergence", fontsize=10)
    axes.grid(alpha=0.25)
    tidy(axes)
