"""What a family hands over to have a solution drawn. Matplotlib is not needed to describe it."""

import html
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from permbees.core.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    draw: Callable[["Axes"], None]
    inches: tuple[float, float] | None = None  # of a picture that needs the figure's whole width


class PlotlyPage(NamedTuple):
    """A Plotly figure as plain data. Users' text in it must have passed through `as_text`."""

    traces: list[dict[str, Any]]
    layout: dict[str, Any]


class OwnPage(NamedTuple):
    """A page that needs no library. Its script finds the `facts` under that name."""

    body: str
    style: str
    script: str
    facts: Mapping[str, Any]


Page = PlotlyPage | OwnPage


def as_text(text: object) -> str:
    """Plotly reads tags in any text, and its own patterns in a tooltip's."""
    return html.escape(printable(text), quote=False).replace("%{", "&#37;{").replace("$", "&#36;")
