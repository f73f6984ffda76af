"""A user's own ordering problem."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Longs
from permbees.core.checks import as_cost, check_whole
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.wording import counted, previewed


class Permutation:
    """Find the cheapest order of the items 0 to `size` - 1.

    `cost` takes an array of the items in order, and returns a number. NaN counts as worse than
    any number.
    """

    cost_name = "cost"
    runs_user_code = True

    def __init__(
        self,
        size: int,
        cost: Callable[[Longs], Any],
        *,
        name: str = "permutation",
        best_known: float | None = None,
    ) -> None:
        check_whole("the size", size, 1, 10**7)
        if not callable(cost):
            raise InputError(f"the cost must be a function, not {type(cost).__name__}")
        self.size, self.name, self.best_known, self._cost = int(size), name, best_known, cost

    def __repr__(self) -> str:
        return f"<Permutation {self.name}: {self.summary()}>"

    def summary(self) -> str:
        return counted(self.size, "item")

    def cost(self, solution: ArrayLike) -> float:
        return self.unchecked_cost(self.search_form(solution))

    def search_form(self, solution: ArrayLike) -> Array:
        order = np.asarray(solution)
        if order.ndim != 1 or not np.array_equal(np.sort(order), np.arange(self.size)):
            raise InvalidSolutionError(f"expected each of the items 0 to {self.size - 1} once")
        return order.astype(np.int32)

    def standard_form(self, solution: Array) -> Longs:
        return solution.astype(np.int64)

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        return {"tour": solution.tolist()}

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        return [("order", previewed(solution, str))]

    def fingerprint(self) -> None:
        return None

    def unchecked_cost(self, order: Array) -> float:
        return as_cost(self._cost(order.astype(np.int64)))  # a copy, which it may change
