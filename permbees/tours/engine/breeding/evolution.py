"""One evolution: found a population, and breed it until it agrees on a tour.

Nothing is assumed about the machine's speed. Founding takes a set share of the budget left,
which fixes the population, and a population that falls behind is culled.
"""

from typing import NamedTuple

from permbees.core.arrays import Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.breeding.population import Population
from permbees.tours.engine.incumbent import Incumbent
from permbees.tours.engine.local_search.workers import Worker, found_tours
from permbees.tours.engine.parameters import TOURS

NODES_PER_BATCH = 100_000


class Pace(NamedTuple):
    """Shares of the budget that was left when the evolution began."""

    founding: float
    blocks_from: float
    culling_from: float


class Evolution:
    def __init__(self, incumbent: Incumbent, search: Search, team: Team) -> None:
        self._incumbent, self._search, self._team = incumbent, search, team
        self._start = search.progress

    @property
    def _spent(self) -> float:
        return (self._search.progress - self._start) / max(1e-12, 1 - self._start)

    def run(self, members: int, brood: int, may_grow: bool) -> int:
        """Offer the incumbent the best of a new population. Returns how many members it had.

        There are fewer than `members` if the budget is short. If it `may_grow`, there are more
        when the budget would not hold a larger population after this one.
        """
        pace = Pace(
            *(TOURS.usual_pace if brood > TOURS.small_brood else TOURS.pace_of_small_broods)
        )
        orders = self._found(members, may_grow, pace.founding)
        if len(orders) >= min(TOURS.min_members, members):
            population = Population(self._incumbent.graph, orders, self._search, self._team)
            self._breed(population, brood, pace)
        return len(orders)

    def _found(self, members: int, may_grow: bool, share: float) -> list[Ints]:
        size, team = self._incumbent.size, self._team
        workers = [Worker(self._incumbent.graph) for _ in range(team.size)]
        most = min(TOURS.max_members, TOURS.max_nodes_in_all // size) if may_grow else members
        orders: list[Ints] = []
        while len(orders) < most and self._search.running:
            spent, count = self._spent, len(orders)
            if spent >= share or (count >= members and spent < TOURS.share_of_a_trial):
                break
            # Threads wait for each other after a batch, so batches are as large as is safe.
            affordable = int(count * (share / max(spent, 1e-9) - 1))
            batch = min(3 * count, affordable, NODES_PER_BATCH // size)
            batch = team.size * max(1, batch // team.size)
            wanted = (members if count < members else most) - count
            orders += found_tours(
                workers, self._search, team, min(batch, wanted, most - count), count
            )
        return orders

    def _breed(self, population: Population, brood: int, pace: Pace) -> None:
        founders = len(population)
        while self._spent < pace.blocks_from:
            if self._generation(population, brood, in_blocks=False) < TOURS.slowing:
                break
        # Any earlier, and the population would become copies of the incumbent.
        if self._incumbent.length < population.best[1]:
            population.admit(self._incumbent.order)
        stalled = 0
        while stalled < TOURS.stalled_generations and not population.is_uniform:
            share_left = (1 - self._spent) / (1 - pace.culling_from)
            if share_left < 1:
                population.cull(max(TOURS.min_members, round(founders * share_left**2)))
            replaced = self._generation(population, brood, in_blocks=True)
            stalled = stalled + 1 if replaced <= TOURS.stalled else 0

    def _generation(self, population: Population, brood: int, in_blocks: bool) -> float:
        self._search.check()
        replaced = population.generation(brood, in_blocks)
        self._incumbent.offer(*population.best)
        return replaced
