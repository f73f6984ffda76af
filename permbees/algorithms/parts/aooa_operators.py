"""How AOOA's bees breed and work: by Eq. 2 and 3 on vectors, and by moves on discrete solutions."""

from dataclasses import dataclass

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.encoding import Bees, Encoding, Move, Moves, OwnMove

OLDEST_WORKER = 60
MAX_MUTATIONS = 3

# A worker's life in stages: the last day of each, and its move.
LAST_DAYS = np.array([10, 25, 50, OLDEST_WORKER])
MOVES = np.array([Move.INSERT, Move.REVERSE, Move.THREE_OPT, Move.REVERSE])


@dataclass(frozen=True)
class VectorOperators:
    encoding: Encoding
    rng: np.random.Generator
    steps: str
    move: OwnMove | None = None  # in place of Eq. 3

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
        if self.move:
            self.encoding.forage(workers, np.arange(len(workers)), youth[:, 0], self.move)
            return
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
class DiscreteOperators:
    encoding: Encoding
    rng: np.random.Generator
    moves: int  # that a worker tries in a day
    move: Moves | None = None  # for all ages
    crosses: bool = True
    avoids_clones: bool = True

    def breed(self, queen: Array, drones: Array) -> Bees:
        """Most of a child is the queen's if she and the drone are close, and else half."""
        is_close = self.encoding.distances(drones, queen) <= self.encoding.diameter / 2
        shares = np.where(is_close, self.rng.random(len(drones)) / 2, 0.5)
        young = queen[None].repeat(len(drones), axis=0)
        if self.crosses:
            young = self.encoding.crossover(young, drones, shares)
        if self.avoids_clones:
            young = self.without_clones(young, queen, drones)
        return self.encoding.evaluate(young)

    def without_clones(self, young: Array, queen: Array, drones: Array) -> Array:
        """A copy of a parent would waste its evaluation, so it gets a move, or else is dropped."""
        clones = np.arange(len(young))
        for tries_left in range(MAX_MUTATIONS, -1, -1):
            from_queen = self.encoding.distances(young[clones], queen)
            from_drone = self.encoding.distances(young[clones], drones[clones])
            clones = clones[np.minimum(from_queen, from_drone) == 0]
            if not (len(clones) and tries_left):
                break
            radii = np.ones(len(clones))
            young[clones] = self.encoding.neighbours(young[clones], radii, Move.THREE_OPT)
        return np.delete(young, clones, axis=0)

    def work(self, workers: Bees, ages: Longs, drones: Bees) -> None:
        move = MOVES[LAST_DAYS.searchsorted(ages)] if self.move is None else self.move
        self.encoding.climb(workers, move, self.moves)


Operators = VectorOperators | DiscreteOperators
