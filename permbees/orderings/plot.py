"""An order as a line through the item at each place."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Array
from permbees.plots.style import HONEY, INK, tidy


def draw_order(axes: Axes, order: Array) -> None:
    axes.plot(order, color=HONEY, marker="o", markersize=4, mfc=INK, mec=INK)
    axes.set(xlabel="place", ylabel="item")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    tidy(axes)
