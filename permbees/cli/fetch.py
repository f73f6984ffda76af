"""`permbees fetch`"""

from typing import Annotated

import typer

from permbees.catalogue import storage, table
from permbees.cli import options


def command(
    names: Annotated[
        list[str],
        typer.Argument(
            metavar="NAME",
            help="Instances or sets from `permbees list instances`.",
            autocompletion=options.downloads,
        ),
    ],
) -> None:
    """Download instances, and print where they are."""
    entries = [entry for name in names for entry in table.select(name)]
    for entry in dict.fromkeys(entries):
        print(storage.fetch(entry), flush=True)
