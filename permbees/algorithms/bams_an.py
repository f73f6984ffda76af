"""BAMS-AN, from Section 2.3.1 of Nemmich, Debbat and Slimane."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.ba import StandardBA
from permbees.algorithms.parts.bees_loop import Colony, within_the_range
from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.checks import check_number, check_whole
from permbees.core.encoding import Bees


@dataclass(frozen=True, kw_only=True)
class BAMSAN(StandardBA):
    """Memory and adaptive neighbourhoods: a bee keeps away from where it last was.

    It takes the settings of `StandardBA` too.

    Args:
        scout_memory: How far a scout keeps from its last place, as a share of the space (x1).
        forager_memory: The same for a forager, as a share of its patch (x2).
        redraws: How often a bee that lands too near draws again (itmax).
        shrink_after: The failures in a row after which a patch shrinks.
        grow_after: Those after which it grows.
    """

    name: ClassVar[str] = "bams-an"

    coordinates: str = "one"  # the paper does not say, and this comes nearest to its results
    scout_memory: float = 0.1
    forager_memory: float = 0.1
    redraws: int = 5
    shrink_after: int = 0
    grow_after: int = 7

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("scout_memory", self.scout_memory, 0, 1)
        check_number("forager_memory", self.forager_memory, 0, 1)
        check_whole("redraws", self.redraws, 0)
        check_whole("grow_after", self.grow_after, 0)
        check_whole("shrink_after", self.shrink_after, 0, self.grow_after)

    def forage(self, colony: Colony, owners: Longs) -> Flags:
        encoding, radii = colony.encoding, colony.sizes[owners]

        def draw(bees: Longs) -> Array:
            centres = colony.sites.solutions[owners[bees]]
            return encoding.neighbours(centres, radii[bees], self.move(colony))

        places = self._somewhere_new(colony, "foragers", draw, self.forager_memory * radii)
        before = colony.sites.costs.copy()
        encoding.keep_better(colony.sites, owners, encoding.evaluate(places), encoding.has_plateaus)
        return colony.sites.costs < before

    def scout(self, colony: Colony, count: int) -> Bees:
        encoding, radii = colony.encoding, np.full(count, self.scout_memory)

        def draw(bees: Longs) -> Array:
            return encoding.random(len(bees))

        return encoding.evaluate(self._somewhere_new(colony, "scouts", draw, radii))

    def resizing(self, colony: Colony) -> Floats:
        shrinking = np.where(colony.failures > self.shrink_after, self.shrink, 1)
        factors = np.where(colony.failures > self.grow_after, 1 / self.shrink, shrinking)
        return within_the_range(colony, factors)

    def _somewhere_new(
        self, colony: Colony, caste: str, draw: Callable[[Longs], Array], radii: Floats
    ) -> Array:
        """Figure 3: a bee that lands near its remembered place draws again, at no evaluation."""
        places = draw(np.arange(len(radii)))
        remembered = colony.memory.get(caste, places[:0])
        bees = np.arange(min(len(places), len(remembered)))
        for _ in range(self.redraws):
            apart = colony.encoding.distances(places[bees], remembered[bees])
            bees = bees[apart < radii[bees] * colony.encoding.diameter]
            if not len(bees):
                break
            places[bees] = draw(bees)
        colony.memory[caste] = np.concatenate([places, remembered[len(places) :]])
        return places
