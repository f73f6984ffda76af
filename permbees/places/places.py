"""Places, and the cost of the way from each to each other."""

from collections.abc import Hashable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.checks import checked_labels
from permbees.core.errors import InvalidSolutionError
from permbees.core.wording import composed
from permbees.places.checks import checked_coordinates, checked_matrix
from permbees.places.graphs import graph_costs, node_places, shortest_ways, walk_through
from permbees.places.metrics import Metric, distances, longitudes_and_latitudes
from permbees.reading.cells.durations import heading_unit
from permbees.reading.headings import has_word

KM_IN = {"km": 1.0, "metres": 0.001, "miles": 1.609344}
LENGTH_WORDS = {
    "km": "km kms kilometres kilometers",
    "metres": "m metres meters",
    "miles": "mi miles",
    "length": "distance distances dist length lengths",
}


@dataclass(frozen=True, eq=False, repr=False)
class Places:
    """Costs come from `coordinates` and `metric`, or else from `matrix`. Positions count from 0."""

    labels: Sequence[Hashable]
    _: KW_ONLY
    coordinates: Floats | None = None
    metric: Metric | None = None
    matrix: Floats | None = None
    symmetric: bool = True
    given_unit: str | None = None  # of time or of length, or "length" if that is all that is known
    drawn: Floats | None = None  # coordinates for pictures only
    mapped: Floats | None = None  # longitudes and latitudes, where the costs come from a matrix
    predecessors: Ints | None = None  # on the shortest paths that the matrix stands for
    is_numbered: bool = False  # they also go by their numbers from 1

    @staticmethod
    def of_points(
        coordinates: ArrayLike, metric: Metric, labels: Sequence[Hashable] | None = None
    ) -> "Places":
        points = checked_coordinates(coordinates, metric)
        labels = checked_labels(labels, len(points), "city", "cities")
        return Places(labels, coordinates=points, metric=metric)

    @staticmethod
    def of_matrix(
        matrix: ArrayLike, labels: Sequence[Hashable] | None = None, directed: bool = False
    ) -> "Places":
        costs = checked_matrix(matrix)
        labels = checked_labels(labels, len(costs), "city", "cities")
        return Places(
            labels, matrix=costs, symmetric=not directed and np.array_equal(costs, costs.T)
        )

    @staticmethod
    def of_graph(graph: Any, weight: str | None, shortest_paths: bool) -> "Places":
        costs, nodes, predecessors = graph_costs(graph, weight), list(graph), None
        if shortest_paths and nodes:
            costs, predecessors = shortest_ways(costs, nodes)
        places = Places.of_matrix(costs, nodes)
        return replace(places, predecessors=predecessors, drawn=node_places(graph))

    def with_costs(self, costs: Floats, unit: str | None) -> "Places":
        """Their coordinates are kept for pictures."""
        return Places(
            self.labels,
            matrix=costs,
            symmetric=np.array_equal(costs, costs.T),
            given_unit=unit,
            drawn=self.coordinates if self.drawn is None else self.drawn,
            mapped=self.on_globe,
            is_numbered=self.is_numbered,
        )

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def unit(self) -> str | None:
        """The unit of the costs."""
        if self.metric is None:
            return self.given_unit
        return "km" if self.metric.is_on_globe else self.given_unit or "length"

    @property
    def on_globe(self) -> Floats | None:
        """Each one's longitude and latitude, if it has them."""
        if self.coordinates is None or self.metric is None or not self.metric.is_on_globe:
            return self.mapped
        return longitudes_and_latitudes(self.metric, self.coordinates)

    def edge_costs(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """The cost from each start to its end, both given as positions. Shapes broadcast."""
        starts, ends = np.asarray(starts), np.asarray(ends)
        if self.matrix is not None:
            return np.asarray(self.matrix[starts, ends])
        assert self.coordinates is not None
        assert self.metric is not None
        points = self.coordinates
        lengths = distances(self.metric, points.take(starts, 0), points.take(ends, 0))
        # GEO's formula gives 1 from a city to itself, and the hub of a round trip gives NaN.
        return np.where((starts == ends) | np.isnan(lengths), 0.0, lengths)

    def positions(self, labels: Sequence[Hashable]) -> Longs:
        """Find the places with these labels, or with labels that print like them."""
        position_of: dict[Hashable, int] = {label: at for at, label in enumerate(self.labels)}
        if not all(label in position_of for label in labels):
            position_of = {composed(label): at for label, at in position_of.items()} | position_of
        if self.is_numbered:
            position_of = {str(at + 1): at for at in range(self.size)} | position_of
        found = [
            position_of.get(label if label in position_of else composed(label)) for label in labels
        ]
        if None in found:
            raise InvalidSolutionError(f"there is no city {labels[found.index(None)]!r}")
        return np.array(found, dtype=np.int64)

    def passed(self, stops: list[int]) -> list[int]:
        """These stops in turn, and any nodes of a graph that lie on the ways between them."""
        return stops if self.predecessors is None else walk_through(stops, self.predecessors)


def unit_in(name: str) -> str | None:
    """The unit that the name of a column, a sheet or a file shows."""
    lengths = (unit for unit, words in LENGTH_WORDS.items() if has_word(name, words))
    return next(lengths, None) or heading_unit(name)
