"""What all encodings share: scoring in batches, within the budget."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import new_state
from permbees.core.encoding import Bees, Move, Moves, OwnMove
from permbees.core.errors import InputError
from permbees.core.search import Search, SearchOver
from permbees.encodings.own_moves import bad_move, move_each, running

NUMBERS_PER_BATCH = 200_000  # the clock is read between batches
OWN = 7  # the kind of a user's move, after those of `Move`. It also masks any number to a kind


class BaseEncoding(ABC):
    """See `permbees.core.encoding.Encoding` for what the public methods do."""

    diameter: float
    unit_radius = 1.0
    has_plateaus = False
    has_kinds_of_move = True  # otherwise it makes the same moves whichever are asked for
    problem: Any = None  # set before the algorithm runs
    layout: Any = None
    usual_bees: int
    usual_moves = 1
    patience: int  # evaluations without a gain that end a run with no limit

    def __init__(self, search: Search, dimension: int) -> None:
        self.search = search
        self.dimension = dimension
        self.initial = search.initial  # the first sample begins with this
        self.successes = np.zeros(OWN + 1, np.int64)  # by kind: moves that beat their sites
        self._state = new_state(search.rng)
        self._batch = max(1, NUMBERS_PER_BATCH // dimension)

    @abstractmethod
    def random(self, count: int) -> Array: ...

    @abstractmethod
    def distances(self, solutions: Array, others: Array) -> Floats: ...

    @abstractmethod
    def crossover(self, firsts: Array, seconds: Array, shares: Floats) -> Array: ...

    @abstractmethod
    def score(self, solutions: Array) -> Floats:
        """Costs, uncounted. There may be fewer than solutions if the search must halt."""

    @abstractmethod
    def _vary(self, solutions: Array, radii: Floats, moves: Longs) -> None:
        """Move each row in place."""

    def offer(self, solution: Array, cost: float) -> None:
        """Hand a solution to the search, in the form that the problem takes."""
        self.search.offer(self.for_problem(solution), cost)

    def for_problem(self, solution: Array) -> Array:
        return solution

    def from_problem(self, solution: Array) -> Array:
        return solution[: self.dimension]  # a plan may go on with its crews, which no row names

    def decode(self, row: Array) -> Any:
        return self.problem.standard_form(self.for_problem(self._as_rows(np.array([row]))[0]))

    def encode(self, solution: Any) -> Array:
        row = self.from_problem(self.problem.search_form(solution))
        return self._as_rows(row[None]).ravel()

    def sample(self, count: int) -> Bees:
        batches = []
        for start in range(0, max(1, count), self._batch):
            solutions = self.random(min(self._batch, count - start))
            if self.initial is not None and count:
                solutions[0], self.initial = self.initial, None
            batches.append(self.evaluate(solutions))
        if len(batches) == 1:
            return batches[0]
        solutions = np.concatenate([bees.solutions for bees in batches])
        return Bees(solutions, np.concatenate([bees.costs for bees in batches]))

    def evaluate(self, solutions: Array) -> Bees:
        search, costs = self.search, np.empty(len(solutions))
        for start in range(0, len(solutions), self._batch):
            if search.best_solution is not None or search.evaluations:
                search.check()
            batch = solutions[start : start + self._batch]
            scored = np.fmin(self.score(batch[: search.evaluations_left]), np.inf)  # NaN never wins
            search.evaluations += len(scored)
            best = scored.argmin()
            if scored[best] < search.best_cost or 0 < search.best_rank.violation < np.inf:
                self.offer(batch[best], float(scored[best]))
            if len(scored) < len(batch):
                search.check()
                raise SearchOver
            costs[start : start + len(batch)] = scored
        return Bees(solutions, costs)

    def neighbours(self, solutions: Array, radii: Floats, move: Moves = Move.SCATTER) -> Array:
        solutions = self._as_rows(solutions).copy()
        radii, moves = self._per_forager(len(solutions), radii, move)
        if not callable(move):
            self._vary(solutions, radii, moves)
            return solutions
        with running(move, solutions) as checked:
            self._vary_by(checked, solutions, radii)
        try:
            return self._as_rows(solutions)
        except InputError as error:
            raise bad_move(move, f"has made a row that is no solution: {error}") from None

    def _vary_by(self, move: OwnMove, solutions: Array, radii: Floats) -> None:
        everyone = np.arange(len(solutions))
        move_each(move, solutions, everyone, self.dimension, radii, self.search.rng)

    def keep_better(self, sites: Bees, owners: Longs, trials: Bees, ties: bool = False) -> Flags:
        changed = np.zeros(len(sites), np.bool_)
        is_sound = _keep_better(
            sites.solutions, sites.costs, owners, trials.solutions, trials.costs, ties, changed
        )
        if not is_sound:
            raise InputError("each trial needs one owner, which must be a row of the sites")
        return changed

    def forage(
        self, sites: Bees, owners: Longs, radii: Floats, move: Moves = Move.SCATTER
    ) -> Flags:
        return self._rounds(sites, np.asarray(owners), radii, move, 1)

    def climb(self, bees: Bees, move: Moves, steps: int) -> Flags:
        return self._rounds(bees, np.arange(len(bees)), np.ones(len(bees)), move, steps)

    def _rounds(self, sites: Bees, owners: Longs, radii: Floats, move: Moves, steps: int) -> Flags:
        owners, radii, moves = self._foragers(owners, radii, move)
        if callable(move):
            return self._forage_own(sites, owners, radii, move, steps)
        return self._forage(sites, owners, radii, moves, steps)

    def _foragers(self, owners: Longs, radii: Floats, move: Moves) -> tuple[Longs, Floats, Longs]:
        return owners, *self._per_forager(len(owners), radii, move)

    def _forage(self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int) -> Flags:
        """In each of `steps` rounds, each site tries its foragers' moves and makes the best."""
        improved = np.zeros(len(sites), np.bool_)
        for _ in range(steps):
            rows = self._as_rows(sites.solutions[owners])
            self._vary(rows, radii, moves)
            trials = self.evaluate(rows)
            self._count_successes(sites, owners, trials, moves)
            improved |= self.keep_better(sites, owners, trials)
        return improved

    def _forage_own(
        self, sites: Bees, owners: Longs, radii: Floats, move: OwnMove, steps: int
    ) -> Flags:
        before = sites.costs.copy()
        for _ in range(steps):
            trials = self.evaluate(self.neighbours(sites.solutions[owners], radii, move))
            self._count_successes(sites, owners, trials, OWN)
            self.keep_better(sites, owners, trials, self.has_plateaus)
        return sites.costs < before

    def _count_successes(
        self, sites: Bees, owners: Longs, trials: Bees, moves: Longs | int
    ) -> None:
        if self.search.trace is not None:
            kinds = np.broadcast_to(moves, len(owners)) & OWN
            np.add.at(self.successes, kinds, trials.costs < sites.costs[owners])

    def _couples(
        self, firsts: Array, seconds: Array, shares: Floats
    ) -> tuple[Array, Array, Floats]:
        """A copy of the first parents to become the children, and the rest checked."""
        children, seconds = self._as_rows(firsts).copy(), self._as_rows(seconds)
        if len(children) != len(seconds):
            raise InputError("crossover needs as many second parents as first")
        return children, seconds, np.zeros(len(children)) + np.clip(shares, 0, 1)

    @abstractmethod
    def _as_rows(self, solutions: Array) -> Array:
        """The array in the shape and type that kernels rely on, or an error."""

    @staticmethod
    def _per_forager(count: int, radii: Floats, move: Moves) -> tuple[Floats, Longs]:
        each_radius, each_move = np.empty(count), np.empty(count, np.int64)
        each_radius[:], each_move[:] = radii, OWN if callable(move) else move
        return each_radius, each_move


def score_one_by_one(cost: Callable[[Array], float], solutions: Array, search: Search) -> Floats:
    """Score by a user's function, which may be slow, and may change what it is given."""
    costs = []
    for solution in solutions:
        try:
            costs.append(cost(solution))
        except Exception as error:  # the best of this batch must not be lost
            costs.append(np.inf)
            search.fail(error)
        if search.must_halt:
            break
    return np.array(costs)


@kernel
def _keep_better(
    sites: Array,
    costs: Floats,
    owners: Longs,
    trials: Array,
    trial_costs: Floats,
    ties: bool,
    changed: Flags,
) -> bool:
    if not len(owners) == len(trials) == len(trial_costs) or trials.shape[1] != sites.shape[1]:
        return False
    for trial in range(len(owners)):
        site, cost = owners[trial], trial_costs[trial]
        if not 0 <= site < min(len(sites), len(costs)):
            return False
        if cost < costs[site] or (ties and cost == costs[site]):
            costs[site], changed[site] = cost, True
            for column in range(sites.shape[1]):
                sites[site, column] = trials[trial, column]
    return True
