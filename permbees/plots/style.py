"""The look that all plots share."""

import colorsys
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes

from permbees.core.wording import printable

INK = "#2b2b2b"
HONEY = "#d98e04"
BLUE = "#1f6f9f"
RED = "#c0392b"
GREY = "#8a8a8a"
LONGEST_NAME = 24


def plain(text: object) -> str:
    """A user's text, which Matplotlib must not read as a formula."""
    return printable(text).replace("$", r"\$")


def short_name(name: object) -> str:
    text = str(name)
    return plain(text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…")


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=8)


def job_colour(index: int) -> str:
    """Hues a golden angle apart, in three shades that black text can be read on."""
    parts = colorsys.hls_to_rgb((0.11 + 0.382 * index) % 1, (0.62, 0.74, 0.85)[index % 3], 0.68)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def series_colour(index: int) -> Any:
    """Ten strong colours, and then their pale kin."""
    return colormaps["tab20"](2 * (index % 10) + index // 10 % 2)
