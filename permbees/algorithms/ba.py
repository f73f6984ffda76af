"""The original and the standard Bees Algorithm, with the papers' symbols beside the settings."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.bees_loop import BeesLoop, Colony
from permbees.core.arrays import Floats
from permbees.core.checks import check_population, check_share, check_whole
from permbees.core.encoding import Bees, Encoding
from permbees.core.search import Search


@dataclass(frozen=True, kw_only=True)
class BA(BeesLoop):
    """The original Bees Algorithm: more foragers for the best sites, and patches of one size.

    Args:
        scouts: The number of random bees at the start (n).
        sites: How many of them get a patch (m).
        elite_sites: How many of those are elite (e).
        elite_foragers: The foragers of each elite site (nep).
        foragers: The foragers of each other site (nsp).
        radius: The size of a patch (ngh), as a share of the range. None is one unit of a
            coordinate.
        coordinates: How many a forager changes on vectors: "one" or "all".
    """

    name: ClassVar[str] = "ba"

    scouts: int = 50
    sites: int = 15
    elite_sites: int = 3
    elite_foragers: int = 12
    foragers: int = 8
    radius: float | None = None
    coordinates: str = "all"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_population("scouts", self.scouts, 1)
        check_whole("sites", self.sites, 1, self.scouts)
        check_whole("elite_sites", self.elite_sites, 0, self.sites)
        check_population("elite_foragers", self.elite_foragers, 1)
        check_population("foragers", self.foragers, 1)
        if self.radius is not None:
            check_share("radius", self.radius)

    def found(self, encoding: Encoding, search: Search) -> Colony:
        is_elite = np.arange(self.sites) < self.elite_sites
        return Colony(
            encoding,
            search,
            sites=self.first_scouts(encoding, search).best(self.sites),
            recruits=np.where(is_elite, self.elite_foragers, self.foragers),
            first_size=float(self.radius or encoding.unit_radius),
            scouts=self.scouts - self.sites,
            patience=self.patience,
        )

    def first_scouts(self, encoding: Encoding, search: Search) -> Bees:
        return encoding.sample(self.scouts)

    @property
    def patience(self) -> float:
        return np.inf


@dataclass(frozen=True, kw_only=True)
class StandardBA(BA):
    """The standard Bees Algorithm: a failing patch shrinks, and is then abandoned.

    It takes the settings of `BA` too.

    Args:
        shrink: The factor on the size of a patch that has failed (sf).
        abandon_after: The failures in a row after which a patch is abandoned (stlim).
    """

    name: ClassVar[str] = "ba-standard"

    scouts: int = 12
    sites: int = 6
    elite_sites: int = 2
    elite_foragers: int = 29
    foragers: int = 9
    radius: float | None = 0.5
    shrink: float = 0.8
    abandon_after: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        check_share("shrink", self.shrink)
        check_whole("abandon_after", self.abandon_after, 1)

    @property
    def patience(self) -> float:
        return self.abandon_after

    def resizing(self, colony: Colony) -> float | Floats:
        return self.shrink
