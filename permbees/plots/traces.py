"""The inside of a run: a panel for each thing that its trace records, and an animation."""

import io
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from permbees.core.arrays import Floats
from permbees.core.trace import Row
from permbees.plots.convergence import excess_label, excess_over, scale_to_excess
from permbees.plots.figures import new_figure, rendered
from permbees.plots.picture import Picture
from permbees.plots.style import plain, series_colour, tidy

COLUMNS, WINDOWS, MAX_IN_LEGEND = 3, 60, 8
FRAME_INCHES, FRAME_DPI, FRAME_MILLISECONDS, LAST_MILLISECONDS = (7.5, 6), 80, 100, 2500
TITLES = {
    "diversity": "Diversity: distance from the best bee, as a share",
    "tries": "Moves tried so far",
    "successes": "Moves that succeed, %",
}

Lines = dict[str, Floats]


def trace_figure(
    rows: Sequence[Row],
    best_known: float | None,
    title: str,
    bees: Picture | None,
    is_shown: bool,
) -> Figure:
    panels = _panels(rows)
    iterations, count = _column(rows, "iteration"), len(panels) + bool(bees)
    height = math.ceil(count / COLUMNS)
    figure = new_figure((4.6 * COLUMNS, 0.4 + 3.4 * height), is_shown)
    for number, (name, lines) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(height, COLUMNS, number)
        if name.endswith("cost"):
            _draw_costs(axes, iterations, lines, best_known)
        elif name == "successes":
            _draw_successes(axes, iterations, lines, panels["tries"])
        else:
            _draw_lines(axes, iterations, lines)
        axes.set_title(plain(TITLES.get(name, name.capitalize())), fontsize=10)
    if bees:
        bees.draw(figure.add_subplot(height, COLUMNS, count))
    figure.suptitle(plain(title), fontsize=12)
    return figure


def picture_of_costs(rows: Sequence[Row], best_known: float | None) -> Picture:
    iterations, lines = _column(rows, "iteration"), _panels(rows)["cost"]
    return Picture(lambda axes: _draw_costs(axes, iterations, lines, best_known))


def _draw_costs(axes: Axes, iterations: Floats, lines: Lines, best_known: float | None) -> None:
    costs = np.concatenate(list(lines.values()))
    costs = costs[np.isfinite(costs)]
    least = costs.min() if len(costs) else 0
    reference = least if best_known is None else best_known
    _draw_lines(axes, iterations, {name: excess_over(reference, it) for name, it in lines.items()})
    scale_to_excess(axes.yaxis, excess_over(reference, costs))
    whose = "the least here" if best_known is None else "the best known"
    axes.set_ylabel(excess_label(reference, whose), fontsize=8)


def _panels(rows: Sequence[Row]) -> dict[str, Lines]:
    """Columns such as "patch size: 1" and "patch size: 2" share one."""
    panels: dict[str, Lines] = defaultdict(dict)
    panels["cost"] = {name: _column(rows, name) for name in ("best", "mean")}
    for heading in dict.fromkeys(name for row in rows for name in row):
        if heading not in ("iteration", "evaluations", "seconds", "best", "mean"):
            name, _, member = heading.partition(": ")
            panels[name][member] = _column(rows, heading)
    return panels


def _column(rows: Sequence[Row], heading: str) -> Floats:
    return np.array([row.get(heading) for row in rows], np.float64)


def _draw_successes(axes: Axes, iterations: Floats, successes: Lines, tries: Lines) -> None:
    """Draw their rates over windows of iterations, in which a rare success shows."""
    ends = np.unique(np.linspace(0, len(iterations) - 1, WINDOWS).astype(np.int64))

    def in_windows(totals: Floats) -> Floats:
        return np.diff(np.nan_to_num(totals[ends]), prepend=0)

    rates = {}
    for kind, totals in tries.items():
        tried = in_windows(totals)
        rates[kind] = 100 * in_windows(successes[kind]) / np.where(tried, tried, np.nan)
    _draw_lines(axes, iterations[ends], rates, marker=".")
    scale_to_excess(axes.yaxis, np.nan_to_num(np.concatenate(list(rates.values()))))


def _draw_lines(
    axes: Axes, iterations: Floats, lines: Mapping[str, Floats], marker: str = ""
) -> None:
    for index, (name, values) in enumerate(lines.items()):
        label = plain(f" {name}")
        axes.plot(iterations, values, marker=marker, color=series_colour(index), lw=1, label=label)
    if any(lines) and len(lines) <= MAX_IN_LEGEND:
        axes.legend(fontsize=8, loc="best", framealpha=0.7)
    axes.set_xlabel("iteration", fontsize=8)
    axes.grid(alpha=0.25)
    tidy(axes)


def animation(frames: Iterable[tuple[Picture, str]]) -> bytes:
    """A GIF of these pictures with their titles, which rests on the last."""
    images = []
    for picture, title in frames:
        figure = Figure(figsize=picture.inches or FRAME_INCHES, layout="constrained")
        picture.draw(figure.add_subplot())
        figure.suptitle(plain(title), fontsize=12)
        images.append(Image.open(io.BytesIO(rendered(figure, "png", FRAME_DPI)[0])))
    durations = [FRAME_MILLISECONDS] * (len(images) - 1) + [LAST_MILLISECONDS]
    images[0].save(
        gif := io.BytesIO(),
        "GIF",
        save_all=True,
        append_images=images[1:],
        duration=durations,
        loop=0,
    )
    return gif.getvalue()
