"""The reasons for late jobs, and the changes from an earlier plan, as words and as JSON."""

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

from permbees.core.wording import listed
from permbees.jobshop.model.changes import changes_of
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


def spoken_resource(name: Hashable) -> str:
    return f"machine {name}" if isinstance(name, int) else str(name)


def spoken_absence(schedule: Schedule, name: Hashable) -> str:
    return "down" if name in schedule.lines else "away"


def spoken_part(schedule: Schedule, part: Share, most_jobs: int = 3) -> str:
    """Spell it as in "3 h waiting for Saw, behind A and B"."""
    return (
        f"{schedule.model.clock.rough_length(part.time)} {spoken_cause(schedule, part, most_jobs)}"
    )


def spoken_cause(schedule: Schedule, part: Share, most_jobs: int = MOST_JOBS_AHEAD) -> str:
    name = spoken_resource(part.name)
    if part.kind == QUEUE:
        jobs = list(part.behind)[:most_jobs]
        if others := part.jobs_ahead - len(jobs):
            jobs.append(f"{others:,} more")
        return f"waiting for {name}, behind {listed(jobs, len(jobs))}"
    if part.kind == ABSENCE:
        return f"while {name} is {spoken_absence(schedule, part.name)}"
    return (
        f"waiting for job {part.name}"
        if part.kind == PREDECESSOR
        else f"of {part.kind}".replace("of not", "not")
    )


def spoken_handovers(schedule: Schedule, name: Hashable, hold: Hold) -> str:
    """Spell them as in "from Ash; to Elm". A machine gets each handover with its time."""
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
        "moved_ends": [
            {**ends([new])[0], "old_end": text(old.end), "old_late_by": tidy(old.lateness)}
            for old, new in changes.moved_ends
        ],
        "new_jobs": ends(changes.new_jobs),
        "removed_jobs": [
            {"job": job, "old_end": text(end)} for job, end in changes.removed_jobs.items()
        ],
        "new_downtime": [
            {"resource": name, "start": text(start), "end": text(end)}
            for name, start, end in changes.new_stops
        ],
        "now_late": ends(changes.now_late),
        "now_on_time": ends(changes.now_on_time),
        "pushed": list(map(moved, changes.pushed)),
    }
    return {"now": text(schedule.model.now), "changed": len(changes.operations), "changes": details}
