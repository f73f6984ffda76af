"""`family` and `changeovers`: the time that a machine needs to go from one family to another."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import permutations
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.model.building import ShopBuilder, with_rule
from permbees.jobshop.model.features import FamilyPair, Features
from permbees.jobshop.model.names import Names
from permbees.jobshop.model.shop import Rule, Shop
from permbees.jobshop.rules.kinds import OperationRule, TableRule
from permbees.reading.columns import Cell, Column


class _AnyOther:
    def __str__(self) -> str:
        return "*"


ANY_OTHER = _AnyOther()


class Changeover(NamedTuple):
    """The time that a machine needs to go from one family of operations to another.

    Args:
        from_family: The family of the earlier operation, or "*" for any other.
        to_family: That of the later one, or "*".
        duration: The time that it takes.
        machine: A machine or a group. With None, it holds for all.
    """

    from_family: Hashable
    to_family: Hashable
    duration: Any
    machine: Hashable = None


class Families(OperationRule[Hashable]):
    title, keyword, noun = "", "family", "family"
    headings_in_jobs = "family setupfamily productfamily setupgroup changeovergroup familie"
    column = Column("family", headings_in_jobs, Cell.NAME)
    restricts = False

    @classmethod
    def enter_job_row(cls, builder: ShopBuilder, job: Hashable, value: Any) -> None:
        """An operation's own family goes before its job's."""
        for operation in builder.operations(job):
            builder.entries(cls).setdefault(operation, value)

    def shape(self, shop: Shop) -> Shop:
        operations = list(shop.operations)
        for number, family in self.entries.items():
            operations[number] = operations[number]._replace(family=family)
        return replace(shop, operations=tuple(operations))

    def lower(self, shop: Shop) -> Features:
        return Features()


class Changeovers(TableRule[Hashable, Mapping[FamilyPair, float]]):
    """Its entries go by machine, with None for all."""

    title, keyword, record = "changeovers", "changeovers", Changeover
    table_names = "changeovers changeover changeovertimes setups setuptimes"
    columns = (
        Column("from", "(from|previous)(family|product|item)? von", Cell.NAME),
        Column("to", "(to|next)(family|product|item)? nach", Cell.NAME),
        Column("duration", "changeover changeovertime", Cell.LENGTH),
    )

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Changeover) -> None:
        machine, families = builder.machine(record.machine), builder.values_of(Families, "family")
        pair = tuple(
            ANY_OTHER if name == "*" and families.find(name) is None else name
            for name in record[:2]
        )
        if pair[0] is ANY_OTHER or families.find(pair[0]) is None:
            PastChangeovers.enter(builder, machine, pair, record.duration)
        pair = tuple(name if name is ANY_OTHER else families.own(name) for name in pair)
        what = "the changeover from {} to {}".format(*pair)
        length = builder.clock.length(record.duration, what)
        if builder.entries(cls).setdefault(machine, {}).setdefault(pair, length) != length:
            raise InputError(f"{what} is given twice, with different durations")

    @classmethod
    def settled(cls, builder: ShopBuilder, entries: dict[Any, Any]) -> dict[Hashable, Any]:
        """Each machine takes its groups' rows where it has none, and each * is spelt out."""
        family_of = builder.entries(Families)
        met: dict[Hashable, dict[Hashable, None]] = {None: dict.fromkeys(family_of.values())}
        for operation, family in family_of.items():
            for mode in builder.shop.operations[operation].modes:
                met.setdefault(mode.machine, {})[family] = None
        tables = {}
        for machine in dict.fromkeys([*entries, *builder.shop.machines]):
            names = [name for name in builder.names_for(machine) if name in entries]
            if names and (machine is None or machine in builder.shop.machines):
                tables[machine] = {
                    pair: length
                    for name in reversed(names)
                    for pair, length in _spelt_out(entries[name], met.get(machine, {})).items()
                }
        return tables

    def records(self, shop: Shop) -> Iterator[Changeover]:
        for machine, table in self.entries.items():
            yield from (Changeover(*pair, length, machine) for pair, length in table.items())

    def lower(self, shop: Shop) -> Features:
        return Features(changeovers=self.entries)

    def preparation(
        self, shop: Shop, previous: int | None, operation: int, mode: int
    ) -> tuple[str, float] | None:
        own = shop.operations[operation]
        pair = shop.family_before(previous, operation, own.modes[mode].machine), own.family
        for_all = self.entries.get(None, {}).get(pair, 0)
        length = self.entries.get(own.modes[mode].machine, {}).get(pair, for_all)
        if not length or None in pair:
            return None
        return "changeover from {} to {}".format(*pair), length

    def doubts(self, shop: Shop) -> list[str]:
        named = {name for table in self.entries.values() for pair in table for name in pair}
        used = dict.fromkeys(
            (each.family, mode.machine) for each in shop.operations for mode in each.modes
        )
        changing = {machine for family, machine in used if family in named}
        strays = [family for family, machine in used if machine in changing]
        strays = [each for each in dict.fromkeys(strays) if each is not None and each not in named]
        if not strays:
            return []
        nearest = (
            get_close_matches(str(strays[0]), map(str, named), n=1) if len(named) < 5000 else []
        )
        advice = f"; is {strays[0]} meant to be {nearest[0]}?" if nearest else ""
        return [f"no changeover leads to or from {listed(strays)}, so those take no time{advice}"]


class PastChangeovers(Rule[Hashable, Mapping[FamilyPair, float]]):
    """Each machine's rows that may lead from a family which no operation has any longer."""

    title, restricts = "", False

    @classmethod
    def enter(cls, builder: ShopBuilder, machine: Hashable, pair: Any, duration: Any) -> None:
        families, (before, after) = builder.values_of(Families, "family"), pair
        if after is ANY_OTHER or families.find(after) is not None:
            key = str(before), after if after is ANY_OTHER else families.own(after)
            length = builder.clock.length(duration, f"the changeover from {before} to {after}")
            builder.entries(cls).setdefault(machine, {})[key] = length

    @classmethod
    def settled(cls, builder: ShopBuilder, entries: dict[Any, Any]) -> dict[Hashable, Any]:
        return {
            machine: {
                pair: length
                for name in (None, *reversed(builder.names_for(machine)))
                for pair, length in entries.get(name, {}).items()
            }
            for machine in builder.shop.machines
        }

    def lower(self, shop: Shop) -> Features:
        return Features()


def with_past_families(shop: Shop, given: Mapping[Hashable, Hashable]) -> Shop:
    """`given` has the family that each of some machines was last set for, perhaps as text."""
    present = Names("family", dict.fromkeys(each.family for each in shop.operations))
    families = {at: it if present.find(it) is None else present.own(it) for at, it in given.items()}
    rules = {type(rule): rule.entries for rule in shop.rules}
    tables = dict(rules.get(Changeovers, {}))
    for machine, family in families.items():
        rows = rules.get(PastChangeovers, {}).get(machine, {})
        if rows and present.find(family) is None:
            named = {(ANY_OTHER if a == "*" else a, b): length for (a, b), length in rows.items()}
            spelt = _spelt_out(named, [str(family), *present.names])
            own = {
                (family, b): length
                for (a, b), length in spelt.items()
                if a == str(family) and b is not None
            }
            tables[machine] = {**tables.get(machine, {}), **own}
    shop = replace(shop, past_families=families)
    return with_rule(shop, Changeovers(tables)) if tables else shop


def _spelt_out(
    table: Mapping[FamilyPair, float], families: Collection[Hashable]
) -> Mapping[FamilyPair, float]:
    """A row that names both families goes first. Of two that name one, the longer time holds."""
    named = {pair: length for pair, length in table.items() if ANY_OTHER not in pair}
    if len(named) == len(table):
        return table
    usual, spelt = table.get((ANY_OTHER, ANY_OTHER)), {}
    for before, after in permutations(families, 2):
        halves = [
            table[each] for each in ((before, ANY_OTHER), (ANY_OTHER, after)) if each in table
        ]
        if halves or usual is not None:
            spelt[before, after] = max(halves, default=usual or 0)
    return spelt | named
