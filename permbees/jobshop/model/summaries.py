"""What a planner is told of a schedule, in print and in JSON."""

from collections.abc import Callable, Hashable, Iterator
from operator import attrgetter
from typing import Any

from permbees.core.options import option
from permbees.core.wording import counted, format_cost, listed
from permbees.jobshop.model.accounts import change_fields, reason_fields, spoken_part
from permbees.jobshop.model.building import spelt
from permbees.jobshop.model.changes import Changes, changes_of, fair_price
from permbees.jobshop.model.reasons import Reason, reasons_of
from permbees.jobshop.model.schedule import Draft, Schedule, tidy
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import MOMENTS, Record, Task

MAX_LATE_JOBS_NAMED = 8
FEW_CHANGES = 5  # so many need no advice

Convert = Callable[[float], Any]


def json_fields(schedule: Draft) -> dict[str, Any]:
    """A draft gets no reasons and no changes, which take long to find."""
    shop, text = schedule.model, schedule.model.clock.text
    fields: dict[str, Any] = {"objective": shop.objective.name, "makespan": schedule.makespan}
    if shop.clock.unit:
        fields["unit"] = shop.clock.unit
    if shop.clock.begin:
        fields["begin"] = text(0)
    if shop.has_due_dates:
        fields["late_jobs"] = [job.job for job in schedule.late_jobs]
    if isinstance(schedule, Schedule):
        if shop.has_due_dates:
            fields["reasons"] = [reason_fields(schedule, each) for each in reasons_of(schedule)]
        fields |= change_fields(schedule)
    columns = row_columns(schedule, text)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for name, cells in record_columns(schedule, text).items():
        for row, cell in zip(rows, cells, strict=True) if cells.count(None) < len(cells) else ():
            if cell is not None:
                row[name] = cell
    return fields | {"schedule": rows}


def remembering(schedule: Draft) -> Iterator[Task]:
    """Each task with its family."""
    for task, family in zip(schedule, _families(schedule), strict=True):
        yield task if family is None else task.with_record(task.record._replace(family=family))


def _families(schedule: Draft) -> list[Hashable]:
    """The next plan needs them for the jobs that are deleted by then."""
    pairs = zip(schedule.model.operations, schedule, strict=True)
    return [task.record.family if it.family is None else it.family for it, task in pairs]


def row_columns(schedule: Draft, convert: Convert) -> dict[str, list[Any]]:
    """The columns of a saved schedule, with each moment converted."""
    shop = schedule.model
    setup = ("setup_start", "setup_end", "setup_resources") if shop.has_setup_needs else ()
    names = (*Task._fields, *(("resources", *setup) if shop.has_needs else ()))
    columns = _converted({name: list(map(attrgetter(name), schedule)) for name in names}, convert)
    if schedule.has_handovers:
        columns["handovers"] = [
            [{"at": shop.clock.text(at), "resources": list(names)} for at, names in task.handovers]
            for task in schedule
        ]
    return columns


def record_columns(schedule: Draft, convert: Convert) -> dict[str, list[Any]]:
    cells = map(list, zip(*(task.record for task in schedule), strict=True))
    columns = dict(zip(Record._fields, cells, strict=True)) | {"family": _families(schedule)}
    return _converted(columns, convert)


def _converted(columns: dict[str, list[Any]], convert: Convert) -> dict[str, list[Any]]:
    """Each moment is converted once, since most are the end of one task and the start of others."""
    names = [name for name in columns if name in MOMENTS]
    moments = {time for name in names for time in columns[name] if time is not None}
    shown = {time: convert(time) for time in moments}
    return columns | {name: list(map(shown.get, columns[name])) for name in names}


def spoken_cost(shop: Shop, cost: float) -> str:
    is_weighted = not shop.objective.is_makespan and any(job.weight != 1 for job in shop.jobs)
    text = format_cost(cost) if shop.objective.counts_jobs else shop.clock.rough_length(cost, 3)
    return f"{text} (weighted)" if is_weighted else text


def broken_rules(schedule: Schedule) -> list[str]:
    """List the rules that the search had to break, since it found no plan that keeps them."""
    shop, at, found = schedule.model, schedule.model.clock.rough, []
    if stranded := schedule.stranded:
        others = f", and {len(stranded) - 1:,} more like it" if stranded[1:] else ""
        found.append(f"{stranded[0]}{others}; give more shifts, or an end to the downtime")
    if revision := shop.revision:
        found += [
            f"no plan was found that starts {spelt(shop, number)} at its "
            f"{'pin' if number in revision.pins else 'frozen time'}, {at(start)}, "
            f"so it starts at {at(schedule[number].start)}"
            for number, start in revision.fixed_starts.items()
            if shop.is_later(schedule[number].start, start)
        ]
    return found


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
    asap = (end for job, end in zip(shop.jobs, schedule.job_ends, strict=True) if job.is_asap)
    rows += [("asap", f"{job.job} can end {clock.rough(job.end)}") for job in asap]
    rows += _change_rows(schedule)
    who = f"machine {busiest}" if busiest in schedule.lines else busiest
    return [*rows, ("busiest", f"{who}, {shares[busiest]:.0%} busy; the mean is {mean:.0%}")]


def _late_jobs(schedule: Schedule) -> str:
    shop, late = schedule.model, schedule.late_jobs
    if not late:
        return "no job"
    names = [f"{job.job} (by {shop.clock.rough_length(job.lateness)})" for job in late]
    ignores_dues = shop.objective.counts_from != "due"
    advice = f"; {option('objective', 'tardiness')} plans for the due dates" if ignores_dues else ""
    return f"{len(late)} of {len(shop.jobs)} jobs: {listed(names, MAX_LATE_JOBS_NAMED)}{advice}"


def _why(schedule: Schedule, reason: Reason) -> str:
    job, end = reason.job, schedule.model.clock.rough(reason.alone)
    spent = "; ".join(spoken_part(schedule, it) for it in reason.avoidable[:2])
    loses_time = spent and reason.alone < job.end
    if reason.is_late_anyway:
        more = f"; it also spends {spent}" if loses_time else ""
        return f"{job.job} would be late even in an empty shop, where it ends {end}{more}"
    more = f", but it spends {spent}" if loses_time else ""
    return f"in an empty shop {job.job} would end {end}{more}"


def _frozen_work(schedule: Schedule, count: int, pushed: list[int]) -> str:
    frozen = counted(count, "operation")
    if not pushed:
        return f"{frozen}, all as planned"
    names = listed([f"{schedule[at].job}/{schedule[at].operation}" for at in pushed], 4)
    return f"{frozen}, of which the facts push {len(pushed):,} later: {names}"


def _moved_ends(shop: Shop, changes: Changes) -> str:
    names = [
        f"{new.job} ({shop.clock.rough_length(abs(new.end - old.end))} "
        f"{'later' if new.end > old.end else 'sooner'})"
        for old, new in changes.moved_ends
    ]
    return f"{len(names):,} of {counted(len(shop.jobs), 'job')}: {listed(names, 4)}"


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
        text += (
            f", which gain only {spoken_cost(shop, tidy(gain))}; "
            f"{option('changes', 'few')} makes fewer"
        )
    yield "changed", text
    if shop.clock.unit:
        yield "moved", f"{counted(len(changes.on_another_day), 'operation')} to another day"
    if revision.held:
        yield "frozen", _frozen_work(schedule, len(revision.held), changes.pushed)
    if changes.moved_ends:
        yield "new ends", _moved_ends(shop, changes)
    for job in changes.new_jobs:
        late = f", late by {shop.clock.rough_length(job.lateness)}" if job.lateness else ""
        yield "new job", f"{job.job} ends {shop.clock.rough(job.end)}{late}"
    for title, jobs in (("now late", changes.now_late), ("now on time", changes.now_on_time)):
        if jobs:
            yield title, listed([job.job for job in jobs], MAX_LATE_JOBS_NAMED)
