"""Where places, and the legs between them, stand on a flat map."""

import colorsys
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.places.places import Places

LANDMARKS = 300
INVENTED = "No coordinates were given: this embedding only approximates the costs."


class Map(NamedTuple):
    points: Floats
    is_geographic: bool = False
    is_invented: bool = False

    @property
    def aspect(self) -> float:
        """A kilometre is equally long both ways at the middle latitude."""
        middle = (self.points[:, 1].min() + self.points[:, 1].max()) / 2
        return 1 / max(0.2, math.cos(math.radians(middle))) if self.is_geographic else 1.0


def flat_map(places: Places) -> Map:
    if (angles := places.on_globe) is not None:
        angles = angles.copy()
        if np.ptp(angles[:, 0] % 360) < min(180, np.ptp(angles[:, 0]) - 1):  # round the date line
            angles[:, 0] %= 360
        return Map(angles, is_geographic=True)
    points = places.coordinates if places.drawn is None else places.drawn
    return Map(_embedding(places), is_invented=True) if points is None else Map(points[:, :2])


def legs_on(chart: Map, walk: Sequence[int]) -> Floats:
    """The two ends of each. One that goes round the back of the globe comes in two parts."""
    way = chart.points[walk]
    legs = np.stack([way[:-1], way[1:]], axis=1)
    spans = legs[:, 1, 0] - legs[:, 0, 0]
    crosses = (np.abs(spans) > 180) & chart.is_geographic
    leaving, returning = legs[crosses], legs[crosses]
    leaving[:, 1, 0] -= 360 * np.sign(spans[crosses])
    returning[:, 0, 0] += 360 * np.sign(spans[crosses])
    return np.concatenate([legs[~crosses], leaving, returning])


def _embedding(places: Places) -> Floats:
    """Landmark multidimensional scaling (de Silva and Tenenbaum 2004)."""
    assert places.matrix is not None
    landmarks = np.linspace(0, places.size - 1, min(places.size, LANDMARKS)).astype(int)
    costs = places.matrix
    if np.isinf(costs).any():
        from scipy.sparse.csgraph import shortest_path  # slow to import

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


def route_colour(number: int) -> str:
    """Hues a golden angle apart, in three shades that all stand out from white."""
    parts = colorsys.hls_to_rgb((0.58 + 0.382 * number) % 1, (0.4, 0.48, 0.3)[number % 3], 0.75)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
