"""Each stop's neighbours: those that are nearest, and those that go best beside it in a route."""

import numpy as np

from permbees.core.arrays import Array, Floats, Indices, Ints
from permbees.core.search import Search
from permbees.routes.fleets.engine import parameters
from permbees.routes.fleets.engine.records import Clock
from permbees.tours.engine.graph.scaling import embedded
from permbees.tours.round_trip import RoundTrip

ENTRIES_PER_BLOCK = 2**17
POOL = 150  # the nearest points, among which the neighbours are sought where there is no table


def near_stops(
    ring: RoundTrip, table: Floats, stops: Ints, clock: Clock | None, search: Search
) -> Indices:
    """Return the array `Board.near`. Raises SearchOver if the time runs out first."""
    width = min(parameters.FLEETS.adjacent, len(stops) - 1)
    near = np.zeros((2, ring.size, width), np.uint32)
    has_windows = clock is not None and bool((clock.nodes["latest"][stops] < 1e30).any())
    tree = None
    if not len(table) and width:
        from scipy.spatial import KDTree  # slow to import

        tree = KDTree(embedded(ring, stops))
    step = 1 + ENTRIES_PER_BLOCK // (len(stops) if tree is None else POOL)
    for start in range(0, len(stops) * bool(width), step):
        search.check_time()
        own = stops[start : start + step, None]
        if tree is None:
            others = np.broadcast_to(stops, (len(own), len(stops)))
            there = table[own[:, 0]][:, stops]
            back = there if ring.symmetric else table[:, own[:, 0]][stops].T
        else:
            count = min(len(stops), POOL if has_windows else width + 1)
            others = stops[tree.query(tree.data[start : start + step], count)[1]]
            there = back = ring.edge_costs(own, others)
        near[:, own[:, 0]] = _least(np.minimum(there, back), own, others, width)
        if clock is not None and has_windows:
            fits = _misfit(clock, own, others, there), _misfit(clock, others, own, back)
            near[1, own[:, 0]] = _least(np.minimum(*fits), own, others, width)
    return near


def _least(costs: Floats, own: Array, others: Array, width: int) -> Array:
    costs = np.where(others == own, np.inf, costs)
    best = costs.argpartition(width - 1, axis=1)[:, :width]
    ranks = np.take_along_axis(costs, best, axis=1).argsort(axis=1, kind="stable")
    return np.take_along_axis(others, np.take_along_axis(best, ranks, axis=1), axis=1)


def _misfit(clock: Clock, starts: Array, ends: Array, ways: Floats) -> Floats:
    """The travel time, and more for the wait or the lateness that this way forces."""
    earliest, latest, service = (clock.nodes[name] for name in ("earliest", "latest", "service"))
    travel = clock.table[starts, ends] if len(clock.table) else ways * clock.pace
    wait = earliest[ends] - (latest + service)[starts] - travel
    is_late = (earliest + service)[starts] + travel > latest[ends]
    return np.where(is_late, 1e30, travel + parameters.FLEETS.wait_weight * np.maximum(wait, 0))
