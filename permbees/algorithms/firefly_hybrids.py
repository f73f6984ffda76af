"""HFBA and HBAFA, from Sections 2.3.2 and 2.3.3 of Nemmich, Debbat and Slimane."""

import math
from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np

from permbees.algorithms.ba import StandardBA
from permbees.algorithms.parts.attraction import Attraction
from permbees.algorithms.parts.bees_loop import Colony
from permbees.core.arrays import Flags, Longs
from permbees.core.bees import Bees
from permbees.core.checks import check_population, check_whole
from permbees.core.encoding import Encoding, VectorEncoding
from permbees.core.search import Search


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
    """Fireflies find the first sites for the standard Bees Algorithm."""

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
    """The standard Bees Algorithm, with each patch searched by a swarm of fireflies."""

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
