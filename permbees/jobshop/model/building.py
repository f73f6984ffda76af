"""Rules from a user's names and dates. Each call checks its own, so a reader can name the row."""

import graphlib
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.checks import check_number
from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import composed, cycle_text
from permbees.jobshop.model.clock import LATEST_TIME
from permbees.jobshop.model.outline import Outline, predecessors
from permbees.jobshop.model.rules import MOST_WEEKS, Changeover, Downtime, Rules, Shift
from permbees.tables.dates import at_midnight, parse_days, parse_time_of_day
from permbees.tables.durations import SECONDS_IN

MOST_NAMES_COMPARED = 5000


class CycleError(InputError):
    def __init__(self, message: str, operations: Iterable[int] = ()) -> None:
        super().__init__(message)
        # Each must end before the next, and the last is the first.
        self.operations = list(operations)


class Names:
    """Finds a name as it is or as text, since a table cannot tell 1 from "1"."""

    def __init__(self, what: str, names: Iterable[Hashable]) -> None:
        self._what, self.names = what, list(names)
        numbered = list(enumerate(self.names))
        self._numbers: dict[Hashable, int] = {composed(name): at for at, name in numbered}
        self._numbers |= {name: at for at, name in numbered}

    def find(self, name: Hashable) -> int | None:
        spellings = (name, composed(name), str(name).removesuffix(".0"))
        return next((self._numbers[each] for each in spellings if each in self._numbers), None)

    def number(self, name: Hashable) -> int:
        if (number := self.find(name)) is None:
            raise unknown_name(self._what, str(name), map(str, self.names[:MOST_NAMES_COMPARED]))
        return number

    def own(self, name: Hashable) -> Hashable:
        return None if name is None else self.names[self.number(name)]


class RuleBuilder:
    """Adds to the shop's rules. Families come before changeovers, and `check_cycles` comes last."""

    def __init__(self, shop: Outline) -> None:
        self._shop, self._clock = shop, shop.clock
        self.rules: Rules = shop.rules
        self.jobs, self.machines = Names("job", shop.jobs), Names("machine", shop.machines)
        self._operations_of: dict[int, Names] = {}

    def operation(self, job: Hashable, name: Hashable) -> int:
        number = self.jobs.number(job)
        return int(self._shop.job_starts[number]) + self._names_in(number).number(name)

    def set_for_job(self, kind: str, job: Hashable, value: Any) -> None:
        """`kind` is "release", "due" or "weight"."""
        what = f"the {'due date' if kind == 'due' else kind} of job {job}"
        if kind == "weight":
            check_number(what, value, 0, LATEST_TIME)
        number = self._clock.time(value, what, ends_day=kind == "due")
        values = {
            "release": self.rules.releases,
            "due": self.rules.dues,
            "weight": self.rules.weights,
        }
        if values[kind].setdefault(self.jobs.number(job), number) != number:
            raise InputError(f"{what} is given twice, with different values")

    def set_for_option(self, kind: str, operation: int, machine: Hashable, value: Any) -> None:
        """`kind` is "setup" or "wait". With no machine, it holds on each."""
        alternatives, own = self._shop.alternatives[operation], self.machines.own(machine)
        if own is not None and own not in alternatives:
            raise InputError(f"{self._spelt(operation)} cannot be done on machine {machine}")
        length = self._clock.length(value, f"the {kind} of {self._spelt(operation)}")
        values = self.rules.setups if kind == "setup" else self.rules.waits
        if length:
            values |= {
                (operation, each): length for each in (alternatives if own is None else [own])
            }

    def set_family(self, operation: int, family: Hashable) -> None:
        if (earlier := self.rules.families.setdefault(operation, family)) != family:
            raise InputError(f"{self._spelt(operation)} has two families, {earlier} and {family}")

    def add_after(self, later: int, earlier: Any) -> int:
        """`earlier` is a job, a (job, operation), or text such as Legs/sand. Returns its number."""
        number = self.named(earlier, beside=later)
        if number not in (waits_for := self.rules.after.setdefault(later, [])):
            waits_for.append(number)
        return number

    def named(self, name: Any, beside: int | None = None, first: bool = False) -> int:
        """An operation. A job stands for its last one, or for its `first`."""
        if (job := self.jobs.find(name)) is not None:
            return int(self._shop.job_starts[job] if first else self._shop.job_starts[job + 1] - 1)
        if isinstance(name, tuple) and len(name) == 2:
            return self.operation(*name)
        text = str(name)
        splits = [
            (text[:at].strip(), text[at + 1 :].strip()) for at, c in enumerate(text) if c == "/"
        ]
        if beside is not None:
            own = self._shop.operations[beside][0]
            if self._names_in(self.jobs.number(own)).find(name) is not None:
                return self.operation(own, name)
        known = [split for split in splits if self.jobs.find(split[0]) is not None]
        return self.operation(*(known or splits or [(text, "")])[-1])

    def add_changeover(self, changeover: Changeover) -> None:
        machine = self.machines.own(changeover.machine)
        pair = self._families.own(changeover.from_family), self._families.own(changeover.to_family)
        what = "the changeover from {} to {}".format(*pair)
        length = self._clock.length(changeover.duration, what)
        if self.rules.changeovers.setdefault(machine, {}).setdefault(pair, length) != length:
            raise InputError(f"{what} is given twice, with different durations")

    def add_downtime(self, downtime: Downtime) -> None:
        """An end with no time of day means the end of that day."""
        machine, clock = self.machines.own(downtime.machine), self._clock
        if downtime.end == float("inf"):
            cause = "downtime that never ends leaves a machine no working time"
            raise InputError(f"{cause}; give it an end, or take the machine out of the operations")
        start = clock.time(downtime.start, "the downtime's start")
        end = clock.time(downtime.end, "the downtime's end", ends_day=True)
        if end < start:
            ends, starts = clock.spoken(end), clock.spoken(start)
            raise InputError(f"the downtime ends at {ends}, before it starts at {starts}")
        if self.rules.shifts and end > MOST_WEEKS * self.rules.week:
            raise InputError("the downtime ends more than ten years from the beginning")
        if end > max(start, 0):
            self.rules.downtime.setdefault(machine, []).append((max(start, 0), end))

    def add_shift(self, shift: Shift) -> None:
        begin, machine = self._clock.begin, self.machines.own(shift.machine)
        if begin is None or self._clock.unit is None:
            raise InputError("shifts are weekly, so say which date is time 0 with --begin")
        day, week, unit = SECONDS_IN["days"], SECONDS_IN["weeks"], SECONDS_IN[self._clock.unit]
        start, end = (parse_time_of_day(str(each)).total_seconds() for each in shift[1:3])
        length = (end - start) % day or day * (start % day == 0)
        if not (days := parse_days(str(shift.days))) or not length:
            whose = "the machines" if machine is None else f"machine {machine}"
            advice = "a whole day is from 00:00 to 24:00"
            raise InputError(f"this shift gives {whose} no working time; {advice}")
        into_week = begin.weekday() * day + (begin - at_midnight(begin.date())).total_seconds()
        self.rules.week = tidy_number(week / unit)
        for first in ((number * day + start - into_week) % week for number in days):
            parts = [(first, min(week, first + length)), (0, first + length - week)]
            spells = [(a / unit, b / unit) for a, b in parts if a < b]
            self.rules.shifts.setdefault(machine, []).extend(spells)

    def machines_without_shifts(self) -> list[Hashable]:
        shifts = self.rules.shifts
        is_partial = shifts and None not in shifts
        return [each for each in self._shop.machines if each not in shifts] if is_partial else []

    def check_cycles(self) -> None:
        if not self.rules.after:
            return
        try:
            graphlib.TopologicalSorter(dict(enumerate(predecessors(self._shop)))).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1]
            text = cycle_text([self._spelt(number) for number in cycle])
            raise CycleError(f"there is a cycle in after: {text}", cycle) from None

    @cached_property
    def _families(self) -> Names:
        return Names("family", dict.fromkeys(self.rules.families.values()))

    def _names_in(self, job: int) -> Names:
        if job not in self._operations_of:
            first, end = self._shop.job_starts[job : job + 2]
            names = (name for _, name in self._shop.operations[first:end])
            self._operations_of[job] = Names(f"operation of job {self._shop.jobs[job]}:", names)
        return self._operations_of[job]

    def _spelt(self, operation: int) -> str:
        return "{}/{}".format(*self._shop.operations[operation])


def add_keyword_rules(shop: Outline, given: Mapping[str, Any]) -> RuleBuilder:
    """Those of `JobShop`'s keywords that hold rules."""
    builder = RuleBuilder(shop)
    for kind in ("release", "due", "weight"):
        for job, value in _items(kind, given[kind]):
            builder.set_for_job(kind, job, value)
    for kind in ("setup", "wait", "family"):
        for name, value in _items(kind, given[kind]):
            for operation in range(builder.named(name, first=True), builder.named(name) + 1):
                if kind == "family":
                    builder.set_family(operation, value)
                    continue
                for each in value.items() if isinstance(value, Mapping) else [(None, value)]:
                    builder.set_for_option(kind, operation, *each)
    for later, earlier in _items("after", given["after"]):
        for each in earlier if isinstance(earlier, list | set) else [earlier]:
            builder.add_after(builder.named(later, first=True), each)
    for row in given["changeovers"]:
        builder.add_changeover(_as_record(Changeover, row))
    for row in given["shifts"]:
        builder.add_shift(_as_record(Shift, row))
    for row in given["downtime"]:
        builder.add_downtime(_as_record(Downtime, row))
    builder.check_cycles()
    return builder


def _items(kind: str, given: Any) -> list[tuple[Any, Any]]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{kind} must be a dictionary by job or operation, not {given!r:.60}")
    return [] if given is None else [item for item in given.items() if item[1] is not None]


def _as_record(kind: Any, row: Any) -> Any:
    try:
        return kind(*row)
    except TypeError:
        raise InputError(f"expected ({', '.join(kind._fields)}), not {row!r:.60}") from None
