"""Shares in groups of bars."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from permbees.plots.style import series_colour, tidy

Series = Mapping[str, Sequence[float]]  # by label: a percentage for each group


def bars_figure(
    title: str, measure: str, groups: list[str], panels: Mapping[str, Series]
) -> Figure:
    figure = Figure(figsize=(4.5 + 1.5 * len(groups), 4.4), layout="constrained")
    all_axes = figure.subplots(1, len(panels), sharey=True)
    for axes, (name, series) in zip(all_axes, panels.items(), strict=True):
        width = 0.8 / len(series)
        for index, (label, shares) in enumerate(series.items()):
            places = np.arange(len(groups)) + width * (index + 0.5) - 0.4
            bars = axes.bar(places, shares, width, color=series_colour(index), label=label)
            axes.bar_label(bars, fmt="%.0f", fontsize=6)
        axes.set_xticks(range(len(groups)), groups)
        axes.set_title(name, fontsize=10)
        tidy(axes)
    all_axes[0].set_ylabel(measure, fontsize=8)
    lines, names = all_axes[0].get_legend_handles_labels()
    figure.legend(lines, names, fontsize=8, loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(title, fontsize=12)
    return figure
