"""The arrays of a compiled shop."""

import graphlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.compiled.calendars import CalendarTable
from permbees.jobshop.compiled.staffing import Staffing
from permbees.jobshop.model.objective import ShopObjective
from permbees.jobshop.model.ticks import Tick

JOB_COSTS = "job_costs"  # the feature of an objective that is a sum over the jobs
NEEDS = ("needs", "setup_needs")  # the features of people and tools


class OldPlan(NamedTuple):
    """A `Revision` as arrays by operation. A new operation has no home."""

    homes: Longs  # its old machine, -1 if it is new, or the number of machines if that is gone
    ranks: Longs  # its place in that machine's old order
    is_frozen: Flags
    pins: Longs  # its fixed time, or FOR_EVER. That is its start with needs, and else its end
    price: float
    times: Longs  # its old time, measured as a pin is, or FOR_EVER
    # The rest is empty in a shop with no needs.
    ways: Longs  # its old way, or -1 if that is gone
    crews: Longs  # its old crew's row
    people: Longs  # (operations, any): all that it had, and then -1
    had_setters: Flags


@dataclass(frozen=True, eq=False)
class CompiledShop:
    """Times are in ticks, and only the operations that have not started are here.

    An *option* is one mode of one operation. A *chain* is a row of operations, each of which comes
    after the last; in a plain shop the chains are the jobs. A *plan* is an array with an order of
    the operations, and then an option for each. With people and tools it may go on, as
    `timing/plans.py` says.
    """

    tick: Tick
    objective: ShopObjective
    is_plain: bool
    features: Mapping[str, list[str]]  # those in use, each with the titles of its rules

    # By operation. The arrays must not be empty, so once all operations have started they hold
    # one dummy that takes no time. It has no entry in `numbers`.
    numbers: Longs  # in the model
    jobs: Longs
    earliest_starts: Longs
    families: Longs  # 0 for any that has no changeover
    is_unbroken: Flags
    chain_starts: Longs  # (chains + 1,)
    option_starts: Longs  # (operations + 1,)
    arcs: Longs  # (2, any): the earlier and the later of every precedence, in order of the later

    # By option.
    option_machines: Longs
    option_modes: Longs
    durations: Floats  # in the user's unit
    ticks: Longs
    setups: Longs
    lags: Longs
    setups_done: Longs  # of its setup and changeover, which counts if it is first on its machine

    # By job.
    past_ends: Longs  # where its started operations end
    dues: Longs  # from which its end costs; for the flow time, that is its release
    weights: Floats
    is_asap: Flags

    # By machine.
    machine_ready: Longs
    machine_families: Longs  # that of the last operation that it has started
    calendars: list[CalendarTable]
    changeover_rows: Longs  # (machines, families): the row of the changeovers from a family
    changeovers: Longs  # (rows, families)

    staffing: Staffing | None = None  # if an operation that has not started may need anything
    old_plan: OldPlan | None = None

    @property
    def size(self) -> int:
        return len(self.option_starts) - 1

    @property
    def machine_count(self) -> int:
        return len(self.machine_ready)

    @property
    def is_exact(self) -> bool:
        """Whether a bound on these arrays is a bound on the user's shop."""
        return self.is_plain or not self.tick.rounding

    @cached_property
    def has_breaks(self) -> bool:
        return any(each.has_breaks for each in self.calendars)

    @cached_property
    def chain_of(self) -> Longs:
        return np.repeat(np.arange(len(self.chain_starts) - 1), np.diff(self.chain_starts))

    @cached_property
    def option_operations(self) -> Longs:
        return np.repeat(np.arange(self.size), np.diff(self.option_starts))

    @cached_property
    def least_ticks(self) -> Longs:
        """Each operation's time on its quickest machine."""
        return np.minimum.reduceat(self.ticks, self.option_starts[:-1])

    @cached_property
    def least_setups(self) -> Longs:
        return np.asarray(np.maximum(0, self.setups - self.setups_done))

    @cached_property
    def predecessors(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in range(self.size)]
        for earlier, later in self.arcs.T.tolist():
            lists[later].append(earlier)
        return lists

    @cached_property
    def in_order(self) -> Longs:
        """The operations in an order that keeps the precedences."""
        if (self.arcs[0] < self.arcs[1]).all():
            return np.arange(self.size, dtype=np.int64)
        return np.array(self.by_depth(), np.int64)

    @cached_property
    def is_last(self) -> Flags:
        """Whether nothing of its own job follows an operation."""
        earlier, later = self.arcs
        is_last = np.full(self.size, bool(len(self.numbers)))
        is_last[earlier[self.jobs[earlier] == self.jobs[later]]] = False
        return is_last

    def without_needs(self) -> "CompiledShop":
        """The easier shop in which nobody waits for people or tools. Its plans serve here too."""
        features = {name: titles for name, titles in self.features.items() if name not in NEEDS}
        return replace(self, features=features, staffing=None)

    def afresh(self) -> "CompiledShop":
        """The same shop, in which nothing needs to stay as an earlier plan had it."""
        features = {name: titles for name, titles in self.features.items() if name != "revision"}
        return replace(self, features=features, old_plan=None)

    def by_depth(self) -> list[int]:
        """The operations that wait for nothing, then those that wait only for these, and so on."""
        return list(graphlib.TopologicalSorter(dict(enumerate(self.predecessors))).static_order())

    def options_of(self, operation: int) -> range:
        return range(self.option_starts[operation], self.option_starts[operation + 1])

    def changeover(self, machine: int, before: int, after: int) -> int:
        """Return the machine's changeover between two families."""
        return int(self.changeovers[self.changeover_rows[machine, before], after])

    def cost(self, job_ends: Longs) -> float:
        """Return the cost in the user's unit."""
        if self.objective.is_makespan:
            return self.tick.time(int(job_ends.max()))
        lateness = job_ends - self.dues
        if self.objective.counts_jobs:
            return float(self.weights[lateness > 0].sum())
        return float((self.weights * np.maximum(lateness, 0)).sum()) / self.tick.per_unit

    def unsupported(self, supported: Collection[str]) -> list[str]:
        """The titles of the rules that need a feature beyond these."""
        needs = (titles for feature, titles in self.features.items() if feature not in supported)
        return list(dict.fromkeys(title for titles in needs for title in titles))

    def require(self, supported: Collection[str], who: str) -> None:
        if titles := self.unsupported(supported):
            raise InputError(f"{who} does not support {listed(titles, len(titles))}")
