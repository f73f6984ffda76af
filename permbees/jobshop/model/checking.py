"""The plain check of a schedule against every rule. It shares nothing with the kernels."""

from collections.abc import Hashable, Iterator
from functools import cache
from itertools import groupby

from permbees.core.errors import raise_faults
from permbees.jobshop.model.shop import Shop, Task, operation_name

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
        self.modes = list(map(self._mode, range(len(tasks))))
        raise_faults(*self._faults)  # nothing else can be checked without a mode

    def check(self) -> dict[Hashable, list[int]]:
        """Returns each machine's operations in order."""
        shop = self.shop
        for number in range(len(self.tasks)):
            if number not in shop.started:
                self._check_task(number)
        for earlier, later in shop.precedences():
            self._check_precedence(earlier, later)
        for rule in shop.rules:
            rule.check(self)
        lines: dict[Hashable, list[int]] = {machine: [] for machine in shop.resources}
        for number, task in enumerate(self.tasks):
            lines[task.machine].append(number)
        for line in lines.values():
            line.sort(key=lambda at: (at not in shop.started, *self.tasks[at][3:]))
        lines = {machine: self._checked_line(line) for machine, line in lines.items()}
        raise_faults(*self._faults)
        return lines

    def check_start(self, operation: int, earliest: float, limit: str) -> None:
        """`limit` says what the earliest time is, and ends in {} for that time."""
        start = self.tasks[operation].start
        if start < earliest - self.tolerance and operation not in self.shop.started:
            limit = limit.removesuffix("{}") + self._at(earliest)
            self.fault(operation, f"starts at {self._at(start)}, before {limit}")

    def fault(self, operation: int, cause: str) -> None:
        self._faults.append(f"{operation_name(self.tasks[operation])} {cause}")

    def span(self, start: float, end: float) -> str:
        return f"from {self._at(start)} to {self._at(end)}"

    def _mode(self, number: int) -> int:
        machine = self.tasks[number].machine
        if (mode := self.shop.operations[number].mode_on(machine)) is None:
            self.fault(number, f"cannot be done on machine {machine}")
        return mode or 0

    def _check_task(self, number: int) -> None:
        task = self.tasks[number]
        if task.start < 0:
            self.fault(number, f"starts at {self._at(task.start)}, before time 0")
        duration = self.shop.operations[number].modes[self.modes[number]].duration
        worked, tolerance = task.end - task.start, self.tolerance
        if self.shop.has_breaks and worked > 0:
            calendar = self.shop.calendar(task.machine)
            tolerance *= 2 + (worked / calendar.week * 14 if calendar.week else 0)
            worked = calendar.between(task.start, task.end, 2 * duration + 1)
        if abs(worked - duration) > tolerance:
            takes = f"takes {self._lasting(duration)} on machine {task.machine}"
            self.fault(number, f"runs {self.span(*task[3:])}, but {takes}{self._pause(task)}")

    def _pause(self, task: Task) -> str:
        calendar = self.shop.calendar(task.machine)
        pause = next(calendar.breaks(task.start, task.end), None)
        if pause is None:
            return ""
        is_down = any(end > pause[0] for _, end in calendar.stops_until(pause[1]))
        why = "downtime" if is_down else "outside its shifts"
        return f", which stands still {self.span(*pause)} ({why})"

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
