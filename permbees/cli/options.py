"""Arguments and options that several commands share, and what the Tab key offers for them."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

import typer

from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.catalogue import table
from permbees.catalogue.lookup import known_names
from permbees.cli import output
from permbees.cli.help import Group, option


def instances(incomplete: str) -> list[str]:
    return _unless_a_file_fits(known_names(), incomplete)


def instances_and_sets(incomplete: str) -> list[str]:
    return _unless_a_file_fits([*table.set_names(), *known_names()], incomplete)


def downloads(incomplete: str) -> list[str]:
    return among(table.selectable_names())(incomplete)


def _unless_a_file_fits(names: list[str], incomplete: str) -> list[str]:
    """The shell completes files by itself, but only when it is offered nothing."""
    if os.sep in incomplete or any(each.name.startswith(incomplete) for each in Path().iterdir()):
        return []
    return among(names)(incomplete) if incomplete else []


def among(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


algorithms = among(ALGORITHMS)


def _silence_if(quiet: bool) -> bool:
    if quiet:
        output.silence_messages()
    return quiet


Instance = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A file, or a name from `permbees list instances`.",
        autocompletion=instances,
    ),
]

Start = Annotated[str | None, option(Group.ROUTES, "LABEL", "Begin at this stop.")]
End = Annotated[str | None, option(Group.ROUTES, "LABEL", "End at this stop, and do not return.")]
Open = Annotated[bool, option(Group.ROUTES, None, "Do not return to the start.", "--open")]
Now = Annotated[
    str | None,
    option(Group.SHOPS, "TIME", "Plan again, and keep what --initial starts before this."),
]

Plot = Annotated[
    list[Path] | None,
    option(Group.OUTPUT, "FILE", "Draw to .png, .svg, .pdf or .html. May be repeated."),
]
Json = Annotated[bool, option(Group.OUTPUT, None, "Print JSON.", "--json")]
Quiet = Annotated[
    bool,
    option(
        Group.OUTPUT,
        None,
        "Show no progress, only warnings.",
        "--quiet",
        "-q",
        callback=_silence_if,
    ),
]

Runs = Annotated[
    int | None, option(Group.CAMPAIGN, "N", "Runs of each algorithm on each instance.")
]
Folder = Annotated[Path, option(Group.OUTPUT, "DIR", "Where the runs are kept.", "--out", "-o")]
Jobs = Annotated[int | None, option(Group.WORKERS, "N", "Runs at once. Default: fill all cores.")]
Scheduler = Annotated[
    str | None, option(Group.WORKERS, "ADDRESS", "Send the runs to this Dask scheduler.")
]

CHOOSING = "It may be repeated, and * stands for any text."
SomeInstances = Annotated[
    list[str] | None, option(Group.OUTPUT, "LABEL", f"Only this instance. {CHOOSING}", "--instance")
]
