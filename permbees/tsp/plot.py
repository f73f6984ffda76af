"""A tour on its map."""

import logging
import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.sparse.csgraph import shortest_path

from permbees.core.arrays import Floats, Longs
from permbees.plots.picture import Page, PlotlyPage, as_text
from permbees.plots.style import BLUE, GREY, HONEY, INK, RED, plain, tidy
from permbees.tsp.model.metrics import longitudes_and_latitudes
from permbees.tsp.problem import TSP

log = logging.getLogger("permbees")

MAX_NAMED_CITIES = 50
MAX_MARKED_CITIES = 5000
MAX_ARROWS = 200
MAX_VECTOR_EDGES = 20_000
LANDMARKS = 300


class Map(NamedTuple):
    points: Floats
    is_geographic: bool = False
    is_invented: bool = False


def draw_tour(axes: Axes, problem: TSP, tour: Longs) -> None:
    chart = city_map(problem)
    if chart.is_invented:
        log.info("%s has no coordinates, so the plot shows an embedding.", problem.name)
    stops, way = chart.points[tour], chart.points[problem.positions(problem.walk(tour))]
    edges = np.stack([way[:-1], way[1:]], axis=1)
    if chart.is_geographic:
        edges = _split_at_date_line(edges)
    weight = min(1.8, 45 / math.sqrt(problem.size))
    is_dense = problem.size > MAX_VECTOR_EDGES
    colour = INK if is_dense else HONEY
    lines = LineCollection(
        list(edges), colors=colour, linewidths=weight, capstyle="round", rasterized=is_dense
    )
    axes.add_collection(lines, autolim=False)
    axes.update_datalim(stops)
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
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=8, frameon=False)
    has_direction = not problem.symmetric or problem.is_open or problem.start is not None
    has_direction = has_direction or len(problem.before) > 0
    if has_direction and problem.size <= MAX_ARROWS:
        _draw_arrows(axes, edges)
    if problem.size <= MAX_MARKED_CITIES:
        area = min(16, 2500 / problem.size)
        axes.scatter(stops[:, 0], stops[:, 1], area, color=INK, linewidths=0, zorder=3)
    axes.scatter(stops[0, 0], stops[0, 1], 60, facecolors="none", edgecolors=RED, zorder=4)
    if problem.is_open:
        axes.scatter(stops[-1, 0], stops[-1, 1], 60, "none", marker="s", edgecolors=RED, zorder=4)
    if problem.size <= MAX_NAMED_CITIES:
        for label, point in zip(problem.labels, chart.points, strict=True):
            name = str(label) if len(str(label)) <= 30 else f"{str(label)[:29]}…"
            axes.annotate(plain(name), point, (4, 4), textcoords="offset points", fontsize=8)
    _frame(axes, chart)


def tour_page(problem: TSP, tour: Longs) -> Page:
    chart = city_map(problem)
    stops, way = chart.points[tour], chart.points[problem.positions(problem.walk(tour))]
    if chart.is_geographic:  # a gap lifts the pen where the way goes round the back of the globe
        jumps = np.flatnonzero(np.abs(np.diff(way[:, 0])) > 180) + 1
        way = np.insert(way, jumps, np.nan, axis=0)

    def trace(points: Floats, mode: str, **more: Any) -> dict[str, Any]:
        x, y = ([None if math.isnan(at) else at for at in axis] for axis in points.T.tolist())
        return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip", **more}

    names = [as_text(problem.labels[city]) for city in tour.tolist()]
    mode = "markers" if problem.size <= MAX_MARKED_CITIES else "none"
    marked = trace(
        stops,
        "markers+text" if problem.size <= MAX_NAMED_CITIES else mode,
        text=names,
        textposition="top right",
        hovertext=[f"{visit}. {name}" for visit, name in enumerate(names, start=1)],
        hoverinfo="text",
        marker={"color": INK, "size": 7 if problem.size <= MAX_ARROWS else 3},
    )
    line = trace(
        way, "lines", line={"color": HONEY, "width": 2 if problem.size <= MAX_MARKED_CITIES else 1}
    )
    first = trace(stops[:1], "markers", marker={"symbol": "circle-open", "color": RED, "size": 14})
    axis = {"zeroline": False, "visible": not chart.is_invented}
    layout = {
        **{"showlegend": False, "hovermode": "closest", "margin": {"t": 20, "r": 20, "b": 40}},
        "xaxis": axis,
        "yaxis": axis | {"scaleanchor": "x", "scaleratio": _aspect(chart)},
    }
    return PlotlyPage([line, marked, first], layout)


def city_map(problem: TSP) -> Map:
    if problem.display_coordinates is not None:
        return Map(problem.display_coordinates[:, :2])
    if problem.coordinates is None:
        return Map(_embedding(problem), is_invented=True)
    if problem.metric is not None and problem.metric.is_on_globe:
        places = longitudes_and_latitudes(problem.metric, problem.coordinates)
        if np.ptp(places[:, 0] % 360) < min(180, np.ptp(places[:, 0]) - 1):  # round the date line
            places[:, 0] %= 360
        return Map(places, is_geographic=True)
    return Map(problem.coordinates[:, :2])


def _split_at_date_line(edges: Floats) -> Floats:
    """An edge that goes round the back of the globe leaves the map at one side and comes back."""
    spans = edges[:, 1, 0] - edges[:, 0, 0]
    crosses = np.abs(spans) > 180
    leaving, returning = edges[crosses], edges[crosses]
    leaving[:, 1, 0] -= 360 * np.sign(spans[crosses])
    returning[:, 0, 0] += 360 * np.sign(spans[crosses])
    return np.concatenate([edges[~crosses], leaving, returning])


def _draw_arrows(axes: Axes, edges: Floats) -> None:
    style = {"arrowstyle": "-|>", "color": HONEY, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
    for start, end in edges:
        axes.annotate("", start + 0.62 * (end - start), start, arrowprops=style, size=16)


def _frame(axes: Axes, chart: Map) -> None:
    axes.autoscale_view()
    tidy(axes)
    is_worldwide = chart.is_geographic and np.ptp(chart.points[:, 0]) > 180
    if chart.is_geographic:
        axes.set(xlabel="longitude", ylabel="latitude")
    if chart.is_invented:
        axes.set(xticks=[], yticks=[])
        note = "No coordinates were given: this embedding only approximates the costs."
        axes.set_xlabel(note, color=GREY, fontsize=8)
    axes.set_aspect(_aspect(chart), adjustable="box" if is_worldwide else "datalim")


def _aspect(chart: Map) -> float:
    """A kilometre is equally long both ways at the middle latitude."""
    middle = (chart.points[:, 1].min() + chart.points[:, 1].max()) / 2
    return 1 / max(0.2, math.cos(math.radians(middle))) if chart.is_geographic else 1.0


def _embedding(problem: TSP) -> Floats:
    """Landmark multidimensional scaling (de Silva and Tenenbaum 2004)."""
    assert problem.matrix is not None
    landmarks = np.linspace(0, problem.size - 1, min(problem.size, LANDMARKS)).astype(int)
    costs = problem.matrix
    if np.isinf(costs).any():
        costs = np.where(np.isinf(costs), 0, np.abs(costs) + 1e-300)  # 0 is no edge to SciPy
        apart = shortest_path(costs, directed=False, indices=landmarks)
    else:
        apart = np.abs(costs[landmarks] + costs[:, landmarks].T) / 2
    apart = np.minimum(apart, 2 * apart[np.isfinite(apart)].max())
    squared = (apart / (apart.max() or 1)) ** 2
    among = squared[:, landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    widest = [-1, -min(2, len(spreads))]
    axes = directions[:, widest] / np.sqrt(np.maximum(spreads[widest], 1e-6))
    return np.asarray((among.mean(axis=1)[:, None] - squared).T @ axes / 2)
