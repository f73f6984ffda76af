"""Tours whose moves lead toward near neighbours, and whose children inherit edges."""

from functools import cached_property

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.encoding import Bees
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.encodings.guided import GuidedMoves
from permbees.encodings.slices import Foragers
from permbees.tours.encoding.edge_crossover import Couple, cross_edges, new_couple
from permbees.tours.encoding.guided_moves import try_moves, vary_tours
from permbees.tours.encoding.native import TourEncoding
from permbees.tours.engine.graph.candidate_graph import CandidateGraph
from permbees.tours.engine.graph.neighbours import Neighbours, near_neighbours
from permbees.tours.engine.graph.preparation import prepare
from permbees.tours.round_trip import RoundTrip


class GuidedTourEncoding(GuidedMoves, TourEncoding):
    def __init__(self, search: Search, problem: RoundTrip) -> None:
        super().__init__(search, problem)
        self._places = np.zeros(self.items, np.int32)
        self.moves_per_call = min(100_000, max(200, 100_000_000 // self.items))

    @cached_property
    def _near(self) -> Neighbours:
        """They are found late, so that a run that has no time for it still has its first tours."""
        return near_neighbours(self._problem, self.search)

    @cached_property
    def _crossing(self) -> tuple[CandidateGraph, Couple]:
        prepared = prepare(self._problem, self.search, Team(1), offers=False)
        return prepared.graph, new_couple(prepared)

    def distances(self, solutions: Ints, others: Ints) -> Floats:
        """The number of edges that differ, wherever the two tours begin."""
        tours, others, shape = self._pairs(solutions, others)
        counts = np.empty(len(tours))
        _count_foreign_edges(tours, others, self._distances.symmetric, self._places, counts)
        return counts.reshape(shape)

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        children, seconds, shares = self._couples(firsts, seconds, shares)
        if self.items > 3:
            children, seconds = self.repaired(children), self.repaired(seconds)
            graph, couple = self._crossing
            cross_edges(graph, couple, children, seconds, shares, self._state)
        return children

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        vary_tours(self._distances, self._near, solutions, radii, moves, self._places, self._state)

    def _try_moves(self, sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
        return try_moves(
            self._distances,
            self._near,
            sites.solutions,
            sites.costs,
            *foragers,
            steps,
            self._places,
            self._state,
            improved,
            self.successes,
        )


@kernel
def _count_foreign_edges(
    tours: Ints, others: Ints, symmetric: bool, successors: Ints, counts: Floats
) -> None:
    """Count each tour's edges that the other lacks. There is one other, or one for each."""
    for row in range(len(tours)):
        for place in range(others.shape[1] if row < len(others) else 0):
            successors[others[row, place - 1]] = others[row, place]
        count, previous = 0, tours[row, -1]
        for city in tours[row]:
            count += not (
                successors[previous] == city or (symmetric and successors[city] == previous)
            )
            previous = city
        counts[row] = count
