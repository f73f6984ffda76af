"""Schedules as CSV and JSON."""

from collections.abc import Sequence
from typing import Any

from permbees.core.errors import InputError
from permbees.jobshop.files.tables import is_shop_header, read_operations
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule, Task, as_task
from permbees.tables.csv_text import format_csv
from permbees.tables.json_text import is_json, parse_json, saved_list
from permbees.tables.names import unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Table
from permbees.tables.text import Document


def format_schedule(shop: JobShop, schedule: Schedule) -> str:
    return format_csv([Task._fields, *schedule])


def parse_schedule(document: Document, shop: JobShop) -> list[Task]:
    return _in_own_names(shop, (_json_rows if is_json(document) else _table_rows)(document))


def _table_rows(document: Document) -> Sequence[Sequence[Any]]:
    rows, times = read_operations(Table(document, ReadOptions(), is_shop_header), ("start", "end"))
    names = ([unescaped(cell) for cell in row.cells[:3]] for row in rows)
    return [[*each, *time] for each, time in zip(names, times, strict=True)]


def _json_rows(document: Document) -> Sequence[Sequence[Any]]:
    rows = saved_list(document, parse_json(document), "schedule")
    try:
        return [as_task(row) for row in rows]
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None


def _in_own_names(shop: JobShop, rows: Sequence[Sequence[Any]]) -> list[Task]:
    """A file cannot tell the name 1 from the name "1", so names are matched as text."""
    operations = {(str(job), str(name)): (job, name) for job, name in shop.operations}
    machines = {str(machine): machine for machine in shop.machines}
    tasks = []
    for job, operation, machine, start, end in rows:
        key = (str(job), str(operation))
        own_machine = machines.get(str(machine), str(machine))
        tasks.append(Task(*operations.get(key, key), own_machine, start, end))
    return tasks
