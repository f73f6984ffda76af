"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from permbees.core.errors import InputError

Instance = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, or a name from `permbees list`.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop after this time.")]
MaxEvaluations = Annotated[
    int | None, typer.Option(metavar="N", help="Stop after this many evaluations.")
]
MaxIterations = Annotated[
    int | None, typer.Option(metavar="N", help="Stop after this many iterations.")
]
Target = Annotated[
    str | None, typer.Option(metavar="COST|bks", help="Stop at this cost, or at the best known.")
]
Runs = Annotated[int | None, typer.Option(metavar="N", help="Runs of each on each instance.")]
Folder = Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where runs are kept.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Runs at once. Default: all cores.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw to a .png, .svg, .pdf or .html file.")
]
Start = Annotated[str | None, typer.Option(metavar="LABEL", help="Begin at this city.")]
End = Annotated[str | None, typer.Option(metavar="LABEL", help="End here, and do not return.")]
Open = Annotated[bool, typer.Option("--open", help="Do not return to the start.")]
Now = Annotated[
    str | None,
    typer.Option(
        metavar="TIME", help="Plan again: keep what the --initial plan starts before this."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress, and only warnings.")]


def parse_target(text: str | None) -> float | Literal["bks"] | None:
    if text is None:
        return None
    if text.lower() == "bks":
        return "bks"
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--target must be a number or bks, not {text!r}") from None


def check_not_an_input(output: Path | None, *inputs: str | Path) -> None:
    for path in map(Path, inputs):
        if output is not None and output.exists() and path.exists() and output.samefile(path):
            raise InputError(f"{output}: this is an input, and would be overwritten")
