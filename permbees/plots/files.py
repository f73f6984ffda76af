"""Figures as files."""

import logging
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from permbees.core.files import atomic_file, check_destination

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger("permbees")

DOTS_PER_INCH = 150


def check_plot_path(path: Path) -> None:
    check_destination(path, (".png", ".svg", ".pdf"))


def save_figure(figure: "Figure", path: Path) -> None:
    check_plot_path(path)
    with atomic_file(path) as file, warnings.catch_warnings(record=True) as complaints:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=DOTS_PER_INCH)
    if any("Glyph" in str(complaint.message) for complaint in complaints):
        log.info("%s: the font lacks some letters; set font.family in your matplotlibrc.", path)
