"""A tour on its map."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.sparse.csgraph import shortest_path

from permbees.core.arrays import Floats, Longs
from permbees.plots.style import GREY, HONEY, INK, RED, plain, tidy
from permbees.tsp.metrics import Metric, geo_degrees
from permbees.tsp.problem import TSP

MOST_NAMED_CITIES = 40
MOST_MARKED_CITIES = 5000
MOST_ARROWS = 200
MOST_VECTOR_EDGES = 20_000
LANDMARKS = 300


class Map(NamedTuple):
    points: Floats
    is_geographic: bool = False
    is_invented: bool = False


def draw_tour(axes: Axes, problem: TSP, tour: Longs) -> None:
    chart = city_map(problem)
    stops = chart.points[tour]
    edges = np.stack([stops, np.roll(stops, -1, axis=0)], axis=1)
    weight = min(1.8, 45 / math.sqrt(problem.size))
    is_dense = problem.size > MOST_VECTOR_EDGES
    colour = INK if is_dense else HONEY
    lines = LineCollection(
        list(edges), colors=colour, linewidths=weight, capstyle="round", rasterized=is_dense
    )
    axes.add_collection(lines)
    for ends in chart.points[problem.fixed_edges]:
        axes.plot(*ends.T, color=RED, linewidth=weight)
    if not problem.symmetric and problem.size <= MOST_ARROWS:
        _draw_arrows(axes, edges)
    if problem.size <= MOST_MARKED_CITIES:
        axes.scatter(*stops.T, s=min(16, 2500 / problem.size), color=INK, linewidths=0, zorder=3)
    axes.scatter(*stops[0], s=60, facecolors="none", edgecolors=RED, zorder=4)
    if problem.size <= MOST_NAMED_CITIES:
        for label, point in zip(problem.labels, chart.points, strict=True):
            axes.annotate(plain(label), point, (4, 4), textcoords="offset points", fontsize=8)
    _frame(axes, chart)


def city_map(problem: TSP) -> Map:
    if problem.display_coordinates is not None:
        return Map(problem.display_coordinates[:, :2])
    if problem.coordinates is None:
        return Map(_embedding(problem), is_invented=True)
    if problem.metric is Metric.GEO:
        return Map(geo_degrees(problem.coordinates)[:, ::-1], is_geographic=True)
    return Map(problem.coordinates[:, :2])


def _draw_arrows(axes: Axes, edges: Floats) -> None:
    style = {"arrowstyle": "-|>", "color": HONEY, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
    for start, end in edges:
        axes.annotate("", start + 0.62 * (end - start), start, arrowprops=style)


def _frame(axes: Axes, chart: Map) -> None:
    axes.autoscale_view()
    tidy(axes)
    aspect = 1.0
    if chart.is_geographic:  # a kilometre is equally long both ways at the middle latitude
        middle = (chart.points[:, 1].min() + chart.points[:, 1].max()) / 2
        aspect = 1 / max(0.2, math.cos(math.radians(middle)))
        axes.set(xlabel="longitude", ylabel="latitude")
    if chart.is_invented:
        axes.set(xticks=[], yticks=[])
        note = "No coordinates were given: this embedding only approximates the costs."
        axes.set_xlabel(note, color=GREY, fontsize=8)
    axes.set_aspect(aspect, adjustable="datalim")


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
    squared = (apart / (apart.max() or 1)) ** 2
    among = squared[:, landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    widest = [-1, -min(2, len(spreads))]
    axes = directions[:, widest] / np.sqrt(np.maximum(spreads[widest], 1e-6))
    return np.asarray((among.mean(axis=1)[:, None] - squared).T @ axes / 2)
