"""The look that all plots share."""

from matplotlib.axes import Axes

from permbees.core.wording import printable

INK = "#2b2b2b"
HONEY = "#d98e04"
BLUE = "#1f6f9f"
RED = "#c0392b"
GREY = "#8a8a8a"


def plain(text: object) -> str:
    """A user's text, which Matplotlib must not read as a formula."""
    return printable(text).replace("$", r"\$")


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=8)
