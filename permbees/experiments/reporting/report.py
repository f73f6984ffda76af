"""A campaign's figures, with the ways to print and write them."""

from pathlib import Path

from permbees.core.files import PathLike
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.findings import findings
from permbees.experiments.reporting.sheets import wrapped
from permbees.experiments.reporting.tables import overview_sheets


class Report(Analysis):
    """The tables and tests of a campaign, which may still be running. Print it to read them.

    Args:
        folder: The campaign's folder.
        control: The label of the algorithm that the others are tested against. The default is the
            first.
        algorithms: The labels of those that are to be reported, if not all. A star stands for any
            text.
        instances: The same for the instances.
    """

    @property
    def findings(self) -> str:
        """Which algorithm is best, and whether that is significant."""
        return findings(self)

    def __str__(self) -> str:
        tables = (sheet.as_text() for sheet in overview_sheets(self))
        return "\n".join([wrapped(self.findings) + "\n", *tables])

    def write(self, plots: str | None = "png", out: PathLike | None = None) -> list[Path]:
        """Write the tables, the plots and a page that holds them all, and return their paths.

        Args:
            plots: Their format, which is "png", "svg" or "pdf", or None for no plots.
            out: The folder for them. The default is the campaign's, or `selection` within it if
                only some labels are reported.
        """
        from permbees.experiments.reporting.files import write_report  # it imports Matplotlib

        usual = self.folder / "selection" if self.note_on_choice else self.folder
        return write_report(self, plots, Path(out or usual))
