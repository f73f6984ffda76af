"""`permbees list`"""

import inspect
import json
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import typer

from permbees.algorithms.lookup.registry import ALGORITHMS, settings_of
from permbees.catalogue import table
from permbees.cli import options, output
from permbees.core.errors import unknown_name
from permbees.families import named_problems
from permbees.family import NamedProblems
from permbees.tables.json_text import format_json

Rows = list[dict[str, Any]]


def command(
    what: Annotated[
        str, typer.Argument(metavar="algorithms|instances|functions", help="What to list.")
    ],
    as_json: options.Json = False,
) -> None:
    """List what can be named in the other commands."""
    lists = _lists()
    if what not in lists:
        raise unknown_name("list", what, lists)
    make_rows, print_rows = lists[what]
    if as_json:
        print(format_json(make_rows()))
    else:
        print_rows()


def _algorithms() -> Rows:
    return [
        {
            "name": name,
            "summary": (inspect.getdoc(kind) or "").partition("\n")[0],
            "settings": settings_of(kind()),
        }
        for name, kind in ALGORITHMS.items()
    ]


def _print_algorithms() -> None:
    for row in _algorithms():
        settings = (f"{name}={_as_typed(value)}" for name, value in row["settings"].items())
        print(f"{row['name']:<12} {row['summary']}\n{'':<12} {' '.join(settings)}")
    print("\nRivals run too, such as niapy:GreyWolfOptimizer and scipy:differential_evolution.")


def _as_typed(value: object) -> str:
    """A setting's value as --set takes it."""
    return json.dumps(value).strip('"').replace("null", "none")


def _instances() -> Rows:
    columns = ("name", "kind", "set", "size", "best_known", "lower_bound")
    return [{column: getattr(entry, column) for column in columns} for entry in table.entries()]


def _print_named(named: NamedProblems) -> None:
    rows, note = named.table()
    _print_table(rows)
    print(f"\n{note}")


def _print_table(rows: Rows) -> None:
    header = [column.replace("_", " ") for column in rows[0]]
    output.print_table(header, (list(row.values()) for row in rows))


def _lists() -> dict[str, tuple[Callable[[], Rows], Callable[[], None]]]:
    """For each list, what makes its rows for JSON, and what prints it."""
    return {
        "algorithms": (_algorithms, _print_algorithms),
        "instances": (_instances, lambda: _print_table(_instances())),
        **{named.title: (named.rows, partial(_print_named, named)) for named in named_problems()},
    }
