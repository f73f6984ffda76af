"""The plain check of people and tools: their setups, their handovers, and one job at a time."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise

from permbees.core.wording import listed
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.crews import SETUP, WORK, Crew, Slot, picks_of
from permbees.jobshop.model.holds import Hold, keepers_of, turns
from permbees.jobshop.model.needs import spelt_needs
from permbees.jobshop.model.task import Task, operation_name


def check_crews(checker: Checker) -> None:
    shop = checker.shop
    are_sound = True
    for previous, number in turns(checker.lines):
        if number not in shop.started:
            _check_setup(checker, previous, number)
            for cause in _faults_in_handovers(checker, number):
                checker.fault(number, cause)
                are_sound = False
    for name, holds in checker.holds.items() if are_sound else ():
        for first, later in zip(accumulate(holds, _longer_lasting), holds[1:], strict=False):
            overlaps = min(first.end - later.start, later.end - first.start) > checker.tolerance
            if overlaps and not {first.operation, later.operation} <= shop.started.keys():
                there = f"{_duty(checker, first)} has it {checker.span(*first[:2])}"
                when = "for its setup " if later.phase == SETUP else ""
                here = f"holds {name} {when}{checker.span(*later[:2])}"
                checker.fault(later.operation, f"{here}, but {there}")


def _longer_lasting(first: Hold, second: Hold) -> Hold:
    return second if second.end > first.end else first


def _duty(checker: Checker, hold: Hold) -> str:
    name = operation_name(checker.tasks[hold.operation])
    return f"the setup of {name}" if hold.phase == SETUP else name


def _check_setup(checker: Checker, previous: int | None, number: int) -> None:
    shop, task, place = checker.shop, checker.tasks[number], checker.modes[number]
    mode, needed = shop.operations[number].modes[place], shop.preparation(previous, number, place)
    free = max(shop.now, 0 if previous is None else checker.tasks[previous].end)
    if needed and mode.needs == mode.setup_needs and not any(task.crew[1:4]) and mode.needs:
        task = checker.tasks[number] = _set_up_by_its_crew(checker, task, free, needed)

    def takes() -> str:
        return f"takes {shop.clock.spoken_length(needed)}"

    if needed and mode.setup_needs and not (task.setup_resources and task.setup_start is not None):
        cause = f"has a setup that {takes()} and needs {spelt_needs(mode.setup_needs)}"
        checker.fault(number, f"{cause}, so give its setup_start, setup_end and setup_resources")
    elif task.setup_start is not None:
        span = task.setup_start, task.setup_end
        if not checker.lasts(shop.setup_hours_of(task), span, needed):
            cause = f"that {takes()} in which all that it needs is at work"
        elif needed and max(free - span[0], span[1] - task.start) > checker.tolerance:
            cause = f"machine {task.machine} is free for it only {checker.span(free, task.start)}"
        else:
            return
        checker.fault(number, f"has its setup {checker.span(*span)}, but {cause}")


def _set_up_by_its_crew(checker: Checker, task: Task, free: float, needed: float) -> Task:
    """A row need not give a setup that its own crew does just before the work."""
    hours = checker.shop.calendar(task.machine, *task.resources)
    if not (stretches := hours.last_stretches(free, task.start, needed)):
        return task
    names, span = task.crew.resources, (stretches[0][0], stretches[-1][1])
    return task.with_crew(Crew(names, names, *span, task.crew.handovers))


def _faults_in_handovers(checker: Checker, number: int) -> Iterator[str]:
    task, at = checker.tasks[number], checker.shop.clock.spoken
    slots = checker.shop.operations[number].modes[checker.modes[number]].slots
    if not task.crew.handovers and not (
        task.crew.setup_resources and any(it.may_pass for it in slots)
    ):
        return
    parts = {SETUP: task.setup_parts, WORK: task.work_parts}
    pairs = [(phase, *pair) for phase, own in parts.items() for pair in pairwise(own)]
    if len(pairs) < len(task.crew.handovers) or any(
        part.start >= part.end for _, *pair in pairs for part in pair
    ):
        yield "has a handover that is out of order, or outside its setup and its work"
        return
    for phase, before, after in pairs:
        own = [slot._replace(phase=WORK) for slot in slots if slot.phase & phase]
        if picks_of(own, task.machine, Crew(after.resources)) is None:
            yield f"passes to {listed(after.resources)} at {at(after.start)}, who cannot do it"
        for name in (it for it in before.resources if it not in after.resources):
            yield from _faults_in_leaving(checker, own, name, after.start)
    if (keepers := keepers_of(task, slots)) is None:
        yield f"has {listed(task.resources)}, who must also end its setup"
    for name in (it for it in keepers or () if it not in task.resources):
        yield from _faults_in_leaving(checker, slots, name, task.start)


def _faults_in_leaving(
    checker: Checker, slots: Sequence[Slot], name: Hashable, time: float
) -> Iterator[str]:
    passes, since = (
        f"passes on from {name} at {checker.shop.clock.spoken(time)}",
        time + checker.tolerance,
    )
    if not any(slot.may_pass and name in slot.members for slot in slots):
        yield f"{passes}, who must stay with it"
    elif next(checker.shop.calendar(name).stretches(since))[0] <= since:
        yield f"{passes}, who is still at work"
