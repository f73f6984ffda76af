"""Why a job is late: where the time from its release to its end has gone."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.jobshop.model.calendar import Calendar, Interval
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.schedule import Schedule, tidy
from permbees.jobshop.model.soonest_ends import SoonestEnds

# The kinds of part. Only the last three name a resource or a job.
WORKING, SETTING_UP, CLOSED, RESTING = "work", "setup", "closed hours", "wait between steps"
HELD_BACK, IDLE, UNPLANNED = "not allowed to start", "other waiting", "not yet in the plan"
QUEUE, ABSENCE, PREDECESSOR = "queue", "absence", "other job"
UNAVOIDABLE = (WORKING, CLOSED, RESTING, UNPLANNED)

MOST_JOBS_AHEAD = 12  # that are named. All of them would grow as the square of the plan
NO_TIME = 1e-9


class Share(NamedTuple):
    kind: str
    name: Hashable
    time: float
    behind: Mapping[Hashable, float] = MappingProxyType({})  # in a queue, by job; the longest first
    jobs_ahead: int = 0  # those in `behind`, and any others


class Reason(NamedTuple):
    job: JobEnd
    alone: float  # its end with the shop to itself: from now on, unless it is done
    parts: list[Share]  # the longest first. They add up to its time in the shop

    @property
    def is_late_anyway(self) -> bool:
        return self.alone - (self.job.due or 0) > NO_TIME

    @property
    def avoidable(self) -> list[Share]:
        """The parts that a planner can do something about."""
        return [it for it in self.parts if it.kind not in UNAVOIDABLE]

    @property
    def avoidable_first(self) -> list[Share]:
        return sorted(self.parts, key=lambda part: part.kind in UNAVOIDABLE)


def reasons_of(schedule: Schedule, most: int | None = None) -> list[Reason]:
    """Give a reason for each late job, with the latest first."""
    if not (late := schedule.late_jobs[:most]):
        return []
    shop, accountant = schedule.model, _Accountant(schedule)
    operations_of = {job.name: job.operations for job in shop.jobs}
    from_release, from_now = SoonestEnds(shop), SoonestEnds(shop, is_from_now=True)

    def reason(job: JobEnd) -> Reason:
        operations = operations_of[job.job]
        soonest = from_now if job.end > shop.now else from_release
        alone = min(job.end, tidy(max(map(soonest.end, operations))))
        return Reason(job, alone, accountant.parts(operations, job.release))

    return list(map(reason, late))


class _Stretches(NamedTuple):
    """Stretches of time in order, of which none overlaps another."""

    starts: Floats
    ends: Floats

    @classmethod
    def of(cls, intervals: Iterable[Interval]) -> "_Stretches":
        return cls(*np.array(list(intervals), np.float64).reshape(-1, 2).T.copy())

    def near(self, other: "_Stretches") -> slice:
        """Find the stretches that reach in between the other's first start and its last end."""
        first = self.ends.searchsorted(other.starts[0], "right")
        return slice(first, max(first, self.starts.searchsorted(other.ends[-1])))

    def without(self, starts: Floats, ends: Floats) -> "_Stretches":
        """What is left opens at an own start or another's end, and closes at the reverse."""
        opens = np.concatenate((self.starts, ends))
        closes = np.concatenate((starts, self.ends))
        opens.sort(kind="stable")
        closes.sort(kind="stable")
        is_left = opens < closes
        return _Stretches(opens[is_left], closes[is_left])

    def overlaps(self, starts: Floats, ends: Floats) -> Floats:
        """How much of each of the others these cover."""
        edges, covered = np.empty((2, 2 * len(self.starts)))
        edges[::2], edges[1::2] = self
        covered[1::2] = (self.ends - self.starts).cumsum()
        covered[0], covered[2::2] = 0, covered[1:-1:2]
        return np.asarray(np.interp(ends, edges, covered) - np.interp(starts, edges, covered))


class _Accountant:
    """It goes back from a job's end, along those of its operations that held each other up."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop = schedule, schedule.model
        self._predecessors = self._shop.predecessors()
        self._jobs = np.array([each.job for each in self._shop.operations])
        self._span = min(0, *(job.release for job in self._shop.jobs)), schedule.makespan
        self._hours, self._holds = cache(self._hours_of), cache(self._holds_of)
        # Of the job in hand: the time of each part, and in a queue the jobs ahead with theirs.
        self._times: dict[tuple[str, Hashable], float] = defaultdict(float)
        self._queues: dict[Hashable, list[tuple[Longs, Floats]]] = defaultdict(list)
        # Of the stretch in hand: what has no cause yet, and how long that is.
        self._left, self._time_left = _Stretches.of([]), 0.0

    def parts(self, operations: range, release: float) -> list[Share]:
        tasks = self._schedule.tasks
        self._times.clear()
        self._queues.clear()
        number: int | None = max(operations, key=lambda at: tasks[at].end)
        until = max(tasks[at].end for at in operations)
        while number is not None:
            own = [at for at in self._predecessors[number] if at in operations]
            previous = max(own, key=self._arrival, default=None)
            since = min(until, max(release, release if previous is None else tasks[previous].end))
            if since < until:
                self._account_for(number, previous, operations, (since, until))
            number, until = previous, since
        parts = [self._part(*key) for key, time in self._times.items() if time > NO_TIME]
        return sorted(parts, key=lambda part: -part.time)

    def _account_for(
        self, number: int, previous: int | None, operations: range, stretch: Interval
    ) -> None:
        """Each moment goes to the first cause that fits it."""
        schedule, shop, task = self._schedule, self._shop, self._schedule[number]
        self._left, self._time_left = _Stretches.of([stretch]), stretch[1] - stretch[0]

        def charge_until(kind: str, name: Hashable, time: float) -> None:
            if time > stretch[0]:
                self._charge(kind, name, _Stretches.of([(stretch[0], time)]))

        if shop.revision and shop.revision.planned.keys().isdisjoint(operations):
            charge_until(UNPLANNED, None, shop.now)
        self._charge(WORKING, None, _Stretches.of(schedule.work[number]))
        if previous is not None:
            charge_until(RESTING, None, self._arrival(previous))
        for other in self._predecessors[number]:
            if other not in operations:
                charge_until(PREDECESSOR, schedule[other].job, self._arrival(other))
        charge_until(HELD_BACK, None, shop.earliest_starts.get(number, stretch[0]))
        closed, absent = self._hours(shop.calendar(task.machine))
        self._charge(CLOSED, None, closed)
        self._charge(ABSENCE, task.machine, absent)
        self._charge(SETTING_UP, None, _Stretches.of(schedule.setups[number]))
        for name in dict.fromkeys([task.machine, *task.resources, *task.crew.everybody]):
            self._charge_queue(name, number)
            for away in self._hours(shop.calendar(name)) if name != task.machine else ():
                self._charge(ABSENCE, name, away)
        self._times[IDLE, None] += self._time_left

    def _charge(self, kind: str, name: Hashable, cause: _Stretches) -> None:
        if self._time_left and len(cause.starts):
            near = cause.near(self._left)
            if near.start < near.stop:
                self._take(kind, name, cause.starts[near], cause.ends[near])

    def _charge_queue(self, name: Hashable, number: int) -> None:
        if not self._time_left:
            return
        holds, operations = self._holds(name)
        near = holds.near(self._left)
        is_ahead = (operations[near] != number) & (
            holds.starts[near] < self._schedule[number].work_parts[-1].start
        )
        starts, ends, ahead = (each[near][is_ahead] for each in (*holds, operations))
        if len(ahead):
            self._queues[name].append((self._jobs[ahead], self._left.overlaps(starts, ends)))
            self._take(QUEUE, name, starts, ends)

    def _take(self, kind: str, name: Hashable, starts: Floats, ends: Floats) -> None:
        self._left = self._left.without(starts, ends)
        before, self._time_left = (
            self._time_left,
            float((self._left.ends - self._left.starts).sum()),
        )
        self._times[kind, name] += before - self._time_left

    def _part(self, kind: str, name: Hashable) -> Share:
        part = Share(kind, name, tidy(self._times[kind, name]))
        if kind != QUEUE:
            return part
        times = np.bincount(*map(np.concatenate, zip(*self._queues[name], strict=True)))
        jobs = named = np.flatnonzero(times > NO_TIME)
        if len(jobs) > MOST_JOBS_AHEAD:
            named = jobs[times[jobs].argpartition(-MOST_JOBS_AHEAD)[-MOST_JOBS_AHEAD:]]
        longest = sorted(zip((-times[named]).tolist(), named.tolist(), strict=True))
        behind = {self._shop.jobs[job].name: -time for time, job in longest}
        return part._replace(behind=behind, jobs_ahead=len(jobs))

    def _hours_of(self, calendar: Calendar) -> tuple[_Stretches, _Stretches]:
        """The time outside its shifts, and its stops."""
        closed = replace(calendar, stops=()).breaks(*self._span)
        return _Stretches.of(closed), _Stretches.of(calendar.stops_until(self._span[1]))

    def _holds_of(self, name: Hashable) -> tuple[_Stretches, Longs]:
        """Return them with their operations. Where recorded facts overlap, the earlier counts."""
        holds = self._schedule.holds[name]
        starts, ends = _Stretches.of(hold[:2] for hold in holds)
        ends = np.maximum.accumulate(ends)
        starts[1:] = np.maximum(starts[1:], ends[:-1])
        return _Stretches(starts, ends), np.array([hold.operation for hold in holds], np.int64)

    def _arrival(self, number: int) -> float:
        return self._schedule[number].end + self._shop.lag(number, self._schedule.modes[number])
