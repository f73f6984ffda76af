"""A plan as a workbook: the schedule, each job's end, and a work list for each machine."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.shop import Task
from permbees.jobshop.problem import JobShop
from permbees.tables.workbooks.writing import format_workbook

MAX_MACHINE_SHEETS, LONGEST_TITLE = 100, 31

Rows = list[list[Any]]


def plan_workbook(shop: JobShop, schedule: Schedule) -> bytes:
    sheets: dict[str, Any] = {
        "schedule": [Task._fields, *schedule.dated()],
        "jobs": _jobs(schedule),
    }
    lists = {machine: list(_work_list(schedule, machine)) for machine in shop.machines}
    if len(lists) > MAX_MACHINE_SHEETS:
        rows = [row for each in lists.values() for row in each[1:]]
        return format_workbook(sheets | {"work lists": [lists[shop.machines[0]][0], *rows]})
    for machine, rows in lists.items():
        sheets[_title(machine, sheets)] = rows
    return format_workbook(sheets)


def _jobs(schedule: Schedule) -> Rows:
    clock = schedule.model.clock
    rows: Rows = [["job", "release", "due", "end", _with_unit("late by", clock.unit), "weight"]]
    for job, release, due, end, lateness, weight in schedule.job_ends:
        times = [None if time is None else clock.outward(time) for time in (release, due, end)]
        rows.append([job, *times, None if due is None else lateness, weight])
    return rows


def _work_list(schedule: Schedule, machine: Hashable) -> Iterator[list[Any]]:
    shop, date = schedule.model, schedule.model.clock.outward
    has_setups = shop.has_preparations
    setup_headings = ["family", "setup from", _with_unit("setup", shop.clock.unit)] * has_setups
    yield ["machine", "job", "operation", *setup_headings, "start", "end"]
    for number in schedule.lines[machine]:
        task, stretches = schedule[number], schedule.setups[number]
        length = tidy(sum(end - start for start, end in stretches))
        setup = [
            shop.operations[number].family,
            date(stretches[0][0]) if stretches else None,
            length,
        ]
        yield [machine, *task[:2], *setup * has_setups, date(task.start), date(task.end)]


def _with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def _title(machine: Hashable, taken: dict[str, Any]) -> str:
    """Excel allows 31 characters, without some marks, and takes no account of case."""
    name = f"machine {machine}" if isinstance(machine, int) else str(machine)
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)
    used, title, count = {"history", *map(str.lower, taken)}, name[:LONGEST_TITLE], 1
    while title.lower() in used or not title:
        count += 1
        title = f"{name[: LONGEST_TITLE - 6]} ({count})"
    return title
