"""Vectors in a box, and random keys (Bean 1994), which are vectors that decode to a solution."""

from collections.abc import Callable

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.encoding import Bees, Move
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.base import BaseEncoding
from permbees.encodings.memetic import MemeticEncoding
from permbees.encodings.permutation import PermutationEncoding

SCATTER = int(Move.SCATTER)


class RealEncoding(BaseEncoding):
    usual_bees = 100

    def __init__(
        self, search: Search, lower: Floats, upper: Floats, score: Callable[[Floats], Floats]
    ) -> None:
        super().__init__(search, len(lower))
        self.lower, self.upper, self._score = lower, upper, score
        self.diameter = float(np.hypot.reduce(upper - lower))
        self.unit_radius = 1 / max(2.0, float((upper - lower).mean()))
        self.patience = min(10_000 + 1000 * self.dimension, 100_000)

    def random(self, count: int) -> Floats:
        shares = self.search.rng.random((count, self.dimension))
        return self.lower + shares * (self.upper - self.lower)

    def score(self, solutions: Floats) -> Floats:
        return self._score(solutions)

    def evaluate(self, solutions: Floats) -> Bees:
        return super().evaluate(self._within_bounds(solutions))

    def _within_bounds(self, solutions: Floats) -> Floats:
        within = np.fmin(self._as_rows(solutions), self.upper)
        return np.fmax(within, self.lower, out=within)

    def crossover(self, firsts: Floats, seconds: Floats, shares: Floats) -> Floats:
        """Uniform crossover: each coordinate is the second parent's with this probability."""
        children, seconds, shares = self._couples(firsts, seconds, shares)
        is_taken = self.search.rng.random(children.shape) < shares[:, None]
        return np.where(is_taken, seconds, children)

    def distances(self, solutions: Floats, others: Floats) -> Floats:
        return np.asarray(np.linalg.norm(solutions - others, axis=-1))

    def _vary(self, solutions: Floats, radii: Floats, moves: Longs) -> None:
        _mutate(solutions, self.lower, self.upper, radii, moves, self._state)

    def _as_rows(self, solutions: Array) -> Floats:
        rows = np.ascontiguousarray(solutions, np.float64)
        if rows.ndim != 2 or rows.shape[1] != self.dimension:
            raise InputError(f"expected rows of {self.dimension} numbers, not shape {rows.shape}")
        return rows


@kernel
def _mutate(
    solutions: Floats, lower: Floats, upper: Floats, radii: Floats, moves: Longs, state: RandomState
) -> None:
    """Add a uniform step within the radius to one coordinate of each row, or to all."""
    for row in range(len(solutions)):
        first = 0 if moves[row] == SCATTER else below(state, len(lower))
        for axis in range(first, len(lower) if moves[row] == SCATTER else first + 1):
            step = (2 * uniform(state) - 1) * radii[row] * (upper[axis] - lower[axis])
            solutions[row, axis] = min(max(solutions[row, axis] + step, lower[axis]), upper[axis])


class KeysEncoding(RealEncoding):
    def __init__(self, native: PermutationEncoding) -> None:
        lower, upper = np.zeros(native.dimension), np.ones(native.dimension)
        super().__init__(native.search, lower, upper, self._score_decoded)
        self._native = native
        self.unit_radius, self.layout = 0.1, native.layout
        self.patience = min(native.patience, self.patience)
        if native.initial is not None:
            self.initial = native.to_keys(native.initial)

    def _score_decoded(self, keys: Floats) -> Floats:
        return self._native.score(self._native.from_keys(keys))

    def for_problem(self, solution: Floats) -> Array:
        return self._native.for_problem(self._native.from_keys(solution[None])[0])

    def from_problem(self, solution: Array) -> Floats:
        return self._native.to_keys(self._native.from_problem(solution))

    def offer(self, solution: Floats, cost: float) -> None:
        self._native.offer(self._native.from_keys(solution[None])[0], cost)


class MemeticKeys(KeysEncoding):
    """The keys of an improved solution replace those that it was decoded from."""

    def __init__(self, memetic: MemeticEncoding) -> None:
        super().__init__(memetic)
        self.usual_bees, self.patience = memetic.usual_bees, memetic.patience

    def sample(self, count: int) -> Bees:
        return self._as_keys(self._native.sample(count))

    def evaluate(self, solutions: Floats) -> Bees:
        rows = self._native.from_keys(self._within_bounds(solutions))
        return self._as_keys(self._native.evaluate(rows))

    def _as_keys(self, bees: Bees) -> Bees:
        keys = [self._native.to_keys(row) for row in bees.solutions]
        return Bees(np.reshape(keys, (-1, self.dimension)), bees.costs)
