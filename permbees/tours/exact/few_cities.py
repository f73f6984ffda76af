"""The best tour of a few cities, by dynamic programming over their subsets (Held and Karp 1962)."""

from itertools import pairwise, product

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.order_search.precedences import NO_PRECEDENCES
from permbees.tours.round_trip import RoundTrip, fixed_paths

MAX_CITIES = 12


def best_tour(ring: RoundTrip, first: int = 0, before: Longs = NO_PRECEDENCES) -> Ints | None:
    """The pairs `before` count from the city `first`. None if every tour is forbidden."""
    cities = np.arange(ring.size)
    if ring.size == 1:
        return cities.astype(np.int32)
    before = before[before[:, 1] != first]
    costs = ring.edge_costs(cities[:, None], cities)
    needs = np.zeros(ring.size, np.int64)  # for each city, the set that must come before it
    np.bitwise_or.at(needs, before[:, 1], 1 << before[:, 0])
    options = [_best_path(each, needs, first) for each in _ways_to_fix(ring, costs)]
    length, tour = min(options, key=lambda option: option[0])
    return np.roll(tour, -ring.has_hub) if length < np.inf else None


def _ways_to_fix(ring: RoundTrip, costs: Floats) -> list[Floats]:
    """Costs under which only tours with the fixed edges are finite, for each way to direct them."""
    paths = fixed_paths(ring.fixed_edges, ring.symmetric)
    ways = []
    for turns in product((1, -1) if ring.symmetric else (1,), repeat=len(paths)):
        way = costs.copy()
        for path, turn in zip(paths, turns, strict=True):
            for start, end in pairwise(path[::turn]):
                way[start], way[start, end] = np.inf, costs[start, end]
        ways.append(way)
    return ways


def _best_path(costs: Floats, needs: Longs, first: int) -> tuple[float, Ints]:
    """`least[s, c]` is the cost from the first city through the set s, ending at its city c."""
    size = len(costs)
    sets = np.arange(1 << size)
    counts = sum((sets >> city) & 1 for city in range(size))
    least = np.full((len(sets), size), np.inf)
    least[1 << first, first] = 0
    for count in range(1, size):
        layer = sets[(counts == count) & (sets >> first & 1 == 1)]
        for city in range(size):
            open_ = layer[(layer >> city & 1 == 0) & (layer & needs[city] == needs[city])]
            least[open_ | 1 << city, city] = (least[open_] + costs[:, city]).min(axis=1)
    tour, left = [first], len(sets) - 1
    for _ in range(size - 1):
        tour.append(int((least[left] + costs[:, tour[-1]]).argmin()))
        left ^= 1 << tour[-1]
    return float((least[-1] + costs[:, first]).min()), np.array([first, *tour[:0:-1]], np.int32)
