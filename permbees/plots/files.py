"""Figures as files."""

from pathlib import Path
from typing import TYPE_CHECKING

from permbees.core.files import atomic_file, check_destination

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 150


def check_plot_path(path: Path) -> None:
    check_destination(path, (".png", ".svg", ".pdf"))


def save_figure(figure: "Figure", path: Path) -> None:
    check_plot_path(path)
    with atomic_file(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=DOTS_PER_INCH)
