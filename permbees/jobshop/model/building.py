"""From a user's names and numbers to a frozen shop.

Each entry is checked as it comes, so that a reader can name the row of a fault.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from permbees.core.arrays import as_plain
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.names import Names
from permbees.jobshop.model.rule import Rule
from permbees.jobshop.model.shop import Job, Mode, Operation, Resource, Shop

Alternatives = Mapping[Any, float]
Routing = Sequence[Alternatives] | Mapping[Any, Alternatives]
Jobs = Sequence[Routing] | Mapping[Any, Routing]

LONGEST_DURATION = 1e100


class ShopBuilder:
    """`shop` has the jobs and machines. Rules collect their entries here until `build`."""

    def __init__(self, jobs: Jobs, clock: Clock, are_jobs_chains: bool = True) -> None:
        self.shop = replace(_bare_shop(jobs), clock=clock, are_jobs_chains=are_jobs_chains)
        self.clock = clock
        self._entries: dict[type[Rule[Any, Any]], dict[Any, Any]] = {}
        self._operations_of: dict[int, Names] = {}
        self._values_of: dict[type[Rule[Any, Any]], Names] = {}

    @cached_property
    def jobs(self) -> Names:
        return Names("job", (job.name for job in self.shop.jobs))

    @cached_property
    def machines(self) -> Names:
        return Names("machine", self.shop.resources)

    def entries(self, rule: type[Rule[Any, Any]]) -> dict[Any, Any]:
        return self._entries.setdefault(rule, {})

    def values_of(self, rule: type[Rule[Any, Any]], what: str) -> Names:
        """The distinct values of a rule whose entries are all in, such as the families."""
        if rule not in self._values_of:
            self._values_of[rule] = Names(what, dict.fromkeys(self.entries(rule).values()))
        return self._values_of[rule]

    def build(self, kinds: Iterable[type[Rule[Any, Any]]]) -> Shop:
        """The rules shape the shop in the order of their `kinds`. Raises RuleError."""
        shop = self.shop
        for kind in kinds:
            if self._entries.get(kind):
                shop = with_rule(shop, kind(self._entries[kind]))
        return shop

    def operation(self, job: Hashable, name: Hashable) -> int:
        number = self.jobs.number(job)
        return self.shop.jobs[number].operations[self._names_in(number).number(name)]

    def operations(self, name: Any, beside: int | None = None) -> range:
        """Those of a job, or the one that a (job, operation) or a text such as Legs/sand names.

        The name of an operation alone serves within the job of the operation `beside`.
        """
        if (job := self.jobs.find(name)) is not None:
            return self.shop.jobs[job].operations
        number = self.operation(*self._split(name, beside))
        return range(number, number + 1)

    def _split(self, name: Any, beside: int | None) -> tuple[Hashable, Hashable]:
        if isinstance(name, tuple) and len(name) == 2:
            return name
        if beside is not None:
            job = self.shop.operations[beside].job
            if self._names_in(job).find(name) is not None:
                return self.shop.jobs[job].name, name
        text = str(name)
        slashes = [at for at, character in enumerate(text) if character == "/"]
        splits = [(text[:at].strip(), text[at + 1 :].strip()) for at in slashes]
        known = [split for split in splits if self.jobs.find(split[0]) is not None]
        return (known or splits or [(text, "")])[-1]

    def _names_in(self, job: int) -> Names:
        if job not in self._operations_of:
            name, numbers = self.shop.jobs[job][:2]
            names = (self.shop.operations[each].name for each in numbers)
            self._operations_of[job] = Names(f"operation of job {name}:", names)
        return self._operations_of[job]


def with_rule(shop: Shop, rule: Rule[Any, Any]) -> Shop:
    """It takes the place of any rule of its kind."""
    others = (each for each in shop.rules if type(each) is not type(rule))
    return rule.shape(replace(shop, rules=(*others, rule)))


def spelt(shop: Shop, operation: int) -> str:
    return "{}/{}".format(*shop.name_of(operation))


def _bare_shop(routings: Jobs) -> Shop:
    jobs: list[Job] = []
    operations: list[Operation] = []
    for number, (job, routing) in enumerate(_named(routings, "the shop", "jobs")):
        first = len(operations)
        operations += [
            Operation(number, name, _modes(job, name, alternatives))
            for name, alternatives in _named(routing, f"job {job}", "operations")
        ]
        jobs.append(Job(job, range(first, len(operations))))
    machines: list[Any] = list({mode.machine: None for each in operations for mode in each.modes})
    if all(isinstance(machine, int) for machine in machines):
        machines.sort()
    return Shop(tuple(jobs), tuple(operations), {name: Resource(name) for name in machines})


def _named(things: Any, owner: str, what: str) -> list[tuple[Hashable, Any]]:
    if isinstance(things, str) or not isinstance(things, Iterable):
        raise InputError(f"{owner} must be a list or dictionary of {what}, not {things!r}")
    named = list(things.items() if isinstance(things, Mapping) else enumerate(things))
    if not named:
        raise InputError(f"{owner} has no {what}")
    return [(as_plain(name), thing) for name, thing in named]


def _modes(job: Hashable, operation: Hashable, alternatives: Any) -> tuple[Mode, ...]:
    if type(alternatives) is dict and _are_plain(alternatives):
        return tuple([Mode(*each) for each in alternatives.items()])
    where = f"job {job}, operation {operation}"
    if not isinstance(alternatives, Mapping):
        raise InputError(f"{where} must be a dictionary of machines and their durations")
    if not alternatives:
        raise InputError(f"{where} has no machine")
    for machine, duration in alternatives.items():
        check_number(f"{where}: the duration on machine {machine}", duration, 0, LONGEST_DURATION)
    return tuple(Mode(as_plain(machine), as_plain(time)) for machine, time in alternatives.items())


def _are_plain(alternatives: dict[Any, Any]) -> bool:
    """The usual case, which a shop of a million operations needs to be quick."""
    for machine, duration in alternatives.items():
        is_number = type(duration) in (int, float) and 0 <= duration <= LONGEST_DURATION
        if not is_number or isinstance(machine, np.generic):
            return False
    return bool(alternatives)
