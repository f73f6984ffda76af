"""Schedules as CSV, and back from any table or from JSON."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from permbees.core.errors import InputError
from permbees.core.wording import composed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, is_shop_header, shop_roles
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.crews import Crew
from permbees.jobshop.model.schedule import Schedule, as_task
from permbees.jobshop.model.summaries import row_fields
from permbees.jobshop.model.task import NO_CREW, Task
from permbees.jobshop.problem import JobShop
from permbees.tables.csv_text import format_csv
from permbees.tables.dates import date_order
from permbees.tables.document import Document
from permbees.tables.headings import roles
from permbees.tables.json_text import is_json, parse_json, saved_list
from permbees.tables.names import only_column, unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Table

TIMES = {"start": "start starttime begin", "end": "end endtime finish finishtime"}
CREW = {
    "resources": "resources?",
    "setup_resources": "setupresources?",
    "setup_start": "setupstart",
    "setup_end": "setupend",
}
PADDED_NUMBER = re.compile(r"0*([0-9]+?)([.,]0*)?")


def format_schedule(shop: JobShop, schedule: Schedule) -> str:
    return format_csv(schedule_rows(schedule, shop.clock.text))


def schedule_rows(schedule: Schedule, convert: Callable[[float], Any]) -> list[Sequence[Any]]:
    """With their headings, and with each time converted."""
    fields, tasks = row_fields(schedule.model), (task.retimed(convert) for task in schedule)
    if fields == Task._fields:
        return [fields, *tasks]
    return [fields, *([_cell(getattr(task, name)) for name in fields] for task in tasks)]


def _cell(value: Any) -> Any:
    return "; ".join(map(str, value)) if isinstance(value, list) else "" if value is None else value


def parse_schedule(document: Document, shop: JobShop) -> list[Task]:
    return _in_own_names(
        shop, (_json_rows if is_json(document) else _table_rows)(document, shop.clock)
    )


def _table_rows(document: Document, clock: Clock) -> list[Task]:
    table = Table(document, ReadOptions(), is_shop_header)
    header = next(filter(is_shop_header, table.head), None)
    if header is None:
        raise table.error(table.head[0], f"expected the headings {', '.join(Task._fields)}")
    found = shop_roles(header.cells) | roles(header.cells, TIMES, FILLERS)
    found.setdefault("operation", found.get("sequence", []))
    for role, columns in roles(header.cells, CREW, FILLERS).items():
        if others := [at for at in found.get("machine", ()) if at not in columns]:
            found |= {"machine": others, role: columns}  # alone, a resource is the machine
    for role in Task._fields:
        if not found.get(role):
            raise table.error(header, f"there is no {role} column")
    fields = [role for role in (*Task._fields, *CREW) if role in found]
    columns_of = {
        role: only_column(table, header, found[role], role, "rename one") for role in fields
    }
    sheet = Sheet(table, header.cells, columns_of, list(table.body(header, len(header.cells))))
    sheet.require(*Task._fields)
    cells = {
        role: sheet.moments(role, clock.unit)
        if role.endswith(("start", "end"))
        else [unescaped(row.cell(column)) for row in sheet.rows]
        for role, column in columns_of.items()
    }
    order = date_order(map(str, cells["start"] + cells["end"]))
    clock, tasks = replace(clock, date_order=order or clock.date_order), []
    for row, *values in zip(sheet.rows, *cells.values(), strict=True):
        with sheet.at(row):
            is_plain = len(values) == len(Task._fields)
            tasks.append(
                as_task(values if is_plain else dict(zip(cells, values, strict=True)), clock)
            )
    return tasks


def _json_rows(document: Document, clock: Clock) -> list[Task]:
    rows = saved_list(document, parse_json(document), "schedule")
    try:
        return [as_task(row, clock) for row in rows]
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None


def _in_own_names(shop: JobShop, rows: list[Task]) -> list[Task]:
    """Names are matched as text, and else as numbers, which a spreadsheet may have respelt."""
    operations: dict[tuple[str, ...], tuple[Any, ...]] = {}
    machines: dict[tuple[str, ...], tuple[Any, ...]] = {}
    for spelling in (_plain, composed):  # the exact one overwrites
        operations |= {tuple(map(spelling, names)): names for names in shop.operations}
        machines |= {(spelling(machine),): (machine,) for machine in shop.model.resources}

    def own(known: dict[tuple[str, ...], tuple[Any, ...]], *names: Any) -> tuple[Any, ...]:
        exact = tuple(map(composed, names))
        return known.get(exact) or known.get(tuple(map(_plain, names)), exact)

    def crew(row: Task) -> Crew:
        work, setup = (tuple(own(machines, name)[0] for name in names) for names in row.crew[:2])
        return Crew(work, setup, *row.crew[2:])

    tasks = [
        Task._make((*own(operations, *row[:2]), *own(machines, row[2]), *row[3:])) for row in rows
    ]
    if all(row.crew is NO_CREW for row in rows):
        return tasks
    return [task.with_crew(crew(row)) for task, row in zip(tasks, rows, strict=True)]


def _plain(name: object) -> str:
    text = " ".join(composed(name).split())  # a table loses the spaces around a cell
    number = PADDED_NUMBER.fullmatch(text[:100])
    return number[1] if number else text
