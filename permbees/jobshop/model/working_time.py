"""When a machine can work, straight from its shifts and downtime. The kernels have their own."""

import math
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator
from itertools import count

from permbees.jobshop.model.rules import Rules, Spell


class WorkingTime:
    def __init__(self, rules: Rules, machine: Hashable) -> None:
        self._week = rules.week
        self._shifts = _merged(rules.shifts_of(machine))
        self._stops = _merged([*rules.downtime.get(None, []), *rules.downtime.get(machine, [])])

    def spells(self, start: float, end: float = math.inf) -> Iterator[Spell]:
        """The stretches of working time between two times."""
        for opens, closes in self._shifts_from(start):
            if opens >= end:
                return
            opens, closes = max(opens, start), min(closes, end)
            first = bisect_right(self._stops, opens, key=lambda stop: stop[1])
            for stop, resumption in (self._stops[at] for at in range(first, len(self._stops))):
                if stop >= closes:
                    break
                if opens < stop:
                    yield opens, stop
                opens = resumption
            if opens < closes:
                yield opens, closes

    def between(self, start: float, end: float, enough: float = math.inf) -> float:
        """The working time between two times. It stops counting when it has `enough`."""
        total = 0.0
        for opens, closes in self.spells(start, end):
            if (total := total + closes - opens) > enough:
                break
        return total

    def end_after(self, start: float, work: float) -> float:
        for opens, closes in self.spells(start) if work else ():
            if work <= closes - opens + 1e-12 * abs(opens):
                return opens + work
            work -= closes - opens
        return start

    def last_spells(self, earliest: float, end: float, work: float) -> list[Spell]:
        """Where so much work lies if it is done as late as it can be."""
        found = []
        for opens, closes in reversed(list(self.spells(earliest, end)) if work else []):
            if work > 1e-12 * closes:
                found.append((max(opens, closes - work), closes))
            work -= closes - opens
        return found[::-1]

    def breaks(self, start: float, end: float) -> Iterator[Spell]:
        for opens, closes in self.spells(start, end):
            if opens - start > 1e-12 * opens:
                yield start, opens
            start = closes
        if start < end:
            yield start, end

    def stops(self, end: float) -> list[Spell]:
        """The downtime alone, up to a time."""
        return [(start, min(stop, end)) for start, stop in self._stops if start < end]

    def _shifts_from(self, start: float) -> Iterator[Spell]:
        if not self._shifts:
            yield start, math.inf
            return
        for week in count(start // self._week):
            for opens, closes in self._shifts:
                yield week * self._week + opens, week * self._week + closes


def _merged(spells: Iterable[Spell]) -> list[Spell]:
    merged: list[Spell] = []
    for start, end in sorted(spells):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
