"""The firefly algorithm, HFBA and HBAFA, by Section 2.3 of Nemmich, Debbat and Slimane."""

import math
from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np

from permbees.algorithms.ba import StandardBA
from permbees.algorithms.parts.bees_loop import Colony
from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.checks import check_number, check_population, check_whole
from permbees.core.encoding import Bees, Encoding, VectorEncoding
from permbees.core.search import Search

LAST_SHARE_OF_RANDOMNESS = 1e-4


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


@dataclass(frozen=True, kw_only=True)
class Firefly(Attraction):
    """The firefly algorithm: each moves toward all that are brighter.

    Args:
        fireflies: The size of the swarm.
        randomness: The random step at the start, as a share of the range (alpha).
        attractiveness: The pull at no distance (beta 0).
        least_attractiveness: The pull from far away (beta min).
        absorption: How quickly the pull falls with distance (gamma).
    """

    name: ClassVar[str] = "firefly"

    fireflies: int = 40
    randomness: float = 0.2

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


@dataclass(frozen=True, kw_only=True)
class _Hybrid(Attraction, StandardBA):
    cycles: int = 5  # MaxIterFA

    def __post_init__(self) -> None:
        StandardBA.__post_init__(self)
        Attraction.__post_init__(self)
        check_whole("cycles", self.cycles, 1)

    def alpha(self, cycle: int) -> float:
        return 0.4 / (1 + math.exp(0.015 * (cycle - self.cycles) / 3))  # Eq. 8


@dataclass(frozen=True, kw_only=True)
class HFBA(_Hybrid):
    """Fireflies find the first sites for the standard Bees Algorithm.

    It takes the settings of `StandardBA` too, and the three for the pull of `Firefly`.

    Args:
        cycles: The iterations of the fireflies (MaxIterFA).
        fireflies: The size of their swarm.
    """

    name: ClassVar[str] = "hfba"

    cycles: int = 10
    fireflies: int = 40

    def __post_init__(self) -> None:
        super().__post_init__()
        check_population("fireflies", self.fireflies, self.sites)

    def first_scouts(self, encoding: Encoding, search: Search) -> Bees:
        box = cast(VectorEncoding, encoding)
        swarm, one_group = box.sample(self.fireflies), np.zeros(self.fireflies, np.int64)
        for cycle in range(self.cycles):
            steps = self.alpha(cycle) * (box.upper - box.lower)
            swarm = box.evaluate(self.fly(swarm, one_group, steps, search))
        return swarm


@dataclass(frozen=True, kw_only=True)
class HBAFA(_Hybrid):
    """The standard Bees Algorithm, with each patch searched by a swarm of fireflies.

    It takes the settings of `StandardBA` too, and the three for the pull of `Firefly`.

    Args:
        cycles: The iterations of the fireflies in each patch (MaxIterFA).
    """

    name: ClassVar[str] = "hbafa"

    def forage(self, colony: Colony, owners: Longs) -> Flags:
        box, radii = cast(VectorEncoding, colony.encoding), colony.sizes[owners]
        centres, reach = colony.sites.solutions[owners], radii[:, None] * (box.upper - box.lower)
        swarm = box.evaluate(box.neighbours(centres, radii, self.move(colony)))
        improved = box.keep_better(colony.sites, owners, swarm)
        for cycle in range(self.cycles):
            places = self.fly(swarm, owners, self.alpha(cycle) * 2 * reach, colony.search)
            swarm = box.evaluate(np.clip(places, centres - reach, centres + reach))
            improved |= box.keep_better(colony.sites, owners, swarm)
        return improved
