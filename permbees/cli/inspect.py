"""`permbees inspect`"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from pathlib import Path
from typing import Annotated, Any

import typer

from permbees.catalogue.lookup import inspect
from permbees.cli import options, output
from permbees.cli.help import Group, option
from permbees.cli.option_sets import READING, Keywords, with_sets
from permbees.core.errors import InputError
from permbees.core.notes import TableNotes
from permbees.core.options import in_quotes, spelt_options
from permbees.core.problem import Problem
from permbees.core.wording import counted, printable
from permbees.families import family_of
from permbees.reading.inspection import Inspection
from permbees.reading.sources.json_text import format_json
from permbees.writing.tables import check_is_new, save_tables

ROWS_SHOWN, COLUMNS_SHOWN = 5, 12


@with_sets(reading=READING)
def command(
    instance: options.Instance,
    out: Annotated[
        Path | None,
        option(
            Group.OUTPUT,
            "FILE",
            "Write it in our plain layout: .xlsx, .csv or a folder.",
            "--output",
            "-o",
        ),
    ] = None,
    as_json: options.Json = False,
    *,
    reading: Keywords,
) -> None:
    """Show how a file is read, and all its faults.

    It solves nothing. The exit status is 2 if the file cannot be solved as it is.
    """
    if out is not None:
        check_is_new(out)
    found = inspect(instance, **reading)
    settling = None
    if found.guess:
        given = spelt_options({**reading, **found.guess.options})
        settling = f"permbees solve {in_quotes(instance)} {given}"
    if as_json:
        print(format_json(_fields(found, settling)))
    else:
        _print(instance, found, settling)
    if found.faults or found.problem is None:
        if out is not None:
            output.say(f"{out} is not written, since the file has faults.")
        raise typer.Exit(output.BAD_INPUT)
    if out is not None:
        save_tables(out, family_of(found.problem).as_tables(found.problem))
        output.say(f"Wrote {out}.")


def _fields(found: Inspection, settling: str | None) -> dict[str, Any]:
    notes = found.notes
    return {
        "problem": found.problem and found.problem.summary(),
        "read_as": notes.read_as or None,
        "tables": [{"name": each.name, "columns": each.columns} for each in notes.tables],
        "carried": notes.carried,
        "unused": notes.unused,
        "warnings": notes.warnings,
        "faults": found.faults,
        "command": settling,
    }


def _print(instance: str, found: Inspection, settling: str | None) -> None:
    notes, problem = found.notes, found.problem
    title = f"{problem.name}: {problem.summary()}" if problem else f"{instance}: it cannot be read"
    if found.guess:
        title += f", if it is {found.guess.kind}"
    elif problem and found.faults:
        title += ", without its faulty rows"
    output.print_summary(title, [("read as", notes.read_as)] if problem and notes.read_as else [])
    for table in notes.tables:
        _print_section(f"Columns of {table.name}", _column_lines(table))
    if problem is not None:
        _print_first_rows(problem)
    _print_section("Left out", notes.unused)
    _print_section("Warnings", notes.warnings)
    more = (
        ["There may be more, which show once these are mended."]
        if found.may_have_more_faults
        else []
    )
    _print_section(counted(len(found.faults), "fault").capitalize(), found.faults + more)
    if settling:
        _print_section("If this reading is right, the command is", [settling])
    if not found.faults:
        print("\nNo faults.")


def _column_lines(table: TableNotes) -> list[str]:
    """A long run of columns with one role, as in a matrix, takes one line."""
    pairs = []
    for role, run in groupby(table.columns, key=lambda column: column[1]):
        names = [name for name, _ in run]
        if len(names) > 4 and role not in ("not used", "ignored"):
            names = [f"{names[0]} to {names[-1]}"]
        pairs += [(name, role) for name in names]
    width = min(40, max((len(name) for name, _ in pairs), default=0))
    return [f"{name:<{width}}  {role}" for name, role in pairs]


def _print_first_rows(problem: Problem) -> None:
    with suppress(InputError):  # not every problem can be stated in tables
        for name, rows in family_of(problem).as_tables(problem).items():
            header, *first = (list(row[:COLUMNS_SHOWN]) for row in islice(rows, ROWS_SHOWN + 1))
            print(f"\nThe first {name}, as understood")
            output.print_table(list(map(str, header)), _shown(first), indent="  ")


def _shown(rows: list[list[Any]]) -> Iterator[list[Any]]:
    for row in rows:
        yield [f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row]


def _print_section(title: str, lines: list[str]) -> None:
    if lines:
        print(f"\n{title}", *(f"  {printable(line)}" for line in lines), sep="\n")
