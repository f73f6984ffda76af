"""A campaign's figures, with the ways to print and write them."""

from pathlib import Path

from permbees.core.files import PathLike
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.findings import findings
from permbees.experiments.reporting.sheets import wrapped
from permbees.experiments.reporting.tables import overview_sheets


class Report(Analysis):
    """The figures of the campaign in a folder, which may still be running.

    `control` is the label of the algorithm that the others are tested against; else the first.
    `algorithms` and `instances` choose some labels, in which a star stands for any text.
    """

    @property
    def findings(self) -> str:
        """Which algorithm is best, and whether that is significant."""
        return findings(self)

    def __str__(self) -> str:
        tables = (sheet.as_text() for sheet in overview_sheets(self))
        return "\n".join([wrapped(self.findings) + "\n", *tables])

    def write(self, plots: str | None = "png", out: PathLike | None = None) -> list[Path]:
        """Write the tables, the page, and plots as "png", "svg" or "pdf", into the folder `out`.

        That is by default the campaign's, or `selection` within it if some labels were chosen.
        """
        from permbees.experiments.reporting.files import write_report  # it imports Matplotlib

        usual = self.folder / "selection" if self.note_on_choice else self.folder
        return write_report(self, plots, Path(out or usual))
