"""`permbees reproduce`"""

from typing import Annotated

import typer

from permbees.cli import options, output
from permbees.cli.help import Group, option
from permbees.cli.progress import ProgressBar
from permbees.core.files import write_output
from permbees.experiments.papers.protocols import PROTOCOLS
from permbees.experiments.papers.reproduction import reproduce


def command(
    paper: Annotated[
        str,
        typer.Argument(
            metavar="PAPER",
            help=", ".join(PROTOCOLS) + ".",
            autocompletion=options.among(PROTOCOLS),
        ),
    ],
    out: options.Folder,
    runs: options.Runs = None,
    shifted: Annotated[
        bool, option(Group.CAMPAIGN, None, "Also run each function with its minimum moved.")
    ] = True,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Run a paper's experiments, and compare the results."""
    bar, pages = None if quiet else ProgressBar(), []
    with output.resumable():
        for sheet in reproduce(
            paper, out, runs, shifted, jobs=jobs, scheduler=scheduler, on_progress=bar
        ):
            print(sheet.as_text(), flush=True)
            pages.append(sheet.as_markdown())
    write_output(out / f"{paper.lower()}.md", "\n".join(pages))
