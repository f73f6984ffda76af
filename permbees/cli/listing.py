"""`permbees list`"""

import inspect
import json
from collections.abc import Callable
from typing import Annotated, Any

import typer

from permbees.algorithms.registry import ALGORITHMS, settings_of
from permbees.catalogue import table
from permbees.cli import options, output
from permbees.core.errors import unknown_name
from permbees.formats.solutions import format_json
from permbees.functions.definition import DEFINITIONS
from permbees.functions.names import SUITE_SIZES
from permbees.functions.suites import SUITES

Rows = list[dict[str, Any]]


def command(
    what: Annotated[
        str, typer.Argument(metavar="algorithms|instances|functions", help="What to list.")
    ],
    as_json: options.Json = False,
) -> None:
    """List what can be named in the other commands."""
    if what not in LISTS:
        raise unknown_name("list", what, LISTS)
    make_rows, print_rows = LISTS[what]
    if as_json:
        print(format_json(make_rows()))
    else:
        print_rows(make_rows())


def _algorithms() -> Rows:
    return [
        {
            "name": name,
            "summary": (inspect.getdoc(kind) or "").partition("\n")[0],
            "settings": settings_of(kind()),
        }
        for name, kind in ALGORITHMS.items()
    ]


def _print_algorithms(rows: Rows) -> None:
    for row in rows:
        settings = (f"{name}={_as_typed(value)}" for name, value in row["settings"].items())
        print(f"{row['name']:<12} {row['summary']}\n{'':<12} {' '.join(settings)}")


def _as_typed(value: object) -> str:
    """A setting's value as --set takes it."""
    return json.dumps(value).strip('"').replace("null", "none")


def _instances() -> Rows:
    columns = ("name", "kind", "set", "size", "best_known", "lower_bound")
    return [{column: getattr(entry, column) for column in columns} for entry in table.entries()]


def _functions() -> Rows:
    rows = []
    for name, definition in sorted(DEFINITIONS.items()):
        places = [
            f"{suite}:F{number}"
            for suite, members in SUITES.items()
            for number, member in enumerate(members, start=1)
            if member.formula is definition.formula
        ]
        problem = definition.problem(name)
        rows.append(
            {
                "name": name,
                "dimension": definition.dimension,
                "scalable": definition.is_scalable,
                "bounds": [problem.lower.min(), problem.upper.max()],
                "minimum": problem.best_known,
                "in_suites": places,
            }
        )
    return rows


def _print_functions(rows: Rows) -> None:
    for row in rows:
        if row.pop("scalable"):
            row["dimension"] = f"{row['dimension']} or any"
        row["bounds"] = "{:g} to {:g}".format(*row["bounds"])
        row["minimum"], row["in_suites"] = f"{row['minimum']:g}", " ".join(row["in_suites"])
    _print_table(rows)
    print("\nrastrigin:10 sets the dimension, and rastrigin:10:shifted also moves the minimum.")
    print("Suites:", ", ".join(SUITE_SIZES))


def _print_table(rows: Rows) -> None:
    header = [column.replace("_", " ") for column in rows[0]]
    output.print_table(header, (list(row.values()) for row in rows))


LISTS: dict[str, tuple[Callable[[], Rows], Callable[[Rows], None]]] = {
    "algorithms": (_algorithms, _print_algorithms),
    "instances": (_instances, _print_table),
    "functions": (_functions, _print_functions),
}
