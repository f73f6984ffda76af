"""Schedules as CSV, and back from any table or from JSON."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from permbees.core.errors import InputError
from permbees.core.wording import composed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, NAMES, is_shop_header, shop_roles
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.schedule import Schedule, as_task
from permbees.jobshop.model.shop import Task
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
PADDED_NUMBER = re.compile(r"0*([0-9]+?)([.,]0*)?")


def format_schedule(shop: JobShop, schedule: Schedule) -> str:
    text = shop.clock.text
    return format_csv(
        [Task._fields, *((*task[:3], text(task.start), text(task.end)) for task in schedule)]
    )


def parse_schedule(document: Document, shop: JobShop) -> list[Task]:
    return _in_own_names(
        shop, (_json_rows if is_json(document) else _table_rows)(document, shop.clock)
    )


def _table_rows(document: Document, clock: Clock) -> Sequence[Sequence[Any]]:
    table = Table(document, ReadOptions(), is_shop_header)
    header = next(filter(is_shop_header, table.head), None)
    if header is None:
        raise table.error(table.head[0], f"expected the headings {', '.join(Task._fields)}")
    found = shop_roles(header.cells) | roles(header.cells, TIMES, FILLERS)
    found.setdefault("operation", found.get("sequence", []))
    for role in Task._fields:
        if not found.get(role):
            raise table.error(header, f"there is no {role} column")
    columns = [only_column(table, header, found[role], role, "rename one") for role in Task._fields]
    rows = list(table.body(header, len(header.cells)))
    sheet = Sheet(table, header.cells, dict(zip(Task._fields, columns, strict=True)), rows)
    sheet.require(*Task._fields)
    starts, ends = (sheet.moments(role, clock.unit) for role in ("start", "end"))
    clock = replace(clock, date_order=date_order(map(str, starts + ends)) or clock.date_order)
    tasks = []
    for row, *times in zip(rows, starts, ends, strict=True):
        with sheet.at(row):
            tasks.append(
                as_task(
                    [*(unescaped(row.cells[at]) for at in columns[: len(NAMES)]), *times], clock
                )
            )
    return tasks


def _json_rows(document: Document, clock: Clock) -> Sequence[Sequence[Any]]:
    rows = saved_list(document, parse_json(document), "schedule")
    try:
        return [as_task(row, clock) for row in rows]
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None


def _in_own_names(shop: JobShop, rows: Sequence[Sequence[Any]]) -> list[Task]:
    """Names are matched as text, and else as numbers, which a spreadsheet may have respelt."""
    operations: dict[tuple[str, ...], tuple[Any, ...]] = {}
    machines: dict[tuple[str, ...], tuple[Any, ...]] = {}
    for spelling in (_plain, composed):  # the exact one overwrites
        operations |= {tuple(map(spelling, names)): names for names in shop.operations}
        machines |= {(spelling(machine),): (machine,) for machine in shop.machines}

    def own(known: dict[tuple[str, ...], tuple[Any, ...]], *names: Any) -> tuple[Any, ...]:
        exact = tuple(map(composed, names))
        return known.get(exact) or known.get(tuple(map(_plain, names)), exact)

    return [Task(*own(operations, *row[:2]), *own(machines, row[2]), *row[3:]) for row in rows]


def _plain(name: object) -> str:
    text = " ".join(composed(name).split())  # a table loses the spaces around a cell
    number = PADDED_NUMBER.fullmatch(text[:100])
    return number[1] if number else text
