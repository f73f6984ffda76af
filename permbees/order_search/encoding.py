"""What the published algorithms see of an ordering, and the memetic encoding's short annealing."""

from collections.abc import Callable

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.encoding import Bees
from permbees.core.search import Search
from permbees.encodings.memetic import LocalSearch, team_for
from permbees.encodings.permutation import PermutationEncoding
from permbees.order_search.apiary import worthy_moves
from permbees.order_search.landscape import Landscape
from permbees.order_search.links import new_links
from permbees.order_search.parameters import ORDERS
from permbees.order_search.precedences import NO_PRECEDENCES
from permbees.order_search.workers import Walkers

WORK_PER_BATCH = 10**7

# The moves of an annealing, as multiples of those that are worth a try on one order. The foragers
# that set out together share theirs. Far fewer did worse on ta051 and tai50a.
CHILD_EFFORT, FORAGERS_EFFORT = 12, 24
WARM = 0.03  # the share of uphill moves accepted at first; 0.15 did worse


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


class OrderAnnealing(LocalSearch):
    usual_bees = 8

    def __init__(self, plain: PermutationEncoding, landscape: Landscape) -> None:
        super().__init__(plain)
        search, self._landscape = self.search, landscape
        self.patience = search.patience = landscape.patience
        team = team_for(search, landscape.most_threads)
        self._workers = Walkers(landscape, search, team, until=lambda: False)
        self._workers.start()
        self._moves = worthy_moves(landscape)
        steps = int(max(20, min(self._moves, 2000, search.evaluations_left / 500)))
        shares = np.geomspace(WARM, ORDERS.frozen, 10)
        for _ in range(10):
            self._workers.walk_together(steps, WARM, ORDERS.quick_pace)
        heats = [self._workers.walk_together(steps, share, ORDERS.quick_pace) for share in shares]
        self._warm, self._cold = heats[0], heats[-1]

    def founders(self, count: int) -> Bees:
        return self.improved(
            np.array([self._landscape.founder(self.search.rng) for _ in range(count)])
        )

    def improved(self, rows: Ints) -> Bees:
        return self._annealed(rows, CHILD_EFFORT)

    def foraged(self, sites: Ints, radii: Floats, moves: Longs) -> Bees:
        return self._annealed(
            self.plain.neighbours(sites, radii, moves), FORAGERS_EFFORT / len(sites)
        )

    def _annealed(self, rows: Ints, effort: float) -> Bees:
        steps, heats = max(50, round(effort * self._moves)), np.full(len(rows), self._warm)
        members = self._workers.improved(list(rows), steps, heats, self._cold)
        orders = np.array([member.order for member in members])
        if self._landscape.is_opaque:  # each call of a user's cost counts
            return Bees(orders, np.array([member.rank.cost for member in members]))
        return Bees(orders, self.plain.score(orders))
