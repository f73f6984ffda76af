"""The firefly algorithm. Equation numbers are those of Nemmich, Debbat and Slimane."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.bees import Bees
from permbees.core.checks import check_number, check_population
from permbees.core.encoding import VectorEncoding
from permbees.core.search import Search

LAST_SHARE_OF_RANDOMNESS = 1e-4


@dataclass(frozen=True, kw_only=True)
class Attraction:
    """How fireflies move, which the hybrids share."""

    needs_vectors: ClassVar[bool] = True

    attractiveness: float = 1.0  # beta 0
    least_attractiveness: float = 0.2  # beta min
    absorption: float = 1.0  # gamma

    def __post_init__(self) -> None:
        check_number("attractiveness", self.attractiveness, 0)
        check_number("least_attractiveness", self.least_attractiveness, 0, self.attractiveness)
        check_number("absorption", self.absorption, 0)

    def fly(self, swarm: Bees, groups: Longs, steps: Floats, search: Search) -> Floats:
        """New places. `steps` is the width of each one's random step, along each axis."""
        from permbees.algorithms.kernels import attract, new_state

        places = swarm.solutions.copy()
        rule = (
            float(self.attractiveness),
            float(self.least_attractiveness),
            float(self.absorption),
        )
        steps = np.zeros_like(places) + steps
        attract(places, swarm.solutions, swarm.costs, groups, steps, rule, new_state(search.rng))
        return places


@dataclass(frozen=True, kw_only=True)
class Firefly(Attraction):
    """The firefly algorithm: each moves toward all that are brighter."""

    name: ClassVar[str] = "firefly"

    fireflies: int = 40
    randomness: float = 0.2  # alpha, at the start

    def __post_init__(self) -> None:
        super().__post_init__()
        check_population("fireflies", self.fireflies, 2)
        check_number("randomness", self.randomness, 0, 1)

    def run(self, encoding: VectorEncoding, search: Search) -> None:
        swarm, one_group = encoding.sample(self.fireflies), np.zeros(self.fireflies, np.int64)
        for _ in search.loop():
            alpha = self.randomness * LAST_SHARE_OF_RANDOMNESS**search.progress
            steps = alpha * (encoding.upper - encoding.lower)
            swarm = encoding.evaluate(self.fly(swarm, one_group, steps, search))
