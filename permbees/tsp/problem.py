"""The travelling salesman problem: cities, the costs between them, and what makes a tour."""

import hashlib
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.errors import InputError, InvalidSolutionError, unknown_name
from permbees.core.search import Search
from permbees.core.wording import counted, previewed
from permbees.tsp.fixed_edges import fixed_paths
from permbees.tsp.metrics import Metric, distances
from permbees.tsp.validation import (
    checked_coordinates,
    checked_fixed_edges,
    checked_labels,
    checked_matrix,
)

if TYPE_CHECKING:
    from permbees.tsp.encoding import TourEncoding


@dataclass(eq=False, repr=False)
class TSP:
    """Find the cheapest round trip through all cities. Build one with a `from_` method.

    A tour is an array of positions from 0, with the first not repeated. Costs come from
    `coordinates` and `metric`, or else from `matrix`.
    """

    cost_name: ClassVar[str] = "length"
    runs_user_code: ClassVar[bool] = False

    name: str
    labels: Sequence[Hashable]
    fixed_edges: Longs
    coordinates: Floats | None = None
    metric: Metric | None = None
    matrix: Floats | None = None
    symmetric: bool = True
    display_coordinates: Floats | None = None  # for plots only
    best_known: float | None = None

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        *,
        metric: str = "euclidean",
        labels: Sequence[Hashable] | None = None,
        fixed_edges: ArrayLike = (),
        name: str = "points",
    ) -> Self:
        """Cities as rows of x, y and perhaps z.

        `metric` is "euclidean", which does not round, or one of TSPLIB's, such as "EUC_2D".
        """
        family = str(metric).upper().removesuffix("_2D").removesuffix("_3D")
        if family not in Metric.__members__:
            raise unknown_name("metric", str(metric), (each.name.lower() for each in Metric))
        points = checked_coordinates(coordinates, Metric[family])
        labels = checked_labels(labels, len(points))
        fixed = checked_fixed_edges(fixed_edges, labels, directed=False)
        return cls(name, labels, fixed, coordinates=points, metric=Metric[family])

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        *,
        labels: Sequence[Hashable] | None = None,
        fixed_edges: ArrayLike = (),
        directed: bool = False,
        name: str = "matrix",
    ) -> Self:
        """`matrix[i][j]` is the cost from city i to city j, and `inf` forbids that edge.

        Fixed edges have a direction if the matrix is asymmetric or `directed` is set.
        """
        costs = checked_matrix(matrix)
        symmetric = not directed and np.array_equal(costs, costs.T)
        labels = checked_labels(labels, len(costs))
        fixed = checked_fixed_edges(fixed_edges, labels, directed=not symmetric)
        return cls(name, labels, fixed, matrix=costs, symmetric=symmetric)

    @property
    def size(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<TSP {self.name}: {self.summary()}>"

    def summary(self) -> str:
        details = [] if self.symmetric else ["asymmetric"]
        details += [counted(len(self.fixed_edges), "fixed edge")] if len(self.fixed_edges) else []
        return ", ".join([counted(self.size, "city", "cities"), *details])

    def edge_costs(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """The cost from each start to its end, both given as positions. Shapes broadcast."""
        starts, ends = np.asarray(starts), np.asarray(ends)
        if self.matrix is not None:
            return np.asarray(self.matrix[starts, ends])
        assert self.coordinates is not None
        assert self.metric is not None
        lengths = distances(self.metric, self.coordinates[starts], self.coordinates[ends])
        return np.where(starts == ends, 0.0, lengths)  # GEO's formula gives 1

    def length(self, tour: Array) -> float:
        """The sum of a tour's edges, unchecked. It is an int when it is whole."""
        total = float(self.edge_costs(tour, np.roll(tour, -1)).sum())
        return int(total) if total.is_integer() and abs(total) < 2**53 else total

    def cost(self, solution: ArrayLike) -> float:
        """The length of a tour. Raises InvalidSolutionError, naming the first fault."""
        tour = self._checked_visits(solution)
        if missing := self.missing_fixed_edge(tour):
            raise InvalidSolutionError(f"the fixed edge {self._edge(*missing)} is missing")
        length = self.length(tour)
        if not math.isfinite(length):
            place = int(self.edge_costs(np.roll(tour, 1), tour).argmax())
            edge = self._edge(tour[place - 1], tour[place])
            raise InvalidSolutionError(f"the edge {edge} is forbidden")
        return length

    def missing_fixed_edge(self, tour: Array) -> tuple[int, int] | None:
        successor = np.empty_like(tour)
        successor[tour] = np.roll(tour, -1)
        for start, end in self.fixed_edges.tolist():
            if successor[start] != end and not (self.symmetric and successor[end] == start):
                return start, end
        return None

    def any_tour(self) -> Longs:
        """A tour that holds the fixed edges, found with no regard to cost."""
        chained = [city for path in fixed_paths(self.fixed_edges, self.symmetric) for city in path]
        free = np.delete(np.arange(self.size), chained)
        return np.concatenate([np.array(chained, np.int64), free])

    def positions(self, labels: Sequence[Hashable]) -> Longs:
        """The positions of the cities with these labels."""
        position_of = {label: position for position, label in enumerate(self.labels)}
        try:
            return np.array([position_of[label] for label in labels], dtype=np.int64)
        except KeyError as error:
            raise InvalidSolutionError(f"there is no city {error.args[0]!r}") from None

    def standard_form(self, solution: Array) -> Longs:
        """The same tour from the first city, and in a set direction if both cost the same."""
        tour = np.roll(solution, -int(solution.argmin())).astype(np.int64)
        if self.symmetric and self.size > 2 and tour[1] > tour[-1]:
            tour[1:] = tour[:0:-1]
        return tour

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        return {"tour": [self.labels[city] for city in solution.tolist()]}

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        return [("tour", previewed(solution, lambda city: str(self.labels[city])))]

    def encoding(self, search: Search) -> "TourEncoding":
        from permbees.tsp.encoding import TourEncoding

        return TourEncoding(search, self)

    def fingerprint(self) -> str:
        """Names, comments, spelling and the order of free points do not change it."""
        if self.coordinates is None:
            rule, numbers = "MATRIX", self.matrix
        else:
            assert self.metric is not None
            rule, numbers = self.metric.name, self.coordinates
            if not len(self.fixed_edges):
                numbers = numbers[np.lexsort(numbers.T)]
        assert numbers is not None
        digest = hashlib.sha256(f"{rule} {numbers.shape}".encode())
        digest.update((numbers + 0.0).astype("<f8").tobytes())  # adding 0.0 turns -0.0 into 0.0
        digest.update(self.fixed_edges.astype("<i8").tobytes())
        return digest.hexdigest()[:24]

    def _checked_visits(self, solution: ArrayLike) -> Longs:
        tour = np.asarray(solution)
        if tour.ndim != 1 or (tour.size and tour.dtype.kind not in "iu"):
            raise InputError("a tour must be a flat sequence of whole numbers")
        tour = tour.astype(np.int64)
        if len(tour) == self.size + 1 and tour[0] == tour[-1]:
            tour = tour[:-1]
        strays = tour[(tour < 0) | (tour >= self.size)]
        if len(strays):
            raise InvalidSolutionError(f"position {strays[0]} is not in 0 to {self.size - 1}")
        visits = np.bincount(tour, minlength=self.size)
        if visits.max() > 1:
            city = self.labels[int(visits.argmax())]
            raise InvalidSolutionError(f"city {city} is visited {visits.max()} times")
        if visits.min() < 1:
            raise InvalidSolutionError(f"city {self.labels[int(visits.argmin())]} is not visited")
        return tour

    def _edge(self, start: int, end: int) -> str:
        return f"from {self.labels[start]} to {self.labels[end]}"
