"""A plan as a workbook: the schedule, each job's end, the load, and each machine's work list."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from permbees.jobshop.model.loads import loads
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.shop import Task
from permbees.jobshop.problem import JobShop
from permbees.tables.workbooks.writing import Share, format_workbook

MAX_MACHINE_SHEETS, LONGEST_TITLE = 100, 31

Rows = list[list[Any]]


def plan_workbook(shop: JobShop, schedule: Schedule) -> bytes:
    dated = schedule.dated()
    sheets: dict[str, Any] = {"schedule": [Task._fields, *dated], "jobs": _jobs(schedule)}
    lists = {machine: list(_work_list(schedule, dated, machine)) for machine in shop.machines}
    if len(lists) > MAX_MACHINE_SHEETS:
        rows = [row for each in lists.values() for row in each[1:]]
        sheets["work lists"] = [lists[shop.machines[0]][0], *rows]
    else:
        for machine, rows in lists.items():
            sheets[_title(machine, sheets)] = rows
    return format_workbook(sheets | {"load": _loads(schedule)})


def _jobs(schedule: Schedule) -> Rows:
    shop, clock = schedule.model, schedule.model.clock
    details = {
        heading: cells
        for heading, cells in shop.details.items()
        if all(len({cells[at] for at in job.operations}) == 1 for job in shop.jobs)
    }
    rows: Rows = [
        ["job", "release", "due", "end", _with_unit("late by", clock.unit), "weight", *details]
    ]
    for job, (name, release, due, end, lateness, weight) in zip(
        shop.jobs, schedule.job_ends, strict=True
    ):
        times = [None if time is None else clock.outward(time) for time in (release, due, end)]
        cells = (each[job.operations.start] for each in details.values())
        rows.append([name, *times, None if due is None else lateness, weight, *cells])
    return rows


def _work_list(schedule: Schedule, dated: list[Task], machine: Hashable) -> Iterator[list[Any]]:
    shop, date = schedule.model, schedule.model.clock.outward
    setup_headings = ["family", "setup from", _with_unit("setup", shop.clock.unit)]
    headings = [*(setup_headings if shop.has_preparations else ()), "start", "end", *shop.details]
    yield ["machine", "job", "operation", *headings]
    for number in schedule.lines[machine]:
        task, stretches, setup = dated[number], schedule.setups[number], []
        if shop.has_preparations:
            length = tidy(sum(end - start for start, end in stretches))
            setup_start = date(stretches[0][0]) if stretches else None
            setup = [shop.operations[number].family, setup_start, length]
        details = (cells[number] for cells in shop.details.values())
        yield [machine, *task[:2], *setup, task.start, task.end, *details]


def _loads(schedule: Schedule) -> Iterator[list[Any]]:
    clock = schedule.model.clock
    lengths = (_with_unit(each, clock.unit) for each in ("work", "setup", "available"))
    yield ["machine", "day", *lengths, "load"]
    for name, number, work, setup, available in loads(schedule):
        day: Any = "all"
        if number is not None:
            day = clock.outward(clock.day_start(number)).date() if clock.begin else number + 1
        share = Share((work + setup) / available) if available else None
        yield [name, day, work, setup, available, share]


def _with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def _title(machine: Hashable, taken: dict[str, Any]) -> str:
    """Excel allows 31 characters, without some marks, and takes no account of case."""
    name = f"machine {machine}" if isinstance(machine, int) else str(machine)
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)
    used, title, count = {"history", "load", *map(str.lower, taken)}, name[:LONGEST_TITLE], 1
    while title.lower() in used or not title:
        count += 1
        title = f"{name[: LONGEST_TITLE - 6]} ({count})"
    return title
