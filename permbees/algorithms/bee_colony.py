"""ABC and MABC-SS. Equation numbers are those of Chaudhary (2023)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, Protocol

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.checks import check_choice, check_population, check_positive
from permbees.core.encoding import Bees, VectorEncoding
from permbees.core.search import Search

DRAW_PARTNERS = np.empty(0, np.int64)


class ColonySettings(Protocol):
    @property
    def coordinates(self) -> str: ...
    @property
    def limit_factor(self) -> float: ...
    @property
    def success_clears_failures(self) -> bool: ...


class FoodSources:
    """The population of one run, with the number of failed trials at each source."""

    def __init__(
        self, settings: ColonySettings, encoding: VectorEncoding, search: Search, bees: Bees
    ) -> None:
        from permbees.algorithms.parts import kernels

        self.bees, self.everyone = bees, np.arange(len(bees))
        self.failures = np.zeros(len(bees), np.int64)
        self._encoding, self._rng = encoding, search.rng
        self._kernels, self._state = kernels, kernels.new_state(search.rng)
        self._all_axes = settings.coordinates == "all"
        self._success_clears_failures = settings.success_clears_failures
        self._limit = settings.limit_factor * encoding.dimension * len(bees)

    def visit(self, owners: Longs) -> None:
        """Try a step from each of these sources (Eq. 2), all at once."""
        self._step(owners, DRAW_PARTNERS, None, ties=False)

    def visit_in_turn(
        self, owners: Longs, bases: Callable[[Longs], Floats] | None, ties: bool = False
    ) -> None:
        """Try a step for each source, from itself or from a base (Eq. 6), one after the other.

        Each bee sees what those before it have found. Bees that cannot affect each other are
        scored together, which gives the same outcome with far fewer calls.
        """
        count = len(self.bees)
        partners = (owners + self._rng.integers(1, count, len(owners))) % count
        waves = np.empty(len(owners), np.int64)
        written, read = np.zeros((2, count), np.int64)
        self._kernels.number_waves(owners, partners, written, read, waves)
        by_wave = waves.argsort(kind="stable")
        owners, partners = owners[by_wave], partners[by_wave]
        for start, end in pairwise(np.bincount(waves).cumsum().tolist()):
            own = owners[start:end]
            self._step(own, partners[start:end], bases(own) if bases else None, ties)

    def _step(self, owners: Longs, partners: Longs, bases: Floats | None, ties: bool) -> None:
        sources = self.bees.solutions
        trials = sources[owners]
        bases = trials if bases is None else bases
        self._kernels.step_from_partners(
            trials, sources, owners, partners, bases, self._all_axes, self._state
        )
        changed = self._encoding.keep_better(
            self.bees, owners, self._encoding.evaluate(trials), ties
        )
        self.failures += np.bincount(owners, minlength=len(self.bees)) - changed
        if self._success_clears_failures:
            self.failures[changed] = 0

    def roulette(self) -> Longs:
        """The source that each onlooker picks (Eq. 3), by Karaboga's fitness for any cost."""
        costs = self.bees.costs
        fitness = np.where(costs < 0, 1 - costs, 1 / (1 + np.abs(costs)))
        wheel = (fitness + 1e-300).cumsum()  # it must turn even if every cost is infinite
        return np.asarray(wheel[:-1].searchsorted(self._rng.random(len(costs)) * wheel[-1]))

    def exhausted(self) -> Flags:
        return self.failures >= self._limit

    def replace(self, sources: Flags | Longs, bees: Bees) -> None:
        self.bees[sources], self.failures[sources] = bees, 0


@dataclass(frozen=True, kw_only=True)
class ABC:
    """The artificial bee colony: steps scaled by the difference between two food sources.

    Args:
        bees: The number of food sources. Each has an employed bee, and there are as many onlookers.
        limit_factor: A source is left after this × dimension × bees failed trials.
        coordinates: How many a step changes: "one" or "all".
    """

    name: ClassVar[str] = "abc"
    needs_vectors: ClassVar[bool] = True

    bees: int = 50
    limit_factor: float = 0.6
    coordinates: str = "one"

    def __post_init__(self) -> None:
        check_population("bees", self.bees, 2)
        check_positive("limit_factor", self.limit_factor)
        check_choice("coordinates", self.coordinates, ("one", "all"))

    @property
    def success_clears_failures(self) -> bool:
        return True

    def run(self, encoding: VectorEncoding, search: Search) -> None:
        sources = FoodSources(self, encoding, search, encoding.sample(self.bees))  # Eq. 1
        for _ in search.loop():
            sources.visit(sources.everyone)  # employed bees
            sources.visit(sources.roulette())  # onlookers
            if (exhausted := sources.exhausted()).any():  # scouts
                sources.replace(exhausted, encoding.sample(int(exhausted.sum())))


@dataclass(frozen=True, kw_only=True)
class MABCSS(ABC):
    """ABC with opposite points, and steps from the best source by a switching strategy.

    It takes the settings of `ABC`.
    """

    name: ClassVar[str] = "mabc-ss"

    coordinates: str = "all"  # as Algorithm 2 is printed

    @property
    def success_clears_failures(self) -> bool:
        """Algorithm 2 lacks this, and its steady flow of scouts keeps the swarm from collapsing."""
        return self.coordinates == "one"

    def run(self, encoding: VectorEncoding, search: Search) -> None:
        bees = encoding.sample(self.bees)  # Algorithm 1
        encoding.keep_better(bees, np.arange(self.bees), _opposites(encoding, bees), ties=True)
        sources = FoodSources(self, encoding, search, bees)
        best, strategy, mean_cost = bees.best(), 1, np.inf
        for _ in search.loop():  # Algorithm 2
            self.employ_and_watch(sources, best, strategy)
            best = (best + bees.best()).best()
            if (exhausted := sources.exhausted()).any():
                sources.replace(exhausted, _opposites(encoding, bees[exhausted]))
            mean_cost, before = bees.costs.mean(), mean_cost  # Eq. 5
            strategy = 2 if mean_cost > before else 1

    def employ_and_watch(self, sources: FoodSources, best: Bees, strategy: int) -> None:
        def bases(owners: Longs) -> Floats:
            """The best source, but in strategy 2 a source that has outdone it keeps to itself."""
            if strategy == 1:
                return best.solutions.repeat(len(owners), axis=0)
            own = sources.bees[owners]
            return np.where((own.costs < best.costs)[:, None], own.solutions, best.solutions)

        sources.visit_in_turn(sources.everyone, bases, ties=True)
        sources.visit_in_turn(sources.roulette(), bases if strategy == 2 else None)


def _opposites(encoding: VectorEncoding, bees: Bees) -> Bees:
    return encoding.evaluate(encoding.lower + encoding.upper - bees.solutions)  # Eq. 4
