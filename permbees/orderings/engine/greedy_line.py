"""First orders for a flow shop so large that even the narrowest beam takes long.

Each next job is the one, of a *pool* of jobs, that leaves the machines least idle. A job that is
taken makes room in the pool for another. One evaluation is one job placed.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.compiling.jit import kernel
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.orderings.engine.parameters import FLOW_SHOPS
from permbees.orderings.flow_shop import FlowShop

WORK_PER_CALL = 10**7  # the clock is read between calls


class Pool(NamedTuple):
    times: Array  # (machines, pool)
    jobs: Ints
    scores: Array  # (2, pool): working space
    clocks: Array  # when each machine is free, after the first machine
    weights: Array  # of each machine's idle time


def build_orders(shop: FlowShop, share: float, search: Search, team: Team) -> bool:
    """Try ever larger pools within a share of the budget. Returns whether a beam fits it too."""
    is_timed = search.budget.time_limit is not None
    if is_timed:
        quick_work, pool = FLOW_SHOPS.quick_work, FLOW_SHOPS.first_pool
    else:
        quick_work = FLOW_SHOPS.work_without_time_limit
        pool = quick_work // shop.times.size
    if shop.size * shop.times.size <= quick_work:
        return True
    while search.running and shop.size * team.size <= share * search.evaluations_left:
        began, size = search.planned_progress, min(pool, shop.size)
        orders = team.run(partial(_build, shop, size, search))
        for order in orders:
            if order is not None:
                search.evaluations += shop.size
                search.offer(order, shop.unchecked_cost(order))
        if not is_timed:
            break
        spent, left = search.planned_progress - began, share - search.planned_progress
        if spent * FLOW_SHOPS.beam_over_full_pool * shop.size / size < left:
            return True
        if size == shop.size or spent * FLOW_SHOPS.pool_growth > left:
            break
        pool *= FLOW_SHOPS.pool_growth
    return False


def _build(shop: FlowShop, size: int, search: Search, thread: int) -> Ints | None:
    """Return None if the time runs out.

    Threads differ in how much more the early machines count.
    """
    times, machines = shop.times / (shop.times.mean() or 1), len(shop.machines)
    queue = np.arange(shop.size, dtype=np.int32)
    if shop.objective == "flow-time":
        queue = times.sum(axis=1).argsort().astype(np.int32)
    weights = np.linspace(1, 1 / (1 + 9 * thread), machines, dtype=np.float32)
    pool = Pool(
        np.ascontiguousarray(times[queue[:size]].T, np.float32),
        queue[:size].copy(),
        np.zeros((2, size), np.float32),
        np.zeros(machines, np.float32),
        weights,
    )
    order, step = np.empty(shop.size, np.int32), 1 + WORK_PER_CALL // (size * machines)
    for first in range(0, shop.size, step):
        if search.must_halt:
            return None
        _place_jobs(times, queue, pool, order, first, min(first + step, shop.size))
    return order


@kernel
def _place_jobs(times: Floats, queue: Ints, pool: Pool, order: Ints, first: int, end: int) -> None:
    clocks = pool.clocks
    for place in range(first, end):
        count = min(len(pool.jobs), len(order) - place)
        ends, wastes = pool.scores[0, :count], pool.scores[1, :count]
        for at in range(count):
            ends[at] = wastes[at] = 0
        for machine in range(len(clocks)):
            own, free, weight = pool.times[machine], clocks[machine], pool.weights[machine]
            for at in range(count):
                start = ends[at] if ends[at] > free else free
                ends[at] = start + own[at]
                wastes[at] += weight * (start - free)
        best = 0
        for at in range(count):
            if wastes[at] < wastes[best]:
                best = at
        order[place], following = pool.jobs[best], place + len(pool.jobs)
        heir = queue[following] if following < len(queue) else pool.jobs[count - 1]
        clock, origin = np.float32(0), pool.times[0, best]
        for machine in range(len(clocks)):
            clock = max(clock, clocks[machine]) + pool.times[machine, best]
            clocks[machine] = clock - origin  # kept small, so that the narrow type stays exact
            pool.times[machine, best] = times[heir, machine]
        pool.jobs[best] = heir
