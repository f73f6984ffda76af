"""The chart of error against time, for permbees and its peers."""

import math
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from permbees.plots.style import BLUE, GREY, HONEY, RED, tidy

PANELS = {"medium": "Nine tours of 442 to 3,038 cities", "brandimarte": "Job shops mk01 to mk15"}
COLOURS = {"permbees": HONEY, "LKH": BLUE, "fast-tsp": RED, "OR-Tools": GREY, "CP-SAT": GREY}


class Point(NamedTuple):
    workload: str
    solver: str
    error: float
    seconds: float


def draw_chart(points: list[Point], path: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, (workload, title) in zip(figure.subplots(1, 2), PANELS.items(), strict=True):
        for solver, colour in COLOURS.items():
            own = [p for p in points if p[:2] == (workload, solver) and math.isfinite(p.error)]
            if own:
                seconds, errors = [p.seconds for p in own], [p.error for p in own]
                axes.semilogx(seconds, errors, "o-", color=colour, label=solver, clip_on=False)
        axes.set_yscale("symlog", linthresh=0.001, linscale=0.6)  # an error may be 0
        axes.set_ylim(0, 100)
        axes.set_xticks([0.3, 1, 3, 10])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
        axes.set(xlabel="mean seconds really taken", ylabel="mean error, %", title=title)
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, fontsize=8, loc="lower left")
        tidy(axes)
    figure.savefig(path, dpi=110)
