"""How AOOA's bees breed and work: by Eq. 2 and 3 on vectors, and by moves on discrete solutions."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.bees import Bees
from permbees.core.encoding import DiscreteEncoding, Encoding, Move, VectorEncoding

OLDEST_WORKER = 60

# A worker's life in stages: the last day of each, and its move.
LAST_DAYS = np.array([10, 25, 50, OLDEST_WORKER])
MOVES = np.array([Move.INSERT, Move.REVERSE, Move.THREE_OPT, Move.REVERSE])


@dataclass(frozen=True)
class VectorRules:
    encoding: Encoding
    rng: np.random.Generator
    steps: str

    def breed(self, queen: Floats, drones: Floats) -> Bees:
        """Eq. 2. Its second case pulls toward the origin, so relative steps never take it."""
        if self.steps == "relative":
            return self.encoding.evaluate(queen + self.rng.random(drones.shape) * (drones - queen))
        r = self.rng.random((len(drones), 1))
        is_close = self.encoding.distances(drones, queen) < 0.5 * np.linalg.norm(drones, axis=1)
        young = np.where(is_close[:, None], queen + r * (drones - queen), (queen + r * drones) / 2)
        return self.encoding.evaluate(young)

    def work(self, workers: Bees, ages: Longs, drones: Bees) -> None:
        """Eq. 3, whose step is a share of the worker's own distance from the origin."""
        places = workers.solutions
        youth = ((OLDEST_WORKER - ages) / OLDEST_WORKER)[:, None]
        if self.steps == "relative":
            hive = (workers + drones).solutions
            others = hive[self.rng.integers(len(hive), size=len(places))]
            steps = self.rng.uniform(-1, 1, places.shape) * youth * (places - others)
        else:
            r = self.rng.uniform(-1 if self.steps == "signed" else 0, 1, youth.shape)
            steps = r * youth * places
        trials = self.encoding.evaluate(places + steps)
        self.encoding.keep_better(workers, np.arange(len(workers)), trials)


@dataclass(frozen=True)
class DiscreteRules:
    encoding: DiscreteEncoding
    rng: np.random.Generator

    def breed(self, queen: Array, drones: Array) -> Bees:
        """Most of a child is the queen's if she and the drone are close, and else half."""
        is_close = self.encoding.distances(drones, queen) <= self.encoding.diameter / 2
        shares = np.where(is_close, self.rng.random(len(drones)) / 2, 0.5)
        queens = queen[None].repeat(len(drones), axis=0)
        return self.encoding.evaluate(self.encoding.crossover(queens, drones, shares))

    def work(self, workers: Bees, ages: Longs, drones: Bees) -> None:
        everyone, moves = np.arange(len(workers)), MOVES[LAST_DAYS.searchsorted(ages)]
        self.encoding.forage(workers, everyone, np.ones(len(workers)), moves)


Rules = VectorRules | DiscreteRules


def rules_for(encoding: Encoding, rng: np.random.Generator, steps: str) -> Rules:
    if isinstance(encoding, VectorEncoding):
        return VectorRules(encoding, rng, steps)
    return DiscreteRules(cast(DiscreteEncoding, encoding), rng)
