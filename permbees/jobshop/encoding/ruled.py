"""Schedules under rules, for the published algorithms.

The rows are those of a plain shop whose jobs are the chains. An operation that comes before
something that it must wait for draws that in, so every row is feasible here too.
"""

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees, Move
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.slices import Foragers
from permbees.jobshop.compiled.old_plan import BREACH
from permbees.jobshop.encoding.guided import TraitDistances
from permbees.jobshop.encoding.native import ShopEncoding
from permbees.jobshop.encoding.ruled_foraging import (
    VIOLATION_COST,
    new_scratch,
    score_rows,
    try_moves,
    vary_rows,
)
from permbees.jobshop.problem import JobShop
from permbees.jobshop.timing.shop import new_ruled_shop


class RuledEncoding(ShopEncoding):
    def __init__(self, search: Search, problem: JobShop) -> None:
        if problem.compiled.is_asap.any():
            raise InputError(f"{problem.name}: only apiary can plan a job that is due asap")
        super().__init__(search, problem)
        self._ruled = new_ruled_shop(problem.compiled.without_needs())
        self._problem = problem
        self._scratch = new_scratch(self._ruled, problem.compiled)
        self._best, self._best_row = (np.inf, np.inf), np.empty(0, np.int32)

    def score(self, solutions: Ints) -> Floats:
        ranks = np.empty((len(solutions), 2))
        self._rank_rows(solutions, ranks)
        self._break_tie(solutions, ranks)
        return ranks[:, 0]

    def for_problem(self, solution: Array) -> Array:
        """Return the plan, in an order that keeps the precedences."""
        self._rank_rows(solution[None], np.empty((1, 2)))
        return np.concatenate(
            [self._scratch.table.order[: self.items], solution[self.items :]]
        ).astype(np.int32)

    def _rank_rows(self, rows: Ints, ranks: Floats) -> None:
        score_rows(self._ruled, self._scratch, rows, ranks)

    def _break_tie(self, solutions: Ints, ranks: Floats) -> None:
        """An algorithm sees only the cost, so the shorter of two equal plans is kept here."""
        best = np.lexsort(ranks.T[::-1])[0]
        if tuple(ranks[best]) < self._best:
            self._best = tuple(ranks[best])
            self._best_row = solutions[best].copy()
            if self._compiled.old_plan:
                self._offer_revision(self.for_problem(self._best_row))
            elif ranks[best, 0] == self.search.best_cost:
                plan = self.for_problem(self._best_row)
                self.search.offer(plan, ranks[best, 0], tie_breaker=ranks[best, 1])

    def _offer_revision(self, plan: Array) -> None:
        """Offer it at its true rank, which the score of a plan with a violation is not."""
        violation, cost, tie_breaker = 0.0, *self._best
        if cost >= VIOLATION_COST * (1 + np.log(BREACH)):
            return
        if cost >= VIOLATION_COST:
            violation, cost, tie_breaker = self._problem.rank(self._problem.standard_form(plan))
        self.search.offer(plan, cost, violation=violation, tie_breaker=tie_breaker)

    def offer(self, solution: Array, cost: float) -> None:
        if not self._compiled.old_plan:
            super().offer(self._best_row if cost == self._best[0] else solution, cost)


class GuidedRuledEncoding(TraitDistances, RuledEncoding):
    """Its moves are `apiary`'s, which are of one kind and size."""

    has_plateaus, has_kinds_of_move = True, False

    def __init__(self, search: Search, problem: JobShop) -> None:
        super().__init__(search, problem)
        self.moves_per_call = max(1, 1_000_000 // self.items)

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        vary_rows(self._ruled, self._scratch, solutions, self._state)

    def _try_moves(self, sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
        visited, counts = np.unique(foragers.owners, return_counts=True)
        rows = self._as_rows(sites.solutions[visited])
        ranks = np.empty((len(rows), 2))
        self.successes[Move.SCATTER] += try_moves(
            self._ruled, self._scratch, rows, counts, steps, ranks, self._state
        )
        is_kept = ranks[:, 0] <= sites.costs[visited]
        improved[visited] |= ranks[:, 0] < sites.costs[visited]
        sites.solutions[visited[is_kept]] = rows[is_kept]
        sites.costs[visited[is_kept]] = ranks[is_kept, 0]
        self._break_tie(rows, ranks)
        return True
