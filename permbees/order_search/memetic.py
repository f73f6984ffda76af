"""The memetic encoding's local search on orderings: a short annealing, or the problem's own."""

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.bees import Bees
from permbees.encodings.memetic import LocalSearch, team_for
from permbees.encodings.permutation import PermutationEncoding
from permbees.order_search.apiary import worthy_moves
from permbees.order_search.landscape import Landscape
from permbees.order_search.parameters import ORDERS
from permbees.order_search.workers import Workers

# The moves of an annealing, as multiples of those that are worth a try on one order. The foragers
# that set out together share theirs. Far fewer did worse on ta051 and tai50a.
CHILD_EFFORT, FORAGERS_EFFORT = 12, 24
WARM = 0.03  # the share of uphill moves accepted at first; 0.15 did worse


class OrderAnnealing(LocalSearch):
    usual_bees = 8

    def __init__(self, plain: PermutationEncoding, landscape: Landscape) -> None:
        super().__init__(plain)
        search, self._landscape = self.search, landscape
        self.patience = search.patience = landscape.patience
        team = team_for(search, landscape.most_threads)
        self._workers = Workers(landscape, search, team, until=lambda: False)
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
