"""What the checks and the routes need of a problem. `TSP` has all of it."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from permbees.core.arrays import Array, Floats, Longs


class TourRules(Protocol):
    labels: Sequence[Hashable]
    fixed_edges: Longs
    before: Longs
    matrix: Floats | None
    symmetric: bool
    start: int | None
    end: int | None
    is_open: bool

    @property
    def size(self) -> int: ...

    def legs(self, tour: Array) -> Floats: ...

    def positions(self, labels: Sequence[Hashable]) -> Longs: ...
