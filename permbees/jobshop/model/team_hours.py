"""The working time of several resources: together, in turns, or of any one of them."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import pairwise

from permbees.jobshop.model.calendar import Calendar, Interval, merged


@lru_cache(maxsize=2**16)
def shared_hours(calendars: frozenset[Calendar]) -> Calendar:
    stops = [stop for each in calendars for stop in each.stops]
    weekly = [replace(each, stops=()) for each in calendars if each.shifts]
    if not weekly:
        return Calendar().with_stops(stops)
    last = max((end for each in weekly for _, end in each.overtime), default=0)
    dated = reduce(_overlaps, (tuple(each.stretches(0, last)) for each in weekly))
    if shifts := reduce(_overlaps, (each.shifts for each in weekly)):
        return Calendar(shifts, weekly[0].week).with_overtime(dated).with_stops(stops)
    gaps = [(a[1], b[0]) for a, b in pairwise([(0, 0), *dated, (math.inf, math.inf)])]
    return Calendar().with_stops([*stops, *(gap for gap in gaps if gap[0] < gap[1])])


def _overlaps(first: tuple[Interval, ...], second: tuple[Interval, ...]) -> tuple[Interval, ...]:
    """Neither overlaps itself."""
    found, reached = [], -math.inf
    for start, end in heapq.merge(first, second):
        if start < min(end, reached):
            found.append((start, min(end, reached)))
        reached = max(reached, end)
    return merged(found)


@lru_cache(maxsize=2**12)
def anyones_hours(calendars: frozenset[Calendar]) -> Calendar:
    """Only the stops that all have count, so it may hold more than any of them works."""
    hours = Calendar(stops=reduce(_overlaps, (each.stops for each in calendars)))
    for each in calendars if all(it.shifts for it in calendars) else ():
        hours = hours.with_shifts(each.shifts, each.week).with_overtime(each.overtime)
    return hours


@dataclass(frozen=True)
class HoursInTurns(Calendar):
    """The hours of work that passes from crew to crew.

    Each turn has its end and its crew's hours.
    """

    turns: tuple[tuple[float, Calendar], ...] = ()

    @property
    def has_breaks(self) -> bool:
        return True

    @property
    def never_resumes(self) -> bool:
        return self.turns[-1][1].never_resumes

    def stretches(self, start: float, end: float = math.inf) -> Iterator[Interval]:
        for until, hours in self.turns:
            if start < min(end, until):
                yield from hours.stretches(start, min(end, until))
                start = until

    def stops_until(self, end: float) -> list[Interval]:
        return [stop for until, hours in self.turns for stop in hours.stops_until(min(end, until))]
