"""`permbees report`"""

import logging
from pathlib import Path
from typing import Annotated

import typer

from permbees.cli import options
from permbees.cli.help import Group, option
from permbees.core.checks import check_choice
from permbees.experiments.reporting.report import Report
from permbees.plots.picture import PICTURE_ENDINGS

log = logging.getLogger("permbees")

PLOTS = (*(ending.removeprefix(".") for ending in PICTURE_ENDINGS), "none")


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A campaign's folder.")],
    plots: Annotated[
        str,
        option(
            Group.OUTPUT,
            "|".join(PLOTS),
            "The format of the plots.",
            autocompletion=options.among(PLOTS),
        ),
    ] = "png",
    control: Annotated[
        str | None,
        option(
            Group.OUTPUT, "LABEL", "Test the others against this algorithm. Default: the first."
        ),
    ] = None,
    algorithms: Annotated[
        list[str] | None,
        option(
            Group.OUTPUT, "LABEL", f"Only this algorithm. {options.CHOOSING}", "--algorithm", "-a"
        ),
    ] = None,
    instances: options.SomeInstances = None,
    out: Annotated[
        Path | None,
        option(Group.OUTPUT, "DIR", "Where the files go. Default: the campaign's folder."),
    ] = None,
    quiet: options.Quiet = False,
) -> None:
    """Make a campaign's tables and plots.

    The tables are printed, and written into its folder as CSV, Markdown, LaTeX and HTML.
    """
    check_choice("--plots", plots, PLOTS)
    report = Report(folder, control, algorithms=algorithms or (), instances=instances or ())
    print(report, flush=True)
    written = report.write(None if plots == "none" else plots, out)
    home = written[0].parent
    names = dict.fromkeys(path.relative_to(home).parts[0] for path in written)
    log.info("Written to %s: %s", home, ", ".join(names))
