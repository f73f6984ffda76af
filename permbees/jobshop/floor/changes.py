"""What a new plan has changed, as rows: first the jobs, then downtime, and then operations."""

from collections.abc import Iterable, Iterator
from typing import Any

from permbees.core.wording import listed
from permbees.jobshop.floor.cells import Deadline, Length, Moment, Table
from permbees.jobshop.floor.work_lists import end_of_stop
from permbees.jobshop.model.changes import Changes, has_newcomers
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.schedule import Schedule, tidy

HEADINGS = (
    *("change", "job", "operation", "resource", "due"),
    *("was on", "now on", "old start", "new start", "old end", "new end"),
    *("was late by", "now late by", "from", "until"),
)

Row = dict[str, Any]


def change_tables(schedule: Schedule, changes: Changes) -> list[Table]:
    """All have the same headings."""
    stops = (
        {"change": "new downtime", "resource": name, "from": Moment(start)}
        | {"until": end_of_stop(schedule, end)}
        for name, start, end in changes.new_stops
    )
    return list(map(_table, (_jobs(changes), stops, _operations(schedule, changes))))


def _table(rows: Iterable[Row]) -> Table:
    return [list(HEADINGS), *(list(map(row.get, HEADINGS)) for row in rows)]


def _jobs(changes: Changes) -> Iterator[Row]:
    for old, new in changes.moved_ends:
        kind = "ends later" if new.end > old.end else "ends sooner"
        if bool(new.lateness) != bool(old.lateness):
            kind = "now late" if new.lateness else "now on time"
        yield _job(kind, new) | {"old end": Moment(old.end), "was late by": _lateness(old)}
    yield from (_job("new job", job) for job in changes.new_jobs)
    for name, end in changes.removed_jobs.items():
        yield {"change": "removed job", "job": name, "old end": Moment(end)}


def _job(kind: str, job: JobEnd) -> Row:
    due = None if job.due is None else Deadline(job.due)
    ends = {"new end": Moment(job.end), "now late by": _lateness(job)}
    return {"change": kind, "job": job.job, "due": due, **ends}


def _lateness(job: JobEnd) -> Length | None:
    return Length(tidy(job.lateness)) if job.lateness else None


def _operations(schedule: Schedule, changes: Changes) -> Iterator[Row]:
    shop, revision = schedule.model, schedule.model.revision
    assert revision
    for at, number in enumerate([*changes.pushed, *changes.operations]):
        old, new = revision.planned[number], schedule[number]
        kind, places = "has another turn on its machine", (old.machine, new.machine)
        if at < len(changes.pushed):
            kind = "frozen, but must start later"
        elif old.machine != new.machine:
            kind = "moves to another machine"
        elif has_newcomers(shop, number, old, new):
            kind = "has other people or tools"
            places = listed(old.crew.everybody, 50), listed(new.crew.everybody, 50)
        names = {"change": kind, "job": new.job, "operation": new.operation}
        starts = {"old start": Moment(old.start), "new start": Moment(new.start)}
        yield names | {"was on": places[0], "now on": places[1]} | starts
