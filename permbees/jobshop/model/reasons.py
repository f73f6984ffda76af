"""Why a job is late: where the time from its release to its end has gone."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.soonest import SoonestEnds

# The kinds of part. Only the last three name a resource or a job.
WORKING, SETTING_UP, CLOSED, RESTING = "work", "setup", "closed hours", "wait between steps"
HELD_BACK, IDLE = "not allowed to start", "other waiting"
QUEUE, ABSENCE, PREDECESSOR = "queue", "absence", "other job"


@dataclass
class Part:
    kind: str
    name: Hashable = None
    time: float = 0
    behind: dict[Hashable, float] = field(default_factory=dict)  # in a queue, by job


class Reason(NamedTuple):
    job: JobEnd
    alone: float  # when it could have ended with the shop to itself
    parts: list[Part]  # the longest first. They add up to its time in the shop


def reasons_of(schedule: Schedule, most: int | None = None) -> list[Reason]:
    """For the late jobs, of which the latest comes first."""
    if not (late := schedule.late_jobs[:most]):
        return []
    shop, accountant = schedule.model, _Accountant(schedule)
    soonest, jobs = SoonestEnds(shop), {job.name: job for job in shop.jobs}
    return [
        Reason(
            each,
            min(each.end, tidy(max(map(soonest.end, jobs[each.job].operations)))),
            accountant.parts(jobs[each.job].operations, each.release),
        )
        for each in late
    ]


class _Accountant:
    """It goes back from a job's end, along those of its operations that held each other up."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop = schedule, schedule.model
        self._predecessors = self._shop.predecessors()
        self._parts: dict[tuple[str, Hashable], Part] = {}
        self._left: list[Interval] = []  # of the stretch in hand, what has no cause yet

    def parts(self, operations: range, release: float) -> list[Part]:
        tasks, self._parts = self._schedule.tasks, {}
        number: int | None = max(operations, key=lambda at: tasks[at].end)
        until = max(tasks[at].end for at in operations)
        while number is not None:
            own = [at for at in self._predecessors[number] if at in operations]
            previous = max(own, key=self._arrival, default=None)
            since = min(until, max(release, release if previous is None else tasks[previous].end))
            self._left = [(since, until)]
            self._account_for(number, previous, operations)
            number, until = previous, since
        parts = [replace(it, time=tidy(it.time)) for it in self._parts.values() if it.time > 1e-9]
        return sorted(parts, key=lambda part: -part.time)

    def _account_for(self, number: int, previous: int | None, operations: range) -> None:
        """Each moment goes to the first cause that fits it."""
        schedule, shop, task = self._schedule, self._shop, self._schedule[number]
        since, until = self._left[0]
        if since >= until:
            return
        self._charge(WORKING, None, schedule.work[number])
        if previous is not None:
            self._charge(RESTING, None, [(since, self._arrival(previous))])
        for other in self._predecessors[number]:
            if other not in operations:
                self._charge(PREDECESSOR, schedule[other].job, [(since, self._arrival(other))])
        self._charge(HELD_BACK, None, [(since, self._shop.earliest_starts.get(number, since))])
        self._charge(
            CLOSED, None, replace(shop.calendar(task.machine), stops=()).breaks(since, until)
        )
        self._charge(ABSENCE, task.machine, shop.calendar(task.machine).stops_until(until))
        self._charge(SETTING_UP, None, schedule.setups[number])
        for name in dict.fromkeys([task.machine, *task.resources, *task.setup_resources]):
            holds = schedule.holds[name]
            for hold in holds[max(0, bisect_right(holds, (since,)) - 1) :] if self._left else ():
                if hold.start >= task.start:
                    break
                if hold.operation != number:
                    self._charge(QUEUE, name, [hold[:2]], schedule[hold.operation].job)
            self._charge(ABSENCE, name, shop.calendar(name).breaks(since, until))
        self._charge(IDLE, None, [(since, until)])

    def _charge(
        self, kind: str, name: Hashable, stretches: Iterable[Interval], job: Hashable = None
    ) -> None:
        for start, end in stretches if self._left else ():
            time = sum(max(0, min(end, b) - max(start, a)) for a, b in self._left)
            if time:
                part = self._parts.setdefault((kind, name), Part(kind, name))
                part.time += time
                if kind == QUEUE:
                    part.behind[job] = part.behind.get(job, 0) + time
                pieces = (
                    it for a, b in self._left for it in ((a, min(b, start)), (max(a, end), b))
                )
                self._left = [(a, b) for a, b in pieces if a < b]

    def _arrival(self, number: int) -> float:
        return self._schedule[number].end + self._shop.lag(number, self._schedule.modes[number])
