"""BAF, as Section 2 of Suluova and Pham (2024) gives it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.bees_loop import BeesLoop, Colony
from permbees.core.checks import check_population, check_share, check_whole
from permbees.core.encoding import Encoding
from permbees.core.search import Search


@dataclass(frozen=True, kw_only=True)
class BAF(BeesLoop):
    """The Fibonacci Bees Algorithm: foragers fall with rank by the Fibonacci numbers.

    Args:
        scouts: The number of random bees at the start (n).
        sites: How many of them get a patch (m).
        elite_foragers: The most foragers that the best patch may get (nr).
        shrink: The factor on the size of a patch that has failed (sf).
        abandon_after: The failures in a row after which a patch is abandoned (stlim).
        coordinates: How many a forager changes on vectors: "one" or "all".
    """

    name: ClassVar[str] = "baf"

    scouts: int = 12
    sites: int = 6
    elite_foragers: int = 34
    shrink: float = 0.8
    abandon_after: int = 10
    coordinates: str = "all"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_population("scouts", self.scouts, 1)
        check_whole("sites", self.sites, 1, self.scouts)
        check_population("elite_foragers", self.elite_foragers, 1)
        check_share("shrink", self.shrink)
        check_whole("abandon_after", self.abandon_after, 1)

    def found(self, encoding: Encoding, search: Search) -> Colony:
        fibonacci = [1, 1]
        while fibonacci[-2] + fibonacci[-1] <= self.elite_foragers:
            fibonacci.append(fibonacci[-2] + fibonacci[-1])
        recruits = fibonacci[::-1] + [1] * self.sites  # the last ranks get one each
        return Colony(
            encoding,
            search,
            sites=encoding.sample(self.scouts).best(self.sites),
            recruits=np.array(recruits[: self.sites]),
            first_size=0.5,
            scouts=self.scouts - self.sites,
            patience=self.abandon_after,
        )

    def resizing(self, colony: Colony) -> float:
        return self.shrink
