"""Crossing plans. A plan is an order of the operations, then their options."""

import numpy as np

from permbees.core.arrays import Ints
from permbees.jobshop.engine.tabu.parameters import TABU
from permbees.jobshop.engine.tabu.shop import Routes, Shop


def rigidity(shop: Shop) -> float:
    """The share of the operations that have no choice of machine."""
    return float(np.mean(np.diff(shop.option_starts) == 1))


def cross(shop: Shop, routes: Routes, first: Ints, second: Ints, rng: np.random.Generator) -> Ints:
    """A child of two plans, nearer to the first. Their orders must be by time.

    A blend ranks each operation between its ranks in the parents, and so keeps every order on
    which they agree. The other two ways take whole jobs, or one end of the schedule, from the
    second parent, which keeps together the choices of machines that fit each other.
    """
    size, pieces = len(shop.job_of), len(shop.job_starts)
    ranks, others = first[:size].argsort(), second[:size].argsort()
    is_taken = (rng.random(pieces) < rng.uniform(0.25, 0.5))[routes.pieces]
    if rng.random() < max(TABU.least_blending, rigidity(shop)):
        shares = rng.random(pieces)[routes.pieces] if rng.random() < 0.5 else rng.uniform(0.3, 0.5)
        keys = ranks + shares * (others - ranks)
    elif rng.random() < 0.5:
        keys = np.where(is_taken, others, ranks)
    else:
        kept, takes_end = size * rng.uniform(0.3, 0.8), rng.random() < 0.5
        is_taken = ranks > kept if takes_end else ranks < size - kept
        keys = np.where(is_taken, others + (size if takes_end else -size), ranks)
    options = np.where(is_taken, second[size:], first[size:])
    return np.concatenate([keys.argsort(kind="stable"), options]).astype(np.int32)
