"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from permbees.core.errors import InputError
from permbees.families import formats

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
    Path | None, typer.Option(metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
]
Start = Annotated[str | None, typer.Option(metavar="LABEL", help="Begin at this city.")]
End = Annotated[str | None, typer.Option(metavar="LABEL", help="End here, and do not return.")]
Open = Annotated[bool, typer.Option("--open", help="Do not return to the start.")]
ReadAs = Annotated[
    str | None, typer.Option(metavar="KIND", help=f"What the file holds: {', '.join(formats())}.")
]
Columns = Annotated[
    str | None,
    typer.Option(metavar="A,B[,C]", help="The coordinates' headings, or numbers from 1."),
]
Header = Annotated[
    bool | None, typer.Option("--header/--no-header", help="Whether the table has headings.")
]
Separator = Annotated[str | None, typer.Option(metavar="MARK", help="A character, tab or space.")]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="The decimal mark.")]
TextEncoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1251 or gbk.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress or messages.")]


def reading(
    read_as: str | None,
    columns: str | None,
    header: bool | None,
    separator: str | None,
    decimal: str | None,
    text_encoding: str | None,
) -> dict[str, Any]:
    """Those of the options for files that were given, as keywords for `load`."""
    keywords = {
        "read_as": read_as,
        "columns": None if columns is None else [column.strip() for column in columns.split(",")],
        "header": header,
        "separator": separator,
        "decimal": decimal,
        "text_encoding": text_encoding,
    }
    return {name: value for name, value in keywords.items() if value is not None}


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
