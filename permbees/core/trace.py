"""What a run was like in each of its iterations."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from permbees.core.arrays import Array

MAX_ROWS, MAX_FRAMES = 10_000, 120

Row = dict[str, float]


class Frame(NamedTuple):
    iteration: int
    cost: float
    solution: Array  # the best so far, as the search has it


@dataclass
class Trace:
    """A longer run keeps every second row, then every fourth, and so on, and also its last."""

    rows: list[Row] = field(default_factory=list)
    points: list[Array] = field(default_factory=list)  # each row's bees, if they have two variables
    frames: list[Frame] = field(default_factory=list)  # some of the improvements

    def thinned(self, most: int) -> list[Row]:
        """Return fewer rows, with no infinity, for JSON.

        Counts are running totals, so none is lost.
        """
        rows = self.rows[:: -1 - max(0, len(self.rows) - 1) // most][::-1]
        return [{name: it for name, it in row.items() if math.isfinite(it)} for row in rows]
