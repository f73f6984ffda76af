"""ABC and MABC-SS. Equation numbers are those of Chaudhary (2023)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.bees import Bees
from permbees.core.checks import check_choice, check_population, check_positive
from permbees.core.encoding import VectorEncoding
from permbees.core.search import Search


class FoodSources:
    """The population of one run, with the number of failed trials at each source."""

    def __init__(
        self, settings: "ABC", encoding: VectorEncoding, search: Search, bees: Bees
    ) -> None:
        from permbees.algorithms.parts import kernels

        self.bees, self.everyone = bees, np.arange(len(bees))
        self.failures = np.zeros(len(bees), np.int64)
        self._encoding, self._rng = encoding, search.rng
        self._step, self._state = kernels.step_from_partners, kernels.new_state(search.rng)
        self._all_axes = settings.coordinates == "all"
        self._success_clears_failures = settings.success_clears_failures
        self._limit = settings.limit_factor * encoding.dimension * len(bees)

    def visit(self, owners: Longs, bases: Floats | None = None, ties: bool = False) -> None:
        """Try a step for each of these sources: from itself (Eq. 2), or from a base (Eq. 6)."""
        trials = self.bees.solutions[owners]
        bases = trials if bases is None else bases
        self._step(trials, self.bees.solutions, owners, bases, self._all_axes, self._state)
        scored = self._encoding.evaluate(trials)
        changed = self._encoding.keep_better(self.bees, owners, scored, ties)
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
    """The artificial bee colony: steps scaled by the difference between two food sources."""

    name: ClassVar[str] = "abc"
    needs_vectors: ClassVar[bool] = True

    bees: int = 50  # food sources; each has an employed bee, and there are as many onlookers
    limit_factor: float = 0.6  # a source is left after this × dimension × bees failed trials
    coordinates: str = "one"  # how many a step changes: "one" or "all"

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
    """ABC with opposite points, and steps from the best source by a switching strategy."""

    name: ClassVar[str] = "mabc-ss"

    @property
    def success_clears_failures(self) -> bool:
        """Not in Algorithm 2, whose steady flow of scouts keeps the swarm from collapsing."""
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
            own = sources.bees[owners]
            is_ahead = (own.costs < best.costs) & (strategy == 2)
            return np.where(is_ahead[:, None], own.solutions, best.solutions)

        sources.visit(sources.everyone, bases(sources.everyone), ties=True)
        chosen = sources.roulette()
        sources.visit(chosen, bases(chosen) if strategy == 2 else None)


def _opposites(encoding: VectorEncoding, bees: Bees) -> Bees:
    return encoding.evaluate(encoding.lower + encoding.upper - bees.solutions)  # Eq. 4
