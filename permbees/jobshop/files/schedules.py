"""Schedules as CSV, and back from any table or from JSON."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.notes import Notes
from permbees.core.wording import composed, listed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, is_shop_header, shop_roles
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.crews import Crew
from permbees.jobshop.model.rows import as_task
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.summaries import row_fields
from permbees.jobshop.model.task import NO_RECORD, Record, Task
from permbees.jobshop.problem import JobShop
from permbees.tables.csv_text import format_csv
from permbees.tables.dates import date_order
from permbees.tables.document import Document
from permbees.tables.headings import has_word, roles
from permbees.tables.json_text import is_json, parse_json, saved_list
from permbees.tables.names import only_column, unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Table
from permbees.tables.workbooks.sheets import as_percent

TIMES = {"start": "start starttime begin", "end": "end endtime finish finishtime"}
CREW = {
    "resources": "resources?",
    "setup_resources": "setupresources?",
    "setup_start": "setupstart",
    "setup_end": "setupend",
}
RECORD = {name: name.replace("_", "") for name in Record._fields} | {
    "actual_start": "actualstart(time|date)? started(at)? realstart iststart",
    "actual_end": "actual(end|finish)(time|date)? (ended|finished|completed)(at|on) istende",
    "remaining": "remaining(time|work|duration)? (time|work)(left|remaining) rest",
    "pin": "pin pinned fixed locked",
}
MOMENTS = ("start", "end", "setup_start", "setup_end", "actual_start", "actual_end")
PROGRESS_WORDS = "actual real done finished complete completed progress left remaining"
PADDED_NUMBER = re.compile(r"0*([0-9]+?)([.,]0*)?")


def format_schedule(shop: JobShop, schedule: Schedule) -> str:
    """It has a record's columns only if the plan would be misread without them."""
    records, shop_before = [task.record for task in schedule], shop.before_any_plan()
    is_told = any(it._replace(status=None, setup_done=None) != NO_RECORD for it in set(records))
    if not is_told and shop_before is not shop:
        try:
            shop_before.checked([task.with_record(NO_RECORD) for task in schedule])
        except InvalidSolutionError:
            is_told = True
    return format_csv(
        schedule_rows(schedule, schedule.tasks, shop.clock.text, () if is_told else None)
    )


def schedule_rows(
    schedule: Schedule,
    tasks: Iterable[Task],
    convert: Callable[[float], Any],
    blank: Sequence[str] | None,
) -> list[Sequence[Any]]:
    """With their headings, and with each moment converted.

    Of their records they have the fields in use and those that are `blank`, unless that is None.
    """
    fields, tasks = row_fields(schedule.model), [task.retimed(convert) for task in tasks]
    records = zip(*{task.record for task in tasks}, strict=True)
    noted = [
        name
        for name, cells in zip(Record._fields, records, strict=True)
        if blank is not None and (name in blank or set(cells) != {None})
    ]
    headings = [*fields, *(name.replace("_", " ") for name in noted)]
    if fields == Task._fields and all(type(task) is Task for task in tasks):
        return [headings, *tasks]
    rows = (
        [
            *(_cell(getattr(task, name)) for name in fields),
            *(getattr(task.record, it) for it in noted),
        ]
        for task in tasks
    )
    return [headings, *rows]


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
    found = {role: at for role, at in found.items() if role not in RECORD}
    found |= roles(header.cells, RECORD, FILLERS)
    for role in Task._fields:
        if not found.get(role):
            raise table.error(header, f"there is no {role} column")
    fields = [role for role in (*Task._fields, *CREW, *RECORD) if role in found]
    columns_of = {
        role: only_column(table, header, found[role], role, "rename one") for role in fields
    }
    sheet = Sheet(table, header.cells, columns_of, list(table.body(header, len(header.cells))))
    sheet.require(*Task._fields)
    _doubt_other_columns(sheet)
    cells = {role: _values(sheet, role, clock) for role in columns_of}
    cells = {
        role: own
        for role, own in cells.items()
        if role in Task._fields or any(it not in (None, "") for it in own)
    }
    order = date_order(map(str, [it for role in cells if role in MOMENTS for it in cells[role]]))
    clock, tasks = replace(clock, date_order=order or clock.date_order), []
    for row, *values in zip(sheet.rows, *cells.values(), strict=True):
        with sheet.at(row):
            is_plain = len(values) == len(Task._fields)
            tasks.append(
                as_task(values if is_plain else dict(zip(cells, values, strict=True)), clock)
            )
    return tasks


def _values(sheet: Sheet, role: str, clock: Clock) -> list[Any]:
    if role in MOMENTS:
        return sheet.moments(role, clock.unit)
    if role not in ("remaining", "work", "setup_done"):
        return [unescaped(row.cell(sheet.columns[role])) for row in sheet.rows]
    texts = [text and as_percent(text) for text in sheet.texts(role)]
    rows = [
        row for row, text in zip(sheet.rows, texts, strict=True) if text and not text.endswith("%")
    ]
    spans = zip(rows, replace(sheet, rows=rows).spans(role), strict=True)
    lengths = (span and sheet.length(row, span, clock.unit) for row, span in spans)
    return [next(lengths) if text and not text.endswith("%") else text for text in texts]


def _doubt_other_columns(sheet: Sheet) -> None:
    """A planner's note of progress must not pass unseen under a heading that we do not know."""
    others = (it for at, it in enumerate(sheet.headings) if at not in sheet.columns.values())
    if names := [repr(heading) for heading in others if has_word(heading, PROGRESS_WORDS)]:
        known = "actual start, actual end, remaining, restart and pin"
        Notes(
            warnings=[f"{sheet.table.document.path}: {listed(names)} is not read; use {known}"]
        ).raise_warnings()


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
    if all(type(row) is Task for row in rows):
        return tasks
    return [
        task.with_crew(crew(row)).with_record(row.record)
        for task, row in zip(tasks, rows, strict=True)
    ]


def _plain(name: object) -> str:
    text = " ".join(composed(name).split())  # a table loses the spaces around a cell
    number = PADDED_NUMBER.fullmatch(text[:100])
    return number[1] if number else text
