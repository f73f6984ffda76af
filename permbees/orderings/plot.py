"""An order as a line through its items, and an assignment as a floor plan with its flows."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from permbees.core.arrays import Array, Floats
from permbees.orderings.assignment import QuadraticAssignment
from permbees.plots.style import GREY, HONEY, INK, short_name, tidy

MAX_NAMED_ITEMS = 50

MAX_NAMED_FACILITIES = 60
LINES_PER_FACILITY = 2


def draw_order(axes: Axes, order: Array, labels: Sequence[Hashable] = range(0)) -> None:
    axes.plot(order, color=HONEY, marker="o", markersize=4, mfc=INK, mec=INK)
    axes.set(xlabel="place", ylabel="item")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if labels != range(len(labels)) and len(labels) <= MAX_NAMED_ITEMS:
        axes.set_yticks(range(len(labels)), map(short_name, labels))
    tidy(axes)


def draw_layout(axes: Axes, problem: QuadraticAssignment, order: Array) -> None:
    """Many of QAPLIB's files give the distances first, so the flatter matrix makes the plan."""
    flows, distances = problem.flows, problem.distances[order][:, order]
    (points, misfit), (by_flows, flows_misfit) = _plan(distances), _plan(flows)
    names, note = list(problem.facilities), "Facilities on a plan drawn from the distances."
    if flows_misfit < misfit / 2:
        points, flows, names = by_flows, distances, [problem.labels[at] for at in order.tolist()]
        note = "The first matrix looks like the distances, so the plan is drawn from it."
    pairs = np.column_stack(np.triu_indices(problem.size, 1))
    weights = (flows + flows.T)[pairs[:, 0], pairs[:, 1]]
    heaviest = weights.argsort()[-LINES_PER_FACILITY * problem.size :]
    heaviest = heaviest[weights[heaviest] > 0]
    widths = 0.3 + 4 * weights[heaviest] / weights.max(initial=1e-300)
    lines = list(points[pairs[heaviest]])
    axes.add_collection(LineCollection(lines, colors=HONEY, linewidths=widths, alpha=0.6))
    axes.scatter(points[:, 0], points[:, 1], 18, color=INK, zorder=3)
    if problem.size <= MAX_NAMED_FACILITIES:
        for name, point in zip(names, points, strict=True):
            axes.annotate(short_name(name), point, (4, 4), textcoords="offset points", fontsize=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[], frame_on=False)
    axes.set_xlabel(f"{note} Lines are the heaviest flows.", color=GREY, fontsize=8)


def _plan(distances: Floats) -> tuple[Floats, float]:
    """Points by classical scaling, and the share of the matrix that they leave unexplained."""
    both_ways = np.abs(distances + distances.T) * (1 - np.eye(len(distances)))
    squares = (both_ways / (both_ways.max() or 1)) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(np.pad(-centred / 2, (0, 1)))
    points = vectors[:-1, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    return points, 1 - (values[-2:] ** 2).sum() / ((values**2).sum() or 1)
