"""How fireflies move, in the firefly algorithm and in its hybrids."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.bees import Bees
from permbees.core.checks import check_number
from permbees.core.search import Search


@dataclass(frozen=True, kw_only=True)
class Attraction:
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
        from permbees.algorithms.parts.kernels import attract, new_state

        places = swarm.solutions.copy()
        rule = (
            float(self.attractiveness),
            float(self.least_attractiveness),
            float(self.absorption),
        )
        steps = np.zeros_like(places) + steps
        attract(places, swarm.solutions, swarm.costs, groups, steps, rule, new_state(search.rng))
        return places
