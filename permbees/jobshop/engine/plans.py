"""Making and crossing plans. A plan is an order of the operations, then their options."""

import numpy as np

from permbees.core.arrays import Ints, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, new_state, uniform
from permbees.jobshop.engine.shop import Routes, Shop


def random_plan(shop: Shop, routes: Routes, rng: np.random.Generator) -> Ints:
    """Jobs advance at about the same pace, and each operation takes a machine that suits it."""
    size = len(shop.job_of)
    haste = rng.uniform(0.8, 1.2, len(shop.job_starts))[routes.pieces]
    plan = np.empty(2 * size, np.int32)
    plan[:size] = np.argsort(-routes.work_left * haste, kind="stable")
    ends, ready = np.zeros(size + 1, np.int64), np.zeros(len(shop.line_starts), np.int64)
    _assign_greedily(shop, plan, ends, ready, new_state(rng))
    return plan


@kernel
def _assign_greedily(shop: Shop, plan: Ints, ends: Longs, ready: Longs, state: RandomState) -> None:
    """Each operation takes the machine that ends it soon and spends little on it."""
    size = len(shop.job_of)
    for operation in plan[:size]:
        least = np.inf
        for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
            start = max(ends[shop.job_before[operation]], ready[shop.option_machines[option]])
            score = start + shop.option_ticks[option] * (2 + uniform(state))
            if score < least:
                least, plan[size + operation] = score, option
                ends[operation] = start + shop.option_ticks[option]
        ready[shop.option_machines[plan[size + operation]]] = ends[operation]


def cross(shop: Shop, routes: Routes, first: Ints, second: Ints, rng: np.random.Generator) -> Ints:
    """Some jobs take their times and machines from the second parent, and the rest from the first.

    The parents' orders must be by time, so that a rank in one means the same in the other.
    """
    size = len(shop.job_of)
    is_taken = (rng.random(len(shop.job_starts)) < rng.uniform(0.25, 0.5))[routes.pieces]
    ranks = np.where(is_taken, second[:size].argsort(), first[:size].argsort())
    options = np.where(is_taken, second[size:], first[size:])
    return np.concatenate([ranks.argsort(kind="stable"), options]).astype(np.int32)
