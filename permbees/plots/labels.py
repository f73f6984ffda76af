"""Names beside points, which keep clear of each other and stay inside the axes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from permbees.core.arrays import Floats
from permbees.plots.style import GREY

DISTANCES = (5, 14, 24, 36, 50)  # from the point to its name, in points
DIRECTIONS = (45, 135, -45, -135, 0, 180, 90, -90, 20, 160, -20, -160)  # degrees, the best first
DOT = 2.5  # the room that a point needs on each side


def add_clear_labels(axes: Axes, points: Floats, names: Sequence[str]) -> None:
    """The first names get the best places. One for which there is no room is left out."""
    leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 2}
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
    style: dict[str, Any] = {"fontsize": 8, "ha": "center", "va": "center", "bbox": backing}
    labels = [
        axes.annotate(name, point, (0, 0), textcoords="offset points", arrowprops=leader, **style)
        for name, point in zip(names, points.tolist(), strict=True)
    ]
    for label in labels:
        label.set(in_layout=False, zorder=6)
    axes.add_artist(_Placer(axes, labels))


class _Placer(Artist):
    """It is drawn before the labels, which is when the size of the axes is known."""

    zorder = 0

    def __init__(self, axes: Axes, labels: list[Annotation]) -> None:
        super().__init__()
        self._frame, self._labels = axes, labels
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        point, frame = renderer.points_to_pixels(1), self._frame.bbox
        places = self._frame.transData.transform([label.xy for label in self._labels])
        taken = [Bbox([place, place]).padded(DOT * point) for place in places]
        for label, place in zip(self._labels, places, strict=True):
            label.set_visible(True)
            width, height = Text.get_window_extent(label, renderer).padded(point).size
            label.set_visible(False)
            for x, y in _offsets(width / point, height / point):
                left, bottom = place[0] + x * point - width / 2, place[1] + y * point - height / 2
                box = Bbox.from_bounds(left, bottom, width, height)
                is_inside = frame.contains(*box.min) and frame.contains(*box.max)
                if is_inside and not box.count_overlaps(taken):
                    label.xyann = (x, y)
                    label.set_visible(True)
                    taken.append(box)
                    break


def _offsets(width: float, height: float) -> Iterator[tuple[float, float]]:
    """Yield the offsets that a name's centre may have from its point."""
    for distance in DISTANCES:
        for angle in map(math.radians, DIRECTIONS):
            x, y = round(math.cos(angle), 6), round(math.sin(angle), 6)
            yield (
                distance * x + math.copysign(width / 2, x) * bool(x),
                distance * y + math.copysign(height / 2, y) * bool(y),
            )
