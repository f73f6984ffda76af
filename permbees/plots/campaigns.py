"""Many runs at once: convergence with quartile bands, and the spread of the final errors."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbees.core.arrays import Floats
from permbees.plots.convergence import excess_label, excess_over, scale_to_excess
from permbees.plots.style import plain, series_colour, tidy

SECONDS, EVALUATIONS, COST = 0, 1, 3  # the columns of a history
GRID_POINTS = 150


def instance_figure(
    name: str, histories: Mapping[str, Sequence[Floats]], best_known: float | None, by_time: bool
) -> Figure:
    figure = Figure(figsize=(11, max(4.2, 0.3 * len(histories))), layout="constrained")
    curves, boxes = figure.subplots(1, 2, width_ratios=(3, 2))
    finals = {label: np.array([run[-1, COST] for run in runs]) for label, runs in histories.items()}
    least = np.concatenate(list(finals.values())).min()
    reference = least if best_known is None else best_known
    whose = "the best found" if best_known is None else "the best known"
    measure = excess_label(reference, whose)
    _draw_bands(curves, histories, reference, SECONDS if by_time else EVALUATIONS)
    curves.set_ylabel(measure, fontsize=8)
    _draw_boxes(boxes, {label: excess_over(reference, each) for label, each in finals.items()})
    boxes.set_xlabel(measure, fontsize=8)
    boxes.set_title("At the end of each run", fontsize=10)
    figure.legend(fontsize=8, loc="outside lower center", ncols=5, frameon=False)
    figure.suptitle(plain(name), fontsize=12)
    return figure


def overall_figure(error_rates: Mapping[str, Sequence[float]]) -> Figure:
    figure = Figure(figsize=(11, 1.3 + 0.4 * len(error_rates)), layout="constrained")
    axes = figure.subplots()
    _draw_boxes(axes, {label: np.array(rates) for label, rates in error_rates.items()})
    axes.set_xlabel("mean error rate, %", fontsize=8)
    axes.set_title("All instances that have an error rate, a dot for each", fontsize=10)
    return figure


def _draw_bands(
    axes: Axes, histories: Mapping[str, Sequence[Floats]], reference: float, column: int
) -> None:
    end = max(1e-6, *(run[-1, column] for runs in histories.values() for run in runs))
    drawn = []
    for index, (label, runs) in enumerate(histories.items()):
        if not runs:
            continue
        # A curve begins when all its runs have a solution. A run that has ended keeps its cost.
        start = max(end * 1e-5, column == EVALUATIONS, *(run[0, column] for run in runs))
        grid = np.geomspace(start, end, GRID_POINTS).clip(start, end)
        costs = [run[np.searchsorted(run[:, column], grid, "right") - 1, COST] for run in runs]
        low, median, high = np.percentile(excess_over(reference, np.array(costs)), (25, 50, 75), 0)
        axes.fill_between(grid, low, high, color=series_colour(index), alpha=0.2, linewidth=0)
        axes.plot(grid, median, color=series_colour(index), label=plain(f" {label}"))
        axes.plot(grid[-1], median[-1], "o", color=series_colour(index), markersize=3)
        drawn += [low, median, high]
    axes.set_xscale("log")
    scale_to_excess(axes.yaxis, np.concatenate(drawn))
    axes.set_xlabel("seconds" if column == SECONDS else "evaluations", fontsize=8)
    axes.set_title("Convergence: median and quartiles", fontsize=10)
    axes.grid(alpha=0.25)
    tidy(axes)


def _draw_boxes(axes: Axes, errors: Mapping[str, Floats]) -> None:
    for index, values in enumerate(errors.values()):
        if len(values):
            least, low, median, high, most = np.percentile(values, (0, 25, 50, 75, 100))
            colour = series_colour(index)
            axes.hlines(index, least, most, color=colour, linewidth=1)
            axes.fill_between([low, high], index - 0.3, index + 0.3, color=colour, alpha=0.25)
            axes.vlines(median, index - 0.3, index + 0.3, color=colour, linewidth=2)
            jitter = np.random.default_rng(0).uniform(-0.2, 0.2, len(values))
            axes.plot(values, index + jitter, "o", color=colour, markersize=3, alpha=0.7)
    axes.set_yticks(range(len(errors)), [plain(label) for label in errors])
    axes.set_ylim(len(errors) - 0.4, -0.6)
    everything = np.concatenate(list(errors.values()))
    positive = everything[everything > 0]
    if not everything.any() or (len(positive) and positive.max() > 30 * positive.min()):
        scale_to_excess(axes.xaxis, everything)
    axes.grid(axis="x", alpha=0.25)
    tidy(axes)
