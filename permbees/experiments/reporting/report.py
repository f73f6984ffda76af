"""A campaign's figures, with the ways to print and write them."""

from pathlib import Path

from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.tables import overview_sheets


class Report(Analysis):
    """The figures of the campaign in a folder, which may still be running."""

    def __str__(self) -> str:
        return "\n".join(sheet.as_text() for sheet in overview_sheets(self))

    def write(self, plots: str | None = "png") -> list[Path]:
        """Write the tables, the page, and plots as "png", "svg" or "pdf", into the folder."""
        from permbees.experiments.reporting.files import write_report  # it imports Matplotlib

        return write_report(self, plots)
