"""The machines, people and tools that a shop has, and the groups that stand for several of them."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from permbees.core.arrays import as_plain
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.jobshop.model.names import Names

MAX_COUNT, MAX_EFFICIENCY = 1000, 1000


class Machine(NamedTuple):
    """A machine of a `JobShop`, or several that are alike.

    Args:
        name: Its name, as the operations give it.
        count: How many there are. With 2, Welding is the group of Welding 1 and Welding 2.
        group: A further group that it belongs to, or a list of them.
        efficiency: A share, such as 0.8, by which the time of its work is divided.
    """

    name: Hashable
    count: int | None = None  # type: ignore[assignment]
    group: Any = None
    efficiency: float | None = None


class Resource(NamedTuple):
    """A person or a tool of a `JobShop`, or several that are alike.

    Args:
        name: Its name, as the needs give it.
        count: How many there are. With 2, Fitter is the group of Fitter 1 and Fitter 2.
        group: A skill that it has, or a list of them.
    """

    name: Hashable
    count: int | None = None  # type: ignore[assignment]
    group: Any = None


class Roster:
    """All rows are added before anything is asked. A name with no row is one machine."""

    def __init__(self) -> None:
        self.rows: dict[Hashable, Machine] = {}
        self._listed: dict[Hashable, list[Hashable]] = {}  # by group; perhaps further groups
        self._machine_rows: set[Hashable] = set()
        self.has_resources = False

    def add(self, given: Machine | Resource) -> None:
        row, name = Machine(*given), as_plain(given.name)
        if name in self.rows:
            raise InputError(f"{name} has two rows; give it one")
        if row.count == 0:
            raise InputError(f"the group {name} has no members, since its count is 0")
        if row.count is not None:
            check_number(f"the count of {name}", row.count, 1, MAX_COUNT)
            if row.count % 1:
                raise InputError(f"the count of {name} must be a whole number, not {row.count}")
        if row.efficiency is not None:
            check_number(f"the efficiency of {name}", row.efficiency, 0, MAX_EFFICIENCY)
            if row.efficiency < 1 / MAX_EFFICIENCY:
                raise InputError(f"the efficiency of {name} cannot be {row.efficiency:g}")
        self.rows[name], count = row, int(row.count or 1)
        if isinstance(given, Resource):
            self.has_resources = True
        else:
            self._machine_rows.add(name)
        if count > 1:
            self._listed.setdefault(name, []).extend(f"{name} {at + 1}" for at in range(count))
        for group in row.group if isinstance(row.group, list | set) else [row.group]:
            if group is not None and not (group == name and count > 1):
                self._listed.setdefault(group, []).append(name)

    def check_row(self, name: Hashable) -> None:
        """A row may speak for a group, but one that says nothing must have meant a machine."""
        if name in self._listed and self.rows[name] == Machine(name):
            advice = "to make it a member, name the group in its own row too"
            kind = "machine" if name in self._machine_rows else "resource"
            raise InputError(f"{name} is both a {kind} and a group; {advice}")

    @cached_property
    def groups(self) -> dict[Hashable, list[Hashable]]:
        """The smallest come first, since what is said of those goes before the others."""
        found = {name: list(dict.fromkeys(self._leaves(name, ()))) for name in self._listed}
        return dict(sorted(found.items(), key=lambda group: len(group[1])))

    @cached_property
    def names(self) -> Names:
        members = (each for group in self.groups.values() for each in group)
        return Names("machine", dict.fromkeys([*self.rows, *self.groups, *members]))

    def members(self, name: Hashable) -> list[Hashable]:
        if (number := self.names.find(name)) is None:
            return [name]
        own = self.names.names[number]
        return self.groups.get(own, [own])

    def groups_of(self, member: Hashable) -> list[Hashable]:
        return self._groups_of.get(member, [])

    def lists_as_machine(self, member: Hashable) -> bool:
        return self._row_of(member) in self._machine_rows

    def lists_as_resource(self, member: Hashable) -> bool:
        return self._row_of(member) is not None and not self.lists_as_machine(member)

    def _row_of(self, member: Hashable) -> Hashable:
        """Return the name of its own row, or else of the row that gives its count."""
        return next((name for name in (member, *self.groups_of(member)) if name in self.rows), None)

    def machine_names(self) -> list[Hashable]:
        """List the machines and their groups."""
        return [it for it in self.names.names if self.lists_as_machine(self.members(it)[0])]

    def efficiency(self, member: Hashable) -> float:
        rows = (self.rows.get(name) for name in (member, *self.groups_of(member)))
        return next((row.efficiency for row in rows if row and row.efficiency), 1)

    @cached_property
    def _groups_of(self) -> dict[Hashable, list[Hashable]]:
        found: dict[Hashable, list[Hashable]] = {}
        for group, members in self.groups.items():
            for member in members:
                found.setdefault(member, []).append(group)
        return found

    def _leaves(self, name: Hashable, outer: tuple[Hashable, ...]) -> Iterator[Hashable]:
        if name not in self._listed or name in outer:
            yield name
            return
        for each in self._listed[name]:
            yield from self._leaves(each, (*outer, name))


def roster_of(machines: Iterable[Any], resources: Iterable[Any]) -> Roster:
    roster = Roster()
    for record, rows in ((Machine, machines), (Resource, resources)):
        for row in rows:
            if not isinstance(row, tuple | list) or not 1 <= len(row) <= len(record._fields):
                raise InputError(f"expected ({', '.join(record._fields)}), not {row!r:.60}")
            roster.add(record(*row))
    for name in roster.rows:
        roster.check_row(name)
    return roster
