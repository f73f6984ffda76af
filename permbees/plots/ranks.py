"""The critical-difference diagram (Demšar 2006)."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from permbees.plots.style import HONEY, INK, plain

INCHES_PER_ROW, INCHES_PER_LETTER, AXIS_INCHES = 0.24, 0.075, 4.5
BAR_ROWS = 0.45  # the height that one bar takes


def critical_difference_figure(mean_ranks: Mapping[str, float], critical: float) -> Figure:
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
    axes.set_title("Mean rank; 1 is best", fontsize=10)
    note = f"A bar joins ranks that are closer than the critical difference, {critical:.2f}."
    axes.set_xlabel(note, fontsize=8)
    return figure


def level_groups(ranks: Sequence[float], critical: float) -> list[tuple[float, float]]:
    """The ends of each longest run of these rising ranks that spans less than `critical`."""
    groups: list[tuple[float, float]] = []
    for place, low in enumerate(ranks):
        near = [rank for rank in ranks[place + 1 :] if rank - low < critical]
        if near and not (groups and near[-1] <= groups[-1][1]):
            groups.append((low, near[-1]))
    return groups
