"""Random keys (Bean 1994): a vector in the unit box that decodes to a discrete solution."""

import numpy as np

from permbees.core.arrays import Floats
from permbees.encodings.permutation import PermutationEncoding
from permbees.encodings.real import RealEncoding


class KeysEncoding(RealEncoding):
    def __init__(self, native: PermutationEncoding) -> None:
        lower, upper = np.zeros(native.dimension), np.ones(native.dimension)
        super().__init__(native.search, lower, upper, self._score_decoded)
        self._native = native
        self.unit_radius = 0.1
        self.patience = min(native.patience, self.patience)
        if native.initial is not None:
            self.initial = native.to_keys(native.initial)

    def _score_decoded(self, keys: Floats) -> Floats:
        return self._native.score(self._native.from_keys(keys))

    def offer(self, solution: Floats, cost: float) -> None:
        self._native.offer(self._native.from_keys(solution[None])[0], cost)
