"""A population of tours, bred a generation at a time on all threads."""

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.compiling.counters import new_counter
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.breeding.crossover import Mating, breed, new_workspace
from permbees.tours.engine.breeding.hive import enrol, new_hive, publish
from permbees.tours.engine.graph.candidate_graph import CandidateGraph, tour_length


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
