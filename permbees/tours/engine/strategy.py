"""How `apiary` spends its budget: breeding populations of the whole tour, or of its regions."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.breeding.evolution import Evolution
from permbees.tours.engine.graph.candidate_graph import Incumbent
from permbees.tours.engine.local_search.workers import chain, polish
from permbees.tours.engine.parameters import TOURS
from permbees.tours.engine.regions import improve_skeleton, sweep


def first_descent(nodes: int, search: Search) -> AbstractContextManager[None]:
    """On a small tour it takes some milliseconds, so a busy machine must not cut it short."""
    return search.overtime() if nodes <= TOURS.always_descended else nullcontext()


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
    _next_members: int = TOURS.first_population
    _sweep_shares: Iterator[float] = field(default_factory=lambda: iter(TOURS.sweep_shares))

    def descend(self) -> None:
        """Lead the incumbent to a local optimum, and note what that takes."""
        incumbent, search = self.incumbent, self.search
        search.check()
        start = search.progress
        in_regions = self.has_points and incumbent.size > TOURS.largest_whole_descent
        if in_regions:
            sweep(incumbent, search, self.team, polish, TOURS.largest_whole_descent // 4, share=1)
        else:
            polish(incumbent, search)
        self._descent_share = search.progress - start
        if in_regions:
            polish(incumbent, search)

    def needs_regions(self) -> bool:
        size = self.incumbent.size
        is_short = self._descents_left < TOURS.whole_evolution * (size / TOURS.always_whole) ** 0.7
        return self.has_points and size > (
            TOURS.always_whole if is_short else TOURS.largest_whole_population
        )

    def breed_by_regions(self) -> None:
        incumbent, search, left = self.incumbent, self.search, self._descents_left
        size = int(
            min(
                max(TOURS.region_nodes_per_descent * left, TOURS.smallest_region),
                TOURS.largest_region,
            )
        )
        if incumbent.size > TOURS.skeleton_from:
            edges = min(size, TOURS.max_skeleton_edges)
            improve_skeleton(incumbent, search, self._breed_skeleton, edges, TOURS.skeleton_share)
        brood = self._brood(min(incumbent.size, TOURS.largest_region))
        breed = partial(_breed_region, members=self._members, brood=brood, may_grow=self._may_grow)
        share = (
            next(self._sweep_shares, TOURS.sweep_shares[-1])
            if left > TOURS.two_sweeps
            else TOURS.main_sweep_share
        )
        sweep(incumbent, search, self.team, breed, size, share)
        polish(incumbent, search)
        self._next_members = min(
            round(self._members * TOURS.region_growth), TOURS.max_members_in_a_region
        )

    def _breed_skeleton(self, skeleton: Incumbent, search: Search) -> None:
        Evolution(skeleton, search, self.team).run(
            TOURS.skeleton_members, self.settings.brood, may_grow=False
        )

    def breed_whole(self) -> None:
        incumbent, search = self.incumbent, self.search
        evolution = Evolution(incumbent, search, self.team)
        founded = evolution.run(self._members, self._brood(incumbent.size), self._may_grow)
        chain(incumbent, search, self.team, slices=1 if founded >= TOURS.min_members else 100)
        self._next_members = self._members * TOURS.growth
        if search.budget.is_open_ended:
            most = min(
                TOURS.max_members_without_limit, TOURS.max_nodes_without_limit // incumbent.size
            )
            self._next_members = min(self._next_members, most)

    @property
    def _members(self) -> int:
        return self.settings.population or self._next_members

    @property
    def _may_grow(self) -> bool:
        return self.settings.population is None

    def _brood(self, nodes: int) -> int:
        """On a large tour, more members gain more than more children."""
        halvings = sum(nodes > limit for limit in TOURS.brood_halved_above)
        return math.ceil(self.settings.brood / (1 << halvings))

    @property
    def _descents_left(self) -> float:
        return (1 - self.search.progress) * self.team.size / (self._descent_share + 1e-12)


class _StallWatch:
    """Ends a run that has no limit, once its rounds of breeding have ceased to pay."""

    def __init__(self, incumbent: Incumbent, search: Search) -> None:
        self._incumbent, self._search = incumbent, search
        self._patience = min(TOURS.patience, TOURS.patience_per_node * incumbent.size)
        self._length, self._last_gain_at = incumbent.length, search.evaluations

    def stop_if_stalled(self) -> None:
        search, before, self._length = self._search, self._length, self._incumbent.length
        if before - self._length > TOURS.slight_gain * before:
            self._last_gain_at = search.evaluations
        if search.budget.is_open_ended and search.evaluations - self._last_gain_at > self._patience:
            search.stop("stalled")


def _breed_region(
    region: Incumbent, search: Search, members: int, brood: int, may_grow: bool
) -> None:
    with Team(1) as team:
        if Evolution(region, search, team).run(members, brood, may_grow) < TOURS.min_members:
            chain(region, search, team, slices=region.size)
