"""The shop as it stands now: what has started, and what each machine is set up for."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from permbees.jobshop.model.building import with_rule
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.checking import with_named_crew
from permbees.jobshop.model.crews import WORK, Crew, find_picks, in_phase
from permbees.jobshop.model.needs import Need
from permbees.jobshop.model.schedule import tidy
from permbees.jobshop.model.shop import Mode, Shop
from permbees.jobshop.model.task import Task
from permbees.jobshop.replanning.facts import Facts, has_begun, is_set, usual_work
from permbees.jobshop.rules.changeovers import with_past_families
from permbees.jobshop.rules.progress import Progress

DIGITS = 3  # of the part of a duration that is left


def shop_at(
    shop: Shop, tasks: Mapping[int, Task], lost: Sequence[Task], now: float
) -> tuple[Shop, list[str]]:
    """Return the shop and any warnings.

    `lost` are the plan's rows for which it has no operation.
    """
    if shop.has_needs:
        tasks = {at: with_named_crew(shop.operations[at], task) for at, task in tasks.items()}
    facts = Facts(shop, tasks, now)
    gone = [task for task in lost if has_begun(task) or task.start < now]
    shop = _with_work(shop, _with_running_crews(shop, facts.started, now), facts.shares)
    shop = _with_families(replace(shop, now=now, records=facts.records), tasks, gone)
    shop = replace(shop, setups_done=_setups_done(shop, tasks, gone))
    return with_rule(shop, Progress(shop.started, now)), facts.warnings


def shop_as_recorded(shop: Shop, tasks: Mapping[int, Task]) -> tuple[Shop, list[Task]]:
    """The shop in which a saved plan was made, as far as its rows tell, and those rows."""
    tasks, shares = dict(tasks), {}
    for number, task in tasks.items():
        start, end = task.record[:2]
        if start is not None or end is not None:
            start = task.start if start is None else start
            tasks[number] = task._replace(
                start=start, end=max(start, task.end) if end is None else end
            )
        elif task.record.work is not None and not has_begun(task):
            shares[number] = task.record.work / (usual_work(shop, number, task) or 1)
    shop = _with_work(shop, {at: task for at, task in tasks.items() if has_begun(task)}, shares)
    done = {
        (at, it.machine): it.record.setup_done for at, it in tasks.items() if it.record.setup_done
    }
    shop = replace(_with_families(shop, tasks, ()), setups_done=done)
    return with_rule(shop, Progress(shop.started, 0)), list(tasks.values())


def _with_running_crews(shop: Shop, started: dict[int, Task], now: float) -> dict[int, Task]:
    """A plan from before the shop had people names none, but what runs must hold somebody."""
    running = {at: task for at, task in started.items() if task.end > now and shop.has_needs}
    busy = {name for task in running.values() for name in (task.machine, *task.crew.everybody)}
    for number, task in running.items():
        modes = [it for it in shop.operations[number].modes if it.machine == task.machine]
        if modes and not task.resources and not shop.operations[number].modes_of(task):
            slots = [slot for slot in modes[0].slots if slot.phase & WORK]
            picks = find_picks(
                slots, task.machine, lambda it: it[-1] not in busy, busy.__contains__
            )
            started[number] = task.with_crew(Crew(in_phase(slots, picks or (), WORK)))
            busy.update(picks or ())
    return started


def _with_work(shop: Shop, started: Mapping[int, Task], shares: Mapping[int, float]) -> Shop:
    """What has started gets a mode that allows it, and what is partly done gets shorter ones."""
    operations, machines = list(shop.operations), dict.fromkeys(shop.machines)
    people = dict.fromkeys(shop.resources)
    for number, task in started.items():
        if not (operation := operations[number]).modes_of(task):
            needs = (tuple(Need(it, 1, (it,)) for it in names) for names in task.crew[:2])
            mode = Mode(task.machine, operation.modes[0].duration, *needs)
            operations[number] = operation._replace(modes=(*operation.modes, mode))
            machines[task.machine] = None
        people |= dict.fromkeys(task.crew.everybody)
    for number, share in shares.items():
        modes = operations[number].modes
        shorter = tuple(it.lasting(tidy(round(it.duration * share, DIGITS))) for it in modes)
        operations[number] = operations[number]._replace(modes=shorter)
    return replace(
        shop,
        operations=tuple(operations),
        machines=tuple(machines),
        resources={name: shop.resources.get(name, Calendar()) for name in machines | people},
        started=started,
        part_done=frozenset(shares),
    )


def _with_families(shop: Shop, tasks: Mapping[int, Task], gone: Iterable[Task]) -> Shop:
    """A machine stays set for a job that has been deleted, until other work starts on it."""
    events: list[tuple[float, int, Hashable, Hashable]]
    events = [(it.start, 1, it.machine, None) for it in shop.started.values()]
    events += [(_start(it), 1, it.machine, it.record.family) for it in gone]
    remembering = (it for it in tasks.values() if it.record.previous_family is not None)
    events += [(_start(it), 0, it.machine, it.record.previous_family) for it in remembering]
    last: dict[Hashable, Hashable] = {}
    for *_, machine, family in sorted(events, key=lambda event: event[:2]):
        last[machine] = family
    families = {at: it for at, it in last.items() if it is not None and at in shop.machines}
    return with_past_families(shop, families) if families else shop


def _start(task: Task) -> float:
    return task.start if task.record.actual_start is None else float(task.record.actual_start)


def _setups_done(
    shop: Shop, tasks: Mapping[int, Task], gone: Iterable[Task]
) -> dict[tuple[int, Hashable], float]:
    """Measure the setup of each machine's next operation, which began as the plan had it."""
    if not shop.has_preparations:
        return {}
    last = {it.machine: at for at, it in sorted(shop.started.items(), key=lambda it: it[1].end)}
    frees: dict[Hashable, float] = {}
    for task in (*shop.started.values(), *gone):
        frees[task.machine] = max(frees.get(task.machine, 0), task.end)
    is_open = {
        at: it for at, it in tasks.items() if at not in shop.started and not is_set(it, "restart")
    }
    nexts = {
        it.machine: at for at, it in sorted(is_open.items(), key=lambda it: it[1][3:], reverse=True)
    }
    found = {}
    for machine, number in nexts.items():
        task, modes = tasks[number], shop.operations[number].modes
        if (
            mode := next((at for at, it in enumerate(modes) if it.machine == machine), None)
        ) is None:
            continue
        earlier, free = task.record.setup_done or 0, frees.get(machine, 0)
        needed = shop.preparation(last.get(machine), number, mode)
        hours = shop.setup_hours_of(task)
        if (start := task.setup_start) is None:
            stretches = hours.last_stretches(0, task.start, needed - earlier)
            start = stretches[0][0] if stretches else shop.now
        if done := min(needed, earlier + hours.between(max(start, free), shop.now, needed)):
            found[number, machine] = tidy(round(done, 6))
    return found
