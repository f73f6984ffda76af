"""A fleet's routes on their map, each in its own colour."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from permbees.places.charts import flat_map, legs_on, route_colour
from permbees.plots.labels import add_clear_labels
from permbees.plots.style import GREY, INK, RED, short_name
from permbees.routes.fleets.model.trips import unserved_stops, vehicle_title
from permbees.routes.fleets.problem import Fleet
from permbees.routes.plot.picture import (
    MAX_LETTERS,
    MAX_NAMED_STOPS,
    MAX_VECTOR_EDGES,
    draw_arrows,
    frame_map,
)

MAX_IN_LEGEND = 12
MAX_STRONG_DEPOT_LEGS = 12  # with more routes, the legs at the depots would hide the rest


def draw_routes(axes: Axes, fleet: Fleet, solution: Any) -> None:
    model, trips = fleet.model, fleet.trips(solution)
    chart, weight = flat_map(model.route.places), min(1.8, 36 / math.sqrt(fleet.size))
    area, is_dense = min(18, 4000 / fleet.size), fleet.size > MAX_VECTOR_EDGES / 4
    for number, trip in enumerate(trips):
        colour, legs = route_colour(number), legs_on(chart, trip.walk.tolist())
        is_faint = np.isin(trip.walk, model.depots) & (len(trips) > MAX_STRONG_DEPOT_LEGS)
        shades = np.resize(np.where(is_faint[:-1] | is_faint[1:], 0.2, 1), len(legs))
        label = short_name(vehicle_title(trip.vehicle)) if len(trips) <= MAX_IN_LEGEND else None
        style: dict[str, Any] = {"color": colour, "rasterized": is_dense}
        lines = LineCollection(list(legs), linewidths=weight, alpha=shades, **style)
        axes.add_collection(lines, autolim=False)
        axes.plot(*chart.points[trip.stops].T, "o", ms=math.sqrt(area), mew=0, **style)
        if label:
            axes.plot([], [], color=colour, label=label)
            draw_arrows(axes, legs[np.argsort(np.ptp(legs, axis=1).sum(axis=1))[-2:]], colour)
    depots, unserved = chart.points[[*model.depots]], unserved_stops(model, trips)
    axes.scatter(depots[:, 0], depots[:, 1], 70, color=INK, marker="s", zorder=5, label="depot")
    is_optional = np.isfinite(model.prizes[unserved])
    for stops, size, colour, marker, label in (
        (unserved[is_optional], area / 2, GREY, "o", "optional, and left out"),
        (unserved[~is_optional], 40, RED, "X", "not served"),
    ):
        if len(stops):
            x, y = chart.points[stops].T
            axes.scatter(x, y, size, colour, marker=marker, linewidths=0, zorder=4, label=label)
    if fleet.size <= MAX_NAMED_STOPS:
        names = [short_name(label) for label in fleet.labels]
        if sum(map(len, names)) <= MAX_LETTERS:
            add_clear_labels(axes, chart.points, names)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, fontsize=8, frameon=False)
    frame_map(axes, chart)
