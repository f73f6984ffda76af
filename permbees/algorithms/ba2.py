"""BA2, as Section 2 of Suluova and Pham (2024) gives it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.bees_loop import BeesLoop, Colony, triangular_reaches
from permbees.core.checks import check_population, check_share, check_whole
from permbees.core.encoding import Encoding
from permbees.core.search import Search


@dataclass(frozen=True, kw_only=True)
class BA2(BeesLoop):
    """The two-parameter Bees Algorithm: foragers fall with rank, and spread by a triangle.

    Args:
        sites: The number of patches (n).
        elite_foragers: The foragers of the best patch (nep).
        shrink: The factor on the size of a patch that has failed.
        abandon_after: The failures in a row after which a patch is abandoned. This and `shrink`
            give the four-parameter form.
        coordinates: How many a forager changes on vectors: "one" or "all".
    """

    name: ClassVar[str] = "ba2"

    sites: int = 5
    elite_foragers: int = 9
    shrink: float = 1.0
    abandon_after: int | None = None
    coordinates: str = "one"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_population("sites", self.sites, 1)
        check_population("elite_foragers", self.elite_foragers, 1)
        check_share("shrink", self.shrink)
        if self.abandon_after is not None:
            check_whole("abandon_after", self.abandon_after, 1)

    def found(self, encoding: Encoding, search: Search) -> Colony:
        recruits = np.linspace(self.elite_foragers, 1, self.sites).round().astype(np.int64)  # Eq. 4
        return Colony(
            encoding,
            search,
            sites=encoding.sample(self.sites),
            recruits=recruits,
            patience=self.abandon_after or np.inf,
            reaches=triangular_reaches(search.rng, recruits),
        )

    def resizing(self, colony: Colony) -> float:
        return self.shrink
