"""A batch of solutions with their costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Floats


@dataclass(eq=False)
class Bees:
    """Indexed like an array, by a slice, a mask or a list of rows. A cost is never NaN."""

    solutions: Array  # a row for each bee
    costs: Floats

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: Any) -> "Bees":
        return Bees(self.solutions[rows], self.costs[rows])

    def __setitem__(self, rows: Any, others: "Bees") -> None:
        self.solutions[rows], self.costs[rows] = others.solutions, others.costs

    def __add__(self, others: "Bees") -> "Bees":
        return Bees(
            np.concatenate([self.solutions, others.solutions]),
            np.concatenate([self.costs, others.costs]),
        )

    def best(self, count: int = 1) -> "Bees":
        """A copy of the cheapest, in order."""
        return self[self.costs.argsort(kind="stable")[:count]]
