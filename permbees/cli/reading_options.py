"""The options that settle how a file is read. Each command that reads instances has them all."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from permbees.families import format_names

Reading = dict[str, Any]  # those that were given, as keywords for `load`


def _text(metavar: str, help: str) -> Any:
    return Annotated[str | None, typer.Option(metavar=metavar, help=help)]


OPTIONS = {
    "read_as": _text("KIND", f"What the file holds: {', '.join(format_names())}."),
    "columns": _text(
        "A,B|ROLE=A,...",
        "The coordinates' columns, or such as job=Part,machine=Station. Numbers count from 1.",
    ),
    "sheet": _text("NAME", "A workbook's sheet, or one of a JSON file's tables."),
    "literal": Annotated[
        bool | None, typer.Option("--literal", help="Take -1 and 0 as costs like any other.")
    ],
    "objective": _text("NAME", "What a shop minimises: makespan, tardiness, late-jobs, flow-time."),
    "begin": _text("DATE", "The date and time at which a shop's plan begins."),
    "unit": _text("minutes|hours|...", "The unit of a shop's durations and costs."),
    "dates": _text("day-first|month-first", "How to read a date such as 03/04/2027."),
    "header": Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the table has headings.")
    ],
    "separator": _text("MARK", "A character, tab or space."),
    "decimal": _text("point|comma", "The decimal mark."),
    "text_encoding": _text("NAME", "Such as cp1251 or gbk."),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Typer sees the options in place of the command's keyword `reading`, which gathers them."""

    @functools.wraps(command)
    def gathering(**arguments: Any) -> None:
        given = {name: value for name in OPTIONS if (value := arguments.pop(name)) is not None}
        if "columns" in given:
            given["columns"] = [column.strip() for column in given["columns"].split(",")]
        command(**arguments, reading=given)

    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "reading"
    ]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in OPTIONS.items()
    ]
    gathering.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    gathering.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
    return gathering
