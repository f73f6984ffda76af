"""Tours whose moves lead toward near neighbours, and whose children inherit edges."""

from functools import cached_property

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.bees import Bees
from permbees.core.compiling.random import RandomState
from permbees.core.search import Search
from permbees.encodings.guided import GuidedMoves
from permbees.tours.encoding.edge_crossover import (
    Workspace,
    count_foreign_edges,
    cross_edges,
    new_workspace,
    take_gainful_edges,
)
from permbees.tours.encoding.guided_foraging import try_moves, vary_tours
from permbees.tours.encoding.native import TourEncoding
from permbees.tours.engine.graph.neighbours import Neighbours, near_neighbours
from permbees.tours.round_trip import RoundTrip


class GuidedTourEncoding(GuidedMoves, TourEncoding):
    def __init__(self, search: Search, problem: RoundTrip) -> None:
        super().__init__(search, problem)
        self._places, self._space = np.zeros(self.items, np.int32), new_workspace(self.items)
        self.moves_per_call = min(100_000, max(200, 100_000_000 // self.items))

    @cached_property
    def _near(self) -> Neighbours:
        """Found late, so that a run that has no time for it still has its first tours."""
        return near_neighbours(self._problem, self.search)

    def distances(self, solutions: Ints, others: Ints) -> Floats:
        """The number of edges that differ, wherever the two tours begin."""
        tours, others, shape = self._pairs(solutions, others)
        counts = np.empty(len(tours))
        count_foreign_edges(tours, others, self._distances.symmetric, self._space.child, counts)
        return counts.reshape(shape)

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        children, seconds, shares = self._couples(firsts, seconds, shares)
        if self.items > 3:
            children, seconds = self.repaired(children), self.repaired(seconds)
            cross_edges(
                self._distances, self._near, children, seconds, shares, self._space, self._state
            )
        return children

    def take_gains(
        self,
        child: Ints,
        second: Ints,
        share: float,
        most: int,
        space: Workspace,
        state: RandomState,
    ) -> int:
        """The child takes only such edges as shorten it. Returns how many sets it tried."""
        return take_gainful_edges(
            self._distances, self._near, child, second, share, most, space, state
        )

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        vary_tours(self._distances, self._near, solutions, radii, moves, self._places, self._state)

    def _try_moves(
        self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int, improved: Flags
    ) -> bool:
        return try_moves(
            self._distances,
            self._near,
            sites.solutions,
            sites.costs,
            owners,
            radii,
            moves,
            steps,
            self._places,
            self._state,
            improved,
        )
