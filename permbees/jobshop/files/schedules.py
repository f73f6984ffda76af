"""Schedules as CSV, workbooks and JSON."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from permbees.core.errors import InputError
from permbees.core.wording import composed
from permbees.jobshop.files.columns import FILLERS, NAMES, is_shop_header, shop_roles
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule, Task, as_task
from permbees.tables.csv_text import format_csv
from permbees.tables.decimals import read_numbers
from permbees.tables.document import Document
from permbees.tables.headings import roles
from permbees.tables.json_text import is_json, parse_json, saved_list
from permbees.tables.names import only_column, unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table
from permbees.tables.workbook_writer import format_workbook

TIMES = {"start": "start starttime begin", "end": "end endtime finish finishtime"}
PADDED_NUMBER = re.compile(r"0*([0-9]+?)([.,]0*)?")


def format_schedule(shop: JobShop, schedule: Schedule) -> str:
    return format_csv([Task._fields, *schedule])


def schedule_workbook(shop: JobShop, schedule: Schedule) -> bytes:
    return format_workbook({"schedule": [Task._fields, *schedule]})


def parse_schedule(document: Document, shop: JobShop) -> list[Task]:
    return _in_own_names(shop, (_json_rows if is_json(document) else _table_rows)(document))


def _table_rows(document: Document) -> Sequence[Sequence[Any]]:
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
    rows = [
        Row(row.line, [*map(row.cell, columns)]) for row in table.body(header, len(header.cells))
    ]
    for row in rows:
        if "" in row.cells:
            raise table.error(row, f"the {Task._fields[row.cells.index('')]} is missing")
    numbers = read_numbers(table, lambda: (Row(row.line, row.cells[len(NAMES) :]) for row in rows))[
        0
    ]
    for at in np.flatnonzero(~np.isfinite(numbers))[:1]:
        raise table.error(rows[at // 2], f"a time cannot be {numbers[at]}")
    times = iter(int(n) if n.is_integer() and abs(n) < 2**53 else n for n in numbers.tolist())
    return [[*map(unescaped, row.cells[: len(NAMES)]), next(times), next(times)] for row in rows]


def _json_rows(document: Document) -> Sequence[Sequence[Any]]:
    rows = saved_list(document, parse_json(document), "schedule")
    try:
        return [as_task(row) for row in rows]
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
    number = PADDED_NUMBER.fullmatch(str(name)[:100])
    return number[1] if number else composed(name)
