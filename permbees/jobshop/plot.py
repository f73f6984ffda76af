"""A schedule as a Gantt chart."""

import colorsys
import math
from collections.abc import Hashable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule, Task
from permbees.plots.style import GREY, INK, plain, tidy

BAR_HEIGHT = 0.74
POINTS_PER_INCH = 72
FONT_POINTS = 7
POINTS_PER_CHARACTER = 0.66 * FONT_POINTS
MOST_JOBS_IN_A_LEGEND = 40
MOST_NAMED_MACHINES = 60
LONGEST_NAME = 24


def chart_inches(shop: JobShop) -> tuple[float, float]:
    """Wider for more operations on a machine, and taller for more machines."""
    machines = len(shop.machines)
    return min(18, max(10, 0.5 * shop.size / machines)), min(13, max(3.5, 1.6 + 0.36 * machines))


def draw_gantt(axes: Axes, shop: JobShop, schedule: Schedule) -> None:
    row_of = {machine: row for row, machine in enumerate(shop.machines)}
    colour_of = {job: _colour(index) for index, job in enumerate(shop.jobs)}

    def outline(task: Task) -> list[tuple[float, float]]:
        top, bottom = row_of[task.machine] - BAR_HEIGHT / 2, row_of[task.machine] + BAR_HEIGHT / 2
        return [(task.start, top), (task.end, top), (task.end, bottom), (task.start, bottom)]

    is_dense = shop.size > 2000
    bars = PolyCollection(
        [outline(task) for task in schedule],
        facecolors=[colour_of[task.job] for task in schedule],
        edgecolors="white",
        linewidths=0 if is_dense else 0.5,
    )
    critical = PolyCollection(
        [outline(task) for task in schedule.critical_path()],
        facecolors="none",
        edgecolors=INK,
        linewidths=0.5 if is_dense else 1.5,
    )
    axes.add_collection(bars)
    axes.add_collection(critical)
    if len(row_of) <= MOST_NAMED_MACHINES:
        _add_labels(axes, schedule, row_of, chart_inches(shop)[0])

    stride = math.ceil(len(row_of) / MOST_NAMED_MACHINES)
    axes.set_yticks(range(0, len(row_of), stride), map(_name, shop.machines[::stride]))
    axes.axvline(schedule.makespan, color=GREY, linestyle=":")
    axes.set(xlim=(0, 1.01 * schedule.makespan or 1), ylim=(len(row_of) - 0.4, -0.6))
    axes.set(xlabel="time", ylabel="machine")
    tidy(axes)
    _add_legend(axes, colour_of, chart_inches(shop)[0])


def _add_labels(axes: Axes, schedule: Schedule, row_of: dict[Hashable, int], inches: float) -> None:
    points_per_time = 0.88 * POINTS_PER_INCH * inches / (schedule.makespan or 1)
    for task in schedule:
        if label := _label(task, (task.end - task.start) * points_per_time):
            middle, row = (task.start + task.end) / 2, row_of[task.machine]
            axes.text(middle, row, label, ha="center", va="center", size=FONT_POINTS)


def _add_legend(
    axes: Axes, colour_of: dict[object, tuple[float, float, float]], inches: float
) -> None:
    handles, labels = [Patch(facecolor="none", edgecolor=INK, linewidth=1.5)], ["critical path"]
    if len(colour_of) <= MOST_JOBS_IN_A_LEGEND:
        handles += [Patch(facecolor=colour) for colour in colour_of.values()]
        labels += [f"job {job}" if isinstance(job, int) else _name(job) for job in colour_of]
    typical = sum(map(len, labels)) / len(labels)
    columns = max(1, int(0.8 * POINTS_PER_INCH * inches / (45 + 5 * typical)))
    place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1)}
    axes.legend(handles, labels, ncols=columns, frameon=False, fontsize=8, **place)


def _label(task: Task, points: float) -> str | None:
    """As much as fits: the job and the operation, or the job alone."""
    joint = "." if isinstance(task.job, int) and isinstance(task.operation, int) else "\n"
    for text in (f"{task.job}{joint}{task.operation}", str(task.job)):
        if max(map(len, text.split("\n"))) * POINTS_PER_CHARACTER + 2 <= points:
            return "\n".join(map(plain, text.split("\n")))
    return None


def _name(name: object) -> str:
    text = str(name)
    return plain(text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…")


def _colour(index: int) -> tuple[float, float, float]:
    """Hues a golden angle apart, in three shades that black text can be read on."""
    return colorsys.hls_to_rgb((0.11 + 0.382 * index) % 1, (0.62, 0.74, 0.85)[index % 3], 0.68)
