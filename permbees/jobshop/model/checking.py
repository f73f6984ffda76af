"""The plain check of a schedule against every rule. It shares nothing with the kernels."""

from collections.abc import Hashable, Iterator
from functools import cache, cached_property
from itertools import groupby
from typing import Protocol, runtime_checkable

from permbees.core.errors import raise_faults
from permbees.core.wording import listed
from permbees.jobshop.model.calendar import Calendar, Interval
from permbees.jobshop.model.holds import Holds, holds_of, setup_stretches
from permbees.jobshop.model.needs import spelt_needs
from permbees.jobshop.model.shop import Operation, Shop
from permbees.jobshop.model.task import Task, operation_name

MAX_TIES_ORDERED = 12


class Checker:
    """Raises InvalidSolutionError with every broken rule. What has started is not questioned."""

    def __init__(self, shop: Shop, tasks: list[Task]) -> None:
        self.shop, self.tasks = shop, tasks
        self._at, self._lasting = shop.clock.spoken, shop.clock.spoken_length
        # Room for the last digits of a float, and for times with more digits than ticks or dates.
        digits = 1e-13 if shop.is_restricted else 1e-15
        self.tolerance = digits * max(abs(task.end) for task in tasks) + shop.tick.rounding
        self.tolerance += 2 * shop.clock.resolution
        self._faults: list[str] = []
        self.modes: list[int] = []
        self.lines: dict[Hashable, list[int]] = {}  # each machine's operations in order

    @cached_property
    def setups(self) -> list[list[Interval]]:
        return setup_stretches(self.shop, self.tasks, self.modes, self.lines)

    @cached_property
    def holds(self) -> Holds:
        return holds_of(self.shop, self.tasks, self.modes, self.setups)

    def check(self) -> None:
        """It finds the modes and the lines on its way."""
        shop, self.modes = self.shop, list(map(self.mode_of, range(len(self.tasks))))
        raise_faults(*self._faults)  # nothing else can be checked without a mode
        for number in range(len(self.tasks)):
            if number not in shop.started:
                self._check_task(number)
        for earlier, later in shop.precedences():
            self._check_precedence(earlier, later)
        for rule in shop.rules:
            if isinstance(rule, Checks):
                rule.check(self)
        self.lines = {name: self._checked_line(line) for name, line in self.by_machine().items()}
        for rule in shop.rules if not self._faults else ():
            if isinstance(rule, ChecksLines):
                rule.check_lines(self)
        raise_faults(*self._faults)

    def by_machine(self) -> dict[Hashable, list[int]]:
        """List each machine's operations in the order of time, with all that has started first."""
        lines: dict[Hashable, list[int]] = {machine: [] for machine in self.shop.machines}
        for number, task in enumerate(self.tasks):
            lines[task.machine].append(number)
        for line in lines.values():
            line.sort(key=lambda at: (at not in self.shop.started, *self.tasks[at][:2:-1]))
        return lines

    def check_start(self, operation: int, earliest: float, limit: str) -> None:
        """`limit` names the earliest time in a fault's message, in which {} stands for it."""
        start = self.tasks[operation].start
        if start < earliest - self.tolerance and operation not in self.shop.started:
            limit = limit.removesuffix("{}") + self._at(earliest)
            self.fault(operation, f"starts at {self._at(start)}, before {limit}")

    def fault(self, operation: int, cause: str) -> None:
        self._faults.append(f"{operation_name(self.tasks[operation])} {cause}")

    def span(self, start: float, end: float) -> str:
        return f"from {self._at(start)} to {self._at(end)}"

    def standstill(self, task: Task, pause: Interval) -> str:
        """Who holds a task up in this pause, and why."""
        part = next(it for it in task.work_parts if it.end > pause[0] or it.end == task.end)
        team = (task.machine, *part.resources)
        name = min(team, key=lambda each: self.shop.calendar(each).between(*pause))
        is_down = any(end > pause[0] for _, end in self.shop.calendar(name).stops_until(pause[1]))
        who = f"machine {name} stands still" if name == task.machine else f"{name} is away"
        return f"{who} {self.span(*pause)} ({'downtime' if is_down else 'outside its shifts'})"

    def lasts(self, calendar: Calendar, span: Interval, duration: float) -> bool:
        """Whether the span holds just so much working time."""
        worked, tolerance = span[1] - span[0], self.tolerance
        if calendar.has_breaks and worked > 0:
            tolerance *= 2 + (worked / calendar.week * 14 if calendar.week else 0)
            worked = calendar.between(*span, 2 * duration + 1)
        return abs(worked - duration) <= tolerance

    def mode_of(self, number: int) -> int:
        """Of the modes that fit the machine and the crew, take the first that fits the time too."""
        operation, task = self.shop.operations[number], self.tasks[number]
        if self.shop.has_needs:
            task = self.tasks[number] = with_named_crew(operation, task)
        for name in task.crew.everybody if task.crew.handovers else ():
            if name not in self.shop.resources:
                self.fault(number, f"has {name}, whom no operation needs")
        places = operation.modes_of(task)
        if len(places) > 1:
            hours, modes = self.shop.hours_of(task), operation.modes
            timely = [at for at in places if self.lasts(hours, task[3:], modes[at].duration)]
            return min(timely or places, key=lambda at: self._burden(number, at))
        if not places:
            self.fault(number, why_no_mode(operation, task))
        return places[0] if places else 0

    def _burden(self, number: int, mode: int) -> tuple[float, float]:
        return self.shop.preparation(None, number, mode), self.shop.lag(number, mode)

    def _check_task(self, number: int) -> None:
        task = self.tasks[number]
        if task.start < 0:
            self.fault(number, f"starts at {self._at(task.start)}, before time 0")
        duration = self.shop.operations[number].modes[self.modes[number]].duration
        if self.lasts(hours := self.shop.hours_of(task), task[3:], duration):
            return
        takes = f"takes {self._lasting(duration)} on machine {task.machine}"
        if task.resources:
            takes += f" with {listed(task.resources)}"
        if pause := next(hours.breaks(task.start, task.end), None):
            takes += f", and {self.standstill(task, pause)}"
        self.fault(number, f"runs {self.span(*task[3:])}, but {takes}")

    def _check_precedence(self, first: int, second: int) -> None:
        earlier, later = self.tasks[first], self.tasks[second]
        if later.start < earlier.end - self.tolerance and second not in self.shop.started:
            is_given = any((first, second) in rule.precedences() for rule in self.shop.rules)
            why = ", though it comes after it" if is_given else ""
            self.fault(second, self._too_soon(earlier, later) + why)

    def _checked_line(self, line: list[int]) -> list[int]:
        if self.shop.has_preparations:
            line = self._with_ties_ordered(line)
        for previous, number in zip([None, *line], line, strict=False):
            if cause := self._fault_in_turn(previous, number):
                task = self.tasks[number]
                self._faults.append(f"on machine {task.machine}, {operation_name(task)} {cause}")
        return line

    def _fault_in_turn(self, previous: int | None, number: int) -> str | None:
        task, shop = self.tasks[number], self.shop
        if number in shop.started:
            return None
        if previous is not None and task.start < self.tasks[previous].end - self.tolerance:
            return self._too_soon(self.tasks[previous], task)
        if not shop.has_preparations:
            return None
        parts = shop.preparations(previous, number, self.modes[number])
        needed = sum(parts.values())
        free = max(shop.now, 0 if previous is None else self.tasks[previous].end)
        room = shop.calendar(task.machine).between(free, task.start, needed) if needed else 0
        if room >= needed - 4 * self.tolerance:
            return None
        return (
            f"starts at {self._at(task.start)}, but its {' and '.join(parts)} takes "
            f"{self._lasting(needed)}, and only {self._lasting(room)} of working time lie between "
            f"{self._at(free)} and then"
        )

    def _with_ties_ordered(self, line: list[int]) -> list[int]:
        """Operations that take no time can share an instant, and any order of them may be meant."""
        groups = [list(tied) for _, tied in groupby(line, key=lambda at: self.tasks[at][3:])]
        if len(groups) == len(line):
            return line
        ways: dict[int | None, list[int]] = {None: []}  # a feasible order so far, by its last
        for group in groups:
            ways = {
                order[-1]: [*way, *order]
                for last, way in ways.items()
                for order in self._orders(last, group)
            }
        return next(iter(ways.values()), line)

    def _orders(self, previous: int | None, group: list[int]) -> Iterator[tuple[int, ...]]:
        """A feasible order for each operation that can come last."""

        @cache
        def after(last: int | None, left: tuple[int, ...]) -> dict[int | None, tuple[int, ...]]:
            found: dict[int | None, tuple[int, ...]] = {} if left else {last: ()}
            fitting = [each for each in left if not self._fault_in_turn(last, each)]
            if len(left) > MAX_TIES_ORDERED:  # what needs preparing can only come first
                fitting.sort(key=lambda at: -self.shop.preparation(None, at, self.modes[at]))
                del fitting[1:]
            for number in fitting:
                rest = after(number, tuple(each for each in left if each != number))
                found |= {end: (number, *order) for end, order in rest.items()}
            return found

        return iter(after(previous, tuple(group)).values() if len(group) < 500 else [tuple(group)])

    def _too_soon(self, earlier: Task, later: Task) -> str:
        ends = f"{operation_name(earlier)} ends at {self._at(earlier.end)}"
        return f"starts at {self._at(later.start)}, before {ends}"


@runtime_checkable
class Checks(Protocol):
    """A rule that tests a schedule itself."""

    def check(self, checker: Checker) -> None:
        """Call `checker.fault` wherever the schedule breaks the rule."""


@runtime_checkable
class ChecksLines(Protocol):
    """A rule whose test needs each machine's order. It comes last, if all else is right."""

    def check_lines(self, checker: Checker) -> None: ...


def with_named_crew(operation: Operation, task: Task) -> Task:
    """A row need not repeat the resources that its operation has no choice of."""
    modes = [] if task.resources else [it for it in operation.modes if it.machine == task.machine]
    if len(modes) != 1 or any(len(need.members) > need.count for need in modes[0].needs):
        return task
    names = tuple(name for need in modes[0].needs for name in need.members)
    return task.with_crew(task.crew._replace(resources=names))


def why_no_mode(operation: Operation, task: Task) -> str:
    modes = [mode for mode in operation.modes if mode.machine == task.machine]
    if not modes:
        return f"cannot be done on machine {task.machine}"
    has, field = task.resources, "needs"
    if operation.modes_of(task.with_crew(task.crew._replace(setup_resources=()))):
        has, field = task.setup_resources, "setup_needs"
    choices = list(dict.fromkeys(spelt_needs(getattr(it, field)) or "nothing" for it in modes))
    wanted = choices[0] if len(choices) == 1 else f"one of {listed(choices)}"
    when = " for its setup" if field == "setup_needs" else ""
    given = listed(has) if has else "no resources"
    return f"has {given}{when}, but on machine {task.machine} it needs {wanted}"
