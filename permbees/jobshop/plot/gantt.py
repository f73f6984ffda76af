"""A schedule as a Gantt chart."""

from collections.abc import Iterable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.task import Task
from permbees.jobshop.plot.pieces import (
    BAR_HEIGHT,
    BREAK_COLOUR,
    DOWN_COLOUR,
    SETUP_COLOUR,
    Piece,
    Pieces,
)
from permbees.jobshop.plot.time_axis import TimeAxis
from permbees.jobshop.problem import JobShop
from permbees.plots.gantt import MAX_NAMED_MACHINES, frame_gantt, gantt_inches
from permbees.plots.style import BLUE, GREY, INK, RED, job_colour, plain, short_name

Keys = dict[str, Artist]  # for the legend

MAX_JOBS_WITH_MARKS = 150
POINTS_PER_INCH = 72
FONT_POINTS = 7
POINTS_PER_CHARACTER = 0.66 * FONT_POINTS
MAX_JOBS_IN_A_LEGEND = 40


def chart_inches(schedule: Schedule) -> tuple[float, float]:
    """Wider for more operations on a machine, and taller for more machines."""
    shop = schedule.model
    least = 15 if shop.has_shifts else 10  # the nights take room too
    bars, height = len(schedule) / len(shop.machines), 0.5 if shop.has_due_dates else 0.36
    return gantt_inches(bars, len(schedule.holds), least, height)


def draw_gantt(axes: Axes, shop: JobShop, schedule: Schedule) -> None:
    pieces, inches = Pieces(schedule), chart_inches(schedule)[0]
    time_axis = TimeAxis(shop.model, 1.01 * pieces.end or 1)
    keys = _draw_stoppages(axes, shop, pieces) | _draw_work(axes, shop, schedule, pieces)
    keys |= _draw_due_dates(axes, shop, pieces)
    if len(pieces.row_of) <= MAX_NAMED_MACHINES:
        _add_labels(axes, schedule, pieces, time_axis, inches)
    if shop.model.now:
        keys["now"] = axes.axvline(shop.model.now, color=BLUE, linewidth=1.5)

    frame_gantt(axes, list(pieces.row_of), schedule.makespan)
    if len(pieces.row_of) > len(shop.machines):
        axes.axhline(len(shop.machines) - 0.5, color=INK, linewidth=0.6)
        axes.set_ylabel("machines, then people and tools")
    time_axis.apply(axes)
    _add_legend(axes, schedule, keys, inches)


def _add_bars(
    axes: Axes, pieces: Iterable[Piece], height: float = BAR_HEIGHT, **style: Any
) -> None:
    def corners(row: int, start: float, end: float) -> list[tuple[float, float]]:
        top, bottom = row - height / 2, row + height / 2
        return [(start, top), (end, top), (end, bottom), (start, bottom)]

    axes.add_collection(PolyCollection([corners(*each) for each in pieces], **style))


def _draw_stoppages(axes: Axes, shop: JobShop, pieces: Pieces) -> Keys:
    kinds = {
        "no shift": (pieces.breaks, 1, BREAK_COLOUR),
        "downtime": (pieces.stops, 1, DOWN_COLOUR),
        "set up, and waiting": (pieces.held, BAR_HEIGHT / 6, GREY),
        "setup": (pieces.setups, BAR_HEIGHT / 2, SETUP_COLOUR),
    }
    keys: Keys = {}
    for name, (bars, height, colour) in kinds.items():
        if bars:
            style: dict[str, Any] = {"facecolor": colour, "linewidth": 0}
            style |= {"hatch": "////", "edgecolor": "white"} if name == "downtime" else {}
            _add_bars(axes, bars, height, **style)
            keys[name] = Patch(**style)
    return keys


def _draw_work(axes: Axes, shop: JobShop, schedule: Schedule, pieces: Pieces) -> Keys:
    """A task that pauses is joined up by a thin bar. Outlines mark what makes the cost."""
    colour_of = {job: job_colour(index) for index, job in enumerate(shop.jobs)}
    rows_of = dict(zip(schedule, pieces.work, strict=True))

    def bars(tasks: Iterable[Task]) -> list[Piece]:
        return [(row, *it) for task in tasks for row, own in rows_of[task].items() for it in own]

    paused = [
        ((row, own[0][0], own[-1][1]), colour_of[task.job])
        for task in schedule
        for row, own in rows_of[task].items()
        if len(own) > 1 and (row < len(shop.machines) or not task.handovers)
    ]
    if paused:
        joins, join_colours = zip(*paused, strict=True)
        _add_bars(axes, joins, 0.08, facecolors=join_colours, linewidths=0)
    is_dense = shop.size > 2000
    colours = [colour_of[task.job] for task in schedule for _ in bars([task])]
    _add_bars(
        axes,
        bars(schedule),
        facecolors=colours,
        edgecolors="white",
        linewidths=0 if is_dense else 0.5,
    )
    outlined = {}
    if shop.model.objective.is_makespan:
        outlined["critical path"] = schedule.critical_path(), INK
    if late := {job.job for job in schedule.late_jobs}:
        outlined["late job"] = [task for task in schedule if task.job in late], RED
    keys: Keys = {}
    for name, (tasks, colour) in outlined.items():
        width = 0.3 if is_dense else 1.5 if colour == INK or len(tasks) < 100 else 0.7
        _add_bars(axes, bars(tasks), facecolors="none", edgecolors=colour, linewidths=width)
        keys[name] = Patch(facecolor="none", edgecolor=colour, linewidth=1.5)
    return keys


def _draw_due_dates(axes: Axes, shop: JobShop, pieces: Pieces) -> Keys:
    """Each stands above its job's last operation, with a line to that if the job is late."""
    if not pieces.dues or len(pieces.dues) > MAX_JOBS_WITH_MARKS:
        return {}
    number_of = {job: number for number, job in enumerate(shop.jobs)}
    for job, row in pieces.dues:
        level, due = row - 0.46, job.due or 0
        if job.lateness:
            axes.plot([due, job.end], [level, level], color=RED, linewidth=1)
        colours: dict[str, Any] = {
            "mfc": job_colour(number_of[job.job]),
            "mec": RED if job.lateness else INK,
        }
        axes.plot(due, level, "v", markersize=6, markeredgewidth=0.7, zorder=4, **colours)
    return {"due date": Line2D([], [], linestyle="", marker="v", color="white", mec=INK)}


def _add_labels(
    axes: Axes, schedule: Schedule, pieces: Pieces, time_axis: TimeAxis, inches: float
) -> None:
    points = 0.88 * POINTS_PER_INCH * inches
    for task, rows in zip(schedule, pieces.work, strict=True):
        for row, stretches in rows.items():
            start, end = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
            if label := _label(task, time_axis.share(start, end) * points):
                axes.text((start + end) / 2, row, label, ha="center", va="center", size=FONT_POINTS)


def _add_legend(axes: Axes, schedule: Schedule, keys: Keys, inches: float) -> None:
    handles, labels = list(keys.values()), list(keys)
    if len(schedule.job_ends) <= MAX_JOBS_IN_A_LEGEND:
        for index, (job, *_, lateness, _) in enumerate(schedule.job_ends):
            handles.append(
                Patch(facecolor=job_colour(index), edgecolor=RED if lateness else "none")
            )
            name = f"job {job}" if isinstance(job, int) else short_name(job)
            labels.append(f"{name} (late)" if lateness else name)
    if not labels:
        return
    typical = sum(map(len, labels)) / len(labels)
    columns = max(1, int(0.8 * POINTS_PER_INCH * inches / (45 + 5 * typical)))
    place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1)}
    axes.legend(handles, labels, ncols=columns, frameon=False, fontsize=8, **place)


def _label(task: Task, points: float) -> str | None:
    """Return as much as fits: the job and the operation, or the job alone."""
    joint = "." if isinstance(task.job, int) and isinstance(task.operation, int) else "\n"
    both = (
        []
        if task.operation == task.machine and joint != "."
        else [f"{task.job}{joint}{task.operation}"]
    )
    for text in (*both, str(task.job)):
        if max(map(len, text.split("\n"))) * POINTS_PER_CHARACTER + 2 <= points:
            return "\n".join(map(plain, text.split("\n")))
    return None
