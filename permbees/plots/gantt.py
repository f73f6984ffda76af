"""The frame that all Gantt charts share: their size, and a row for each machine."""

import math
from collections.abc import Hashable, Sequence

from matplotlib.axes import Axes

from permbees.plots.style import GREY, short_name, tidy

MAX_NAMED_MACHINES = 60


def gantt_inches(
    bars_in_a_row: float, rows: int, least_width: float = 10, row_height: float = 0.36
) -> tuple[float, float]:
    width = min(18, max(least_width, 0.5 * bars_in_a_row))
    return width, min(13, max(3.5, 1.6 + row_height * rows))


def frame_gantt(axes: Axes, machines: Sequence[Hashable], makespan: float) -> None:
    rows, stride = len(machines), math.ceil(len(machines) / MAX_NAMED_MACHINES)
    axes.set_yticks(range(0, rows, stride), map(short_name, machines[::stride]))
    axes.axvline(makespan, color=GREY, linestyle=":")
    axes.set(ylim=(rows - 0.4, -0.6), ylabel="machine")
    tidy(axes)
