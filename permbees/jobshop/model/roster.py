"""The machines that a shop has, and the groups that stand for several of them."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from permbees.core.arrays import as_plain
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.jobshop.model.names import Names

MAX_COUNT, MAX_EFFICIENCY = 1000, 1000


class Machine(NamedTuple):
    """With a `count` of 2, Welding is the group of Welding 1 and Welding 2.

    `group` is a name or a list of them. `efficiency` divides the time of the work.
    """

    name: Hashable
    count: int | None = None  # type: ignore[assignment]
    group: Any = None
    efficiency: float | None = None


class Roster:
    """All rows are added before anything is asked. A name with no row is one machine."""

    def __init__(self) -> None:
        self.rows: dict[Hashable, Machine] = {}
        self._listed: dict[Hashable, list[Hashable]] = {}  # by group; perhaps further groups

    def add(self, row: Machine) -> None:
        name = as_plain(row.name)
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
        if count > 1:
            self._listed.setdefault(name, []).extend(f"{name} {at + 1}" for at in range(count))
        for group in row.group if isinstance(row.group, list | set) else [row.group]:
            if group is not None and not (group == name and count > 1):
                self._listed.setdefault(group, []).append(name)

    def check_row(self, name: Hashable) -> None:
        """A row may speak for a group, but one that says nothing must have meant a machine."""
        if name in self._listed and self.rows[name] == Machine(name):
            advice = "to make it a member, name the group in its own row too"
            raise InputError(f"{name} is both a machine and a group; {advice}")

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


def roster_of(rows: Iterable[Any]) -> Roster:
    roster = Roster()
    for row in rows:
        if not isinstance(row, tuple | list) or not 1 <= len(row) <= len(Machine._fields):
            raise InputError(f"expected ({', '.join(Machine._fields)}), not {row!r:.60}")
        roster.add(Machine(*row))
    for name in roster.rows:
        roster.check_row(name)
    return roster
