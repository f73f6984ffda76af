"""`after`: the jobs or operations that must have ended first."""

import graphlib
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

from permbees.core.wording import cycle_text
from permbees.jobshop.model.building import ShopBuilder, spelt
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import RuleError, Shop
from permbees.jobshop.rules.kinds import ColumnRule
from permbees.reading.columns import Cell, Column


class After(ColumnRule[tuple[int, int], None]):
    """Its keys are (earlier, later). A job stands for its last operation, or if later its first."""

    title, keyword = "precedences", "after"
    headings_in_jobs = (
        "after predecessors?(job|order|operation|op|task)?s? "
        "dependson precededby prerequisites nach"
    )
    column = Column("after", headings_in_jobs, Cell.NAMES)

    @classmethod
    def enter_named(cls, builder: ShopBuilder, name: Any, value: Any) -> None:
        cls.enter_row(builder, builder.operations(name)[0], [], value)

    @classmethod
    def enter_row(cls, builder: ShopBuilder, operation: int, modes: list[int], value: Any) -> None:
        for name in value if isinstance(value, list | set) else [value]:
            builder.entries(cls)[builder.operations(name, beside=operation)[-1], operation] = None

    def shape(self, shop: Shop) -> Shop:
        try:
            graphlib.TopologicalSorter(dict(enumerate(shop.predecessors()))).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1]
            text = cycle_text([spelt(shop, operation) for operation in cycle])
            raise RuleError(
                f"there is a cycle in after: {text}", self, [*pairwise(cycle)]
            ) from None
        return shop

    def lower(self, shop: Shop) -> Features:
        return Features(arcs=list(self.entries))

    def precedences(self) -> Iterable[tuple[int, int]]:
        return self.entries

    def cell(self, shop: Shop, operation: int, mode: int) -> Any:
        return ";".join(spelt(shop, each) for each in self._earlier.get(operation, ())) or None

    @cached_property
    def _earlier(self) -> dict[int, list[int]]:
        lists: dict[int, list[int]] = {}
        for earlier, later in self.entries:
            lists.setdefault(later, []).append(earlier)
        return lists
