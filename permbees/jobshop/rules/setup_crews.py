"""Where nothing says who does a setup, the operation's own needs are held in it."""

from dataclasses import replace

from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Rule, Shop


class SetupCrews(Rule[int, None]):
    """Its keys are the operations whose table has no column `setup needs`."""

    title, restricts = "", False

    def shape(self, shop: Shop) -> Shop:
        has_changeovers = any(each.changeovers for each in shop.features)
        with_setups = {number for each in shop.features for number, _ in each.setups}
        operations = list(shop.operations)
        for number in self.entries.keys() if has_changeovers else self.entries.keys() & with_setups:
            modes = (mode._replace(setup_needs=mode.needs) for mode in operations[number].modes)
            operations[number] = operations[number]._replace(modes=tuple(modes))
        return replace(shop, operations=tuple(operations))

    def lower(self, shop: Shop) -> Features:
        return Features()


def with_needs(shop: Shop, numbers: range) -> dict[int, None]:
    """The rule's entries for these operations."""
    return {at: None for at in numbers if any(mode.needs for mode in shop.operations[at].modes)}
