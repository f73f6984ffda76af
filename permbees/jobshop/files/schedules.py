"""Schedules as tables, and back from any table or from JSON."""

import re
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, compress
from typing import Any

from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.notes import Notes
from permbees.core.wording import composed, listed
from permbees.family_interface import SavedSolution, SolutionTable
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, is_shop_header, shop_roles
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.model.schedule import Draft, Schedule
from permbees.jobshop.model.summaries import record_columns, row_columns
from permbees.jobshop.model.task import (
    MOMENTS,
    NO_RECORD,
    PLANNERS_FIELDS,
    Record,
    Task,
    as_task,
    spelt_handovers,
)
from permbees.jobshop.problem import JobShop
from permbees.jobshop.replanning.facts import DONE, PIECES, RUNNING, after_recount
from permbees.reading.cells.dates import date_order
from permbees.reading.cells.words import unescaped
from permbees.reading.columns import Column, Columns, one_column_each
from permbees.reading.document import Document
from permbees.reading.headings import has_word
from permbees.reading.options import ReadOptions
from permbees.reading.sources.json_text import is_json, parse_json, saved_list, saved_objective
from permbees.reading.sources.sheets import as_percent
from permbees.reading.table import Row, Table
from permbees.writing.own_columns import read_further_columns

CREW = ("resources", "setup_resources", "setup_start", "setup_end", "handovers")
SPELLINGS = {
    "start": "starttime begin",
    "end": "endtime finish finishtime",
    "resources": "resource",
    "setup_resources": "setupresource",
    "actual_start": "actualstart(time|date) started(at)? realstart iststart",
    "actual_end": "actual(end|finish)(time|date)? (ended|finished|completed)(at|on) istende",
    "remaining": "remaining(time|work|duration) (time|work)(left|remaining) rest",
    "pin": "pinned fixed locked",
}
# Those that a schedule has beside the job, the operation and the machine.
SCHEDULE = Columns(
    [
        Column(name, f"{name.replace('_', '')} {SPELLINGS.get(name, '')}")
        for name in ("start", "end", *CREW, *Record._fields)
    ],
    FILLERS,
)
PROGRESS_WORDS = "actual real done finished complete completed progress left remaining"
PADDED_NUMBER = re.compile(r"0*([0-9]+?)([.,]0*)?")


def schedule_table(shop: JobShop, schedule: Draft, for_workbook: bool) -> SolutionTable:
    """A CSV file has a record's columns only if the plan would be misread without them."""
    convert = shop.clock.outward if for_workbook else shop.clock.text
    columns = row_columns(schedule, convert)
    for name in columns.keys() & {"resources", "setup_resources"}:
        columns[name] = ["; ".join(map(str, names)) for names in columns[name]]
    if "handovers" in columns:
        dated = (task.retimed(shop.clock.cell) if task.handovers else task for task in schedule)
        columns["handovers"] = [spelt_handovers(task.handovers) for task in dated]
    if for_workbook or _needs_records(shop, schedule):
        for name, cells in record_columns(schedule, convert).items():
            is_used = cells.count(None) < len(cells) and (for_workbook or name != "family")
            if is_used or (for_workbook and name in PLANNERS_FIELDS):
                columns[name.replace("_", " ")] = cells
    rows = chain([list(columns)], zip(*columns.values(), strict=True))
    return SolutionTable("schedule", rows, shop.operations)


def _needs_records(shop: JobShop, schedule: Draft) -> bool:
    records, shop_before = {task.record for task in schedule}, shop.before_any_plan()
    if any(it._replace(status=None, setup_done=None) != NO_RECORD for it in records):
        return True
    if shop_before is shop or not isinstance(schedule, Schedule):  # a draft must not wait
        return shop_before is not shop
    try:
        shop_before.checked([task.with_record(NO_RECORD) for task in schedule])
    except InvalidSolutionError:
        return True
    return False


def parse_schedule(document: Document, shop: JobShop) -> SavedSolution:
    return (_from_json if is_json(document) else _from_table)(document, shop)


def _from_table(document: Document, shop: JobShop) -> SavedSolution:
    header, sheet = _schedule_sheet(document)
    tasks = _in_own_names(shop, _tasks(sheet, shop.clock))
    rows = [(task[:2], row) for task, row in zip(tasks, sheet.rows, strict=True)]
    # A planner may have a status of their own, and a CSV plan has no family of ours.
    known = {at for role, at in sheet.columns.items() if role not in ("status", "family")}
    objective, own = read_further_columns(sheet.table, header, rows, known, OBJECTIVES)
    if "status" in sheet.columns:
        heading = header.cell(sheet.columns["status"])
        notes = {
            key: it for key, it in own.pop(heading).items() if it.casefold() not in (DONE, RUNNING)
        }
        own |= {heading: notes} if notes else {}
    return SavedSolution(tasks, objective=objective, own_columns=own)


def _schedule_sheet(document: Document) -> tuple[Row, Sheet]:
    table = Table(document, ReadOptions(), is_shop_header)
    header = next(filter(is_shop_header, table.head), None)
    if header is None:
        raise table.error(table.head[0], f"expected the headings {', '.join(Task._fields)}")
    names, found = shop_roles(header.cells), SCHEDULE.find(header.cells)
    crews = [at for role in CREW for at in found.get(role, ())]
    machines = [at for at in names.get("machine", ()) if at not in crews]
    found["machine"] = machines or found.pop("resources", [])  # alone, a resource is the machine
    found["job"] = names.get("job", [])
    found["operation"] = names.get("operation") or names.get("sequence", [])
    for role in (role for role in Task._fields if not found.get(role)):
        raise table.error(header, f"there is no {role} column")
    fields = (role for role in (*Task._fields, *CREW, *Record._fields) if role in found)
    columns_of = one_column_each(table, header, {role: found[role] for role in fields}, None)
    sheet = Sheet(table, header.cells, columns_of, list(table.body(header, len(header.cells))))
    sheet.require(*Task._fields)
    _doubt_other_columns(sheet)
    return header, sheet


def _tasks(sheet: Sheet, clock: Clock) -> list[Task]:
    cells = {role: _values(sheet, role, clock) for role in sheet.columns}
    cells = {
        role: own
        for role, own in cells.items()
        if role in Task._fields or any(it not in (None, "") for it in own)
    }
    moments = dict.fromkeys(it for role in cells if role in MOMENTS for it in cells[role])
    clock = replace(clock, date_order=date_order(map(str, moments)) or clock.date_order)
    with suppress(InputError):  # then `as_task` finds the row
        times = {it: clock.time(it, "") for it in moments if it is not None}
        cells |= {role: [*map(times.get, cells[role])] for role in cells if role in MOMENTS}
    rows = zip(*cells.values(), strict=True)
    given = (
        rows
        if len(cells) == len(Task._fields)
        else (dict(zip(cells, it, strict=True)) for it in rows)
    )
    tasks: list[Task] = []
    try:
        tasks.extend(as_task(each, clock) for each in given)
    except InputError as error:
        raise sheet.table.error(sheet.rows[len(tasks)], str(error)) from None
    return tasks


def _values(sheet: Sheet, role: str, clock: Clock) -> list[Any]:
    if role in MOMENTS:
        return sheet.moments(role, clock.unit)
    if role not in ("remaining", "work", "setup_done"):
        return [*map(unescaped, sheet.cells(sheet.columns[role]))]
    texts = [text and as_percent(text) for text in sheet.texts(role)]
    are_times = [bool(it and not it.endswith("%") and not PIECES.fullmatch(it)) for it in texts]
    rows = list(compress(sheet.rows, are_times))
    spans = zip(rows, replace(sheet, rows=rows).spans(role), strict=True)
    lengths = (span and sheet.length(row, span, clock.unit) for row, span in spans)
    return [next(lengths) if is_time else it for it, is_time in zip(texts, are_times, strict=True)]


def _doubt_other_columns(sheet: Sheet) -> None:
    """A planner's note of progress must not pass unseen under a heading that we do not know."""
    others = (it for at, it in enumerate(sheet.headings) if at not in sheet.columns.values())
    if names := [repr(heading) for heading in others if has_word(heading, PROGRESS_WORDS)]:
        known = "actual start, actual end, remaining, restart and pin"
        Notes(
            warnings=[f"{sheet.table.document.path}: {listed(names)} is not read; use {known}"]
        ).raise_warnings()


def _from_json(document: Document, shop: JobShop) -> SavedSolution:
    content = parse_json(document)
    rows, result = (
        saved_list(document, content, "schedule"),
        content if type(content) is dict else {},
    )
    try:
        tasks = _in_own_names(shop, [as_task(row, shop.clock) for row in rows])
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None
    # A plan from before the shop had due dates must not make the next one ignore them.
    default = "tardiness" if "late_jobs" in result else "makespan"
    return SavedSolution(tasks, objective=saved_objective(content, default))


def _in_own_names(shop: JobShop, rows: list[Task]) -> list[Task]:
    """Names are matched as text, and else as numbers, which a spreadsheet may have respelt."""
    own_job = _respelling(job.name for job in shop.model.jobs)
    own_resource = _respelling(shop.model.resources)
    steps = {
        job.name: tuple(shop.model.operations[at].name for at in job.operations)
        for job in shop.model.jobs
    }
    own_step = cache(_respelling)  # jobs of one product share theirs

    tasks = []
    for row in rows:
        job = own_job(row.job)
        task = Task(
            job, own_step(steps.get(job, ()))(row.operation), own_resource(row.machine), *row[3:]
        )
        if type(row) is not Task:
            task = task.with_crew(row.crew.renamed(own_resource)).with_record(row.record)
        tasks.append(task)
    return after_recount(shop.model, tasks)


def _respelling(names: Iterable[Hashable]) -> Callable[[Hashable], Hashable]:
    exact = {composed(name): name for name in names}
    plain = {_plain(text): name for text, name in exact.items()}
    return cache(lambda name: exact.get(text := composed(name), plain.get(_plain(text), text)))


def _plain(name: object) -> str:
    text = " ".join(composed(name).split())  # a table loses the spaces around a cell
    number = PADDED_NUMBER.fullmatch(text[:100])
    return number[1] if number else text
