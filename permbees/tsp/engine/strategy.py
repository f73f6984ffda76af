"""How `apiary` spends its budget: breeding populations of the whole tour, or of its regions."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tsp.engine.breeding.evolution import MIN_MEMBERS, Evolution
from permbees.tsp.engine.incumbent import Incumbent
from permbees.tsp.engine.local_search.workers import chain, polish
from permbees.tsp.engine.regions import sweep
from permbees.tsp.engine.skeleton import improve_skeleton

FIRST_POPULATION = 30
GROWTH = 4

ALWAYS_DESCENDED = 2000
LARGEST_WHOLE_DESCENT = 100_000
LARGEST_WHOLE_POPULATION = 60_000
ALWAYS_WHOLE = 4000
BROOD_HALVED_ABOVE = (8000, 20_000)
SKELETON_FROM, MAX_SKELETON_EDGES, SKELETON_MEMBERS, SKELETON_SHARE = 20_000, 8000, 60, 0.08
REGION_GROWTH = 1.3
MAX_MEMBERS_IN_A_REGION = 200
# Of the budget left. The first sweeps are brief: a region is held back by the poor tour around it.
SWEEP_SHARES = (0.06, 0.07, 0.1, 0.3, 0.4, 0.5)
MAIN_SWEEP_SHARE = 0.8  # when the budget holds only one sweep
# Budgets, as multiples of a descent from a greedy tour.
WHOLE_EVOLUTION = 40  # for the largest tour that is always whole; it grows with the size
TWO_SWEEPS = 150
SMALLEST_REGION, REGION_NODES_PER_DESCENT, LARGEST_REGION = 1600, 40, 12_000

# Without a limit, the search stops when so many evaluations gain less than this share.
PATIENCE = 1_000_000
PATIENCE_PER_NODE = 5000
SLIGHT_GAIN = 1e-4
MAX_MEMBERS_WITHOUT_LIMIT = 500
MAX_NODES_WITHOUT_LIMIT = 2_000_000


def first_descent(nodes: int, search: Search) -> AbstractContextManager[None]:
    """On a small tour it takes some milliseconds, so a busy machine must not cut it short."""
    return search.overtime() if nodes <= ALWAYS_DESCENDED else nullcontext()


def improve(
    incumbent: Incumbent, settings: Apiary, search: Search, team: Team, has_points: bool
) -> None:
    """Only a graph that `has_points` can be cut into regions."""
    phases = _Phases(incumbent, settings, search, team, has_points)
    with first_descent(incumbent.size, search):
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
    _sweep_shares: Iterator[float] = field(default_factory=lambda: iter(SWEEP_SHARES))

    def descend(self) -> None:
        """Lead the incumbent to a local optimum, and note what that takes."""
        incumbent, search = self.incumbent, self.search
        search.check()
        start = search.progress
        in_regions = self.has_points and incumbent.size > LARGEST_WHOLE_DESCENT
        if in_regions:
            sweep(incumbent, search, self.team, polish, LARGEST_WHOLE_DESCENT // 4, share=1)
        else:
            polish(incumbent, search)
        self._descent_share = search.progress - start
        if in_regions:
            polish(incumbent, search)

    def needs_regions(self) -> bool:
        size = self.incumbent.size
        is_short = self._descents_left < WHOLE_EVOLUTION * (size / ALWAYS_WHOLE) ** 0.7
        return self.has_points and size > (ALWAYS_WHOLE if is_short else LARGEST_WHOLE_POPULATION)

    def breed_by_regions(self) -> None:
        incumbent, search, left = self.incumbent, self.search, self._descents_left
        size = int(min(max(REGION_NODES_PER_DESCENT * left, SMALLEST_REGION), LARGEST_REGION))
        if incumbent.size > SKELETON_FROM:
            edges = min(size, MAX_SKELETON_EDGES)
            improve_skeleton(incumbent, search, self._breed_skeleton, edges, SKELETON_SHARE)
        brood = self._brood(min(incumbent.size, LARGEST_REGION))
        breed = partial(_breed_region, members=self._members, brood=brood, may_grow=self._may_grow)
        share = (
            next(self._sweep_shares, SWEEP_SHARES[-1]) if left > TWO_SWEEPS else MAIN_SWEEP_SHARE
        )
        sweep(incumbent, search, self.team, breed, size, share)
        polish(incumbent, search)
        self._next_members = min(round(self._members * REGION_GROWTH), MAX_MEMBERS_IN_A_REGION)

    def _breed_skeleton(self, skeleton: Incumbent, search: Search) -> None:
        Evolution(skeleton, search, self.team).run(
            SKELETON_MEMBERS, self.settings.brood, may_grow=False
        )

    def breed_whole(self) -> None:
        incumbent, search = self.incumbent, self.search
        evolution = Evolution(incumbent, search, self.team)
        founded = evolution.run(self._members, self._brood(incumbent.size), self._may_grow)
        chain(incumbent, search, self.team, slices=1 if founded >= MIN_MEMBERS else 100)
        self._next_members = self._members * GROWTH
        if search.budget.is_open_ended:
            most = min(MAX_MEMBERS_WITHOUT_LIMIT, MAX_NODES_WITHOUT_LIMIT // incumbent.size)
            self._next_members = min(self._next_members, most)

    @property
    def _members(self) -> int:
        return self.settings.population or self._next_members

    @property
    def _may_grow(self) -> bool:
        return self.settings.population is None

    def _brood(self, nodes: int) -> int:
        """On a large tour, more members gain more than more children."""
        halvings = sum(nodes > limit for limit in BROOD_HALVED_ABOVE)
        return math.ceil(self.settings.brood / (1 << halvings))

    @property
    def _descents_left(self) -> float:
        return (1 - self.search.progress) * self.team.size / (self._descent_share + 1e-12)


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


def _breed_region(
    region: Incumbent, search: Search, members: int, brood: int, may_grow: bool
) -> None:
    with Team(1) as team:
        if Evolution(region, search, team).run(members, brood, may_grow) < MIN_MEMBERS:
            chain(region, search, team, slices=region.size)
