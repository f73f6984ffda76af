"""How the best cost fell during a run."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter

from permbees.core.arrays import Floats
from permbees.core.outcome import Outcome
from permbees.plots.style import BLUE, plain, tidy

MAX_TICKS = 7
ROUNDING_PERCENT = 1e-12  # less than this is only the last digit of a sum


def draw_convergence(axes: Axes, result: Outcome) -> None:
    seconds = np.array([*(moment.seconds for moment in result.history), result.seconds])
    costs = np.array([*(moment.cost for moment in result.history), result.cost], dtype=float)
    seconds, costs = seconds[np.isfinite(costs)], costs[np.isfinite(costs)]
    reference = result.cost if result.best_known is None else result.best_known
    whose = "the final cost" if result.best_known is None else "the best known"
    excess = excess_over(reference, costs)
    axes.step(seconds, excess, where="post", color=BLUE)
    axes.plot(seconds[-1:], excess[-1:], "o", color=BLUE, markersize=4, clip_on=False)
    scale_to_excess(axes.yaxis, excess)
    if result.seconds > 0:  # most of the progress comes in the first moments
        first = max(seconds[0], result.seconds / 300)
        # Not beyond the run's end, or the axis would hold no round number.
        power = min(np.ceil(np.log10(first)), np.floor(np.log10(result.seconds)))
        axes.set_xscale("symlog", linthresh=10**power)
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_xlabel("seconds", fontsize=8)
    axes.set_ylabel(excess_label(reference, whose), fontsize=8)
    encoding = f", {result.encoding} encoding" if result.encoding else ""
    axes.set_title(plain(f"Convergence of {result.algorithm}{encoding}"), fontsize=9, wrap=True)
    axes.grid(alpha=0.25)
    tidy(axes)


def excess_over(reference: float, costs: Floats) -> Floats:
    """The excess is in percent, or absolute where the reference is 0."""
    if not reference:
        return costs
    percent = 100 * (costs - reference) / abs(reference)
    return np.where(np.abs(percent) < ROUNDING_PERCENT, 0.0, percent)


def excess_label(reference: float, whose: str) -> str:
    return f"% above {whose}" if reference else f"above {whose}"


def scale_to_excess(axis: Axis, excess: Floats) -> None:
    """Logarithmic, but with room for zero."""
    name = axis.axis_name  # type: ignore[attr-defined]
    if not excess.any():
        axis.axes.set(**{f"{name}lim": (-0.05, 1), f"{name}ticks": (0, 1)})
    if not (excess > 0).any():
        return
    most = excess.max()
    lowest = int(np.floor(np.log10(max(excess[excess > 0].min(), 1e-16 * most, 1e-280))))
    powers = np.arange(lowest, max(lowest, np.log10(2 * most)) + 1)
    stride = math.ceil(len(powers) / MAX_TICKS)
    threshold = 10.0**lowest
    reaches_zero = excess.min() < threshold
    low = min(-0.2 * threshold, 2 * excess.min()) if reaches_zero else threshold
    high = max(2 * most, 10 * threshold)  # a scale cannot be read from one tick
    getattr(axis.axes, f"set_{name}scale")("symlog", linthresh=threshold, linscale=0.6 * stride)
    axis.set_ticks([0, *10.0 ** powers[::stride]])
    axis.axes.set(**{f"{name}lim": (low, high)})
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
