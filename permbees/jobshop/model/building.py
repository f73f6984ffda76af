"""From a user's names and numbers to a frozen shop.

Each entry is checked as it comes, so that a reader can name the row of a fault.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property
from types import MappingProxyType
from typing import Any, Protocol, runtime_checkable

from permbees.core.errors import InputError, UnknownNameError
from permbees.jobshop.model.calendar import Calendar
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.names import Names
from permbees.jobshop.model.needs import Need, NeedReader, Needs
from permbees.jobshop.model.roster import Roster
from permbees.jobshop.model.routings import Jobs, Order, Routing, bare_shop, named
from permbees.jobshop.model.shop import Mode, Rule, Shop


class ShopBuilder:
    """`shop` has the jobs and machines. Rules collect their entries here until `build`."""

    def __init__(
        self,
        jobs: Jobs,
        clock: Clock,
        are_jobs_chains: bool = True,
        roster: Roster | None = None,
        routings: Mapping[Any, Routing] = MappingProxyType({}),
    ) -> None:
        self.clock, self.roster = clock, roster or Roster()
        if routings:
            jobs = dict(named(jobs, "the shop", "jobs"))
        shop, self._origins = bare_shop(jobs, self.roster, routings)
        is_divided = any(row.efficiency for row in self.roster.rows.values())
        self.shop = replace(
            shop, clock=clock, are_jobs_chains=are_jobs_chains, has_divided_times=is_divided
        )
        self.products = Names("product", routings)
        self.orders = {
            job: Order(self.products.own(each.product), each.quantity)
            for job, each in (jobs.items() if routings and isinstance(jobs, dict) else ())
            if isinstance(each, Order)
        }
        self._entries: dict[type[Rule[Any, Any]], dict[Any, Any]] = {}
        self._operations_of: dict[int, Names] = {}
        self._values_of: dict[type[Rule[Any, Any]], Names] = {}
        self.doubts: list[str] = []

    def read_needs(self, needs: Mapping[Any, Any], setup_needs: Mapping[Any, Any]) -> None:
        """Read those of the modes, and add these, which are by job or by operation."""
        reader, operations = NeedReader(self.roster, self.shop.machines), list(self.shop.operations)
        added: dict[int, tuple[list[Need], list[Need]]] = {}
        for column, given in enumerate((needs, setup_needs)):
            if not hasattr(given, "items"):
                raise InputError(f"needs must be a dictionary by job or operation: {given!r:.60}")
            for name, value in given.items():
                for number in (at for each in self.meant_by(name) for at in self.operations(each)):
                    with _naming(self.shop, number):
                        added.setdefault(number, ([], []))[column].extend(reader.needs(value))

        @cache
        def read(own: Any, more: Needs) -> Needs:
            return reader.joined([*reader.needs(own), *more])

        for number, operation in enumerate(operations):
            if number in added or any(it.needs or it.setup_needs for it in operation.modes):
                work, setup = map(tuple, added.get(number, ((), ())))
                with _naming(self.shop, number):
                    modes = tuple(
                        Mode(*it[:2], read(it.needs, work), read(it.setup_needs, setup))
                        for it in operation.modes
                    )
                operations[number] = operation._replace(modes=modes)
        self.shop = replace(self.shop, operations=tuple(operations))
        self.doubts += dict.fromkeys(reader.doubts)
        self.add_resources()

    def add_resources(self) -> None:
        """Add the resources that the modes need. It must be done before any rule is entered."""
        modes = (mode for operation in self.shop.operations for mode in operation.modes)
        distinct = {id(each): each for it in modes for each in (it.needs, it.setup_needs) if each}
        needed = {name for needs in distinct.values() for need in needs for name in need.members}
        # They keep the roster's order. Those without a row follow, with W2 before W10.
        listed = [it for row in self.roster.rows for it in self.roster.members(row) if it in needed]
        names = [*listed, *sorted(needed, key=lambda name: (len(str(name)), str(name)))]
        resources = dict.fromkeys([*self.shop.machines, *names], Calendar())
        equipment = frozenset(filter(self.is_machine, resources))
        self.shop = replace(self.shop, resources=resources, equipment=equipment)

    def is_machine(self, resource: Hashable) -> bool:
        """Rows that name nothing are for these."""
        return resource in self._machines or self.roster.lists_as_machine(resource)

    @cached_property
    def _machines(self) -> set[Hashable]:
        return set(self.shop.machines)

    @cached_property
    def jobs(self) -> Names:
        return Names("job", (job.name for job in self.shop.jobs))

    @cached_property
    def machines(self) -> Names:
        """The names of the machines, of the other resources, and of the groups of both."""
        groups = (group for each in self.shop.resources for group in self.roster.groups_of(each))
        are_all = len(self.shop.resources) == len(self.shop.machines)
        what = "machine" if are_all else "machine or resource"
        return Names(what, dict.fromkeys([*self.shop.resources, *groups]))

    def machine(self, name: Hashable) -> Hashable:
        """A machine or a group, as the shop spells it."""
        try:
            return self.machines.own(name)
        except UnknownNameError as error:
            error.is_idle = self.roster.names.find(name) is not None
            raise

    def names_for(self, machine: Hashable) -> list[Hashable]:
        """List its name and then its groups', in the order in which their rows overrule."""
        return list(dict.fromkeys([machine, *self.roster.groups_of(machine)]))

    def modes_from(self, operation: int, alternatives: Iterable[int]) -> list[int]:
        """The places of the modes that have come from these of the alternatives given."""
        if (origins := self._origins.get(operation)) is None:
            return list(alternatives)
        return [place for place, origin in enumerate(origins) if origin in alternatives]

    def meant_by(self, name: Any) -> list[Any]:
        """A product stands for each of its orders, also in a pair with an operation."""
        head, *rest = name if isinstance(name, tuple) and len(name) == 2 else (name,)
        if not self.orders or self.jobs.find(head) is not None or self.products.find(head) is None:
            return [name]
        product = self.products.own(head)
        jobs = (job for job, order in self.orders.items() if order.product == product)
        return [(job, *rest) if rest else job for job in jobs]

    def describe(self, details: Mapping[Any, Mapping[str, Any]]) -> None:
        """Enter details by job, product or operation.

        Each order has its product and quantity too.
        """
        given: list[tuple[Any, Mapping[str, Any]]]
        given = [(job, order._asdict()) for job, order in self.orders.items()]
        given += [(each, cells) for name, cells in details.items() for each in self.meant_by(name)]
        columns: dict[str, list[Any]] = {}
        for name, cells in given:
            for heading, cell in cells.items():
                if heading not in columns:
                    columns[heading] = [None] * len(self.shop.operations)
                for operation in self.operations(name):
                    columns[heading][operation] = cell
        self.shop = replace(self.shop, details=columns)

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
            if entries := self._entries.get(kind) or kind.implied(shop):
                settled = kind.settled(self, entries) if issubclass(kind, Settles) else entries
                shop = with_rule(shop, kind(settled))
        return shop

    def operation(self, job: Hashable, name: Hashable) -> int:
        number = self.jobs.number(job)
        return self.shop.jobs[number].operations[self._names_in(number).number(name)]

    def operations(self, name: Any, beside: int | None = None) -> range:
        """Find a job's operations, or the one that a pair or a text such as Legs/sand names.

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


@runtime_checkable
class Settles(Protocol):
    """A rule whose entries change once all are in, as when groups give way to their members."""

    @classmethod
    def settled(cls, builder: ShopBuilder, entries: dict[Any, Any]) -> dict[Any, Any]: ...


def with_rule(shop: Shop, rule: Rule[Any, Any]) -> Shop:
    """It takes the place of any rule of its kind."""
    others = (each for each in shop.rules if type(each) is not type(rule))
    return rule.shape(replace(shop, rules=(*others, rule)))


@contextmanager
def _naming(shop: Shop, operation: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{spelt(shop, operation)}: {error}") from None


def spelt(shop: Shop, operation: int) -> str:
    return "{}/{}".format(*shop.name_of(operation))
