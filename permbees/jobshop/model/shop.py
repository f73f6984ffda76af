"""A shop as frozen data. Jobs and operations are numbered from 0, and times are in its unit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from permbees.core.errors import InputError
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.crews import Crew, Slot, picks_of, slots_of
from permbees.jobshop.model.features import Features, Revision
from permbees.jobshop.model.objective import MAKESPAN, TARDINESS, ShopObjective
from permbees.jobshop.model.task import Part, Record, Task
from permbees.jobshop.model.team_hours import HoursInTurns, shared_hours
from permbees.jobshop.model.ticks import ShopTimes, Tick, plain_tick, tick_for_rules

Key = TypeVar("Key")
Value = TypeVar("Value")

ALWAYS = Calendar()


class Mode(NamedTuple):
    """One way to do an operation, for when its time depends on who does it.

    Args:
        machine: The machine that does it.
        duration: How long it takes.
        needs: The people and tools that it holds, as a list or as text such as "Welder; Jig 4".
        setup_needs: Those that its setup holds, in the same form.
    """

    machine: Hashable
    duration: float
    needs: Any = ()
    setup_needs: Any = ()

    def lasting(self, duration: float) -> "Mode":
        return Mode(self.machine, duration, self.needs, self.setup_needs)

    @property
    def slots(self) -> tuple[Slot, ...]:
        return slots_of(self.needs, self.setup_needs)


class Operation(NamedTuple):
    job: int
    name: Hashable
    modes: tuple[Mode, ...]
    family: Hashable = None

    def modes_of(self, task: Task) -> list[int]:
        """The places of those that have the task's machine, and that its crew fits."""
        machine, crew = task.machine, task.crew
        return [
            place
            for place, mode in enumerate(self.modes)
            if mode.machine == machine and _fits(mode, crew)
        ]


def _fits(mode: Mode, crew: Crew) -> bool:
    if not (mode.needs or mode.setup_needs):
        return not (crew.resources or crew.setup_resources)
    return picks_of(mode.slots, mode.machine, crew) is not None


class Job(NamedTuple):
    name: Hashable
    operations: range
    release: float = 0
    due: float | None = None
    weight: float = 1
    is_asap: bool = False  # it has no due date, but is to end as soon as harms no other


class RuleError(InputError):
    """A fault that shows only in the whole shop. A reader finds its row by one of the `keys`."""

    def __init__(self, message: str, rule: object = None, keys: Sequence[object] = ()) -> None:
        super().__init__(message)
        self.rule, self.keys = type(rule), keys


@dataclass(frozen=True)
class Rule(ABC, Generic[Key, Value]):
    """One kind of rule, with all that a shop has of it.

    A rule is stated twice, so that each statement checks the other: for the engines in `lower`,
    and for the plain checker in one of the methods after it, or in a `check` of its own, which
    `checking.Checks` describes. The rules themselves are in `jobshop/rules`.
    """

    entries: Mapping[Key, Value]

    title: ClassVar[str]  # as the summary lists it; empty if it does not
    restricts: ClassVar[bool] = True  # whether it changes which schedules are feasible

    @classmethod
    def implied(cls, shop: "Shop") -> dict[Any, Any]:
        """Entries that nobody gives, since they follow from the shop so far."""
        return {}

    @abstractmethod
    def lower(self, shop: "Shop") -> Features: ...

    def shape(self, shop: "Shop") -> "Shop":
        """Put into the model what belongs there, such as a calendar. May raise RuleError."""
        return shop

    def precedences(self) -> Iterable[tuple[int, int]]:
        return ()

    def lag(self, operation: int, mode: int) -> float:
        return 0

    def preparation(
        self, shop: "Shop", previous: int | None, operation: int, mode: int
    ) -> tuple[str, float] | None:
        """The name and the length of what the machine must do first, if anything."""
        return None

    def doubts(self, shop: "Shop") -> list[str]:
        """Warnings for the user."""
        return []


@dataclass(frozen=True, eq=False)
class Shop:
    jobs: tuple[Job, ...]
    operations: tuple[Operation, ...]  # job by job
    # The hours of all that can serve only one operation at a time. The `machines` come first.
    resources: Mapping[Hashable, Calendar]
    machines: tuple[Hashable, ...]  # those on which an operation can be done
    equipment: Collection[Hashable] = ()  # those, and any other machines that are among the needs
    clock: Clock = field(default_factory=Clock)
    chosen_objective: ShopObjective | None = None
    rules: tuple[Rule[Any, Any], ...] = ()
    are_jobs_chains: bool = True  # otherwise only the rules order a job's operations
    has_divided_times: bool = False  # by an efficiency or a rate, so that decimals may not end
    # By heading, what describes each operation, such as its product and its customer.
    details: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # By operation, if it has both a duration and a time per piece: the share of the latter.
    piece_shares: Mapping[int, float] = field(default_factory=dict)
    now: float = 0  # nothing starts before this, except what has `started`
    started: Mapping[int, Task] = field(default_factory=dict)
    records: Mapping[int, Record] = field(default_factory=dict)  # which a new plan must pass on
    part_done: Collection[int] = ()  # open operations whose modes have only the work that is left
    # By machine, if the last work on it was of a job that the shop no longer has.
    past_families: Mapping[Hashable, Hashable] = field(default_factory=dict)
    # By operation and machine, how much of the setup is done. It counts if the operation is next.
    setups_done: Mapping[tuple[int, Hashable], float] = field(default_factory=dict)
    replanning: Mapping[str, Any] = field(default_factory=dict)  # `changes` and `freeze`, if set

    @cached_property
    def objective(self) -> ShopObjective:
        return self.chosen_objective or self.default_objective

    @property
    def default_objective(self) -> ShopObjective:
        return TARDINESS if self.has_due_dates else MAKESPAN

    @property
    def is_restricted(self) -> bool:
        """Whether anything beyond jobs and machines decides which schedules are feasible."""
        return not self.are_jobs_chains or any(rule.restricts for rule in self.rules)

    @property
    def is_plain(self) -> bool:
        """Whether it is the flexible job shop of the textbooks."""
        return self.objective.is_makespan and not self.is_restricted

    @cached_property
    def features(self) -> list[Features]:
        """The features of each rule."""
        return [rule.lower(self) for rule in self.rules]

    @cached_property
    def tick(self) -> Tick:
        """The longest that makes every time whole, or else the shortest that the horizon allows."""
        durations = [mode.duration for each in self.operations for mode in each.modes]
        times = ShopTimes(
            durations, [len(it.modes) for it in self.operations], self.has_divided_times
        )
        if self.is_plain:
            return plain_tick(times)
        moments = [job.due for job in self.jobs if job.due is not None]
        moments += [task.end for task in self.started.values()]
        times = times._replace(now=self.now, moments=moments, lengths=[*self.setups_done.values()])
        return tick_for_rules(times, self.features, self.clock)

    @cached_property
    def resource_numbers(self) -> dict[Hashable, int]:
        return {name: number for number, name in enumerate(self.resources)}

    @cached_property
    def has_breaks(self) -> bool:
        return any(each.has_breaks for each in self.resources.values())

    @property
    def has_shifts(self) -> bool:
        return any(each.shifts for each in self.resources.values())

    @cached_property
    def has_preparations(self) -> bool:
        return any(each.setups or each.changeovers for each in self.features)

    @cached_property
    def earliest_starts(self) -> dict[int, float]:
        """The earliest start of each operation for which a rule sets one."""
        found: dict[int, float] = {}
        for number, time in (
            item for each in self.features for item in each.earliest_starts.items()
        ):
            found[number] = max(time, found.get(number, time))
        return found

    @cached_property
    def unbroken(self) -> set[int]:
        """The operations whose work must not pause."""
        return {number for each in self.features for number in each.unbroken}

    @cached_property
    def revision(self) -> Revision | None:
        return next((each.revision for each in self.features if each.revision), None)

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None or job.is_asap for job in self.jobs)

    @cached_property
    def has_needs(self) -> bool:
        return any(each.needs for each in self.features)

    @cached_property
    def has_setup_needs(self) -> bool:
        return any(each.setup_needs for each in self.features)

    def is_later(self, time: float, other: float) -> bool:
        """Whether it is later by more than the rounding of ticks and dates."""
        return time > other + 2 * self.clock.resolution + self.tick.rounding + 1e-12 * abs(other)

    def calendar(self, *resources: Hashable) -> Calendar:
        """The time in which all of them are at work. An old plan may name some that are gone."""
        if len(resources) == 1:
            return self.resources.get(resources[0], ALWAYS)
        return shared_hours(frozenset(self.resources.get(name, ALWAYS) for name in resources))

    def hours_of(self, task: Task) -> Calendar:
        if task.crew.handovers:
            return self._hours_in_turns(task.machine, task.work_parts)
        return self.calendar(task.machine, *task.crew.resources)

    def setup_hours_of(self, task: Task) -> Calendar:
        if task.crew.handovers and (parts := task.setup_parts):
            return self._hours_in_turns(task.machine, parts)
        return self.calendar(task.machine, *task.crew.setup_resources)

    def _hours_in_turns(self, machine: Hashable, parts: list[Part]) -> Calendar:
        ends = [*(part.end for part in parts[:-1]), math.inf]
        hours = [self.calendar(machine, *part.resources) for part in parts]
        return HoursInTurns(week=self.clock.week, turns=tuple(zip(ends, hours, strict=True)))

    def name_of(self, operation: int) -> tuple[Hashable, Hashable]:
        """Its job's name and its own."""
        own = self.operations[operation]
        return self.jobs[own.job].name, own.name

    def details_of(self, operation: int) -> dict[str, Any]:
        cells = {heading: each[operation] for heading, each in self.details.items()}
        return {heading: cell for heading, cell in cells.items() if cell is not None}

    def precedences(self) -> Iterator[tuple[int, int]]:
        """Each (earlier, later), by the later one: first that of its job, and then the rules'."""
        added: dict[int, dict[int, None]] = {}
        for rule in self.rules:
            for earlier, later in rule.precedences():
                added.setdefault(later, {})[earlier] = None
        for job in self.jobs:
            for later in job.operations:
                follows_on = self.are_jobs_chains and later != job.operations.start
                if follows_on:
                    yield later - 1, later
                for earlier in added.get(later, ()):
                    if not (follows_on and earlier == later - 1):
                        yield earlier, later

    def predecessors(self) -> list[list[int]]:
        """What must end before each operation."""
        lists: list[list[int]] = [[] for _ in self.operations]
        for earlier, later in self.precedences():
            lists[later].append(earlier)
        return lists

    def preparations(self, previous: int | None, operation: int, mode: int) -> dict[str, float]:
        """What the machine must do between its previous operation and this one, by name."""
        found = {}
        for rule in self.rules:
            if part := rule.preparation(self, previous, operation, mode):
                found[part[0]] = part[1]
        if self.setups_done and (previous is None or previous in self.started):
            done = self.setups_done.get((operation, self.operations[operation].modes[mode].machine))
            if done and found:
                left = max(0, sum(found.values()) - done)
                return {f"remaining {' and '.join(found)}": left} if left > 1e-9 * done else {}
        return found

    def family_before(self, previous: int | None, operation: int, machine: Hashable) -> Hashable:
        is_next = operation not in self.started and (previous is None or previous in self.started)
        if is_next and machine in self.past_families:
            return self.past_families[machine]
        return None if previous is None else self.operations[previous].family

    def preparation(self, previous: int | None, operation: int, mode: int) -> float:
        return sum(self.preparations(previous, operation, mode).values())

    def lag(self, operation: int, mode: int) -> float:
        """The time that must pass after it before anything that follows it may start."""
        return max((rule.lag(operation, mode) for rule in self.rules), default=0)
