"""Options that come as a set. A command gets each set as one dictionary of keywords."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Literal

from permbees.cli import options
from permbees.cli.help import Group, option
from permbees.core.errors import InputError
from permbees.families import FLEET_OBJECTIVES, OBJECTIVES, formats
from permbees.reading.options import DATE_ORDERS, DECIMAL_MARKS, ROUNDING_NAMES

Command = Callable[..., None]
Keywords = dict[str, Any]  # the options of a set that were given


def _optional(
    kind: Any, group: Group, metavar: str | None, help: str, *names: str, among: Sequence[str] = ()
) -> Any:
    completes = options.among(among) if among else None
    help = help.format(", ".join(among))
    return Annotated[kind | None, option(group, metavar, help, *names, autocompletion=completes)]


_limit = functools.partial(_optional, group=Group.LIMITS)
LIMITS = {
    "time_limit": _limit(float, metavar="SECONDS", help="Stop after this time."),
    "max_evaluations": _limit(int, metavar="N", help="Stop after this many evaluations."),
    "max_iterations": _limit(int, metavar="N", help="Stop after this many iterations."),
    "target": _limit(str, metavar="COST|bks", help="Stop at this cost, or at the best known."),
}

_shop = functools.partial(_optional, str, Group.SHOPS)
_route = functools.partial(_optional, str, Group.ROUTES)
_both = functools.partial(_optional, str, Group.PLANNING)
_text = functools.partial(_optional, str, Group.READING)
_texts = functools.partial(_optional, list[str], Group.READING)  # each may be repeated
_flag = functools.partial(_optional, bool, Group.READING, None)
READING = {
    "objective": _both(
        "NAME",
        f"What to minimise. For routes: {', '.join(FLEET_OBJECTIVES)}. "
        f"For a shop: {', '.join(OBJECTIVES)}.",
        among=(*FLEET_OBJECTIVES, *OBJECTIVES),
    ),
    "begin": _both("TIME", "When the route leaves, or the date and time at which the plan begins."),
    "unit": _both("NAME", "The unit of times that name none, such as minutes."),
    "matrix": _route("FILE", "The costs between the stops, such as road distances."),
    "times": _route("FILE", "The travel times between the stops, if they are not the costs."),
    "speed": _optional(float, Group.ROUTES, "KM/H", "Take the travel times from the distances."),
    "vehicles": _optional(int, Group.ROUTES, "N", "So many vehicles share the stops."),
    "capacity": _route("Q", "What each can carry, or for several loads weight=800,volume=5."),
    "rounding": _route("HOW", "Of the distances in a fleet's file: {}.", among=ROUNDING_NAMES),
    "dates": _shop("ORDER", "How to read 03/04/2027: {}.", among=DATE_ORDERS),
    "read_as": _text("KIND", "What the file holds: {}.", among=formats().names),
    "columns": _texts(
        "A,B|ROLE=A,...",
        "The columns of the coordinates, or roles such as job=Part,jobs.due=Date. "
        "Give headings, or numbers from 1.",
    ),
    "sheet": _texts("NAME|ROLE=NAME", "A workbook's sheet, or a role for one, as in jobs=Orders."),
    "range": _texts("B3:H9", "Where the table stands, or another does, as in jobs=K3:M9."),
    "ignore": _texts("NAME,...", "Columns and sheets that you know to be harmless."),
    "pick": _text("NAME", "Which instance of a collection, by name or number.", "--instance"),
    "literal": _flag("Take -1 and 0 as costs like any other.", "--literal"),
    "header": _flag("Whether the table has headings.", "--header/--no-header"),
    "separator": _text("MARK", "What separates the cells: a character, tab or space."),
    "decimal": _text("MARK", "The decimal mark: {}.", among=DECIMAL_MARKS),
    "text_encoding": _text("NAME", "The file's encoding, such as cp1251 or gbk."),
}


def _parse_target(text: str) -> float | Literal["bks"]:
    if text.lower() == "bks":
        return "bks"
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--target must be a number or bks, not {text!r}") from None


def _parse_capacity(text: str) -> float | dict[str, float]:
    try:
        if "=" not in text:
            return float(text)
        pairs = (part.rpartition("=") for part in text.split(","))
        return {name.strip(): float(amount) for name, _, amount in pairs}
    except ValueError:
        raise InputError(
            f"--capacity must be a number, or pairs such as weight=800, not {text!r}"
        ) from None


PARSERS: dict[str, Callable[[str], Any]] = {
    "target": _parse_target,
    "capacity": _parse_capacity,
    "columns": lambda texts: [column.strip() for text in texts for column in text.split(",")],
}


def with_sets(**sets: Mapping[str, Any]) -> Callable[[Command], Command]:
    """Typer sees the options of each set in place of the command's keyword of that name."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathering(**arguments: Any) -> None:
            gathered = {keyword: _take(arguments, options) for keyword, options in sets.items()}
            command(**arguments, **gathered)

        keyword_only = inspect.Parameter.KEYWORD_ONLY
        parameters = [
            inspect.Parameter(name, keyword_only, default=None, annotation=annotation)
            for options in sets.values()
            for name, annotation in options.items()
        ]
        own = inspect.signature(command).parameters.values()
        parameters += [each.replace(kind=keyword_only) for each in own if each.name not in sets]
        gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gathering.__annotations__ = {each.name: each.annotation for each in parameters}
        return gathering

    return decorate


def _take(arguments: dict[str, Any], options: Mapping[str, Any]) -> Keywords:
    given = {name: value for name in options if (value := arguments.pop(name)) not in (None, [])}
    return given | {name: PARSERS[name](given[name]) for name in PARSERS.keys() & given.keys()}
