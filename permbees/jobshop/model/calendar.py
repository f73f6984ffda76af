"""When a resource can work, straight from its shifts and stops. The kernels have their own."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import Self

MAX_WEEKS = 520  # of any one time in a shop with shifts, which are gone through one by one

Interval = tuple[float, float]
_END = itemgetter(1)


@dataclass(frozen=True)
class Calendar:
    """With no shifts, it works at any time outside its stops."""

    shifts: tuple[Interval, ...] = ()  # within the week that begins at time 0
    week: float = 0
    stops: tuple[Interval, ...] = ()
    overtime: tuple[Interval, ...] = ()  # beside the shifts

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """It is kept, since a team's hours are looked up by their calendars for every task."""
        return hash((self.shifts, self.stops, self.overtime))

    def with_shifts(self, shifts: Iterable[Interval], week: float) -> Self:
        return replace(self, shifts=merged([*self.shifts, *shifts]), week=week)

    def with_overtime(self, hours: Iterable[Interval]) -> Self:
        return replace(self, overtime=merged([*self.overtime, *hours]))

    def with_stops(self, stops: Iterable[Interval]) -> Self:
        return replace(self, stops=merged([*self.stops, *stops]))

    @property
    def has_breaks(self) -> bool:
        return bool(self.shifts or self.stops)

    @property
    def never_resumes(self) -> bool:
        """This is so of the hours that a day shift and a night shift share."""
        return bool(self.stops) and self.stops[-1][1] == math.inf

    @cached_property
    def longest_stretch(self) -> float:
        """The longest working time without a break, in any week that has no stop."""
        if self.never_resumes:
            return 0
        if self.shifts in ((), ((0, self.week),)):
            return math.inf
        lengths = [end - start for start, end in self.shifts]
        wraps_around = self.shifts[0][0] == 0 and self.shifts[-1][1] == self.week
        return max(*lengths, lengths[0] + lengths[-1] if wraps_around else 0)

    def stretches(self, start: float, end: float = math.inf) -> Iterator[Interval]:
        """The stretches of working time between two times."""
        for opens, closes in self._shifts_from(start):
            if opens >= end:
                return
            opens, closes = max(opens, start), min(closes, end)
            for at in range(bisect_right(self.stops, opens, key=_END), len(self.stops)):
                stop, resumption = self.stops[at]
                if stop >= closes:
                    break
                if opens < stop:
                    yield opens, stop
                opens = resumption
            if opens < closes:
                yield opens, closes

    def between(self, start: float, end: float, enough: float = math.inf) -> float:
        """The working time between two times. It stops counting when it has `enough`."""
        if self._is_open(start, until := min(end, start + 2 * enough)):
            return until - start
        total = 0.0
        for opens, closes in self.stretches(start, end):
            if (total := total + closes - opens) > enough:
                break
        return total

    def end_after(self, start: float, work: float) -> float:
        for opens, closes in self.stretches(start) if work else ():
            if work <= closes - opens + 1e-12 * abs(opens):
                return opens + work
            work -= closes - opens
        return start

    def last_stretches(self, earliest: float, end: float, work: float) -> list[Interval]:
        """Where so much work lies if it is done as late as it can be."""
        if work > 1e-12 * end and end - work >= earliest and self._is_open(end - work, end):
            return [(end - work, end)]
        found = []
        for opens, closes in reversed(list(self.stretches(earliest, end)) if work else []):
            if work > 1e-12 * closes:
                found.append((max(opens, closes - work), closes))
            work -= closes - opens
        return found[::-1]

    def breaks(self, start: float, end: float) -> Iterator[Interval]:
        for opens, closes in self.stretches(start, end):
            if opens - start > 1e-12 * opens:
                yield start, opens
            start = closes
        if start < end:
            yield start, end

    def stops_until(self, end: float) -> list[Interval]:
        """The downtime alone, up to a time."""
        return [(start, min(stop, end)) for start, stop in self.stops if start < end]

    def stops_between(self, start: float, end: float) -> tuple[Interval, ...]:
        """Return the stops that reach into this time, each of them whole."""
        first = bisect_right(self.stops, start, key=_END)
        return self.stops[first : bisect_left(self.stops, (end,))]

    def _is_open(self, start: float, end: float) -> bool:
        """Whether one weekly shift holds all of this time, as it does for most work."""
        stop = bisect_right(self.stops, start, key=_END)
        if not self.shifts or (stop < len(self.stops) and self.stops[stop][0] < end):
            return False
        since = start % self.week
        opens, closes = self.shifts[bisect_right(self.shifts, since, key=_END) % len(self.shifts)]
        return opens <= since < since + end - start <= closes

    def _shifts_from(self, start: float) -> Iterable[Interval]:
        if not self.shifts:
            return [(start, math.inf)]
        has_overtime = self.overtime and self.overtime[-1][1] > start
        return self._with_overtime_from(start) if has_overtime else self._weekly_from(start)

    def _weekly_from(self, start: float) -> Iterator[Interval]:
        first, since = divmod(start, self.week)
        shifts = self.shifts[bisect_left(self.shifts, since, key=_END) :]
        for week in count(first):
            for opens, closes in shifts:
                yield week * self.week + opens, week * self.week + closes
            shifts = self.shifts

    def _with_overtime_from(self, start: float) -> Iterator[Interval]:
        first, reached = bisect_right(self.overtime, start, key=_END), -math.inf
        for opens, closes in heapq.merge(self._weekly_from(start), self.overtime[first:]):
            if closes > reached:
                yield max(opens, reached), closes
                reached = closes


def merged(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    joined: list[Interval] = []
    for start, end in sorted(intervals):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return tuple(joined)
