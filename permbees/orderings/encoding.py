"""The encoding of a user's own ordering problem."""

from collections.abc import Callable

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.search import Search
from permbees.encodings.base import score_one_by_one
from permbees.encodings.permutation import PermutationEncoding


class OrderingEncoding(PermutationEncoding):
    def __init__(self, search: Search, items: int, cost: Callable[[Array], float]) -> None:
        super().__init__(search, items)
        self._cost = cost
        self.patience = min(self.patience, 30_000)  # the cost runs at Python's speed

    def score(self, solutions: Ints) -> Floats:
        return score_one_by_one(self._cost, solutions, self.search)
