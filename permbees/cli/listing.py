"""`permbees list`"""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import typer

from permbees.algorithms.lookup.registry import ALGORITHMS, settings_of
from permbees.algorithms.lookup.specs import spelt_settings
from permbees.catalogue import table
from permbees.catalogue.storage import example_folders
from permbees.cli import options, output
from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import listed
from permbees.families import named_problems
from permbees.family_interface import NamedProblems
from permbees.reading.sources.json_text import format_json

Rows = list[dict[str, Any]]


def command(
    what: Annotated[
        str,
        typer.Argument(
            metavar="algorithms|instances|functions",
            help="What to list.",
            autocompletion=options.among(["algorithms", "instances", "functions"]),
        ),
    ],
    only: Annotated[
        str | None, typer.Argument(metavar="[SET]", help="Only the instances of this set.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List what can be named in the other commands."""
    lists = _lists(only)
    if what not in lists:
        raise unknown_name("list", what, lists)
    if only is not None and what != "instances":
        raise InputError(f"only instances come in sets; leave out {only!r}")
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
        print(f"{row['name']:<12} {row['summary']}\n{'':<12} {spelt_settings(row['settings'])}")
    print("\nRivals run too, such as niapy:GreyWolfOptimizer and scipy:differential_evolution.")


def _instances(only: str | None) -> Rows:
    columns = ("name", "kind", "set", "size", "best_known", "lower_bound")
    entries = table.entries() if only is None else table.select(only)
    return [{column: getattr(entry, column) for column in columns} for entry in entries]


def _print_instances(only: str | None) -> None:
    if only is None:
        sets = {name: table.select(name) for name in table.set_names()}
        _print_table([_set_row(name, members) for name, members in sets.items()])
        print("\nTo see one set alone: permbees list instances SET")
        folders = listed([folder.name for folder in example_folders()])
        print(f"These workbooks are bundled too: {folders}. See permbees example --help.\n")
    _print_table(_instances(only))


def _set_row(name: str, members: list[table.Entry]) -> dict[str, Any]:
    kinds = ", ".join(dict.fromkeys(entry.kind for entry in members))
    names = ", ".join(dict.fromkeys([members[0].name, members[-1].name]))
    return {"set": name, "kind": kinds, "instances": len(members), "such_as": names}


def _print_named(named: NamedProblems) -> None:
    rows, note = named.table()
    _print_table(rows)
    print(f"\n{note}")


def _print_table(rows: Rows) -> None:
    header = [column.replace("_", " ") for column in rows[0]]
    output.print_table(header, (list(row.values()) for row in rows))


def _lists(only: str | None) -> dict[str, tuple[Callable[[], Rows], Callable[[], None]]]:
    """Return, for each list, what makes its rows for JSON and what prints it."""
    return {
        "algorithms": (_algorithms, _print_algorithms),
        "instances": (partial(_instances, only), partial(_print_instances, only)),
        **{named.title: (named.rows, partial(_print_named, named)) for named in named_problems()},
    }
