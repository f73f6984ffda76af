"""What an operation needs beside its machine, from the user's words to the names that will do."""

import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from permbees.core.arrays import as_plain
from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import counted
from permbees.jobshop.model.names import Names
from permbees.jobshop.model.roster import Roster

MAX_CREW = 50  # resources that one operation holds at once

COUNTED = (
    re.compile(r"(?P<name>.+?)(?:\s+[xX]|\s*[×*])\s*(?P<count>\d{1,9})"),
    re.compile(r"(?P<count>\d{1,9})\s*(?:[xX]\s+|[×*]\s*)(?P<name>.+)"),
)
EITHER = re.compile(r"\s*\|\s*| or ")
BOTH = re.compile(r"\s*[,+&]\s*| and ")  # these also stand within names


class Need(NamedTuple):
    """A need is for so many of the `members`, of which any will do."""

    name: Hashable
    count: int  # type: ignore[assignment]
    members: tuple[Hashable, ...]
    may_pass: bool = False  # to another member, when the one who fills it goes off work

    def __str__(self) -> str:
        return str(self.name) if self.count == 1 else f"{self.name} x{self.count}"


Needs = tuple[Need, ...]


class NeedReader:
    """If the roster lists no resources, each new name is one."""

    def __init__(self, roster: Roster, machines: Iterable[Hashable]) -> None:
        self._roster = roster
        self._known = Names("resource", dict.fromkeys([*machines, *roster.names.names]))
        self._read: dict[Hashable, Need] = {}
        self.doubts: list[str] = []

    def needs(self, given: Any) -> Needs:
        """Read them from a text with semicolons, or from a list of names."""
        entries = given if isinstance(given, list | tuple) else [given]
        parts = (part for each in entries if each is not None for part in self._parts(each))
        return self.joined(part if isinstance(part, Need) else self._need(part) for part in parts)

    def joined(self, needs: Iterable[Need]) -> Needs:
        """A name that comes twice is needed twice."""
        found: dict[Hashable, Need] = {}
        for need in needs:
            earlier = found.get(need.name)
            found[need.name] = need._replace(count=need.count + earlier.count) if earlier else need
        for need in found.values():
            if need.count > len(need.members):
                advice = (
                    "" if self._roster.has_resources else "; give its count among the resources"
                )
                there = counted(len(need.members), "such resource")
                raise InputError(f"{need} is needed, but the shop has only {there}{advice}")
        if (total := sum(need.count for need in found.values())) > MAX_CREW:
            raise InputError(f"an operation may need at most {MAX_CREW} resources, not {total:,}")
        return tuple(found.values())

    def _parts(self, entry: Any) -> list[Any]:
        if not isinstance(entry, Hashable):
            raise InputError(f"a need is a name, such as Welder or Fitter x2, not {entry!r:.60}")
        if not isinstance(entry, str) or self._is_known(entry):
            return [as_plain(entry)]
        parts = [part.strip() for part in re.split(r"[;\n]", entry) if part.strip()]
        if len(parts) != 1 or self._is_known(_name_and_count(parts[0])[0]):
            return parts
        parts = [part for part in BOTH.split(parts[0]) if part]
        if len(parts) > 1 and not self._roster.has_resources:
            advice = "if it is one name, give it a row among the resources"
            self.doubts.append(f"{entry!r} is read as {len(parts)} needs; {advice}")
        return parts

    def _need(self, entry: Hashable) -> Need:
        if entry not in self._read:
            name, count = (entry, 1) if self._is_known(entry) else _name_and_count(entry)
            if not count:
                raise InputError(f"{entry} asks for none; leave it out")
            is_choice = isinstance(name, str) and not self._is_known(name)
            names = [self._own(each) for each in (EITHER.split(str(name)) if is_choice else [name])]
            members = {member: None for each in names for member in self._roster.members(each)}
            name = names[0] if len(names) == 1 else " or ".join(map(str, names))
            self._read[entry] = Need(name, count, tuple(members))
        return self._read[entry]

    def _own(self, name: Hashable) -> Hashable:
        if self._is_known(name):
            return self._known.own(name)
        error = unknown_name("resource or skill", str(name), map(str, self._known.names))
        if self._roster.has_resources:
            raise error
        if error.is_near_miss:
            self.doubts.append(f"{name} is read as a resource of its own, but it is nearly another")
        return name

    def _is_known(self, name: Hashable) -> bool:
        return self._known.find(name) is not None


def _name_and_count(entry: Hashable) -> tuple[Hashable, int]:
    matches = (pattern.fullmatch(entry) for pattern in COUNTED if isinstance(entry, str))
    found = next(filter(None, matches), None)
    return (found["name"].strip(), int(found["count"])) if found else (entry, 1)


def spelt_needs(needs: Needs) -> str:
    return "; ".join(map(str, needs))
