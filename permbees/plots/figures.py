"""Whole figures: a solution, with its convergence beside it if it came from a run."""

import io
import logging
import warnings
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from permbees.core.files import write_output
from permbees.core.outcome import Outcome
from permbees.plots.convergence import draw_convergence
from permbees.plots.picture import Picture
from permbees.plots.style import plain

STRIP_INCHES = 1.8

log = logging.getLogger("permbees")

DOTS_PER_INCH = 150


def result_figure(picture: Picture, result: Outcome, title: str, path: Path | None) -> Figure:
    if picture.inches is not None:
        width, height = picture.inches
        figure = new_figure((width, height + STRIP_INCHES), path is None)
        grid = figure.add_gridspec(2, 1, height_ratios=(height, STRIP_INCHES * 0.7))
        main, side = grid[0], grid[1]
    else:
        figure = new_figure((11, 6.5), path is None)
        grid = figure.add_gridspec(3, 2, width_ratios=(5, 2), height_ratios=(1, 4, 1))
        main, side = grid[:, 0], grid[1, 1]
    picture.draw(figure.add_subplot(main))
    draw_convergence(figure.add_subplot(side), result)
    return _finish(figure, title, path)


def solution_figure(picture: Picture, title: str, path: Path | None) -> Figure:
    figure = new_figure(picture.inches or (8.5, 6.5), path is None)
    picture.draw(figure.add_subplot())
    return _finish(figure, title, path)


def side_by_side(title: str, pictures: Mapping[str, Picture]) -> Figure:
    """Each picture's name leads its own title."""
    figure = new_figure((1.5 + 5 * len(pictures), 5), is_shown=False)
    for number, (name, picture) in enumerate(pictures.items(), start=1):
        picture.draw(axes := figure.add_subplot(1, len(pictures), number))
        axes.set_title(f"{plain(name)}\n{axes.get_title()}".strip(), fontsize=10)
    return _finish(figure, title, None)


def new_figure(inches: tuple[float, float], is_shown: bool) -> Figure:
    if not is_shown:  # without pyplot, no window opens and nothing stays in memory
        return Figure(figsize=inches, layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained")


def _finish(figure: Figure, title: str, path: Path | None) -> Figure:
    figure.suptitle(plain(title), fontsize=12)
    if path is not None:
        save_figure(figure, path)
    return figure


def save_figure(figure: Figure, path: Path) -> Path:
    """Returns where it went, which is elsewhere if another program holds that file open."""
    content, lacks_letters = rendered(figure, path.suffix[1:].lower())
    if lacks_letters:
        log.info("%s: the font lacks some letters; set font.family in your matplotlibrc.", path)
    return write_output(path, content)


def rendered(figure: Figure, kind: str, dpi: int = DOTS_PER_INCH) -> tuple[bytes, bool]:
    """The picture, and whether the font lacked any of its letters."""
    with warnings.catch_warnings(record=True) as complaints:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(buffer := io.BytesIO(), format=kind, dpi=dpi)
    return buffer.getvalue(), any("Glyph" in str(complaint.message) for complaint in complaints)


def title_of(figure: Figure) -> str:
    return (figure.get_suptitle() or figure.axes[0].get_title()).replace(r"\$", "$")
