"""What a planner is told of a schedule, in print and in JSON."""

from collections.abc import Iterator
from typing import Any

from permbees.core.wording import counted, format_cost, listed
from permbees.jobshop.model.accounts import change_fields, reason_fields, spoken_part
from permbees.jobshop.model.changes import changes_of, fair_price
from permbees.jobshop.model.reasons import CLOSED, RESTING, WORKING, Reason, reasons_of
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task

MAX_LATE_JOBS_NAMED = 8
FEW_CHANGES = 5  # so many need no advice


def json_fields(schedule: Schedule) -> dict[str, Any]:
    shop, text = schedule.model, schedule.model.clock.text
    fields: dict[str, Any] = {"objective": shop.objective.name, "makespan": schedule.makespan}
    if shop.clock.unit:
        fields["unit"] = shop.clock.unit
    if shop.clock.begin:
        fields["begin"] = text(0)
    if shop.has_due_dates:
        fields["late_jobs"] = [job.job for job in schedule.late_jobs]
        fields["reasons"] = [reason_fields(schedule, each) for each in reasons_of(schedule)]
    names, tasks = row_fields(shop), (task.retimed(text) for task in remembering(schedule))
    rows = [
        {name: getattr(task, name) for name in names}
        | {name: cell for name, cell in task.record._asdict().items() if cell is not None}
        if type(task) is not Task or shop.has_needs
        else task._asdict()
        for task in tasks
    ]
    return fields | change_fields(schedule) | {"schedule": rows}


def remembering(schedule: Schedule) -> Iterator[Task]:
    """Each task with its family, which the next plan needs if the job is deleted by then."""
    for task, operation in zip(schedule, schedule.model.operations, strict=True):
        is_known = operation.family is not None
        yield task.with_record(task.record._replace(family=operation.family)) if is_known else task


def row_fields(shop: Shop) -> tuple[str, ...]:
    """The columns of a saved schedule."""
    setup = ("setup_start", "setup_end", "setup_resources") if shop.has_setup_needs else ()
    return (*Task._fields, *(("resources", *setup) if shop.has_needs else ()))


def spoken_cost(shop: Shop, cost: float) -> str:
    is_weighted = not shop.objective.is_makespan and any(job.weight != 1 for job in shop.jobs)
    text = format_cost(cost) if shop.objective.counts_jobs else shop.clock.rough_length(cost, 3)
    return f"{text} (weighted)" if is_weighted else text


def printed_rows(schedule: Schedule) -> list[tuple[str, str]]:
    shop, clock, shares = schedule.model, schedule.model.clock, schedule.busy_shares()
    busiest, mean = max(shares, key=shares.__getitem__), sum(shares.values()) / len(shares)
    titles = [rule.title for rule in shop.rules if rule.title]
    rows = [("rules", listed(titles, len(titles)))] if titles else []
    if clock.begin:
        rows.append(("ends", clock.rough(schedule.makespan)))
    elif not shop.objective.is_makespan:
        rows.append(("makespan", clock.rough_length(schedule.makespan, 3)))
    if shop.has_due_dates:
        rows.append(("late", _late_jobs(schedule)))
        rows += [("why", _why(schedule, each)) for each in reasons_of(schedule, most=1)]
    rows += _change_rows(schedule)
    who = f"machine {busiest}" if busiest in schedule.lines else busiest
    return [*rows, ("busiest", f"{who}, {shares[busiest]:.0%} busy; the mean is {mean:.0%}")]


def _late_jobs(schedule: Schedule) -> str:
    shop, late = schedule.model, schedule.late_jobs
    if not late:
        return "no job"
    names = [f"{job.job} (by {shop.clock.rough_length(job.lateness)})" for job in late]
    ignores_dues = shop.objective.counts_from != "due"
    advice = "; --objective tardiness plans for the due dates" if ignores_dues else ""
    return f"{len(late)} of {len(shop.jobs)} jobs: {listed(names, MAX_LATE_JOBS_NAMED)}{advice}"


def _why(schedule: Schedule, reason: Reason) -> str:
    alone = f"{reason.job.job} could end on its own by {schedule.model.clock.rough(reason.alone)}"
    lost = [part for part in reason.parts if part.kind not in (WORKING, CLOSED, RESTING)]
    spent = "; ".join(spoken_part(schedule, it) for it in lost[:2])
    return f"{alone}, but spends {spent}" if lost and reason.alone < reason.job.end else alone


def _change_rows(schedule: Schedule) -> Iterator[tuple[str, str]]:
    shop, changes = schedule.model, changes_of(schedule)
    if changes is None or (revision := shop.revision) is None:
        return
    count, is_open = len(changes.operations), sum(map(len, revision.lines.values()))
    text = f"{count} of {counted(is_open, 'open operation')}"
    gain = 0 if revision.kept_cost is None else max(0, revision.kept_cost - schedule.cost)
    if revision.price:
        text += f", at a price of {spoken_cost(shop, revision.price)} for each"
    elif count > FEW_CHANGES and gain < count * fair_price(shop, revision.planned):
        text += f", which gain only {spoken_cost(shop, tidy(gain))}; --changes few makes fewer"
    yield "changed", text
    for job in changes.new_jobs:
        late = f", late by {shop.clock.rough_length(job.lateness)}" if job.lateness else ""
        yield "new job", f"{job.job} ends {shop.clock.rough(job.end)}{late}"
    for title, jobs in (("now late", changes.now_late), ("now on time", changes.now_on_time)):
        if jobs:
            yield title, listed([job.job for job in jobs], MAX_LATE_JOBS_NAMED)
