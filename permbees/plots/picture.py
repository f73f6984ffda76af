"""What a family hands over to have a solution drawn. Matplotlib is not needed to describe it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    draw: Callable[["Axes"], None]
    inches: tuple[float, float] | None = None  # of a picture that needs the figure's whole width
