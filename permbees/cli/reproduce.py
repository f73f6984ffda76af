"""`permbees reproduce`"""

from pathlib import Path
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
    table: Annotated[
        list[int] | None, option(Group.OUTPUT, "N", "Only this table. It may be repeated.")
    ] = None,
    figure: Annotated[
        list[int] | None, option(Group.OUTPUT, "N", "Only this figure. It may be repeated.")
    ] = None,
    instances: options.SomeInstances = None,
    runs: options.Runs = None,
    shifted: Annotated[
        bool, option(Group.CAMPAIGN, None, "Also run each function with its minimum moved.")
    ] = True,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Run a paper's experiments, and compare the results."""
    paper, bar, pages = paper.lower(), None if quiet else ProgressBar(), []
    exhibits = [f"Table {it}" for it in table or ()] + [f"Figure {it}" for it in figure or ()]
    workers = {"jobs": jobs, "scheduler": scheduler, "on_progress": bar}
    with output.resumable():
        for made in reproduce(paper, out, exhibits, instances or (), runs, shifted, **workers):
            if isinstance(made, Path):
                print(f"Drawn in {made}", flush=True)
                pages.append(f"![Our version of the paper's figure]({made.name})\n")
            else:
                print(made.as_text(), flush=True)
                pages.append(made.as_markdown())
    name = f"{paper}-selection" if exhibits or instances else paper
    write_output(out / f"{name}.md", "\n".join(pages))
