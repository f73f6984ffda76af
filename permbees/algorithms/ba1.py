"""BA1. Equation numbers are those of Suluova and Pham (2024)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.bees_loop import BeesLoop, Colony, triangular_reaches
from permbees.algorithms.parts.clustering import choose_clusters
from permbees.core.arrays import Floats
from permbees.core.checks import check_flag, check_population
from permbees.core.encoding import Encoding, Move, Moves, OwnMove, VectorEncoding, check_move
from permbees.core.search import Search


@dataclass(frozen=True, kw_only=True)
class BA1(BeesLoop):
    """The single-parameter Bees Algorithm: clustering decides the patches.

    Args:
        bees: The number of bees. With None, it suits the problem's size.
        coordinates: How many a forager changes on vectors: "one" or "all".
        own_move: A Numba function of (row, radius, rng), which foragers use in place of the paper's
            moves.
        clustering: Whether the bees are divided among patches, or all work one.
        spreading: Whether foragers spread by a triangular distribution, or all have the whole
            radius.
        shrinking: Whether a patch that fails shrinks.
        abandoning: Whether a patch that keeps failing is given up.
    """

    name: ClassVar[str] = "ba1"
    move_on_orders: ClassVar[Move] = Move.GREEDY

    bees: int | None = None
    coordinates: str = "one"
    own_move: OwnMove | None = None
    clustering: bool = True
    spreading: bool = True
    shrinking: bool = True
    abandoning: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bees is not None:
            check_population("bees", self.bees, 1)
        check_move(self.own_move)
        for part in ("clustering", "spreading", "shrinking", "abandoning"):
            check_flag(part, getattr(self, part))

    def found(self, encoding: Encoding, search: Search) -> Colony:
        count = self.bees or encoding.usual_bees
        scouts = encoding.sample(count).best(count)  # Eq. 9
        distances = encoding.distances(scouts.solutions, scouts.solutions[0])  # Eq. 10
        if count > 1 and not isinstance(encoding, VectorEncoding):
            # Random orders are all about equally far apart. Beside them the best bee's own
            # distance of 0 would be the only thing to tell apart, so it joins the nearest.
            distances[0] = distances[1:].min()
        most = math.isqrt(count) if self.clustering else 1
        clusters = choose_clusters(distances, most, encoding.dimension, search.check_time)
        _, best_of_each, sizes = np.unique(clusters, return_index=True, return_counts=True)
        recruits = np.sort(sizes)[::-1]
        return Colony(
            encoding,
            search,
            sites=scouts[best_of_each],
            recruits=recruits,
            patience=count / len(recruits) if self.abandoning else np.inf,  # Eq. 15
            reaches=triangular_reaches(search.rng, recruits) if self.spreading else None,
        )

    def move(self, colony: Colony) -> Moves:
        return self.own_move or super().move(colony)

    def resizing(self, colony: Colony) -> float | Floats:
        if not self.shrinking:
            return 1.0
        shrink = 1 - 0.75 * colony.search.progress  # Eq. 14
        # Compounded, it would leave a patch of orders two places wide after a few dozen failures.
        return shrink if colony.on_vectors else shrink / colony.sizes
