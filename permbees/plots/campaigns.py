"""The plots of a campaign: convergence, spread, targets reached, ranks, and a setting's effect."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import add
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbees.core.arrays import Floats
from permbees.plots.convergence import excess_label, excess_over, scale_to_excess
from permbees.plots.style import HONEY, INK, plain, series_colour, tidy

SECONDS, EVALUATIONS, COST = 0, 1, 3  # the columns of a history
GRID_POINTS = 150

TARGET_POINTS = 400
FIRST_SECOND = 1e-4

INCHES_PER_ROW, INCHES_PER_LETTER, AXIS_INCHES = 0.24, 0.075, 4.5
LEGEND_LINE_INCHES = 0.6
BAR_ROWS = 0.45  # the height that one bar takes

WIDE_RANGE = 8  # the greatest value over the least, from which a scale is logarithmic


def instance_figure(
    name: str, histories: Mapping[str, Sequence[Floats]], best_known: float | None, by_time: bool
) -> Figure:
    widest = _inches_of(histories)
    figure = Figure(
        figsize=(9.5 + widest, max(4.2, 1.2 + 0.3 * len(histories))), layout="constrained"
    )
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
    _legend_below(figure, curves)
    figure.suptitle(plain(f"The runs on {name}"), fontsize=12)
    return figure


def _inches_of(labels: Iterable[str]) -> float:
    return INCHES_PER_LETTER * max(map(len, labels), default=0)


def _legend_below(figure: Figure, axes: Axes) -> None:
    """Put it in as many columns as fit. The figure grows by its rows."""
    lines, names = axes.get_legend_handles_labels()
    columns = max(1, int(figure.get_figwidth() / (LEGEND_LINE_INCHES + _inches_of(names))))
    figure.set_figheight(figure.get_figheight() + INCHES_PER_ROW * (len(names) // columns))
    figure.legend(
        lines, names, fontsize=8, loc="outside lower center", ncols=columns, frameon=False
    )


def overall_figure(error_rates: Mapping[str, Sequence[float]]) -> Figure:
    figure = Figure(figsize=(11, 1.3 + 0.4 * len(error_rates)), layout="constrained")
    axes = figure.subplots()
    _draw_boxes(axes, {label: np.array(rates) for label, rates in error_rates.items()})
    axes.set_xlabel("mean error rate, %", fontsize=8)
    axes.set_title("Mean error rates, with a dot for each instance", fontsize=10)
    return figure


def _draw_bands(
    axes: Axes, histories: Mapping[str, Sequence[Floats]], reference: float, column: int
) -> None:
    end = max(1e-6, *(run[-1, column] for runs in histories.values() for run in runs))
    drawn = []
    for index, (label, runs) in enumerate(histories.items()):
        if not runs:
            continue
        # A run costs infinity until it has a solution, and keeps its cost when it has ended.
        start = max(end * 1e-5, column == EVALUATIONS, min(run[0, column] for run in runs))
        grid = np.geomspace(start, end, GRID_POINTS).clip(start, end)
        costs = [
            np.append(np.inf, run[:, COST])[np.searchsorted(run[:, column], grid, "right")]
            for run in runs
        ]
        low, median, high = _quartiles(excess_over(reference, np.array(costs)))
        axes.fill_between(grid, low, high, color=series_colour(index), alpha=0.2, linewidth=0)
        axes.plot(grid, median, color=series_colour(index), label=plain(f" {label}"))
        axes.plot(grid[-1], median[-1], "o", color=series_colour(index), markersize=3)
        drawn += [low, median, high]
    axes.set_xscale("log")
    scale_to_excess(axes.yaxis, np.concatenate([it[np.isfinite(it)] for it in drawn]))
    axes.set_xlabel("seconds" if column == SECONDS else "evaluations", fontsize=8)
    axes.set_title("Convergence: median and quartiles", fontsize=10)
    axes.grid(alpha=0.25)
    tidy(axes)


def _quartiles(excess: Floats) -> Floats:
    """They are taken over the runs.

    One that rests on a run with no solution is NaN, and not drawn.
    """
    is_found, shares = np.isfinite(excess), np.array([0.25, 0.5, 0.75])
    quartiles = np.quantile(np.where(is_found, excess, excess[is_found].max()), shares, axis=0)
    is_known = np.ceil(shares * (len(excess) - 1))[:, None] < is_found.sum(axis=0)
    return np.where(is_known, quartiles, np.nan)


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


def targets_figure(runs: Mapping[str, tuple[Floats, float]], unit: str) -> Figure:
    """Each algorithm has the times at which targets were met, and the end of its longest run."""
    figure = Figure(figsize=(8.5, 4.6), layout="constrained")
    axes = figure.subplots()
    least = FIRST_SECOND if unit == "seconds" else 1
    start = max(
        least, min((min(times.min(), end) for times, end in runs.values() if end), default=0) / 2
    )
    for index, (name, (times, end)) in enumerate(runs.items()):
        grid = np.geomspace(start, max(start, end), TARGET_POINTS)
        shares = 100 * np.searchsorted(np.sort(times), grid, side="right") / len(times)
        label = plain(f" {name}: {shares[-1]:.0f}%")
        axes.step(grid, shares, where="post", color=series_colour(index), label=label)
        axes.plot(grid[-1], shares[-1], "o", color=series_colour(index), markersize=3)
    axes.set(xscale="log", ylim=(-1, 101))
    axes.set_xlabel(unit, fontsize=9)
    axes.set_ylabel("targets reached, %", fontsize=9)
    figure.suptitle(f"Targets reached against {unit}, over all instances and runs", fontsize=11)
    axes.set_title("A target is one of a series of costs that near the best known", fontsize=8)
    axes.grid(alpha=0.25)
    tidy(axes)
    _legend_below(figure, axes)
    return figure


def critical_difference_figure(
    mean_ranks: Mapping[str, float], critical: float, is_rough: bool
) -> Figure:
    """The best comes first. A bar joins algorithms that do not differ significantly."""
    count, groups = len(mean_ranks), level_groups(list(mean_ranks.values()), critical)
    on_left, first_row = math.ceil(count / 2), 1 + BAR_ROWS * len(groups)
    width = AXIS_INCHES + 2 * INCHES_PER_LETTER * (8 + max(map(len, mean_ranks)))
    figure = Figure(
        figsize=(width, INCHES_PER_ROW * (first_row + on_left + 5)), layout="constrained"
    )
    axes = figure.subplots()
    margin = 0.06 * (count - 1)
    for place, (name, rank) in enumerate(mean_ranks.items()):
        is_left = place < on_left
        row = first_row + (place if is_left else count - 1 - place)
        edge = 1 - margin if is_left else count + margin
        axes.plot([rank, rank, edge], [0, row, row], color=INK, linewidth=0.8, clip_on=False)
        text = f"{name}  {rank:.2f} " if is_left else f" {rank:.2f}  {name}"
        axes.text(
            edge, row, plain(text), ha="right" if is_left else "left", va="center", fontsize=9
        )
    for level, ends in enumerate(groups):
        row = 0.6 + BAR_ROWS * level
        axes.plot(ends, [row, row], color=HONEY, linewidth=4, solid_capstyle="round", clip_on=False)
    axes.set(xlim=(1, count), ylim=(first_row + on_left - 0.5, 0), yticks=[])
    axes.set_xticks(range(1, count + 1, math.ceil(count / 20)))
    axes.xaxis.tick_top()
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.set_title("Mean ranks of the algorithms; 1 is best", fontsize=10)
    note = f"A bar joins ranks that are closer than the critical difference, {critical:.2f}."
    axes.set_xlabel(note + "\nOn so few instances it is only a rough guide." * is_rough, fontsize=8)
    return figure


def level_groups(ranks: Sequence[float], critical: float) -> list[tuple[float, float]]:
    """The ends of each longest run of these rising ranks that spans less than `critical`."""
    groups: list[tuple[float, float]] = []
    for place, low in enumerate(ranks):
        near = [rank for rank in ranks[place + 1 :] if rank - low < critical]
        if near and not (groups and near[-1] <= groups[-1][1]):
            groups.append((low, near[-1]))
    return groups


class Curve(NamedTuple):
    name: str
    values: Sequence[Any]  # of the setting
    costs: Sequence[Floats]  # of the runs with each value
    measure: str
    encodings: Sequence[str] = ()
    failed: Sequence[int] = ()  # runs with each value


def sweep_figure(setting: str, panels: Mapping[str, Sequence[Curve]]) -> Figure:
    columns = len(panels) if len(panels) <= 3 else min(5, math.ceil(math.sqrt(len(panels))))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(1.8 + 3 * columns, 1 + 2.6 * rows), layout="constrained")
    for number, (instance, curves) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_panel(axes, curves)
        encodings = dict.fromkeys(name for each in curves for name in each.encodings)
        told = f" ({' and '.join(encodings)})" if encodings else ""
        axes.set_title(plain(instance + told), fontsize=10)
        axes.set_xlabel(plain(setting), fontsize=8)
    _legend_below(figure, figure.axes[0])
    figure.suptitle(plain(f"The effect of {setting}: median and quartiles"), fontsize=11)
    return figure


def _draw_panel(axes: Axes, curves: Sequence[Curve]) -> None:
    places, drawn = _lay_out(axes, [value for curve in curves for value in curve.values]), []
    for index, curve in enumerate(curves):
        points = sorted(
            (places[str(value)], *np.percentile(costs, (25, 50, 75)))
            for value, costs in zip(curve.values, curve.costs, strict=True)
            if len(costs)
        )
        at, low, median, high = np.reshape(points, (-1, 4)).T
        colour = series_colour(index)
        axes.fill_between(at, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(at, median, "o-", color=colour, markersize=4, label=plain(f" {curve.name}"))
        drawn += [*low, *high]
    failed = Counter[str]()
    for curve in curves:
        failed.update(dict(zip(map(str, curve.values), curve.failed, strict=False)))
    names = ("default" if name == "None" else plain(name) for name in places)
    notes = (f"\n{failed[name]:,} failed" if failed[name] else "" for name in places)
    axes.set_xticks(list(places.values()), list(map(add, names, notes)))
    if drawn and min(drawn) >= 0 and max(drawn) > WIDE_RANGE**2 * min(drawn):
        scale_to_excess(axes.yaxis, np.array(drawn))
    axes.set_ylabel(curves[0].measure, fontsize=8)
    axes.grid(alpha=0.25)
    tidy(axes)


def _lay_out(axes: Axes, values: Sequence[Any]) -> dict[str, float]:
    """Numbers stand at their values, and anything else in the order given."""
    names = dict.fromkeys(map(str, values))
    places = {name: float(place) for place, name in enumerate(names)}
    if all(type(value) in (int, float) for value in values):
        places = {str(value): value for value in values}
        if min(values) > 0 and max(values) >= WIDE_RANGE * min(values):
            axes.set_xscale("log")
            axes.minorticks_off()
    return places
