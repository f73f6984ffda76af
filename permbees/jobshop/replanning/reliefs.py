"""The people of an operation that has begun, once the facts have moved it."""

from collections.abc import Hashable, Iterable

from permbees.jobshop.model.crews import WORK, Crew, Handover, Members, picks_of
from permbees.jobshop.model.schedule import tidy
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Part, Task

MAX_STRETCHES = 2000  # after which its last crew is left to finish it


def with_work_between(task: Task, start: float, end: float) -> Task:
    """Each part of it stays with those who were to work at that time."""
    first = _at(task.work_parts, start)
    handovers = [it for it in task.handovers if it.at <= task.start or start < it.at < end]
    crew = task.crew._replace(resources=first, handovers=tuple(handovers))
    if start != task.start:  # nobody knows when its setup was
        crew = Crew(
            first, handovers=tuple(it for it in handovers if it.at > max(start, task.start))
        )
    return task._replace(start=start, end=end).with_crew(crew)


def with_setup_from(task: Task, now: float) -> Task:
    """An open task, with only those who are still to set it up."""
    if not (parts := task.setup_parts) or parts[0].start >= now:
        return task
    handovers = tuple(it for it in task.handovers if it.at > min(now, task.start))
    if parts[-1].end <= now:
        return task.with_crew(Crew(task.crew.resources, (), *task.crew[2:4], handovers))
    return task.with_crew(task.crew._replace(setup_resources=_at(parts, now), handovers=handovers))


def _at(parts: list[Part], time: float) -> Members:
    return next((it for it in parts if it.end > time), parts[-1]).resources


def relieved(
    shop: Shop, number: int, task: Task, since: float, work: float, others: Iterable[Task]
) -> Task:
    """So much work is left at this time. Whoever the `others` leave free may take it over."""
    operation, crew = shop.operations[number], Crew(_at(task.work_parts, since))
    modes = operation.modes_of(task.with_crew(crew))
    slots = [it for it in operation.modes[modes[0]].slots if it.phase & WORK] if modes else []
    if not any(slot.may_pass for slot in slots):
        return task
    frees: dict[Hashable, float] = {}
    for _, end, names in (part for other in others for part in other.work_parts):
        frees |= {name: max(end, frees.get(name, 0)) for name in names}
    picks, planned = list(picks_of(slots, task.machine, crew) or ()), task.crew.everybody
    handovers, time = [it for it in task.handovers if it.at <= since], since

    def opening(name: Hashable) -> float:
        free = time if name in (task.machine, *picks) else max(time, frees.get(name, 0))
        return next(shop.calendar(name).stretches(free))[0]

    for _ in range(MAX_STRETCHES):
        takers = list(picks)
        for at, slot in enumerate(slots):
            spare = [it for it in slot.members if it not in takers] if slot.may_pass else []
            takers[at] = min(
                [picks[at], *sorted(spare, key=lambda it: it not in planned)], key=opening
            )
        if (opens := max(map(opening, (task.machine, *takers)))) > time:
            time = opens
            continue
        if takers != picks:
            picks = takers
            handovers.append(
                Handover(tidy(time), tuple(sorted(picks, key=shop.resource_numbers.__getitem__)))
            )
        closes = next(shop.calendar(task.machine, *picks).stretches(time))[1]
        if work <= closes - time + 1e-12 * time:
            break
        work, time = work - (closes - time), closes
    end = shop.calendar(task.machine, *picks).end_after(time, work)
    begun = [it for it in handovers if it.at == task.start]
    crew = task.crew._replace(
        resources=begun[-1].resources if begun else task.crew.resources,
        handovers=tuple(it for it in handovers if it not in begun),
    )
    return task._replace(end=tidy(end)).with_crew(crew)
