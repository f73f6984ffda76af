"""Cities that share a point are visited together, so each such group is one node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs

# Rounded distances can make it pay to pass a point twice. A small problem can afford to look.
MIN_CITIES_TO_MERGE = 50


@dataclass(frozen=True)
class MergedCities:
    """The cities of group s are `cities[starts[s]:starts[s + 1]]`."""

    cities: Ints
    starts: Longs

    @property
    def representatives(self) -> Ints:
        return self.cities[self.starts[:-1]]

    @cached_property
    def _groups(self) -> Longs:
        return np.argsort(self.cities)

    def with_hub(self) -> "MergedCities":
        hub = len(self.cities)
        return MergedCities(np.append(self.cities, np.int32(hub)), np.append(self.starts, hub + 1))

    def contract(self, tour: Array) -> Longs:
        """The groups in the order in which a tour first meets them."""
        if len(self.starts) > len(self.cities):  # no city shares its point
            return self._groups[tour]
        places = np.argsort(tour)[self.cities]
        return np.argsort(np.minimum.reduceat(places, self.starts[:-1]))

    def expand(self, groups: Array) -> Ints:
        """The cities of these groups, in order."""
        if len(self.cities) == len(groups):
            return self.cities[groups]
        counts = np.diff(self.starts)[groups]
        shifts = self.starts[groups] - (np.cumsum(counts) - counts)
        places: Longs = np.repeat(shifts, counts) + np.arange(len(self.cities))
        return self.cities[places]


def separate_cities(size: int) -> MergedCities:
    return MergedCities(np.arange(size, dtype=np.int32), np.arange(size + 1))


def merge_cities(points: Floats, kept_apart: Longs) -> MergedCities:
    size = len(points)
    if size < MIN_CITIES_TO_MERGE:
        return separate_cities(size)
    # Equal points have equal keys, and one sort of keys is far quicker than a sort of rows.
    keys = points[:, 0] + np.pi * points[:, 1] + np.e * points[:, -1]
    if np.diff(np.sort(keys)).all():
        return separate_cities(size)
    cities = np.argsort(keys).astype(np.int32)
    is_apart = np.isin(cities, kept_apart)
    differs = np.diff(points[cities], axis=0).any(axis=1) | is_apart[1:] | is_apart[:-1]
    return MergedCities(cities, np.flatnonzero(np.concatenate([[True], differs, [True]])))
