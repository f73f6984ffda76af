"""The plain check of a schedule against every rule. It shares nothing with the kernels."""

from collections.abc import Hashable, Iterator
from functools import cache
from itertools import groupby

from permbees.core.errors import InvalidSolutionError
from permbees.jobshop.model.outline import Outline, job_numbers, operation_name, precedences
from permbees.jobshop.model.rules import Task
from permbees.jobshop.model.working_time import WorkingTime

MOST_TIES_ORDERED = 12


class Checker:
    """Raises InvalidSolutionError at the first broken rule. What has started stays as it is."""

    def __init__(self, shop: Outline, tasks: list[Task]) -> None:
        self._shop, self._rules, self._tasks = shop, shop.rules, tasks
        self._at, self._lasting = shop.clock.spoken, shop.clock.spoken_length
        # Room for the last digits of a float, and for times with more digits than ticks or dates.
        digits = 1e-13 if shop.rules.restrict else 1e-15
        self.tolerance = digits * max(abs(task.end) for task in tasks) + shop.rounding
        self.tolerance += 2 * shop.clock.resolution
        self.working = {machine: WorkingTime(shop.rules, machine) for machine in shop.machines}
        self._has_breaks = bool(shop.rules.downtime or shop.rules.shifts)
        self._prepares = bool(shop.rules.changeovers or shop.rules.setups)

    def check(self) -> dict[Hashable, list[int]]:
        """Returns each machine's operations in order."""
        for number, job in enumerate(job_numbers(self._shop)):
            self._check_task(number, job)
        for earlier, later in precedences(self._shop):
            self._check_precedence(earlier, later)
        lines: dict[Hashable, list[int]] = {machine: [] for machine in self._shop.machines}
        started = self._rules.started
        for number, task in enumerate(self._tasks):
            lines[task.machine].append(number)
        for line in lines.values():
            line.sort(key=lambda at: (at not in started, *self._tasks[at][3:]))
        return {machine: self._checked_line(line) for machine, line in lines.items()}

    def _check_task(self, number: int, job: int) -> None:
        task, durations = self._tasks[number], self._shop.alternatives[number]
        if (fixed := self._rules.started.get(number)) is not None:
            moved = max(abs(task.start - fixed.start), abs(task.end - fixed.end))
            if task.machine != fixed.machine or moved > self.tolerance:
                place = f"on machine {fixed.machine} {self._span(*fixed[3:])}"
                raise _fault(task, f"has started, so it must stay {place}")
            return
        if task.machine not in durations:
            raise _fault(task, f"cannot be done on machine {task.machine}")
        if task.start < self._rules.now - self.tolerance * bool(self._rules.now):
            limit = (
                f"the plan is made again, at {self._at(self._rules.now)}"
                if self._rules.now
                else "time 0"
            )
            raise _fault(task, f"starts at {self._at(task.start)}, before {limit}")
        if task.start < self._rules.releases.get(job, 0) - self.tolerance:
            release = self._at(self._rules.releases[job])
            raise _fault(
                task, f"starts at {self._at(task.start)}, before the job's release at {release}"
            )
        self._check_duration(task, durations[task.machine])

    def _check_duration(self, task: Task, duration: float) -> None:
        worked, tolerance = task.end - task.start, self.tolerance
        if self._has_breaks and worked > 0:
            tolerance *= 2 + (worked / self._rules.week * 14 if self._rules.week else 0)
            worked = self.working[task.machine].between(task.start, task.end, 2 * duration + 1)
        if abs(worked - duration) > tolerance:
            span = f"runs {self._span(*task[3:])}"
            cause = f"{span}, but takes {self._lasting(duration)} on machine {task.machine}"
            if pause := next(self.working[task.machine].breaks(task.start, task.end), None):
                why = "downtime" if self._is_down(task.machine, pause) else "outside its shifts"
                cause += f", which stands still {self._span(*pause)} ({why})"
            raise _fault(task, cause)

    def _is_down(self, machine: Hashable, pause: tuple[float, float]) -> bool:
        return any(end > pause[0] for _, end in self.working[machine].stops(pause[1]))

    def _check_precedence(self, first: int, second: int) -> None:
        earlier, later = self._tasks[first], self._tasks[second]
        wait = self._rules.waits.get((first, earlier.machine), 0)
        if later.start < earlier.end + wait - self.tolerance and second not in self._rules.started:
            if later.start < earlier.end - self.tolerance:
                rule = ", though it comes after it" * (first in self._rules.after.get(second, ()))
                raise _fault(later, self._too_soon(earlier, later) + rule)
            cause = f"the wait of {self._lasting(wait)} after {operation_name(earlier)} is over"
            over = self._at(earlier.end + wait)
            raise _fault(later, f"starts at {self._at(later.start)}, before {cause}, at {over}")

    def _checked_line(self, line: list[int]) -> list[int]:
        if self._prepares:
            line = self._with_ties_ordered(line)
        for previous, number in zip([None, *line], line, strict=False):
            if cause := self._fault_in_turn(previous, number):
                task = self._tasks[number]
                raise InvalidSolutionError(
                    f"on machine {task.machine}, {operation_name(task)} {cause}"
                )
        return line

    def _fault_in_turn(self, previous: int | None, number: int) -> str | None:
        task, rules = self._tasks[number], self._rules
        if number in rules.started:
            return None
        if previous is not None and task.start < self._tasks[previous].end - self.tolerance:
            return self._too_soon(self._tasks[previous], task)
        if not (needed := self._prepares and rules.preparation(previous, number, task.machine)):
            return None
        free = max(rules.now, 0 if previous is None else self._tasks[previous].end)
        room = self.working[task.machine].between(free, task.start, needed)
        if room >= needed - 4 * self.tolerance:
            return None
        what = "setup"
        if previous is not None and needed > (
            setup := rules.preparation(None, number, task.machine)
        ):
            change = f"changeover from {rules.families[previous]} to {rules.families[number]}"
            what = f"setup and {change}" if setup else change
        return (
            f"starts at {self._at(task.start)}, but its {what} takes {self._lasting(needed)}, "
            f"and only {self._lasting(room)} of working time lie between {self._at(free)} and then"
        )

    def _with_ties_ordered(self, line: list[int]) -> list[int]:
        """Operations that take no time can share an instant, and any order of them may be meant."""
        groups = [list(tied) for _, tied in groupby(line, key=lambda at: self._tasks[at][3:])]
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
            if len(left) > MOST_TIES_ORDERED:  # what needs preparing can only come first
                fitting = sorted(
                    fitting,
                    key=lambda at: -self._rules.preparation(None, at, self._tasks[at].machine),
                )[:1]
            for number in fitting:
                rest = after(number, tuple(each for each in left if each != number))
                found |= {end: (number, *order) for end, order in rest.items()}
            return found

        return iter(after(previous, tuple(group)).values() if len(group) < 500 else [tuple(group)])

    def _span(self, start: float, end: float) -> str:
        return f"from {self._at(start)} to {self._at(end)}"

    def _too_soon(self, earlier: Task, later: Task) -> str:
        ends = f"{operation_name(earlier)} ends at {self._at(earlier.end)}"
        return f"starts at {self._at(later.start)}, before {ends}"


def _fault(task: Task, cause: str) -> InvalidSolutionError:
    return InvalidSolutionError(f"{operation_name(task)} {cause}")
