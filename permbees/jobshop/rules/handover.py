"""`handover`: when a person goes off work, another of the group may go on, unless it says `no`."""

from dataclasses import replace
from functools import cache

from permbees.jobshop.model.features import Features
from permbees.jobshop.model.needs import Need, Needs
from permbees.jobshop.model.shop import Mode, Shop
from permbees.jobshop.rules.kinds import OperationRule
from permbees.jobshop.rules.shifts import Shifts
from permbees.reading.columns import Cell, Column


class Handovers(OperationRule[bool]):
    """It marks the needs that may pass, and the engines and the check go by those marks."""

    title, keyword, noun = "", "handover", "handover"
    column = Column("handover", "(can|may|allow|shift)?handover(allowed)? übergabe", Cell.YES_OR_NO)
    restricts = False

    @classmethod
    def implied(cls, shop: Shop) -> dict[int, bool]:
        if not _people(shop):
            return {}
        pairs = enumerate(shop.operations)
        return {
            at: True for at, each in pairs if any(it.needs or it.setup_needs for it in each.modes)
        }

    def shape(self, shop: Shop) -> Shop:
        people = _people(shop)

        def may_pass(need: Need) -> bool:
            is_of_people = not people.isdisjoint(need.members)
            has_machines = any(name in shop.equipment for name in need.members)
            return is_of_people and not has_machines and len(need.members) > need.count

        @cache
        def marked(needs: Needs) -> Needs:
            return tuple(need._replace(may_pass=may_pass(need)) for need in needs)

        operations = list(shop.operations)
        for number, operation in enumerate(operations) if people else ():
            if self.entries.get(number, True):
                modes = (Mode(*it[:2], *map(marked, it[2:])) for it in operation.modes)
                operations[number] = operation._replace(modes=tuple(modes))
        return replace(shop, operations=tuple(operations))

    def lower(self, shop: Shop) -> Features:
        return Features()


def _people(shop: Shop) -> set[object]:
    """People have shifts and are no machines. A tool has none, so it never goes off work."""
    names = (name for rule in shop.rules if isinstance(rule, Shifts) for name in rule.entries)
    return {name for name in names if shop.equipment and name not in shop.equipment}
