"""A fleet's giant tours, each improved by a short annealing of its routes."""

import math

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.random import RandomState, work_on_each
from permbees.core.encoding import Bees
from permbees.encodings.memetic import LocalSearch, team_for
from permbees.routes.fleets.encoding.giant_tour import GiantTourEncoding
from permbees.routes.fleets.engine import parameters
from permbees.routes.fleets.engine.savings import proposed_plan
from permbees.routes.fleets.engine.strategy import patience_for
from permbees.routes.fleets.engine.walks import NEVER, Walks

STAGES = 6  # of one annealing


class ShortAnnealing(LocalSearch):
    usual_bees = 8
    plain: GiantTourEncoding

    def __init__(self, plain: GiantTourEncoding) -> None:
        super().__init__(plain)
        self.patience = patience_for(plain.items)
        self._team = team_for(self.search)
        self._walks = Walks(plain.network, self.search, self._team)
        self._first = self._walks.built(proposed_plan(plain.network))
        self._walks.measure_edge(self._first)
        self._walks.start_from(self._first)
        self._walks.dials["overload_price"] = NEVER

    def founders(self, count: int) -> Bees:
        tuned = parameters.FLEETS
        return self._annealed([self._first] * count, tuned.founder_effort, tuned.founder_heat)

    def improved(self, rows: Ints) -> Bees:
        tuned = parameters.FLEETS
        return self._annealed([*map(self.plain.plan, rows)], tuned.child_effort, tuned.child_heat)

    def foraged(self, sites: Ints, radii: Floats, moves: Longs) -> Bees:
        self.plain._vary(sites, radii, moves)
        return self.improved(sites)

    def _annealed(self, plans: list[Ints], effort: float, heat: float) -> Bees:
        """The effort is in attempts for each stop, and the heat is a temperature of `apiary`'s."""
        search, walks = self.search, self._walks
        total = min(effort * self.plain.items, search.evaluations_left / len(plans))
        stages = max(STAGES, math.ceil(total / 3000))  # each must be brief, for the clock
        attempts, never = math.ceil(total / stages), np.zeros(1, np.bool_)
        heats = np.geomspace(heat, parameters.FLEETS.last_temperature, stages) * walks.edge

        def anneal_one(thread: int, plan: Ints, state: RandomState) -> tuple[Ints, int]:
            worker, dials, done = walks.workers[thread], walks.dials.copy(), 0
            worker.board.state[:] = state
            best: Ints | None = None
            for dials["temperature"] in heats:
                if not search.must_halt:
                    outcome = worker.work(walks.whole(plan), dials, attempts, never)
                    plan, best, done = outcome.plan, outcome.best, done + outcome.attempts
            return plan if best is None else best, done

        found = work_on_each(plans, anneal_one, search, self._team)
        rows = np.array([self.plain.row(plan) for plan, _ in found])
        costs = self.plain.score(rows)
        self.plain.offer(rows[costs.argmin()], costs.min())
        search.account(sum(done for _, done in found), None)
        return Bees(rows, costs)
