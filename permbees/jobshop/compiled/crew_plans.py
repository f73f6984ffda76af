"""Plans with people and tools, in plain Python, so that this checks the kernels.

After its order and options, such a plan has each operation's way, then each one's crew by slot, and
then the *steps*. Those are the order again, with a further step for each setup that may need
somebody, since a setter may run far ahead of the work. The number of that step is the operation's
plus the shop's size. What is -1, or left out, is for the timing to choose.
"""

import math
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.calendars import CalendarTable
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.crews import BOTH, SETUP, WORK, Crew, Members, in_phase, picks_of
from permbees.jobshop.model.shop import Mode, Shop
from permbees.jobshop.model.task import Task


class PlanParts(NamedTuple):
    order: Array
    options: Array
    ways: Array
    crews: Array
    steps: Array

    def joined(self) -> Array:
        return np.concatenate([part.ravel() for part in self]).astype(np.int32)


def plan_parts(compiled: CompiledShop, plan: Array) -> PlanParts:
    assert compiled.staffing
    size, width = compiled.size, compiled.staffing.width
    if len(plan) == 2 * size:
        steps = np.column_stack([plan[:size] + size, plan[:size]])
        is_step = np.column_stack([compiled.staffing.has_setup_step[plan[:size]], np.ones(size)])
        plan = np.concatenate([plan, np.full(size * (1 + width), -1), steps[is_step > 0]])
    order, options, ways, crews, steps = np.split(plan, np.cumsum([size] * 3 + [size * width]))
    return PlanParts(order, options, ways, crews.reshape(size, width), steps)


def with_crews(
    shop: Shop,
    compiled: CompiledShop,
    plan: Array,
    tasks: Mapping[int, Task],
    modes: Mapping[int, int],
) -> Array:
    """The plan with these tasks' crews, and with their setups as far ahead as they have them."""
    staffing, parts = compiled.staffing, plan_parts(compiled, plan)
    assert staffing
    number_of, latest = {name: at for at, name in enumerate(shop.resources)}, (-math.inf, -math.inf)
    spans, places = [], {}  # each operation's span; and for each step, the place that it sorts by
    for rank, operation in enumerate(parts.order.tolist()):
        number, option = int(compiled.numbers[operation]), parts.options[operation]
        task, first = tasks.get(number), staffing.way_starts[option]
        spans.append(latest := max(latest, task[3:]) if task else latest)
        places[operation] = rank, math.inf, 1
        places[operation + compiled.size] = rank, math.inf, 0
        if task is None:
            continue
        fitting = [modes[number]] if modes else shop.operations[number].modes_of(task)
        is_way = np.isin(staffing.modes[first : staffing.way_starts[option + 1]], fitting)
        if is_way.any():
            way = parts.ways[operation] = first + is_way.argmax()
            slots = shop.operations[number].modes[staffing.modes[way]].slots
            picks = picks_of(slots, task.machine, task.crew) or ()
            parts.crews[operation, : len(picks)] = [number_of.get(pick, -1) for pick in picks]
        if task.setup_resources and (start := task.setup_start) is not None:
            places[operation + compiled.size] = (
                min(rank, bisect_right(spans, (start, start))),
                start,
                0,
            )
    ahead = parts._replace(steps=np.array(sorted(parts.steps.tolist(), key=places.__getitem__)))
    if not (ahead.steps == parts.steps).all():
        try:
            CrewTiming(shop, compiled, ahead.joined()).tasks()
        except _Blocked:
            return parts.joined()
    return ahead.joined()


class _Blocked(ArithmeticError):
    """Between a setup and its work, a step wants what that setup keeps."""


class _Placed(NamedTuple):
    end: float  # infinite if it cannot be done
    start: int = 0
    setup: tuple[int, int] = (0, 0)
    way: int = -1
    picks: Members = ()


class CrewTiming:
    """Each step is taken as soon as all that it holds is free and at work."""

    def __init__(self, shop: Shop, compiled: CompiledShop, plan: Array) -> None:
        assert compiled.staffing
        self._shop, self._compiled, self._staffing = shop, compiled, compiled.staffing
        self.parts, self._names = plan_parts(compiled, plan), list(shop.resources)
        self.free: dict[Hashable, float] = dict(
            zip(self._names, self._staffing.ready.tolist(), strict=True)
        )
        self.families = compiled.machine_families.tolist()
        self._arrivals: dict[int, float] = {}  # at what follows each operation
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._used: set[Hashable] = set()  # machines
        self._set_up: dict[int, _Placed] = {}
        self._tables: dict[Calendar, CalendarTable] = {}

    def tasks(self) -> list[Task]:
        return list(filter(None, map(self.take, self.parts.steps.tolist())))

    def take(self, step: int) -> Task | None:
        """A step of work gives its task."""
        compiled, operation = self._compiled, step % self._compiled.size
        machine = self._machine(operation)
        if step >= compiled.size:
            self._set_up[operation] = placed = self._best(operation, None)
            self._hold(operation, placed, SETUP, placed.setup[1])
            self._hold(operation, placed, BOTH, math.inf)
            self.free[machine] = math.inf
            return None
        ready = self.ready(operation)
        if earlier := self._set_up.get(operation):
            self._hold(operation, earlier, BOTH, earlier.setup[1])
            self.free[machine] = earlier.setup[1]
            placed = self._placed(operation, earlier.way, earlier.picks, ready, earlier.setup)
        else:
            placed = self._best(operation, ready)
        if placed.end == math.inf:
            raise _Blocked
        for name in (machine, *self._in_phase(operation, placed, WORK)):
            self.free[name] = placed.end
        self.families[self._machine_number(operation)] = compiled.families[operation]
        self._used.add(machine)
        self._arrivals[operation] = placed.end + int(self._staffing.lags[placed.way])
        return self._task(operation, placed)

    def ready(self, operation: int) -> float:
        arrivals = (self._arrivals[each] for each in self._compiled.predecessors[operation])
        return max([int(self._compiled.earliest_starts[operation]), *arrivals])

    def _best(self, operation: int, ready: float | None) -> _Placed:
        """With the plan's own crew, or else with the one that ends soonest.

        For a setup alone there is no time at which the work is `ready`.
        """
        staffing, parts = self._staffing, self.parts
        if (way := parts.ways[operation]) >= 0:
            given = parts.crews[operation, : len(staffing.slots(way))].tolist()
            picks = tuple(None if each < 0 else self._names[each] for each in given)
            if (placed := self._placed(operation, way, picks, ready)).end < math.inf:
                return placed
        ways = range(*staffing.way_starts[parts.options[operation] :][:2])
        best = min((self._greedy(operation, way, ready) for way in ways), key=_end)
        if best.end == math.inf:
            raise _Blocked
        return best

    def _greedy(self, operation: int, way: int, ready: float | None) -> _Placed:
        slots, placed = self._mode(operation, way).slots, _Placed(0)
        for slot in slots:
            taken = {self._machine(operation), *in_phase(slots, placed.picks, slot.phase)}
            crews = ((*placed.picks, each) for each in slot.members if each not in taken)
            trials = (self._placed(operation, way, each, ready) for each in crews)
            if (placed := min(trials, key=_end, default=_Placed(math.inf))).end == math.inf:
                break
        spare = self._staffing.spare_crews[self._staffing.spares[way], : len(slots)]
        picks = placed.picks if placed.end < math.inf else tuple(self._names[at] for at in spare)
        return self._placed(operation, way, picks, ready)

    def _placed(
        self,
        operation: int,
        way: int,
        picks: Members,
        ready: float | None,
        setup: tuple[int, int] | None = None,
    ) -> _Placed:
        compiled, slots = self._compiled, self._mode(operation, way).slots
        machine, number = self._machine(operation), self._machine_number(operation)
        if setup is None:
            change = compiled.changeover(
                number, self.families[number], compiled.families[operation]
            )
            done = (
                0 if machine in self._used else compiled.setups_done[self.parts.options[operation]]
            )
            gap = max(0, int(self._staffing.setups[way] + change - done))
            setters = (machine, *(in_phase(slots, picks, SETUP) if gap else ()))
            setup = self._span(setters, self._all_free(setters, 0), gap)
        if setup is None:
            return _Placed(math.inf)
        names, ticks = (machine, *in_phase(slots, picks, WORK)), int(self._staffing.ticks[way])
        is_unbroken = compiled.is_unbroken[operation]
        if ready is None:  # what another setup keeps may be free again by then
            waited = [name for name in names if self.free.get(name) != math.inf]
            span = self._span(names, self._all_free(waited, setup[1]), ticks, is_unbroken)
        else:
            span = self._span(
                names, self._all_free(names, max(ready, setup[1])), ticks, is_unbroken
            )
        return _Placed(span[1], span[0], setup, way, picks) if span else _Placed(math.inf)

    def _all_free(self, names: Iterable[Hashable], time: float) -> float:
        return max([time, *(self.free.get(name, math.inf) for name in names)])

    def _span(
        self, names: Members, ready: float, ticks: int, is_unbroken: bool = False
    ) -> tuple[int, int] | None:
        if ready == math.inf:
            return None
        hours, tick = self._shop.calendar(*names), self._compiled.tick
        if not (ticks and hours.has_breaks):
            return int(ready), int(ready) + ticks
        if hours.never_resumes or (
            is_unbroken and ticks > hours.longest_stretch * tick.per_unit + 0.5
        ):
            return None
        if hours not in self._tables:
            shifts, stops, overtime = (
                tick.count(each).reshape(-1, 2)
                for each in (hours.shifts, hours.stops, hours.overtime)
            )
            self._tables[hours] = CalendarTable(
                shifts, int(tick.count(hours.week)), stops, overtime
            )
        return self._tables[hours].place(int(ready), 0, 0, ticks, is_unbroken)

    def _hold(self, operation: int, placed: _Placed, phase: int, until: float) -> None:
        """Those in slots of just this phase, if there is a setup at all."""
        for slot, pick in zip(self._mode(operation, placed.way).slots, placed.picks, strict=True):
            if slot.phase == phase and placed.setup[0] < placed.setup[1]:
                self.free[pick] = until

    def _task(self, operation: int, placed: _Placed) -> Task:
        crew, time = Crew(self._in_phase(operation, placed, WORK)), self._compiled.tick.time
        if placed.setup[0] < placed.setup[1] and (
            setters := self._in_phase(operation, placed, SETUP)
        ):
            crew = Crew(crew.resources, setters, *map(time, placed.setup))
        name = self._shop.name_of(self._compiled.numbers[operation])
        span = time(placed.start), time(int(placed.end))
        return Task(*name, self._machine(operation), *span).with_crew(crew)

    def _in_phase(self, operation: int, placed: _Placed, phase: int) -> Members:
        names = in_phase(self._mode(operation, placed.way).slots, placed.picks, phase)
        return tuple(sorted(names, key=self._numbers.__getitem__))

    def _mode(self, operation: int, way: int) -> Mode:
        modes = self._shop.operations[int(self._compiled.numbers[operation])].modes
        return modes[int(self._staffing.modes[way])]

    def _machine_number(self, operation: int) -> int:
        return int(self._compiled.option_machines[self.parts.options[operation]])

    def _machine(self, operation: int) -> Hashable:
        return self._names[self._machine_number(operation)]


def _end(placed: _Placed) -> float:
    return placed.end
