"""What the searches of tours work on: places, and the edges that a tour must hold."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Longs, tidy_number
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.places.places import Places


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RoundTrip(Places):
    """A route that does not return is a round trip through a *hub*.

    That is a last city at no distance from any other. Fixed edges tie it to the start and the end,
    where those are given. Cutting a tour at the hub gives a route of the same cost.
    """

    fixed_edges: Longs
    has_hub: bool = False

    @staticmethod
    def through(places: Places, fixed_edges: Longs, with_hub: bool = False) -> "RoundTrip":
        matrix, coordinates = places.matrix, places.coordinates
        if with_hub and coordinates is not None:  # any distance from it is NaN, which counts as 0
            coordinates = np.pad(coordinates, ((0, 1), (0, 0)), constant_values=np.nan)
        return RoundTrip(
            range(places.size + with_hub),
            coordinates=coordinates,
            metric=places.metric,
            matrix=np.pad(matrix, (0, 1)) if with_hub and matrix is not None else matrix,
            symmetric=places.symmetric,
            fixed_edges=fixed_edges,
            has_hub=with_hub,
        )

    def length(self, tour: Array) -> float:
        """It is an int when it is whole."""
        return tidy_number(self.edge_costs(tour, np.roll(tour, -1)).sum())


def any_tour(size: int, edges: Longs, symmetric: bool) -> Longs:
    """A tour that holds the fixed edges, found with no regard to cost."""
    chained = [city for path in fixed_paths(edges, symmetric) for city in path]
    return np.concatenate([np.array(chained, np.int64), np.delete(np.arange(size), chained)])


def fixed_paths(edges: Longs, symmetric: bool) -> list[list[int]]:
    """Each path from end to end. The edges have been checked, so they never branch."""
    onward: defaultdict[int, list[int]] = defaultdict(list)
    for start, end in edges.tolist():
        onward[start].append(end)
        if symmetric:
            onward[end].append(start)
    if symmetric:
        heads = [city for city, neighbours in onward.items() if len(neighbours) == 1]
    else:
        heads = sorted(set(onward) - set(edges[:, 1].tolist()))
    paths, seen = [], set()
    for head in heads or list(onward)[:1]:  # with no head, the edges are a whole tour
        if head in seen:  # the far end of an earlier path
            continue
        path, ahead = [], [head]
        while ahead:
            path.append(ahead[0])
            seen.add(ahead[0])
            ahead = [city for city in onward[ahead[0]] if city not in seen]
        paths.append(path)
    return paths


def checked_fixed_edges(values: ArrayLike, labels: Sequence[Hashable], directed: bool) -> Longs:
    """The distinct fixed edges, provided that some tour can hold them all."""
    given = as_floats(values, "fixed edges")
    if not given.size:
        return np.empty((0, 2), np.int64)
    size = len(labels)
    if given.ndim != 2 or given.shape[1] != 2 or not np.isin(given, np.arange(size)).all():
        raise InputError(f"fixed edges must be pairs of positions from 0 to {size - 1}")
    edges = np.unique((given if directed else np.sort(given)).astype(np.int64), axis=0)
    limits = [(edges[:, 0], 1), (edges[:, 1], 1)] if directed else [(edges.ravel(), 2)]
    for ends, most in limits:
        uses = np.bincount(ends)
        if uses.max() > most:
            raise InputError(f"too many fixed edges meet at city {labels[int(uses.argmax())]}")
    far_end: dict[int, int] = {}  # for each end of a fixed path, its other end
    for count, (first, second) in enumerate(edges.tolist(), start=1):
        first_end, second_end = far_end.pop(first, first), far_end.pop(second, second)
        if first == second or (first_end == second and count < size):
            raise InputError(f"fixed edges close a loop at city {labels[first]}")
        far_end[first_end], far_end[second_end] = second_end, first_end
    return edges
