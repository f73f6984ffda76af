"""The few things that engines know of. A rule is *lowered* by stating it in these terms."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.task import Task

ModeKey = tuple[int, int]  # an operation's number, and the place of one of its modes
FamilyPair = tuple[Hashable, Hashable]  # before and after a changeover


@dataclass(frozen=True)
class Revision:
    """The plan that a new one takes the place of, and how far the new one may depart from it."""

    planned: Mapping[int, Task]  # as it had them, by operation
    lines: Mapping[Hashable, Sequence[int]]  # each machine's open operations, in its order
    price: float = 0  # of a change, in the unit of the cost
    frozen: Collection[int] = ()  # operations that must not change
    pins: Mapping[int, float] = field(default_factory=dict)  # the starts that they should keep
    # The starts of the frozen ones whose times are held too: as planned, unless facts push them.
    held: Mapping[int, float] = field(default_factory=dict)
    kept_cost: float | None = None  # of the plan without changes, with any new jobs fitted in
    removed: Mapping[Hashable, float] = field(default_factory=dict)  # unfinished jobs' old ends

    @property
    def fixed_starts(self) -> dict[int, float]:
        """The starts that a new plan must not put off."""
        return {**self.held, **self.pins}

    @property
    def held_from(self) -> dict[int, float]:
        """The planned starts of those that are held. They never start earlier."""
        return {number: self.planned[number].start for number in self.held}


@dataclass(frozen=True)
class Features:
    """Times are in the shop's unit. Where the key is a machine, None stands for all.

    Each engine lists the names of the fields that it supports, and refuses a shop that uses any
    other. So a new field is never ignored.
    """

    earliest_starts: Mapping[int, float] = field(default_factory=dict)
    arcs: Sequence[tuple[int, int]] = ()  # (earlier, later), beside the order of a job
    lags: Mapping[ModeKey, float] = field(default_factory=dict)  # on each arc that leaves it
    setups: Mapping[ModeKey, float] = field(default_factory=dict)
    changeovers: Mapping[Hashable, Mapping[FamilyPair, float]] = field(default_factory=dict)
    shifts: Mapping[Hashable, Sequence[Interval]] = field(default_factory=dict)  # in the first week
    overtime: Mapping[Hashable, Sequence[Interval]] = field(default_factory=dict)  # adds to shifts
    stops: Mapping[Hashable, Sequence[Interval]] = field(default_factory=dict)
    unbroken: Collection[int] = ()  # operations whose work must not pause
    ruled_out: Collection[ModeKey] = ()
    needs: bool = False  # some mode holds more than its machine
    setup_needs: bool = False  # and does so during its setup
    asap: bool = False  # some job is to end as soon as harms no other
    has_past: bool = False  # the shop has a `now`, and operations that have started
    setups_done: bool = False  # the shop has some
    revision: Revision | None = None

    def in_use(self) -> set[str]:
        return {each.name for each in fields(self) if getattr(self, each.name)}
