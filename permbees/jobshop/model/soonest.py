"""When an operation could end if nothing but what must come before it were in the shop."""

import graphlib
import math

from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.crews import SETUP, WORK, Members, in_phase
from permbees.jobshop.model.shop import Shop

MAX_MODES = 12  # the quickest so many are tried


class SoonestEnds:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._predecessors = shop, shop.predecessors()
        self._found: dict[int, tuple[float, float]] = {}  # the end, and that with any wait

    def end(self, operation: int) -> float:
        waiting, before = [operation], dict[int, list[int]]()
        while waiting:
            if (number := waiting.pop()) not in self._found and number not in before:
                before[number] = self._predecessors[number]
                waiting += before[number]
        for number in graphlib.TopologicalSorter(before).static_order():
            if number not in self._found:
                self._found[number] = self._soonest(number)
        return self._found[operation][0]

    def _soonest(self, number: int) -> tuple[float, float]:
        shop, modes = self._shop, self._shop.operations[number].modes
        arrivals = (self._found[each][1] for each in self._predecessors[number])
        ready = max([0, shop.earliest_starts.get(number, 0), *arrivals])
        places = sorted(range(len(modes)), key=lambda at: modes[at].duration)[:MAX_MODES]
        ends = {place: self._with_best_crew(number, place, ready) for place in places}
        return min(ends.values()), min(end + shop.lag(number, at) for at, end in ends.items())

    def _with_best_crew(self, number: int, place: int, ready: float) -> float:
        """Each slot in turn gets one of those whose hours suit best."""
        shop, mode = self._shop, self._shop.operations[number].modes[place]
        gap, picks = shop.preparation(None, number, place), Members()

        def end_with(crew: Members) -> float:
            setup, work = (
                shop.calendar(mode.machine, *in_phase(mode.slots, crew, it)) for it in (SETUP, WORK)
            )
            if setup.never_resumes or work.never_resumes:
                return math.inf
            return self._end(work, max(ready, setup.end_after(0, gap)), mode.duration, number)

        for slot in mode.slots:
            taken = in_phase(mode.slots, picks, slot.phase)
            unlike = {shop.calendar(it).shifts: it for it in slot.members if it not in taken}
            picks = min(((*picks, it) for it in unlike.values() or slot.members), key=end_with)
        return end_with(picks)

    def _end(self, hours: Calendar, start: float, work: float, number: int) -> float:
        if number not in self._shop.unbroken:
            return hours.end_after(start, work)
        if work > hours.longest_stretch * (1 + 1e-13):
            return math.inf
        while pause := next(hours.breaks(start, start + work), None):
            start = next(hours.stretches(pause[0]))[0]
        return start + work
