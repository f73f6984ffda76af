"""When each machine, person and tool is held by an operation."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.crews import BOTH, SETUP, WORK, Crew, Members, Slot, picks_of
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task

Lines = Mapping[Hashable, list[int]]  # each machine's operations in order


class Hold(NamedTuple):
    start: float
    end: float
    operation: int
    phase: int


Holds = dict[Hashable, list[Hold]]


def turns(lines: Lines) -> Iterator[tuple[int | None, int]]:
    """Each operation, after the one before it on its machine."""
    for line in lines.values():
        yield from zip([None, *line], line, strict=False)


def setup_stretches(
    shop: Shop, tasks: Sequence[Task], modes: Sequence[int], lines: Lines
) -> list[list[Interval]]:
    """When each task's machine is prepared: as the task says, or else as late as can be."""
    setups: list[list[Interval]] = [[] for _ in tasks]
    for previous, number in turns(lines) if shop.has_preparations else ():
        task = tasks[number]
        hours = shop.setup_hours_of(task)
        if task.setup_start is None:
            needed = shop.preparation(previous, number, modes[number])
            free = 0 if previous is None else tasks[previous].end
            setups[number] = hours.last_stretches(free, task.start, needed)
        else:
            setups[number] = list(hours.stretches(task.setup_start, task.setup_end))
    return setups


def holds_of(
    shop: Shop, tasks: Sequence[Task], modes: Sequence[int], setups: Sequence[list[Interval]]
) -> Holds:
    """List each resource's holds in the order of time. A machine's begins with the setup."""
    holds: Holds = {name: [] for name in shop.resources}
    for number, (task, setup) in enumerate(zip(tasks, setups, strict=True)):
        first, last = (setup[0][0], setup[-1][1]) if setup else (task.start, task.start)
        if task.setup_start is not None and setup:
            first, last = task.setup_start, task.setup_end
        spans = {WORK: task[3:], SETUP: (first, last), BOTH: (first, task.end)}
        holds[task.machine].append(Hold(*spans[BOTH], number, BOTH))
        if slots := shop.operations[number].modes[modes[number]].slots if shop.has_needs else ():
            picks = picks_of(slots, task.machine, task.crew) or ()
            if task.crew.handovers or not set(task.crew.resources).issubset(picks):
                for name, hold in _shared_out(task, number, slots):
                    holds[name].append(hold)
                continue
            for slot, pick in zip(slots, picks, strict=True):
                if pick is not None and (setup or slot.phase != SETUP):
                    holds[pick].append(Hold(*spans[slot.phase], number, slot.phase))
    return {name: sorted(own) for name, own in holds.items()}


def keepers_of(task: Task, slots: Sequence[Slot]) -> Members | None:
    """Return those who end the setup in the slots that the work keeps, or None if no crew fits."""
    if not (parts := task.setup_parts):
        return ()
    picks = picks_of(slots, task.machine, Crew(task.crew.resources, parts[-1].resources))
    return picks and tuple(it for slot, it in zip(slots, picks, strict=True) if slot.phase == BOTH)


def _shared_out(task: Task, number: int, slots: Sequence[Slot]) -> Iterator[tuple[Hashable, Hold]]:
    """The holds of a task that passes from hand to hand."""
    holds: dict[Hashable, Hold] = {}  # of the part before
    keepers = keepers_of(task, slots) or ()
    for phase, parts in ((SETUP, task.setup_parts), (WORK, task.work_parts)):
        for at, (start, end, names) in enumerate(parts):
            staying = [it for it in names if it in holds and (at or it in keepers)]
            yield from ((name, hold) for name, hold in holds.items() if name not in staying)
            holds = {name: Hold(start, end, number, phase) for name in names} | {
                name: holds[name]._replace(end=end, phase=holds[name].phase | phase)
                for name in staying
            }
    yield from holds.items()
