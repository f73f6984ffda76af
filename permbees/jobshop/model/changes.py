"""What a new plan has changed.

An open operation has *changed* if it is on another machine, has a person or a tool that it had not,
or is among the fewest that must be taken out to leave each machine's old order. Starting later is
no change, and neither is a new job.
"""

import math
from bisect import bisect_left
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.crews import SETUP, picks_of
from permbees.jobshop.model.features import Revision
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task

# With --changes few, a change must gain so many times the old cost for each open operation, and at
# least this share of a mean operation's time. Both were set on the benchmark of a week.
COST_SHARES, LEAST_SHARE = 2.5, 0.1
# Work that slips out of its person's shift needs somebody else, and so does the work behind it.
# At the full price the search would rather put the whole plan off by a day.
COST_SHARES_WITH_ROSTERS = 0.5


class Stop(NamedTuple):
    resource: Hashable
    start: float
    end: float


class Changes(NamedTuple):
    operations: list[int]
    moved_ends: list[tuple[JobEnd, JobEnd]]  # the old and the new, with the longest move first
    new_jobs: list[JobEnd]
    removed_jobs: Mapping[Hashable, float]  # with their old ends
    new_stops: list[Stop]
    pushed: list[int]
    on_another_day: list[int]

    @property
    def now_late(self) -> list[JobEnd]:
        return [new for old, new in self.moved_ends if new.lateness and not old.lateness]

    @property
    def now_on_time(self) -> list[JobEnd]:
        return [new for old, new in self.moved_ends if old.lateness and not new.lateness]


def changes_of(schedule: Schedule) -> Changes | None:
    """Return None unless the schedule takes the place of another plan."""
    shop = schedule.model
    if (revision := shop.revision) is None:
        return None
    is_open, day = (at for line in revision.lines.values() for at in line), shop.clock.day_of
    pairs = list(zip(old_ends(shop, revision.planned), schedule.job_ends, strict=True))
    moved = [
        (old, new)
        for old, new in pairs
        if old and shop.is_later(max(old.end, new.end), min(old.end, new.end))
    ]
    return Changes(
        operations=changed_operations(schedule),
        moved_ends=sorted(moved, key=lambda pair: -abs(pair[1].end - pair[0].end)),
        new_jobs=[new for old, new in pairs if old is None],
        removed_jobs=revision.removed,
        new_stops=_new_stops(shop, revision),
        pushed=pushed_operations(schedule),
        on_another_day=[
            at
            for at in is_open
            if shop.clock.unit and day(schedule[at].start) != day(revision.planned[at].start)
        ],
    )


def _new_stops(shop: Shop, revision: Revision) -> list[Stop]:
    """A plan does not record its downtime. But one that works through a stop did not know of it."""
    found = set[Stop]()
    for number, task in revision.planned.items() if shop.has_breaks else ():
        if task.record.status == "done" or task.record.actual_end is not None:
            continue
        for start, end, crew in task.work_parts:
            for name in {task.machine, *crew} & shop.resources.keys():
                stops = shop.calendar(name).stops_between(start, end)
                found |= {
                    Stop(name, *stop)
                    for stop in stops
                    if stop[0] <= start or stop[1] >= end or _lacks(shop, number, task, stop)
                }
    return sorted(found, key=lambda stop: (stop.start, shop.resource_numbers[stop.resource]))


def _lacks(shop: Shop, number: int, task: Task, stop: Interval) -> bool:
    """Whether the task's span is too short for its work by just the time that the stop takes."""
    hours = shop.hours_of(task)
    lost = replace(shop.calendar(task.machine, *task.resources), stops=()).between(*stop)
    worked = hours.between(task.start, task.end) + lost
    durations = (it.duration for it in shop.operations[number].modes if it.machine == task.machine)
    return lost > 0 and any(math.isclose(worked, it, rel_tol=1e-6) for it in durations)


def changed_operations(schedule: Schedule) -> list[int]:
    assert schedule.model.revision
    return changed_among(schedule.model, schedule.tasks, schedule.model.revision)


def pushed_operations(schedule: Schedule) -> list[int]:
    """The frozen ones that start later than they were planned."""
    shop = schedule.model
    assert shop.revision
    planned = shop.revision.held_from.items()
    return [number for number, start in planned if shop.is_later(schedule[number].start, start)]


def changed_among(shop: Shop, tasks: Sequence[Task], revision: Revision) -> list[int]:
    """List the changed operations in the order of their starts."""
    changed = set[int]()
    for machine, line in revision.lines.items():
        stayed = [rank for rank, at in enumerate(line) if tasks[at].machine == machine]
        if shop.has_needs:
            pairs = ((line[rank], rank) for rank in stayed)
            stayed = [
                rank
                for at, rank in pairs
                if not has_newcomers(shop, at, revision.planned[at], tasks[at])
            ]
        stayed.sort(key=lambda rank: tasks[line[rank]][3:])
        changed |= {*line} - {line[rank] for rank in _longest_rising(stayed)}
    return sorted(changed, key=lambda at: tasks[at][3:])


def has_newcomers(shop: Shop, number: int, old: Task, new: Task) -> bool:
    """Nobody is new where the old plan named nobody, or in a setup that it did not have."""
    if old.crew[:2] == new.crew[:2] and not new.crew.handovers:
        return False
    known = set(old.crew.everybody)
    newcomers = set(new.crew.everybody) - known if known else set()
    if newcomers and new.setup_resources and not old.setup_resources:
        operation = shop.operations[number]
        slots = operation.modes[operation.modes_of(new)[0]].slots
        picks = zip(slots, picks_of(slots, new.machine, new.crew) or (), strict=True)
        workers = {name for part in new.work_parts for name in part.resources}
        newcomers -= {pick for slot, pick in picks if slot.phase == SETUP} - workers
    return bool(newcomers)


def fair_price(shop: Shop, planned: Mapping[int, Task]) -> float:
    """Return the price of one change, in the unit of the cost and to two digits."""
    is_open = [each for at, each in enumerate(shop.operations) if at not in shop.started]
    ends, count = list(filter(None, old_ends(shop, planned))), max(1, len(is_open))
    time = sum(min(mode.duration for mode in each.modes) for each in is_open) / count
    if shop.objective.is_makespan:
        cost, least = max(it.end for it in ends) - shop.now, time / len(shop.machines)
    else:
        waiting = {shop.jobs[each.job].name for each in is_open}
        cost = sum(shop.objective.terms([it for it in ends if it.job in waiting]))
        weight = sum(job.weight for job in shop.jobs) / len(shop.jobs)
        least = weight * (1 if shop.objective.counts_jobs else time)
    people = shop.resources.keys() - shop.machines
    has_rosters = any(shop.calendar(name).shifts for name in people)
    shares = COST_SHARES_WITH_ROSTERS if has_rosters else COST_SHARES
    return tidy(float(f"{max(shares * cost / count, LEAST_SHARE * least):.2g}"))


def old_ends(shop: Shop, planned: Mapping[int, Task]) -> list[JobEnd | None]:
    ends: list[JobEnd | None] = []
    for name, operations, release, due, weight, _ in shop.jobs:
        end = max((planned[at].end for at in operations if at in planned), default=None)
        late = 0 if due is None or end is None else max(0, round(end - due, 6))
        ends.append(None if end is None else JobEnd(name, release, due, end, late, weight))
    return ends


def _longest_rising(numbers: Sequence[int]) -> list[int]:
    """Find the longest rising subsequence, by patience sorting."""
    tops: list[int] = []
    before: dict[int, int | None] = {}
    for number in numbers:
        pile = bisect_left(tops, number)
        before[number], tops[pile : pile + 1] = tops[pile - 1] if pile else None, [number]
    found = tops[-1:]
    while found and (earlier := before[found[-1]]) is not None:
        found.append(earlier)
    return found
