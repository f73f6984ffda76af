"""Random keys (Bean 1994): a vector in the unit box that decodes to a discrete solution."""

import numpy as np

from permbees.core.arrays import Array, Floats
from permbees.core.bees import Bees
from permbees.encodings.memetic import MemeticEncoding
from permbees.encodings.permutation import PermutationEncoding
from permbees.encodings.real import RealEncoding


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
