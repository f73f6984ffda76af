"""Tours for the published algorithms: plain permutations, with moves scored by their change."""

import math

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees, OwnMove
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.base import OWN
from permbees.encodings.own_moves import bad_move, running
from permbees.encodings.permutation import PermutationEncoding
from permbees.encodings.slices import NOT_SITES, Foragers, in_slices
from permbees.tours.encoding.foraging import Trials, forage_tours
from permbees.tours.encoding.own_moves import NO_TOUR, try_own_moves
from permbees.tours.engine.graph.distances import measure_tours, new_distances
from permbees.tours.round_trip import RoundTrip, fixed_paths

OWN_MOVES_WORK = 10_000_000  # moves times cities, in one call


class TourEncoding(PermutationEncoding):
    """Every tour made here holds the fixed edges. A forbidden edge costs more than any tour."""

    is_ring = True

    def __init__(self, search: Search, problem: RoundTrip) -> None:
        super().__init__(search, problem.size)
        self._problem = problem
        self._distances = new_distances(problem)
        self._paths = list(map(np.array, fixed_paths(problem.fixed_edges, problem.symmetric)))
        self._trials = _new_trials(0)
        self.patience = min(2000 + 100 * problem.size**2, 500_000)

    def random(self, count: int) -> Ints:
        return self.repaired(super().random(count))

    def from_keys(self, keys: Floats) -> Ints:
        return self.repaired(super().from_keys(keys))

    def evaluate(self, solutions: Ints) -> Bees:
        return super().evaluate(self.repaired(self._as_rows(solutions)))

    def score(self, solutions: Ints) -> Floats:
        lengths = np.empty(len(solutions))
        measure_tours(self._distances, solutions, lengths)
        return lengths

    def offer(self, solution: Ints, cost: float) -> None:
        if self._distances.has_forbidden and self._problem.length(solution) == math.inf:
            return
        super().offer(solution, cost)

    def _forage(self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int) -> Flags:
        search, tours, lengths = self.search, sites.solutions, sites.costs
        if len(self._trials.savings) < len(sites):
            self._trials = _new_trials(len(sites))
        improved = np.zeros(len(sites), np.bool_)
        for _ in range(steps):
            search.check()
            tried, best = forage_tours(
                self._distances,
                self._trials,
                tours,
                lengths,
                owners,
                radii,
                moves,
                search.evaluations_left,
                self._state,
                improved,
                self.successes,
            )
            if tried < 0:
                raise InputError(NOT_SITES)
            search.evaluations += tried
            if best >= 0 and lengths[best] < search.best_cost:
                self.offer(tours[best], float(lengths[best]))
        return improved

    def _forage_own(
        self, sites: Bees, owners: Longs, radii: Floats, move: OwnMove, steps: int
    ) -> Flags:
        if self._paths:  # its tours may need repair
            return super()._forage_own(sites, owners, radii, move, steps)

        def try_moves(sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
            with running(move, sites.solutions) as checked:
                successes = try_own_moves(
                    checked,
                    self._distances,
                    sites.solutions,
                    sites.costs,
                    *foragers[:2],
                    steps,
                    np.zeros((4, self.items + 1), np.int32),
                    self.search.rng,
                    improved,
                )
            if successes == NO_TOUR:
                raise bad_move(move, "has made a row that does not have each city once")
            self.successes[OWN] += successes
            return successes >= 0

        foragers, most = Foragers(owners, radii, owners), 1 + OWN_MOVES_WORK // self.items
        return in_slices(self, try_moves, most, sites, foragers, steps)

    def repaired(self, tours: Ints) -> Ints:
        """Where a fixed edge is missing, gather each fixed path at the place of its first city."""
        if not self._paths:
            return tours
        places = tours.argsort(axis=1)
        starts, ends = self._problem.fixed_edges.T
        steps = (places[:, ends] - places[:, starts]) % self.items
        is_held = (steps == 1) | ((steps == self.items - 1) & self._problem.symmetric)
        keys = places.astype(np.float64)
        for path in self._paths:
            is_turned = (places[:, path[-1:]] < places[:, path[:1]]) & self._problem.symmetric
            offsets = np.where(is_turned, -0.5, 0.5) * np.arange(len(path)) / len(path)
            keys[:, path] = places[:, path[:1]] + offsets
        gathered = keys.argsort(axis=1).astype(np.int32)
        return np.where(is_held.all(axis=1)[:, None], tours, gathered)


def _new_trials(sites: int) -> Trials:
    return Trials(np.empty(sites), np.empty((sites, 4), np.int64))
