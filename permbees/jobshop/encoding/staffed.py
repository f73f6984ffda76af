"""Schedules with people and tools, for the published algorithms.

The rows are those of any shop with rules. They name no crews: in the row's order, each operation
gets the crew with which it ends soonest.
"""

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import helper, kernel
from permbees.core.compiling.random import RandomState
from permbees.core.encoding import Bees, Move
from permbees.core.search import Search
from permbees.encodings.slices import Foragers
from permbees.jobshop.encoding.guided import TraitDistances
from permbees.jobshop.encoding.ruled import RuledEncoding
from permbees.jobshop.encoding.ruled_foraging import Scratch, load_row, score
from permbees.jobshop.engine.annealing.tally import take_tally
from permbees.jobshop.engine.staffed.annealing import LineupAnnealer, new_annealer
from permbees.jobshop.engine.staffed.moves import make_move
from permbees.jobshop.engine.staffed.survey import take_survey
from permbees.jobshop.problem import JobShop
from permbees.jobshop.timing.lineups import load_lineup, store_lineup
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import Staff, new_staff
from permbees.jobshop.timing.timetable import store_plan


class StaffedEncoding(RuledEncoding):
    def __init__(self, search: Search, problem: JobShop) -> None:
        super().__init__(search, problem)
        self._staff = new_staff(problem.compiled)
        self._annealer = new_annealer(problem.compiled, self._ruled, self._staff)
        self.initial = None if self.initial is None else self.initial[: self.dimension]

    def for_problem(self, solution: Array) -> Array:
        self._rank_rows(solution[None], np.empty((1, 2)))
        store_lineup(self._ruled, self._annealer.lineup, self._annealer.best_plan)
        return self._annealer.best_plan.copy()

    def _rank_rows(self, rows: Ints, ranks: Floats) -> None:
        _score_rows(self._ruled, self._staff, self._scratch, self._annealer, rows, ranks)


class GuidedStaffedEncoding(TraitDistances, StaffedEncoding):
    """Its moves are those of `apiary` that change the order or a machine."""

    has_plateaus, has_kinds_of_move = True, False

    def __init__(self, search: Search, problem: JobShop) -> None:
        super().__init__(search, problem)
        self.moves_per_call = max(1, 100_000 // self.items)

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        _vary_rows(self._ruled, self._staff, self._scratch, self._annealer, solutions, self._state)

    def _try_moves(self, sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
        before, (owners, radii, moves) = sites.costs.copy(), foragers
        for _ in range(steps):
            rows = self._as_rows(sites.solutions[owners])
            self._vary(rows, radii, moves)
            trials = Bees(rows, self.score(rows).copy())
            self._count_successes(sites, owners, trials, Move.SCATTER)
            self.keep_better(sites, owners, trials, ties=True)
        improved |= sites.costs < before
        return True


@kernel
def _score_rows(
    shop: RuledShop,
    staff: Staff,
    scratch: Scratch,
    annealer: LineupAnnealer,
    rows: Ints,
    ranks: Floats,
) -> None:
    for index in range(len(rows)):
        _load(shop, staff, scratch, annealer, rows[index])
        lineup, tally = annealer.lineup, annealer.survey.delay_costs.tally
        if shop.terms.is_active:
            take_tally(shop.terms, lineup.steps, lineup.places, lineup.starts, tally)
        ranks[index, 0], ranks[index, 1] = score(shop, lineup, tally, scratch.ticks_per_unit)


@kernel
def _vary_rows(
    shop: RuledShop,
    staff: Staff,
    scratch: Scratch,
    annealer: LineupAnnealer,
    rows: Ints,
    state: RandomState,
) -> None:
    lineup, survey = annealer.lineup, annealer.survey
    for index in range(len(rows)):
        _load(shop, staff, scratch, annealer, rows[index])
        take_survey(shop, staff, lineup, survey, state)
        make_move(shop, staff, lineup, survey, annealer.journal, state)
        store_lineup(shop, lineup, rows[index])


@helper
def _load(
    shop: RuledShop, staff: Staff, scratch: Scratch, annealer: LineupAnnealer, row: Ints
) -> None:
    """The timetable puts the row into an order that keeps the precedences."""
    load_row(shop, scratch, row)
    store_plan(shop, scratch.table, scratch.plan)
    load_lineup(shop, staff, annealer.lineup, scratch.plan)
