"""When each operation would end if its job had the shop to itself."""

import math
from collections.abc import Hashable
from functools import cache

from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.crews import SETUP, WORK, Members, in_phase
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.team_hours import anyones_hours, shared_hours

MAX_MODES = 12  # the quickest so many are tried


class SoonestEnds:
    def __init__(self, shop: Shop, is_from_now: bool = False) -> None:
        self._shop, self._predecessors = shop, shop.predecessors()
        self._now = shop.now if is_from_now else 0
        self._found: dict[int, tuple[float, float]] = {  # the end, and that with any wait
            at: (it.end, it.end + shop.lag(at, next(iter(shop.operations[at].modes_of(it)), 0)))
            for at, it in (shop.started.items() if is_from_now else ())
        }
        self._prepared, self._unlike = cache(self._end_of_setup), cache(self._one_of_each_shift)
        self._anyones = cache(lambda names: anyones_hours(frozenset(map(shop.calendar, names))))

    def end(self, operation: int) -> float:
        waiting = [operation]
        while waiting:
            number = waiting.pop()
            if missing := [each for each in self._predecessors[number] if each not in self._found]:
                waiting += [number, *missing]
            elif number not in self._found:
                self._found[number] = self._soonest(number)
        return self._found[operation][0]

    def _soonest(self, number: int) -> tuple[float, float]:
        shop, modes = self._shop, self._shop.operations[number].modes
        arrivals = (self._found[each][1] for each in self._predecessors[number])
        ready = max([self._now, shop.earliest_starts.get(number, 0), *arrivals])
        soonest = arrival = math.inf
        for place in sorted(range(len(modes)), key=lambda at: modes[at].duration)[:MAX_MODES]:
            mode, lag = modes[place], shop.lag(number, place)
            least = self._end(shop.calendar(mode.machine), ready, mode.duration, number)
            if least < soonest or least + lag < arrival:
                end = self._with_best_crew(number, place, ready)
                soonest, arrival = min(soonest, end), min(arrival, end + lag)
        return soonest, arrival

    def _with_best_crew(self, number: int, place: int, ready: float) -> float:
        """Each slot in turn gets one of those whose hours suit best."""
        shop, mode = self._shop, self._shop.operations[number].modes[place]
        gap, slots, picks = shop.preparation(None, number, place), mode.slots, Members()

        def end_with(crew: Members) -> float:
            prepared = self._prepared(gap, mode.machine, *in_phase(slots, crew, SETUP))
            workers = (
                self._anyones(slot.members) if slot.may_pass else shop.calendar(member)
                for slot, member in zip(slots, crew, strict=False)
                if slot.phase & WORK
            )
            hours = shared_hours(frozenset([shop.calendar(mode.machine), *workers]))
            if prepared == math.inf or hours.never_resumes:
                return math.inf
            return self._end(hours, max(ready, prepared), mode.duration, number)

        for slot in slots:
            unlike = self._unlike(slot.members, in_phase(slots, picks, slot.phase))
            crews = [(*picks, member) for member in unlike]
            picks = min(crews, key=end_with) if len(crews) > 1 else crews[0]
        return end_with(picks)

    def _end_of_setup(self, gap: float, *team: Hashable) -> float:
        hours = self._shop.calendar(*team)
        return math.inf if hours.never_resumes else hours.end_after(0, gap)

    def _one_of_each_shift(self, members: Members, taken: Members) -> Members:
        unlike = {self._shop.calendar(it).shifts: it for it in members if it not in taken}
        return tuple(unlike.values()) or members

    def _end(self, hours: Calendar, start: float, work: float, number: int) -> float:
        if number not in self._shop.unbroken:
            return hours.end_after(start, work)
        if work > hours.longest_stretch * (1 + 1e-13):
            return math.inf
        while pause := next(hours.breaks(start, start + work), None):
            start = next(hours.stretches(pause[0]))[0]
        return start + work
