"""A tour on its map."""

import logging
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from permbees.core.arrays import Floats, Longs
from permbees.places.charts import INVENTED, Map, flat_map, legs_on
from permbees.plots.labels import add_clear_labels
from permbees.plots.style import BLUE, GREY, HONEY, INK, RED, short_name, tidy
from permbees.routes.problem import TSP

log = logging.getLogger("permbees")

MAX_NAMED_STOPS = 70
MAX_LETTERS = 700  # more would hide the route
MAX_MARKED_STOPS = 5000
MAX_ARROWS = 200
MAX_VECTOR_EDGES = 20_000


def draw_tour(axes: Axes, problem: TSP, tour: Longs) -> None:
    chart = flat_map(problem.places)
    if chart.is_invented:
        log.info("%s has no coordinates, so the plot shows an embedding.", problem.name)
    edges = legs_on(chart, problem.passed(tour))
    weight = min(1.8, 45 / math.sqrt(problem.size))
    is_dense = problem.size > MAX_VECTOR_EDGES
    colour = INK if is_dense else HONEY
    lines = LineCollection(
        list(edges), colors=colour, linewidths=weight, capstyle="round", rasterized=is_dense
    )
    axes.add_collection(lines, autolim=False)
    axes.update_datalim(chart.points)
    for ends in chart.points[problem.fixed_edges]:
        axes.plot(*ends.T, color=RED, linewidth=weight)
    if 0 < len(problem.before) <= MAX_ARROWS and not chart.is_invented:
        ties = LineCollection(
            list(chart.points[problem.before]),
            colors=BLUE,
            linestyles=":",
            linewidths=0.8,
            label="one stop must come before the other",
        )
        axes.add_collection(ties, autolim=False)
    if _is_a_route(problem) and problem.size <= MAX_ARROWS:
        draw_arrows(axes, edges, HONEY)
    _mark_stops(axes, problem, tour, chart)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize=8, frameon=False)
    frame_map(axes, chart)


def _mark_stops(axes: Axes, problem: TSP, tour: Longs, chart: Map) -> None:
    stops = chart.points[tour]
    if problem.size <= MAX_MARKED_STOPS:
        area = min(16, 2500 / problem.size)
        axes.scatter(stops[:, 0], stops[:, 1], area, color=INK, linewidths=0, zorder=3)
    ring: dict[str, Any] = {"facecolors": "none", "edgecolors": BLUE, "zorder": 4}
    axes.scatter(
        stops[0, 0], stops[0, 1], 90, label="start" if _is_a_route(problem) else None, **ring
    )
    if problem.is_open:
        axes.scatter(stops[-1, 0], stops[-1, 1], 90, marker="s", label="end", **ring)
    if problem.timing is not None and (late := problem.timetable(tour).late_stops):
        x, y = chart.points[late].T
        axes.scatter(x, y, 40, color=RED, marker="X", zorder=5, label="late stop")
    if problem.size <= MAX_NAMED_STOPS:
        names = [short_name(problem.labels[stop]) for stop in tour.tolist()]
        if sum(map(len, names)) > MAX_LETTERS:
            names = [str(visit) for visit in range(1, len(names) + 1)]
            axes.plot([], [], " ", label="the numbers give the order of the visits")
        elif not all(map(str.isdecimal, names)):
            names = [f"{visit}. {name}" for visit, name in enumerate(names, start=1)]
        add_clear_labels(axes, stops, names)


def _is_a_route(problem: TSP) -> bool:
    """Whether it matters where it begins, and which way it goes."""
    has_ends = problem.is_open or problem.start is not None
    return has_ends or not problem.is_reversible or problem.source is not None


def draw_arrows(axes: Axes, edges: Floats, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
    for start, end in edges:
        axes.annotate("", start + 0.62 * (end - start), start, arrowprops=style, size=16)


def frame_map(axes: Axes, chart: Map) -> None:
    axes.autoscale_view()
    tidy(axes)
    is_worldwide = chart.is_geographic and np.ptp(chart.points[:, 0]) > 180
    if chart.is_geographic:
        axes.set(xlabel="longitude", ylabel="latitude")
    if chart.is_invented:
        axes.set(xticks=[], yticks=[])
        axes.set_xlabel(INVENTED, color=GREY, fontsize=8)
    axes.set_aspect(chart.aspect, adjustable="box" if is_worldwide else "datalim")
