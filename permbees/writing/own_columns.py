"""The columns that a saved solution has beside its own: the objective, and the user's notes."""

import datetime
import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from permbees.core.outcome import OwnColumns
from permbees.core.wording import listed
from permbees.reading.cells.words import distinct, unescaped, unused_heading
from permbees.reading.table import Row, Table

OBJECTIVE = "objective"
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?")
NUMBERS = {mark: re.compile(rf"-?(0|[1-9][0-9]{{0,14}})([{mark}][0-9]+)?") for mark in ".,"}


def read_further_columns(
    table: Table,
    header: Row,
    rows: Sequence[tuple[Hashable, Row]],
    known: Collection[int],
    objectives: Collection[str],
) -> tuple[str | None, dict[str, dict[Hashable, str]]]:
    """The objective and the user's columns, among all but the `known`. Each row has its key."""
    objective, columns = None, {}
    names = distinct([cell or f"column {at + 1}" for at, cell in enumerate(header.cells)])
    for at, name in ((at, str(name)) for at, name in enumerate(names) if at not in known):
        cells = {key: unescaped(row.cell(at)) for key, row in rows if row.cell(at)}
        values = sorted({cell.casefold() for cell in cells.values()})
        if name.rstrip("_").casefold() != OBJECTIVE or not set(values) <= set(objectives):
            columns[unescaped(name)] = cells
        elif len(values) > 1:
            raise table.error(
                header, f"the objective must be one for all rows, not {listed(values)}"
            )
        elif values:
            objective = values[0]
    return objective, columns


def with_further_columns(
    rows: Iterable[Sequence[Any]],
    keys: Iterable[Hashable],
    objective: str | None,
    columns: OwnColumns,
    for_workbook: bool,
) -> Iterator[Sequence[Any]]:
    """A column of the user's that has the heading of one of ours fills its empty cells."""
    rows = iter(rows)
    if not (objective or columns):
        yield from rows
        return
    ours = list(next(rows))
    headings = [*ours, *([unused_heading(OBJECTIVE, [*ours, *columns])] if objective else [])]
    places = {heading.casefold(): at for at, heading in enumerate(headings)}
    headings += [heading for heading in columns if heading.casefold() not in places]
    notes = [(places.get(it.casefold()) or headings.index(it), columns[it]) for it in columns]
    yield headings
    for key, row in zip(keys, rows, strict=True):
        cells = [*row, objective, *[None] * len(columns)][: len(headings)]
        for at, own in notes:
            if cells[at] in (None, "") and key in own:
                cells[at] = typed(own[key]) if for_workbook else own[key]
        yield cells


def typed(text: str, decimal_mark: str = ".") -> Any:
    """A user's cell as a workbook holds it: a number or a date, if it is plainly written as one."""
    if NUMBERS[decimal_mark].fullmatch(text):
        return float(text.replace(decimal_mark, "."))
    if date := ISO_DATE.fullmatch(text):
        with suppress(ValueError):
            return (datetime.datetime if date[1] else datetime.date).fromisoformat(text)
    return text
