"""The reasons for late jobs, and the changes from an earlier plan, as words and as rows."""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any

from permbees.core.wording import listed
from permbees.jobshop.model.changes import Changes, changes_of, has_newcomers
from permbees.jobshop.model.holds import Hold
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.reasons import (
    ABSENCE,
    MOST_JOBS_AHEAD,
    PREDECESSOR,
    QUEUE,
    Reason,
    Share,
)
from permbees.jobshop.model.schedule import Schedule, tidy

CHANGE_HEADINGS = ("change", "job", "operation", "was on", "now on", "was at", "now at")


def spoken_part(schedule: Schedule, part: Share, most_jobs: int = 3) -> str:
    """Such as "3 h waiting for Saw, behind A and B"."""
    return (
        f"{schedule.model.clock.rough_length(part.time)} {spoken_cause(schedule, part, most_jobs)}"
    )


def spoken_cause(schedule: Schedule, part: Share, most_jobs: int = MOST_JOBS_AHEAD) -> str:
    name = (
        f"machine {part.name}"
        if isinstance(part.name, int) and part.kind != PREDECESSOR
        else part.name
    )
    if part.kind == QUEUE:
        jobs = list(part.behind)[:most_jobs]
        if others := part.jobs_ahead - len(jobs):
            jobs.append(f"{others:,} more")
        return f"waiting for {name}, behind {listed(jobs, len(jobs))}"
    if part.kind == ABSENCE:
        return f"while {name} is {'down' if part.name in schedule.lines else 'away'}"
    return (
        f"waiting for job {name}"
        if part.kind == PREDECESSOR
        else f"of {part.kind}".replace("of not", "not")
    )


def spoken_handovers(schedule: Schedule, name: Hashable, hold: Hold) -> str:
    """Such as "from Ash; to Elm". For a machine, each handover with its time."""
    task, words = schedule[hold.operation], []
    for parts in (task.setup_parts, task.work_parts) if task.crew.handovers else ():
        for before, after in pairwise(parts):
            givers = [it for it in before.resources if it not in after.resources]
            takers = [it for it in after.resources if it not in before.resources]
            if name == task.machine:
                words.append(f"to {listed(takers)} at {schedule.model.clock.rough(after.start)}")
            elif name in takers and after.start == hold.start:
                words.append(f"from {listed(givers)}")
            elif name in givers and after.start == hold.end:
                words.append(f"to {listed(takers)}")
    return "; ".join(words)


def reason_fields(schedule: Schedule, reason: Reason) -> dict[str, Any]:
    job, text = reason.job, schedule.model.clock.text
    parts = [
        {"kind": it.kind, "name": it.name, "time": it.time}
        | (
            {"behind": [{"job": name, "time": tidy(time)} for name, time in it.behind.items()]}
            if it.behind
            else {}
        )
        | ({"jobs_ahead": it.jobs_ahead} if it.jobs_ahead > len(it.behind) else {})
        for it in reason.parts
    ]
    return {
        "job": job.job,
        "late_by": job.lateness,
        "end": text(job.end),
        "end_alone": text(reason.alone),
        "time_in_shop": tidy(job.end - job.release),
        "parts": parts,
    }


def change_rows(schedule: Schedule, changes: Changes) -> Iterator[tuple[Any, ...]]:
    """Under `CHANGE_HEADINGS`. The times are a job's end, or an operation's start."""
    shop, revision = schedule.model, schedule.model.revision
    assert revision
    operations_of = {job.name: job.operations for job in shop.jobs}
    kinds = {
        "new job": changes.new_jobs,
        "now late": changes.now_late,
        "now on time": changes.now_on_time,
    }
    for kind, jobs in kinds.items():
        for job in jobs:
            ends = (
                revision.planned[at].end for at in operations_of[job.job] if at in revision.planned
            )
            yield f"{kind}: its end", job.job, None, None, None, max(ends, default=None), job.end
    for number in changes.pushed:
        old, new = revision.planned[number], schedule[number]
        yield (
            "frozen but pushed: its start",
            *new[:2],
            old.machine,
            new.machine,
            old.start,
            new.start,
        )
    for number in changes.operations:
        old, new = revision.planned[number], schedule[number]
        kind = "other place in the queue" if old.machine == new.machine else "other machine"
        places = old.machine, new.machine
        if old.machine == new.machine and has_newcomers(shop, number, old, new):
            kind = "other people or tools"
            places = listed(old.crew.everybody, 50), listed(new.crew.everybody, 50)
        yield f"{kind}: its start", *new[:2], *places, old.start, new.start


def change_fields(schedule: Schedule) -> dict[str, Any]:
    if (changes := changes_of(schedule)) is None:
        return {}
    text, revision = schedule.model.clock.text, schedule.model.revision
    assert revision

    def ends(jobs: list[JobEnd]) -> list[dict[str, Any]]:
        return [{"job": it.job, "end": text(it.end), "late_by": it.lateness} for it in jobs]

    def moved(number: int) -> dict[str, Any]:
        old, new = revision.planned[number], schedule[number]
        names = {"job": new.job, "operation": new.operation, "machine": new.machine}
        starts = {
            "start": text(new.start),
            "old_machine": old.machine,
            "old_start": text(old.start),
        }
        crews = {"resources": [*new.crew.everybody], "old_resources": [*old.crew.everybody]}
        return names | starts | (crews if schedule.model.has_needs else {})

    details = {
        "price": revision.price,
        "operations": list(map(moved, changes.operations)),
        "on_another_day": len(changes.on_another_day),
        "new_jobs": ends(changes.new_jobs),
        "now_late": ends(changes.now_late),
        "now_on_time": ends(changes.now_on_time),
        "pushed": list(map(moved, changes.pushed)),
    }
    return {"now": text(schedule.model.now), "changed": len(changes.operations), "changes": details}
