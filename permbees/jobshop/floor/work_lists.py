"""What each machine, person and tool has left to do, with its downtime in between."""

from collections.abc import Hashable, Iterator
from typing import Any

from permbees.jobshop.floor.cells import Deadline, Length, Moment, Table
from permbees.jobshop.model.accounts import spoken_absence, spoken_handovers, spoken_resource
from permbees.jobshop.model.crews import BOTH, SETUP, WORK
from permbees.jobshop.model.holds import Hold
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.rules.holidays import Holidays

DUTIES = {WORK: "work", SETUP: "setup", BOTH: "setup and work"}

Row = dict[str, Any]


def work_lists(schedule: Schedule) -> dict[Hashable, Table]:
    """All have the same headings, of which the last are the shop's details."""
    shop = schedule.model
    lists = {name: _rows(schedule, name) for name in schedule.holds}
    is_wanted = {
        "resource": shop.has_needs,
        "machine": True,
        "status": any(row.get("status") for rows in lists.values() for row, _ in rows),
        **dict.fromkeys(("job", "operation"), True),
        **dict.fromkeys(("family", "setup from", "setup"), shop.has_preparations),
        **dict.fromkeys(("start", "end"), True),
        "with": shop.has_needs,
        "for": shop.has_setup_needs,
        "handover": schedule.has_handovers,
    }
    headings, tables = [it for it in is_wanted if is_wanted[it]], dict[Hashable, Table]()
    for name, rows in lists.items():
        own = {"resource": name, "machine": name if name in schedule.lines else None}
        tables[name] = [[*headings, *shop.details]]
        for row, number in rows:
            details = (None if number is None else it[number] for it in shop.details.values())
            tables[name].append([*map((own | row).get, headings), *details])
    return tables


def end_of_stop(schedule: Schedule, end: float) -> Deadline | str:
    clock = schedule.model.clock
    return "further notice" if clock.begin and end >= clock.never else Deadline(end)


def spoken_stop(schedule: Schedule, name: Hashable, start: float, end: float) -> str:
    """What the resource is during one of its stops: down, away, or closed for a holiday."""
    holidays = (rule.entries for rule in schedule.model.rules if isinstance(rule, Holidays))
    days = [it for entries in holidays for key in (None, name) for it in entries.get(key, ())]
    is_holiday = any(it[0] == start for it in days) and any(it[1] == end for it in days)
    return "off for a holiday" if is_holiday else spoken_absence(schedule, name)


def _rows(schedule: Schedule, name: Hashable) -> list[tuple[Row, int | None]]:
    """Each with its operation, if it has one."""
    now = schedule.model.now
    holds = [it for it in schedule.holds[name] if not _is_over(schedule, it)]
    entries = [(it.start, _duty(schedule, name, it), it.operation) for it in holds]
    by_start = sorted([*_stops(schedule, name), *entries], key=lambda entry: entry[0])
    rows: list[tuple[Row, int | None]] = [entry[1:] for entry in by_start]
    if now:
        rows.insert(0, ({"status": "now", "start": Moment(now)}, None))
    if not holds:
        rows.append(({"status": "no work left" if now else "no work"}, None))
    return rows


def _is_over(schedule: Schedule, hold: Hold) -> bool:
    status, now = schedule[hold.operation].record.status, schedule.model.now
    return status == "done" or (status == "running" and hold.end < now)


def _stops(schedule: Schedule, name: Hashable) -> Iterator[tuple[float, Row, None]]:
    shop = schedule.model
    for start, end in shop.calendar(name).stops_between(shop.now, schedule.makespan):
        times = {"start": Moment(start), "end": end_of_stop(schedule, end)}
        yield start, {"status": spoken_stop(schedule, name, start, end), **times}, None


def _duty(schedule: Schedule, name: Hashable, hold: Hold) -> Row:
    """Which part of the operation is this one's, and with whom."""
    task, setups = schedule[hold.operation], schedule.stretches(hold, SETUP)
    start, end = schedule.span_of(hold)
    others = schedule.beside(name, hold) if schedule.model.has_needs else ()
    awaits_handover = task.record.status and start > max(task.start, schedule.model.now)
    return {
        "machine": task.machine,
        "status": None if awaits_handover else status_of(schedule, hold.operation),
        "job": task.job,
        "operation": task.operation,
        "family": schedule.model.operations[hold.operation].family,
        "setup from": Moment(setups[0][0]) if setups else None,
        "setup": Length(tidy(sum(last - first for first, last in setups))) if setups else None,
        "start": Moment(start),
        "end": Moment(end),
        "with": "; ".join(map(str, others)),
        "for": DUTIES[hold.phase if schedule.setups[hold.operation] else WORK],
        "handover": spoken_handovers(schedule, name, hold),
    }


def status_of(schedule: Schedule, number: int) -> str | None:
    """Work that has begun is not running while something that it needs is down."""
    shop, task = schedule.model, schedule[number]
    if task.record.status != "running":
        return task.record.status or ("pinned" if task.record.pin else None)
    crew = next((it for it in task.work_parts if it.end > shop.now), task).resources
    for name in (task.machine, *crew):
        for start, end in shop.calendar(name).stops_between(shop.now, task.end)[:1]:
            if start <= shop.now:
                state = spoken_stop(schedule, name, start, end)
                return f"paused while {spoken_resource(name)} is {state}"
    return "running"
