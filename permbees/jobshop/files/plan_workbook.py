"""The sheets after a plan's schedule: the jobs, reasons, changes, work lists and the load."""

from collections.abc import Iterator
from typing import Any

from permbees.jobshop.floor.cells import Deadline, Length, Moment, Table, without_empty_columns
from permbees.jobshop.floor.changes import change_tables
from permbees.jobshop.floor.work_lists import work_lists
from permbees.jobshop.model.accounts import spoken_cause, spoken_resource
from permbees.jobshop.model.changes import changes_of
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.loads import loads
from permbees.jobshop.model.reasons import reasons_of
from permbees.jobshop.model.schedule import Schedule
from permbees.writing.workbook import Share, continued, sheet_titles

MAX_MACHINE_SHEETS = 100
LENGTHS = ("setup", "was late by", "now late by")  # the headings that get the unit


def plan_sheets(schedule: Schedule) -> dict[str, Any]:
    clock = schedule.model.clock
    sheets: dict[str, Any] = {"jobs": _jobs(schedule)}
    if schedule.late_jobs:
        sheets["why late"] = _reasons(schedule)
    if changes := changes_of(schedule):
        rows = without_empty_columns(_joined(change_tables(schedule, changes)))
        sheets["changes"] = _spelt(rows or [["change"]], clock)
    lists = work_lists(schedule)
    if len(lists) > MAX_MACHINE_SHEETS:
        sheets["work lists"] = _spelt(_joined([*lists.values()]), clock)
    else:
        titles = sheet_titles(map(spoken_resource, lists), ["schedule", "load", *sheets])
        sheets |= {
            title: _spelt(it, clock) for title, it in zip(titles, lists.values(), strict=True)
        }
    sheets["load"] = _loads(schedule)
    return dict(part for title, rows in sheets.items() for part in continued(title, rows))


def _joined(tables: list[Table]) -> Table:
    return [tables[0][0], *(row for table in tables for row in table[1:])]


def _spelt(table: Table, clock: Clock) -> Table:
    def value(cell: Any) -> Any:
        kind = type(cell)
        if kind is Moment:
            return clock.outward(cell.time)
        if kind is Deadline:
            return clock.as_given(cell.time)
        return cell.time if kind is Length else cell

    headings = [_with_unit(it, clock.unit) if it in LENGTHS else it for it in table[0]]
    return [headings, *(list(map(value, row)) for row in table[1:])]


def _jobs(schedule: Schedule) -> Table:
    shop, clock = schedule.model, schedule.model.clock
    details = {
        heading: cells
        for heading, cells in shop.details.items()
        if all(len({cells[at] for at in job.operations}) == 1 for job in shop.jobs)
    }
    rows: Table = [
        ["job", "release", "due", "end", _with_unit("late by", clock.unit), "weight", *details]
    ]
    for job, (name, release, due, end, lateness, weight) in zip(
        shop.jobs, schedule.job_ends, strict=True
    ):
        times = [
            clock.outward(release),
            None if due is None else clock.as_given(due),
            clock.outward(end),
        ]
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
        "end in an empty shop",
        "late even then",
        _with_unit("time", clock.unit),
        "spent",
    ]
    for reason in reasons_of(schedule):
        job, is_late_anyway = reason.job, "yes" if reason.is_late_anyway else "no"
        for part in reason.avoidable_first:
            cause = spoken_cause(schedule, part).removeprefix("of ")
            yield [
                job.job,
                job.lateness,
                clock.outward(job.end),
                clock.outward(reason.alone),
                is_late_anyway,
                part.time,
                cause,
            ]


def _loads(schedule: Schedule) -> Iterator[list[Any]]:
    clock, rows = schedule.model.clock, list(loads(schedule))
    kinds = ["work", "setup", *["held"] * any(it.held for it in rows), "available"]
    lengths = (_with_unit(each, clock.unit) for each in kinds)
    yield ["resource" if schedule.model.has_needs else "machine", "day", *lengths, "load"]
    for it in rows:
        day: Any = "all"
        if it.day is not None:
            day = clock.outward(clock.day_start(it.day)).date() if clock.begin else it.day + 1
        share = Share((it.work + it.setup + it.held) / it.available) if it.available else None
        yield [it.resource, day, *(getattr(it, kind) for kind in kinds), share]


def _with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading
