"""A shop whose only rule is `after`, as a plain shop for the tabu search.

Each chain becomes a job. Each other precedence becomes two operations that take no time, one just
after the earlier operation and one just before the later. They share a machine, in a fixed order.
"""

import graphlib
from collections import defaultdict
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.jobshop.engine.shop import Routes, Shop, new_shop
from permbees.jobshop.model.arrays import ShopArrays
from permbees.jobshop.model.ruled_arrays import RuledArrays

FEWEST_PIECES = 3  # for a crossover, which takes each piece whole from one parent
LEAST_WORK = 0.5  # in ticks, so that even an operation that takes no time has less left after it


def suits_tabu_search(arrays: RuledArrays) -> bool:
    timing = (
        arrays.releases,
        arrays.setups,
        arrays.waits,
        arrays.changeovers,
        arrays.machine_ready,
    )
    is_plain = (
        arrays.objective == "makespan" and not arrays.has_breaks and not any(map(np.any, timing))
    )
    return is_plain and _pieces(arrays).max() + 1 >= FEWEST_PIECES


class PlainView:
    def __init__(self, ruled: RuledArrays) -> None:
        self._ruled, machines = ruled, ruled.machine_count
        arcs = [
            (earlier, later)
            for later, each in enumerate(ruled.before)
            for earlier in each
            if earlier != later - 1
        ]
        owners, alternatives, places, links = self._operations(arcs)
        self._owners, self._places = np.array(owners), np.array(places)
        job_starts = np.searchsorted(self._owners, ruled.job_starts)
        self.arrays = ShopArrays(
            job_starts, alternatives, range(machines + len(arcs)), ruled.ticks_per_unit
        )
        shop = new_shop(self.arrays)
        self.shop = shop._replace(movable_slots=int(shop.line_starts[machines]))
        self.routes = _routes(self.arrays, shop, links, _pieces(ruled)[self._owners])
        self._shifts = self.arrays.option_starts[self._places] - ruled.option_starts[:-1]

    def outward(self, plan: Ints) -> Array:
        """The plan without the added operations."""
        order, options = np.split(plan, 2)
        order = self._owners[order][self._places[self._owners[order]] == order]
        return np.concatenate([order, options[self._places] - self._shifts]).astype(np.int32)

    def inward(self, plan: Array) -> Ints:
        order, own = np.split(plan, 2)
        options = self.arrays.option_starts[:-1].copy()
        options[self._places] = own + self._shifts
        return np.concatenate(
            [order.argsort()[self._owners].argsort(kind="stable"), options]
        ).astype(np.int32)

    def _operations(
        self, arcs: list[tuple[int, int]]
    ) -> tuple[list[int], list[dict[Any, float]], list[int], list[tuple[int, int]]]:
        """Each one's owner and alternatives, each owner's own place, and the added precedences."""
        ruled, leaving, arriving = self._ruled, defaultdict(list), defaultdict(list)
        for machine, (earlier, later) in enumerate(arcs, start=ruled.machine_count):
            leaving[earlier].append({machine: 0.0})
            arriving[later].append({machine: 0.0})
        owners: list[int] = []
        alternatives: list[dict[Any, float]] = []
        places = []
        starts: dict[int, int] = {}
        ends: dict[int, int] = {}
        for operation in range(ruled.size):
            span = slice(*ruled.option_starts[operation : operation + 2])
            own = dict(
                zip(
                    ruled.option_machines[span].tolist(),
                    ruled.durations[span].tolist(),
                    strict=True,
                )
            )
            places.append(place := len(owners) + len(arriving[operation]))
            ends |= {
                min(each): at for at, each in enumerate(arriving[operation], start=len(owners))
            }
            starts |= {min(each): at for at, each in enumerate(leaving[operation], start=place + 1)}
            alternatives += [*arriving[operation], own, *leaving[operation]]
            owners += [operation] * (len(alternatives) - len(owners))
        return (
            owners,
            alternatives,
            places,
            [(starts[machine], ends[machine]) for machine in starts],
        )


def _routes(arrays: ShopArrays, shop: Shop, pairs: list[tuple[int, int]], pieces: Array) -> Routes:
    none, least = arrays.size, (arrays.least_ticks + LEAST_WORK).tolist()
    links = np.full((2, none), none, np.uint32)
    for earlier, later in pairs:
        links[0, earlier], links[1, later] = later, earlier
    after = np.column_stack([shop.job_after[:none], links[0]]).tolist()
    before = np.column_stack([shop.job_before[:none], links[1]]).tolist()
    in_order = list(graphlib.TopologicalSorter(dict(enumerate(before))).static_order())[1:]
    work_left = []
    for order, following in ((in_order[::-1], after), (in_order, before)):
        work = [0.0] * (none + 1)
        for operation in order:
            work[operation] = least[operation] + max(work[each] for each in following[operation])
        work_left.append(work[:none])
    return Routes(pieces, np.array(work_left), links)


def _pieces(arrays: RuledArrays) -> Array:
    """Each operation's connected piece."""
    pieces = list(range(arrays.size))

    def root(operation: int) -> int:
        while pieces[operation] != operation:
            pieces[operation] = operation = pieces[pieces[operation]]
        return operation

    for later, each in enumerate(arrays.before):
        for earlier in each:
            pieces[root(later)] = root(earlier)
    return np.unique([root(each) for each in range(arrays.size)], return_inverse=True)[1]
