"""The sheets after a plan's schedule: the jobs, reasons, changes, work lists and the load."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from permbees.jobshop.model.accounts import (
    CHANGE_HEADINGS,
    change_rows,
    spoken_cause,
    spoken_handovers,
)
from permbees.jobshop.model.changes import Changes, changes_of
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.model.loads import loads
from permbees.jobshop.model.reasons import reasons_of
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.problem import JobShop
from permbees.writing.workbook import Share, continued

MAX_MACHINE_SHEETS, LONGEST_TITLE = 100, 31
DUTIES = {WORK: "work", SETUP: "setup", BOTH: "setup and work"}

Rows = list[list[Any]]


def plan_sheets(shop: JobShop, schedule: Schedule) -> dict[str, Any]:
    sheets: dict[str, Any] = {"jobs": _jobs(schedule)}
    if schedule.late_jobs:
        sheets["why late"] = _reasons(schedule)
    if changes := changes_of(schedule):
        sheets["changes"] = [CHANGE_HEADINGS, *_dated_changes(schedule, changes)]
    lists = {name: list(_work_list(schedule, name)) for name in schedule.holds}
    if len(lists) > MAX_MACHINE_SHEETS:
        rows = [row for each in lists.values() for row in each[1:]]
        sheets["work lists"] = [lists[shop.machines[0]][0], *rows]
    else:
        for machine, rows in lists.items():
            sheets[_title(machine, sheets)] = rows
    sheets["load"] = _loads(schedule)
    return dict(part for title, rows in sheets.items() for part in continued(title, rows))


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


def _reasons(schedule: Schedule) -> Iterator[list[Any]]:
    """A row for each part of each late job's time in the shop."""
    clock = schedule.model.clock
    yield [
        "job",
        _with_unit("late by", clock.unit),
        "end",
        "end on its own",
        _with_unit("time", clock.unit),
        "spent",
    ]
    for job, alone, parts in reasons_of(schedule):
        for part in parts:
            cause = spoken_cause(schedule, part).removeprefix("of ")
            yield [
                job.job,
                job.lateness,
                clock.outward(job.end),
                clock.outward(alone),
                part.time,
                cause,
            ]


def _dated_changes(schedule: Schedule, changes: Changes) -> Iterator[list[Any]]:
    date = schedule.model.clock.outward
    for *names, old, new in change_rows(schedule, changes):
        yield [*names, None if old is None else date(old), date(new)]


def _work_list(schedule: Schedule, name: Hashable) -> Iterator[list[Any]]:
    """With people and tools, each row says which part of the operation is this one's, with whom."""
    shop, date = schedule.model, schedule.model.clock.outward
    has_handovers = schedule.has_handovers
    setup_headings = ["family", "setup from", _with_unit("setup", shop.clock.unit)]
    headings = [*(setup_headings if shop.has_preparations else ()), "start", "end"]
    crew = ["with", *(["for"] if shop.has_setup_needs else ())] if shop.has_needs else []
    yield [
        *(["resource"] if shop.has_needs else ()),
        "machine",
        "job",
        "operation",
        *headings,
        *crew,
        *["handover"] * has_handovers,
        *shop.details,
    ]
    for hold in schedule.holds[name]:
        number = hold.operation
        task, stretches, cells = schedule[number], schedule.setups[number], []
        own = schedule.stretches(hold, SETUP)
        if shop.has_preparations:
            length = tidy(sum(end - start for start, end in own))
            cells = [shop.operations[number].family, date(own[0][0]) if own else None, length]
        cells += map(date, schedule.span_of(hold))
        if shop.has_needs:
            others = "; ".join(map(str, schedule.beside(name, hold)))
            cells += [others, DUTIES[hold.phase if stretches else WORK]][: len(crew)]
        if has_handovers:
            cells.append(spoken_handovers(schedule, name, hold))
        details = (each[number] for each in shop.details.values())
        yield [*([name] if shop.has_needs else ()), task.machine, *task[:2], *cells, *details]


def _loads(schedule: Schedule) -> Iterator[list[Any]]:
    clock = schedule.model.clock
    lengths = (_with_unit(each, clock.unit) for each in ("work", "setup", "available"))
    yield ["resource" if schedule.model.has_needs else "machine", "day", *lengths, "load"]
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
    used, title, count = (
        {"history", "schedule", "load", *map(str.lower, taken)},
        name[:LONGEST_TITLE],
        1,
    )
    while title.lower() in used or not title:
        count += 1
        title = f"{name[: LONGEST_TITLE - 6]} ({count})"
    return title
