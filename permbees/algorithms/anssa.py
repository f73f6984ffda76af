"""ANSSA, from Section 5 of Yuce et al. (2013)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.ba import BA
from permbees.algorithms.parts.bees_loop import Colony, within_the_range
from permbees.core.arrays import Floats
from permbees.core.checks import check_number, check_whole

SMALLEST_FACTOR = 0.01


@dataclass(frozen=True, kw_only=True)
class ANSSA(BA):
    """Adaptive neighbourhoods: a failing patch shrinks, then grows, then is abandoned.

    It takes the settings of `BA` too.

    Args:
        percent: By how much a patch's size changes for each failure past a threshold (sc).
        shrink_after: The failures in a row after which it shrinks (rep_nshr).
        grow_after: Those after which it grows (rep_nenh).
        abandon_after: Those after which it is abandoned (rep_naban).
    """

    name: ClassVar[str] = "anssa"

    coordinates: str = "one"  # the paper does not say, and this comes nearest to its results
    percent: float = 2
    shrink_after: int = 10
    grow_after: int = 25
    abandon_after: int = 100

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("percent", self.percent, 0, 100)
        check_whole("abandon_after", self.abandon_after, 1)
        check_whole("grow_after", self.grow_after, 0, self.abandon_after)
        check_whole("shrink_after", self.shrink_after, 0, self.grow_after)

    @property
    def patience(self) -> float:
        return self.abandon_after

    def resizing(self, colony: Colony) -> Floats:
        failures, step = colony.failures, self.percent / 100
        shrinking = 1 - step * np.maximum(0, failures - self.shrink_after)
        growing = 1 + step * (failures - self.grow_after)
        factors = np.where(failures > self.grow_after, growing, shrinking)
        return within_the_range(colony, np.maximum(factors, SMALLEST_FACTOR))
