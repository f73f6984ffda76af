"""The firefly algorithm. Equation numbers are those of Nemmich, Debbat and Slimane."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.attraction import Attraction
from permbees.core.checks import check_number, check_population
from permbees.core.encoding import VectorEncoding
from permbees.core.search import Search

LAST_SHARE_OF_RANDOMNESS = 1e-4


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
