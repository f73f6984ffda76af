"""Schedules whose moves are among critical operations, and may cross plateaus."""

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees
from permbees.core.search import Search
from permbees.encodings.guided import GuidedMoves
from permbees.encodings.slices import Foragers
from permbees.jobshop.encoding.guided_foraging import (
    find_traits,
    new_workspace,
    try_moves,
    vary_plans,
)
from permbees.jobshop.encoding.native import ShopEncoding
from permbees.jobshop.problem import JobShop


class TraitDistances(GuidedMoves, ShopEncoding):
    def distances(self, solutions: Ints, others: Ints) -> Floats:
        """The machines and the predecessors on them that differ, however the rows are ordered."""
        plans, others, shape = self._pairs(solutions, others)
        differences = (self._traits(plans) != self._traits(others)).sum(axis=1)
        return np.asarray(differences, np.float64).reshape(shape)

    def _traits(self, plans: Ints) -> Ints:
        traits, latest = np.empty_like(plans), np.empty(self._compiled.machine_count, np.int64)
        find_traits(self._shop, plans, self._clocks[: self._jobs], latest, traits)
        return traits


class GuidedShopEncoding(TraitDistances):
    has_plateaus = True

    def __init__(self, search: Search, problem: JobShop) -> None:
        super().__init__(search, problem)
        self._space = new_workspace(self._shop)
        self.moves_per_call = max(1, 2_000_000 // self.items)

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        vary_plans(self._shop, solutions, radii, moves, self._space, self._state)

    def _try_moves(self, sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
        return try_moves(
            self._shop,
            sites.solutions,
            sites.costs,
            self._compiled.tick.per_unit,
            *foragers,
            steps,
            self._space,
            self._state,
            improved,
            self.successes,
        )
