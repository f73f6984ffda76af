"""What a real shop adds to jobs and machines, as plain data.

Jobs and operations are given by their numbers from 0, and times in the shop's unit.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

OBJECTIVES = ("makespan", "tardiness", "late-jobs", "flow-time")
MOST_WEEKS = 520  # of any one time in a shop with shifts, which are gone through one by one


class Task(NamedTuple):
    """One operation, placed on a machine and in time."""

    job: Hashable
    operation: Hashable
    machine: Hashable
    start: float
    end: float


class Changeover(NamedTuple):
    """The time to go from one family to another, on one machine or on all."""

    from_family: Hashable
    to_family: Hashable
    duration: Any
    machine: Hashable = None


class Downtime(NamedTuple):
    """A stop of one machine, or of all."""

    start: Any
    end: Any
    machine: Hashable = None


class Shift(NamedTuple):
    """Weekly working time, such as ("Mon-Fri", "06:00", "14:00"). It may cross midnight.

    With no machine, it holds for all that have no shift of their own.
    """

    days: str
    start: Any
    end: Any
    machine: Hashable = None


Spell = tuple[float, float]


@dataclass
class Rules:
    releases: dict[int, float] = field(default_factory=dict)
    dues: dict[int, float] = field(default_factory=dict)
    weights: dict[int, float] = field(default_factory=dict)
    are_jobs_chains: bool = True  # otherwise only `after` orders a job's operations
    after: dict[int, list[int]] = field(default_factory=dict)  # what each must wait for
    setups: dict[tuple[int, Hashable], float] = field(default_factory=dict)  # with the machine
    waits: dict[tuple[int, Hashable], float] = field(default_factory=dict)
    families: dict[int, Hashable] = field(default_factory=dict)
    # By machine, with None for all.
    changeovers: dict[Hashable, dict[tuple[Hashable, Hashable], float]] = field(
        default_factory=dict
    )
    downtime: dict[Hashable, list[Spell]] = field(default_factory=dict)
    shifts: dict[Hashable, list[Spell]] = field(default_factory=dict)  # within the first week
    week: float = 0
    # In planning again: nothing starts before `now`, except what had started by then.
    now: float = 0
    started: dict[int, Task] = field(default_factory=dict)

    @property
    def restrict(self) -> bool:
        """Whether any of them changes which schedules are feasible."""
        timing = (self.setups, self.waits, self.changeovers, self.downtime, self.shifts)
        return any((*timing, self.releases, self.after, self.now, not self.are_jobs_chains))

    def preparation(self, previous: int | None, operation: int, machine: Hashable) -> float:
        """The setup, and the changeover from the machine's previous operation."""
        setup = self.setups.get((operation, machine), 0)
        if previous not in self.families or operation not in self.families:
            return setup
        pair = self.families[previous], self.families[operation]
        for_all = self.changeovers.get(None, {}).get(pair, 0)
        return setup + self.changeovers.get(machine, {}).get(pair, for_all)

    def shifts_of(self, machine: Hashable) -> list[Spell]:
        return self.shifts.get(machine) or self.shifts.get(None, [])

    def kinds(self) -> list[str]:
        present = {
            "releases": self.releases,
            "due dates": self.dues,
            "precedences": self.after,
            "setups": self.setups,
            "changeovers": self.changeovers,
            "waits": self.waits,
            "downtime": self.downtime,
            "shifts": self.shifts,
        }
        return [kind for kind, given in present.items() if given]
