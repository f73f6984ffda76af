"""What the published algorithms see of an ordering."""

from collections.abc import Callable

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.bees import Bees
from permbees.core.search import Search
from permbees.encodings.permutation import PermutationEncoding
from permbees.order_search.links import new_links
from permbees.order_search.precedences import NO_PRECEDENCES

WORK_PER_BATCH = 10**7


class OrderEncoding(PermutationEncoding):
    """An order that breaks a precedence is repaired before it is scored."""

    def __init__(
        self,
        search: Search,
        items: int,
        score: Callable[[Ints], Floats],
        before: Longs = NO_PRECEDENCES,
        work: int = 1,
    ) -> None:
        """`work` is about how many numbers are read to score one order."""
        super().__init__(search, items)
        self._score, self._links = score, new_links(items, before)
        self._batch = min(self._batch, 1 + WORK_PER_BATCH // work)

    def score(self, solutions: Ints) -> Floats:
        return self._score(solutions)

    def from_keys(self, keys: Floats) -> Ints:
        return self._links.repaired(super().from_keys(keys))

    def random(self, count: int) -> Ints:
        return self._links.repaired(super().random(count))

    def evaluate(self, solutions: Array) -> Bees:
        return super().evaluate(self._links.repaired(self._as_rows(solutions)))
