"""The quadratic assignment problem, as Koopmans and Beckmann (1957) state it."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, tidy_number
from permbees.core.checks import checked_labels
from permbees.core.errors import InputError
from permbees.core.wording import counted
from permbees.orderings.problem import Ordering, checked_table, digest

MAX_FACILITIES = 5000
MAX_FACILITIES_AT_ONCE = 500  # more are costed row by row, which needs no copy of a matrix


class QuadraticAssignment(Ordering):
    """The problem of giving each facility a location, so that flows travel least.

    In a solution `p`, facility i stands at location `p[i]`. It costs the sum of `flows[i, j] *
    distances[p[i], p[j]]`. Neither matrix need be symmetric.

    Args:
        flows: A square array or data frame with the flow between each two facilities.
        distances: One of the same size with the distance between each two locations.
        labels: A name for each location. A data frame brings its own.
        facilities: A name for each facility.
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
    """

    noun = "location"

    def __init__(
        self,
        flows: ArrayLike,
        distances: ArrayLike,
        *,
        labels: Iterable[Hashable] | None = None,
        facilities: Iterable[Hashable] | None = None,
        name: str = "assignment",
        best_known: float | None = None,
    ) -> None:
        self.flows, own_facilities = _checked_square(flows, "the flows")
        self.distances, own_labels = _checked_square(distances, "the distances")
        if (size := len(self.flows)) != len(self.distances):
            counts = (
                f"{counted(size, 'facility', 'facilities')} and {len(self.distances)} locations"
            )
            raise InputError(f"there are {counts}; a spare location needs a facility with no flows")
        super().__init__(size, own_labels if labels is None else labels, name, best_known)
        facilities = own_facilities if facilities is None else facilities
        self.facilities = checked_labels(facilities, size, "facility", "facilities")

    def summary(self) -> str:
        return f"assignment of {counted(self.size, 'facility', 'facilities')}"

    def fingerprint(self) -> str:
        return digest("ASSIGNMENT", self.flows, self.distances)

    def unchecked_cost(self, order: Array) -> float:
        if self.size > MAX_FACILITIES_AT_ONCE:
            pairs = zip(self.flows, order.tolist(), strict=True)
            return tidy_number(sum(flows @ self.distances[at].take(order) for flows, at in pairs))
        return tidy_number(np.einsum("ij,ij", self.flows, self.distances[order][:, order]))

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        return [("locations", text) for _, text in super().preview(solution)]


def _checked_square(matrix: ArrayLike, what: str) -> tuple[Floats, list[Any] | None]:
    """A data frame's columns are matched to its rows by name, where both have names."""
    numbers, rows, columns = checked_table(matrix, what)
    if numbers.shape[0] != numbers.shape[1]:
        raise InputError(f"{what} must be square, not {numbers.shape[0]} by {numbers.shape[1]}")
    if len(numbers) > MAX_FACILITIES:
        raise InputError(f"{what} have {len(numbers):,} rows, and the most is {MAX_FACILITIES:,}")
    if rows is None or columns is None or list(range(len(rows))) in (rows, columns):
        return numbers, rows if columns == list(range(len(numbers))) else columns
    place_of = {str(name): place for place, name in enumerate(columns)}
    if sorted(place_of) != sorted(map(str, rows)):
        raise InputError(f"{what} must have the same names for their rows and their columns")
    return np.ascontiguousarray(numbers[:, [place_of[str(name)] for name in rows]]), rows
