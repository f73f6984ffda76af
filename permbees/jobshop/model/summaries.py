"""What a planner is told of a schedule, in print and in JSON."""

from typing import Any

from permbees.core.wording import format_cost, listed
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task

MAX_LATE_JOBS_NAMED = 8


def json_fields(schedule: Schedule) -> dict[str, Any]:
    shop, text = schedule.model, schedule.model.clock.text
    fields: dict[str, Any] = {"objective": shop.objective.name, "makespan": schedule.makespan}
    if shop.clock.unit:
        fields["unit"] = shop.clock.unit
    if shop.clock.begin:
        fields["begin"] = text(0)
    if shop.has_due_dates:
        fields["late_jobs"] = [job.job for job in schedule.late_jobs]
    names = row_fields(shop)
    tasks = (task.retimed(text) for task in schedule)
    return fields | {"schedule": [{name: getattr(it, name) for name in names} for it in tasks]}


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
