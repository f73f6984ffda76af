"""The population of ABC and MABC-SS. Equation numbers are those of Chaudhary (2023)."""

from collections.abc import Callable
from itertools import pairwise
from typing import Protocol

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.bees import Bees
from permbees.core.encoding import VectorEncoding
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
