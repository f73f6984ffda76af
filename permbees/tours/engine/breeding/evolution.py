"""One evolution: found a population, and breed it until it agrees on a tour.

Nothing is assumed about the machine's speed. Founding takes a set share of the budget left,
which fixes the population, and a population that falls behind is culled.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.compiling.structures import new_counter
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.breeding.crossover import Mating, breed, new_workspace
from permbees.tours.engine.breeding.hive import enrol, new_hive, publish
from permbees.tours.engine.graph.candidate_graph import CandidateGraph, Incumbent, tour_length
from permbees.tours.engine.local_search.workers import Worker, found_tours
from permbees.tours.engine.parameters import TOURS

NODES_PER_BATCH = 100_000


class Population:
    def __init__(
        self, graph: CandidateGraph, orders: list[Ints], search: Search, team: Team
    ) -> None:
        """Raises SearchOver if the budget runs out first."""
        self._graph, self._search, self._team = graph, search, team
        self._hive = new_hive(len(orders), len(orders[0]), search.rng)
        self._spaces = [new_workspace(len(orders[0])) for _ in range(team.size)]
        self.members = np.arange(len(orders), dtype=np.int32)
        for member, order in enumerate(orders):
            search.check()
            self._seat(member, order)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def best(self) -> tuple[Ints, int]:
        """The shortest tour and its length."""
        member = self.members[self._hive.lengths[self.members].argmin()]
        return self._hive.orders[member], int(self._hive.lengths[member])

    @property
    def is_uniform(self) -> bool:
        return bool(np.ptp(self._hive.lengths[self.members]) == 0)

    def generation(self, brood: int, in_blocks: bool) -> float:
        """Cross each member with another. Returns the share that a child has replaced."""
        search, hive = self._search, self._hive
        brood = min(brood, search.evaluations_left)
        couples = min(len(self), search.evaluations_left // brood)
        ring = search.rng.permutation(self.members)
        mating = Mating(ring, couples, new_counter(), brood, in_blocks)

        def cross(thread: int) -> int:
            tried = 0
            while mating.taken[0] < couples and not search.must_halt:
                tried += breed(self._graph, hive, self._spaces[thread], mating)
            return tried

        tried = self._team.run(cross, min(self._team.size, couples))
        replaced = np.count_nonzero(hive.changed_counts)
        publish(hive, self.members)
        search.evaluations += sum(tried)
        search.iterations += 1
        return float(replaced / len(self))

    def admit(self, order: Ints) -> None:
        """Put a tour in the place of the longest."""
        member = int(self.members[self._hive.lengths[self.members].argmax()])
        enrol(self._hive, member, -1)
        self._seat(member, order)

    def cull(self, survivors: int) -> None:
        ranked = self.members[np.argsort(self._hive.lengths[self.members], kind="stable")]
        for member in ranked[survivors:].tolist():
            enrol(self._hive, member, -1)
        self.members = ranked[:survivors]

    def _seat(self, member: int, order: Ints) -> None:
        self._hive.orders[member] = order
        self._hive.lengths[member] = tour_length(self._graph, order)
        enrol(self._hive, member, 1)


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
