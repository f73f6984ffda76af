"""An order as a line through the item at each place."""

from collections.abc import Hashable, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Array
from permbees.plots.style import HONEY, INK, short_name, tidy

MAX_NAMED_ITEMS = 50


def draw_order(axes: Axes, order: Array, labels: Sequence[Hashable] = range(0)) -> None:
    axes.plot(order, color=HONEY, marker="o", markersize=4, mfc=INK, mec=INK)
    axes.set(xlabel="place", ylabel="item")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if labels != range(len(labels)) and len(labels) <= MAX_NAMED_ITEMS:
        axes.set_yticks(range(len(labels)), map(short_name, labels))
    tidy(axes)
