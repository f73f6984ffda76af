"""What a family hands over to have a solution drawn. Matplotlib is not needed to describe it."""

from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    draw: Callable[["Axes"], None]
    inches: tuple[float, float] | None = None  # of a picture that needs the figure's whole width


class Page(NamedTuple):
    """A web page that needs no library. Its script finds the `facts` under that name."""

    body: str
    style: str
    script: str
    facts: Mapping[str, Any]


def page_from(package: str, facts: Mapping[str, Any]) -> Page:
    """Its parts are the package's `page.html`, `page.css` and `page.js`."""
    body, style, script = (
        (files(package) / f"page.{kind}").read_text(encoding="utf-8")
        for kind in ("html", "css", "js")
    )
    return Page(body, style, script, facts)
