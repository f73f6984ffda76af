"""Any algorithm as a hybrid: a local search improves each solution before it is scored."""

from abc import ABC, abstractmethod

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees, OwnMove
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.encodings.permutation import PermutationEncoding


class LocalSearch(ABC):
    """A problem's own way to improve the rows of a plain encoding.

    Each method counts its work, offers its best to the search, and raises SearchOver at the end.
    """

    usual_bees: int  # each one costs a search, so they are few at any size
    patience: int  # evaluations without a gain that end a run with no limit

    def __init__(self, plain: PermutationEncoding) -> None:
        self.plain, self.search = plain, plain.search

    @abstractmethod
    def founders(self, count: int) -> Bees:
        """Unrelated solutions, each improved."""

    @abstractmethod
    def improved(self, rows: Ints) -> Bees: ...

    @abstractmethod
    def foraged(self, sites: Ints, radii: Floats, moves: Longs) -> Bees:
        """Return, for each row, where a forager ends who leaves it and searches briefly."""

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        return self.plain.crossover(firsts, seconds, shares)


def team_for(search: Search, most_threads: float = np.inf) -> Team:
    """Threads that last as long as the run."""
    return search.closing.enter_context(Team(int(min(search.threads, most_threads))))


class MemeticEncoding(PermutationEncoding):
    """The rows, distances and moves are those of the plain encoding."""

    has_plateaus = True

    def __init__(self, local_search: LocalSearch) -> None:
        self._local_search, self._plain = local_search, local_search.plain
        plain = self._plain
        super().__init__(plain.search, plain.items, plain.dimension - plain.items)
        self.initial, self.is_ring, self.layout = plain.initial, plain.is_ring, plain.layout
        self.usual_bees, self.patience = local_search.usual_bees, local_search.patience
        self.usual_moves = 1

    def sample(self, count: int) -> Bees:
        bees = self._plain.evaluate(self.random(0))
        if self.initial is not None and count:
            bees, self.initial = self.evaluate(self.initial[None]), None
        while len(bees) < count:
            self.search.check()
            bees += self._local_search.founders(min(self._batch, count - len(bees)))
        return bees

    def evaluate(self, solutions: Ints) -> Bees:
        bees = self._plain.evaluate(self._as_rows(solutions).copy())
        if len(bees):
            self.search.check()
            bees = self._local_search.improved(bees.solutions)
        return bees

    def _forage(self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int) -> Flags:
        """A site's foragers go one after the other, so that each builds on the last one's gain."""
        owners, radii, moves = np.tile(owners, steps), np.tile(radii, steps), np.tile(moves, steps)
        if len(owners) and not 0 <= owners.min() <= owners.max() < len(sites):
            raise InputError("each forager needs an owner, which must be a row of the sites")
        before, waiting = sites.costs.copy(), np.arange(len(owners))
        while len(waiting):
            self.search.check()
            visited, firsts = np.unique(owners[waiting], return_index=True)
            going, waiting = waiting[firsts], np.delete(waiting, firsts)
            rows = self._as_rows(sites.solutions[visited])
            finds = self._local_search.foraged(rows, radii[going], moves[going])
            self._count_successes(sites, visited, finds, moves[going])
            self.keep_better(sites, visited, finds, ties=True)
        return sites.costs < before

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        return self._local_search.crossover(*self._couples(firsts, seconds, shares))

    def random(self, count: int) -> Ints:
        return self._plain.random(count)

    def score(self, solutions: Ints) -> Floats:
        return self._plain.score(solutions)

    def distances(self, solutions: Ints, others: Ints) -> Floats:
        return self._plain.distances(solutions, others)

    def for_problem(self, solution: Array) -> Array:
        return self._plain.for_problem(solution)

    def from_keys(self, keys: Floats) -> Ints:
        return self._plain.from_keys(keys)

    def to_keys(self, solution: Ints) -> Floats:
        return self._plain.to_keys(solution)

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        self._plain._vary(solutions, radii, moves)

    def _vary_by(self, move: OwnMove, solutions: Ints, radii: Floats) -> None:
        self._plain._vary_by(move, solutions, radii)

    def _as_rows(self, solutions: Array) -> Ints:
        return self._plain._as_rows(solutions)
