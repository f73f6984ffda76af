"""From the jobs that a user gives to operations whose modes each name one machine."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import as_plain, tidy_number
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.names import Names
from permbees.jobshop.model.roster import Roster
from permbees.jobshop.model.shop import Job, Mode, Operation, Shop

Alternatives = Mapping[Any, float] | Sequence[Mode]
Routing = Sequence[Alternatives] | Mapping[Any, Alternatives]

LONGEST_DURATION = 1e100


class Order(NamedTuple):
    """A job of a `JobShop` that follows its product's routing.

    Args:
        product: The key of that routing.
        quantity: The number of pieces, by which each time is multiplied.
    """

    product: Hashable
    quantity: float = 1


Jobs = Sequence[Routing | Order] | Mapping[Any, Routing | Order]
# By operation, if groups have changed its modes: for each mode, the alternative that it came from.
Origins = dict[int, tuple[int, ...]]


def bare_shop(given: Jobs, roster: Roster, routings: Mapping[Any, Routing]) -> tuple[Shop, Origins]:
    jobs: list[Job] = []
    operations: list[Operation] = []
    origins: Origins = {}
    products, spreading = Names("product", routings), _Spreading(roster)
    for number, (job, routing) in enumerate(named(given, "the shop", "jobs")):
        first, quantity = len(operations), 1.0
        if isinstance(routing, Order):
            check_number(f"the quantity of job {job}", routing.quantity, 0, LONGEST_DURATION)
            quantity, routing = routing.quantity, routings[products.own(routing.product)]
        for name, alternatives in named(routing, f"job {job}", "operations"):
            modes = _modes(job, name, alternatives)
            if quantity != 1:
                modes = tuple(each.lasting(scaled(each.duration, quantity)) for each in modes)
            if roster.rows:
                modes, origins[len(operations)] = spreading.over_members(job, name, modes)
            operations.append(Operation(number, name, modes))
        jobs.append(Job(job, range(first, len(operations))))
    machines: list[Any] = list({mode.machine: None for each in operations for mode in each.modes})
    if all(isinstance(machine, int) for machine in machines):
        machines.sort()
    resources = dict.fromkeys(machines, Calendar())
    return Shop(tuple(jobs), tuple(operations), resources, tuple(machines)), origins


@lru_cache(maxsize=2**16)
def scaled(time: float, factor: float, divisor: float = 1) -> float:
    """Multiply as on paper, where 0.1 × 3 is 0.3."""
    time_, factor_, divisor_ = (Fraction(f"{each:.15g}") for each in (time, factor, divisor))
    return tidy_number(float(time_ * factor_ / divisor_))


def named(things: Any, owner: str, what: str) -> list[tuple[Hashable, Any]]:
    if isinstance(things, str) or not isinstance(things, Iterable):
        raise InputError(f"{owner} must be a list or dictionary of {what}, not {things!r}")
    pairs = list(things.items() if isinstance(things, Mapping) else enumerate(things))
    if not pairs:
        raise InputError(f"{owner} has no {what}")
    return [(as_plain(name), thing) for name, thing in pairs]


class _Spreading:
    """Gives each member of a group a mode of its own."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._members: dict[Hashable, list[tuple[Hashable, float]]] = {}  # with their efficiency

    def over_members(
        self, job: Hashable, operation: Hashable, modes: tuple[Mode, ...]
    ) -> tuple[tuple[Mode, ...], tuple[int, ...]]:
        """What is given for a member, or for a smaller group, overrules the rest."""
        found: dict[tuple[Any, ...], tuple[int, int, Mode]] = {}
        for origin, mode in enumerate(modes):
            members = self._members_of(mode.machine)
            for member, efficiency in members:
                duration = mode.duration
                if efficiency != 1:
                    duration = scaled(duration, 1, efficiency)
                own = Mode(member, duration, *mode[2:])
                entry = len(members), origin, own
                size, _, rival = found.setdefault(way := (member, *mode[2:]), entry)
                if len(members) < size:
                    found[way] = entry
                elif len(members) == size and rival != own:
                    cause = f"two groups give machine {member} different times"
                    raise InputError(f"job {job}, operation {operation}: {cause}; give it its own")
        _, origins, spread = zip(*found.values(), strict=True)
        return spread, origins

    def _members_of(self, name: Hashable) -> list[tuple[Hashable, float]]:
        if name not in self._members:
            members = self._roster.members(name)
            self._members[name] = [(each, self._roster.efficiency(each)) for each in members]
        return self._members[name]


def _modes(job: Hashable, operation: Hashable, alternatives: Any) -> tuple[Mode, ...]:
    if type(alternatives) is dict and _are_plain(alternatives):
        return tuple([Mode(*each) for each in alternatives.items()])
    if type(alternatives) is CheckedModes:
        return tuple(alternatives)
    where = f"job {job}, operation {operation}"
    if isinstance(alternatives, Mapping):
        alternatives = [Mode(*each) for each in alternatives.items()]
    if not isinstance(alternatives, list) or not all(isinstance(it, Mode) for it in alternatives):
        kinds = "a dictionary of machines and their durations, or a list of Mode"
        raise InputError(f"{where} must be {kinds}")
    if not alternatives:
        raise InputError(f"{where} has no machine")
    modes = []
    for machine, duration, *needs in alternatives:
        check_number(f"{where}: the duration on machine {machine}", duration, 0, LONGEST_DURATION)
        needs = [tuple(each) if isinstance(each, list) else each for each in needs]
        modes.append(Mode(as_plain(machine), as_plain(duration), *needs))
    return tuple(modes)


class CheckedModes(list[Mode]):
    """An operation's alternatives from a reader, which has refused any fault with its row."""


def _are_plain(alternatives: dict[Any, Any]) -> bool:
    """The usual case, which a shop of a million operations needs to be quick."""
    for machine, duration in alternatives.items():
        is_number = type(duration) in (int, float) and 0 <= duration <= LONGEST_DURATION
        if not is_number or isinstance(machine, np.generic):
            return False
    return bool(alternatives)
