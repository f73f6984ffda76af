"""A flow shop's schedule as a Gantt chart."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from permbees.core.arrays import Array
from permbees.orderings.flow_shop import FlowShop
from permbees.plots.gantt import MOST_NAMED_MACHINES, frame_gantt, gantt_inches
from permbees.plots.picture import Picture
from permbees.plots.style import INK, job_colour, short_name

MOST_OUTLINED_JOBS = 150
CHARACTERS_PER_INCH = 14


def gantt_picture(shop: FlowShop, order: Array) -> Picture:
    inches = gantt_inches(shop.size, len(shop.machines))
    return Picture(partial(_draw, shop, order, inches[0]), inches)


def _draw(shop: FlowShop, order: Array, inches: float, axes: Axes) -> None:
    ends, machines = shop.ends(order), len(shop.machines)
    starts, rows = ends - shop.times[order], np.broadcast_to(np.arange(machines), ends.shape)
    corners = [(starts, rows - 0.4), (ends, rows - 0.4), (ends, rows + 0.4), (starts, rows + 0.4)]
    is_sparse, makespan = shop.size <= MOST_OUTLINED_JOBS, float(ends[-1, -1]) or 1
    bars = PolyCollection(
        list(np.moveaxis(np.array(corners), (0, 1), (2, 3)).reshape(-1, 4, 2)),
        facecolors=np.repeat([job_colour(job) for job in order.tolist()], machines),
        edgecolors=INK,
        linewidths=0.3 * is_sparse,
        rasterized=not is_sparse,
    )
    axes.add_collection(bars)
    if is_sparse and machines <= MOST_NAMED_MACHINES:
        room = (ends - starts) / makespan * inches * CHARACTERS_PER_INCH
        names = [short_name(shop.labels[job]) for job in order.tolist()]
        for place, row in np.argwhere(room >= np.array([[len(name)] for name in names])):
            middle = (starts[place, row] + ends[place, row]) / 2
            axes.text(middle, row, names[place], ha="center", va="center", fontsize=7)
    frame_gantt(axes, shop.machines, makespan)
    axes.set_xlim(0, 1.01 * makespan)
    axes.set_xlabel(f"time ({shop.unit})" if shop.unit else "time")
