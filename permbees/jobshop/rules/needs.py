"""`needs` and `setup needs`: the people and tools that an operation holds beside its machine.

They are part of its modes. This rule finds a crew that can do each, once all hours are known.
"""

from functools import cached_property

from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.model.building import spelt
from permbees.jobshop.model.checking import Checker
from permbees.jobshop.model.crew_checking import check_crews
from permbees.jobshop.model.crew_search import CrewSearch
from permbees.jobshop.model.features import Features, ModeKey
from permbees.jobshop.model.shop import Mode, Rule, RuleError, Shop


class Needs(Rule[int, list[int]]):
    """Each operation with needs has an entry, with the places of the modes that no crew can do."""

    title = "people or tools"

    @classmethod
    def implied(cls, shop: Shop) -> dict[int, list[int]]:
        search, found = CrewSearch(shop), {}
        for number, operation in enumerate(shop.operations):
            if any(mode.needs or mode.setup_needs for mode in operation.modes):
                try:
                    crews = search.for_each_mode(number)
                except InputError as error:
                    raise RuleError(f"{spelt(shop, number)}: {error}", cls({}), [number]) from None
                found[number] = [place for place, crew in enumerate(crews) if crew is None]
                if len(found[number]) == len(crews):
                    cause = _cause(search, operation.modes[0])
                    raise RuleError(f"{spelt(shop, number)} {cause}", cls({}), [number])
        return found

    def lower(self, shop: Shop) -> Features:
        modes = (mode for number in self.entries for mode in shop.operations[number].modes)
        has_setup_needs = any(mode.setup_needs for mode in modes)
        return Features(needs=True, setup_needs=has_setup_needs, ruled_out=self._impossible)

    def check_lines(self, checker: Checker) -> None:
        check_crews(checker)

    def doubts(self, shop: Shop) -> list[str]:
        found = []
        for number in dict(self._impossible):
            places = self.entries[number]
            modes = shop.operations[number].modes
            possible = {mode[2:] for at, mode in enumerate(modes) if at not in places}
            if unused := [modes[at] for at in places if modes[at][2:] not in possible]:
                cause = _cause(CrewSearch(shop), unused[0])
                found.append(f"one way to do {spelt(shop, number)} is never used, as it {cause}")
                break
        if shop.has_setup_needs and not shop.has_preparations:
            found.append("there are setup needs, but no setups or changeovers in which they serve")
        return found

    @cached_property
    def _impossible(self) -> list[ModeKey]:
        return [(number, place) for number, places in self.entries.items() for place in places]


def _cause(search: CrewSearch, mode: Mode) -> str:
    names = list(dict.fromkeys(map(str, [*mode.needs, *mode.setup_needs])))
    wanted = f"needs {listed(names)} beside machine {mode.machine}"
    if search.ignoring_hours(mode) is None:
        return f"{wanted}, but there are too few different resources to fill these at once"
    if search.crew(mode, is_unbroken=False) is None:
        return f"{wanted}, but their weekly hours never meet"
    length = search.shop.clock.spoken_length(mode.duration)
    return f"must not pause and {wanted}, but they never work together for {length} at a stretch"
