"""The look that all plots share."""

from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes

from permbees.core.wording import printable, shortened

INK = "#2b2b2b"
HONEY = "#d98e04"
BLUE = "#1f6f9f"
RED = "#c0392b"
GREY = "#8a8a8a"
LONGEST_NAME = 24
# Black text can be read on each, and each is as far as can be from those before it, in Oklab.
JOB_COLOURS = (
    *("#e6aa3c", "#288cf0", "#5ff0f0", "#f596ff", "#00a046", "#e65a73", "#d2fa6e", "#78b9b9"),
    *("#ffc8c8", "#af6ed7", "#a08755", "#78d25f", "#9ba5ff", "#d29baa", "#a5d7ff", "#2d96a5"),
    *("#b9dcaa", "#e67300", "#96a500", "#00b9ff", "#a57d9b", "#ffd255", "#5ffaaa", "#eb73be"),
)


def plain(text: object) -> str:
    """A user's text, which Matplotlib must not read as a formula."""
    return printable(text).replace("$", r"\$")


def short_name(name: object) -> str:
    return plain(shortened(str(name), LONGEST_NAME))


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=8)


def job_colour(index: int) -> str:
    return JOB_COLOURS[index % len(JOB_COLOURS)]


def series_colour(index: int) -> Any:
    """Ten strong colours, and then their pale kin."""
    return colormaps["tab20"](2 * (index % 10) + index // 10 % 2)
