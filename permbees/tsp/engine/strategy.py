"""How `apiary` spends its budget: breeding populations of the whole tour, or of its regions."""

from dataclasses import dataclass
from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tsp.engine.breeding.evolution import FEWEST_MEMBERS, Evolution
from permbees.tsp.engine.incumbent import Incumbent
from permbees.tsp.engine.local_search.workers import chain, polish
from permbees.tsp.engine.regions import sweep

FIRST_POPULATION = 30
GROWTH = 4

LARGEST_WHOLE_DESCENT = 100_000
LARGEST_WHOLE_POPULATION = 20_000
REGION_SIZE = 4000
REGION_GROWTH = 1.3
MOST_MEMBERS_IN_A_REGION = 200
SWEEP_SHARE = 0.5
# Budgets, as multiples of a descent from a greedy tour.
WHOLE_EVOLUTION = 40  # for a tour the size of one region; it grows faster than the size
TWO_SWEEPS = 200

# Without a limit, the search stops when so many evaluations gain less than this share.
PATIENCE = 1_000_000
PATIENCE_PER_NODE = 5000
SLIGHT_GAIN = 1e-4
MOST_MEMBERS_WITHOUT_LIMIT = 500
MOST_NODES_WITHOUT_LIMIT = 2_000_000


def improve(
    incumbent: Incumbent, settings: Apiary, search: Search, team: Team, has_points: bool
) -> None:
    """Only a graph that `has_points` can be cut into regions."""
    phases = _Phases(incumbent, settings, search, team, has_points)
    phases.descend()
    chain(incumbent, search, team, slices=1)
    stall = _StallWatch(incumbent, search)
    while search.running:
        if phases.needs_regions():
            phases.breed_by_regions()
        else:
            phases.breed_whole()
        stall.stop_if_stalled()


@dataclass
class _Phases:
    incumbent: Incumbent
    settings: Apiary
    search: Search
    team: Team
    has_points: bool
    _descent_share: float = 0.0  # of the budget; other work is estimated in multiples of it
    _next_members: int = FIRST_POPULATION

    def descend(self) -> None:
        """Lead the incumbent to a local optimum, and note what that takes."""
        incumbent, search = self.incumbent, self.search
        search.check()
        start = search.progress
        if self.has_points and incumbent.size > LARGEST_WHOLE_DESCENT:
            sweep(incumbent, search, self.team, polish, LARGEST_WHOLE_DESCENT // 4, share=1)
        by_regions = search.progress - start
        polish(incumbent, search)
        self._descent_share = by_regions or search.progress - start

    def needs_regions(self) -> bool:
        size = self.incumbent.size
        is_short = self._has_less_left_than(WHOLE_EVOLUTION * (size / REGION_SIZE) ** 1.5)
        return self.has_points and size > (REGION_SIZE if is_short else LARGEST_WHOLE_POPULATION)

    def breed_by_regions(self) -> None:
        breed = partial(_breed_region, members=self._members, brood=self.settings.brood)
        share = 1 if self._has_less_left_than(TWO_SWEEPS) else SWEEP_SHARE
        sweep(self.incumbent, self.search, self.team, breed, REGION_SIZE, share)
        polish(self.incumbent, self.search)
        self._next_members = min(round(self._members * REGION_GROWTH), MOST_MEMBERS_IN_A_REGION)

    def breed_whole(self) -> None:
        incumbent, settings, search = self.incumbent, self.settings, self.search
        evolution = Evolution(incumbent, search, self.team)
        founded = evolution.run(self._members, settings.brood, may_grow=settings.population is None)
        chain(incumbent, search, self.team, slices=1 if founded >= FEWEST_MEMBERS else 100)
        self._next_members = self._members * GROWTH
        if search.budget.is_open_ended:
            most = min(MOST_MEMBERS_WITHOUT_LIMIT, MOST_NODES_WITHOUT_LIMIT // incumbent.size)
            self._next_members = min(self._next_members, most)

    @property
    def _members(self) -> int:
        return self.settings.population or self._next_members

    def _has_less_left_than(self, descents: float) -> bool:
        return (1 - self.search.progress) * self.team.size < descents * self._descent_share


class _StallWatch:
    """Ends a run that has no limit, once its rounds of breeding have ceased to pay."""

    def __init__(self, incumbent: Incumbent, search: Search) -> None:
        self._incumbent, self._search = incumbent, search
        self._patience = min(PATIENCE, PATIENCE_PER_NODE * incumbent.size)
        self._length, self._last_gain_at = incumbent.length, search.evaluations

    def stop_if_stalled(self) -> None:
        search, before, self._length = self._search, self._length, self._incumbent.length
        if before - self._length > SLIGHT_GAIN * before:
            self._last_gain_at = search.evaluations
        if search.budget.is_open_ended and search.evaluations - self._last_gain_at > self._patience:
            search.stop("stalled")


def _breed_region(region: Incumbent, search: Search, members: int, brood: int) -> None:
    with Team(1) as team:
        if Evolution(region, search, team).run(members, brood, may_grow=False) < FEWEST_MEMBERS:
            chain(region, search, team, slices=region.size)
