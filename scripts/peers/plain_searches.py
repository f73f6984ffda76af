"""What a user would write for an ordering in ten minutes: a descent, and a tuned annealer."""

from typing import Any

import numba
import numpy as np

from permbees import Permutation

TEMPERATURES = 10.0 ** np.arange(-4, 0.1, 0.5)  # the first, as a share of a random move's change
COOLING = 30  # the first temperature over the last


@numba.njit  # type: ignore[untyped-decorator]
def _walk(cost: Any, size: int, calls: int, heat: float, seed: int) -> float:
    """A swap, an insertion or a reversal, at any two places. Ties are accepted."""
    np.random.seed(seed)
    order = np.random.permutation(size)
    best = now = cost(order)
    for call in range(calls):
        trial, kind = order.copy(), np.random.randint(4)
        one, other = np.random.randint(size), np.random.randint(size)
        part = trial[min(one, other) : max(one, other) + 1]
        if kind == 0:
            part[0], part[-1] = part[-1], part[0]
        else:
            part[:] = part[::-1].copy() if kind == 1 else np.roll(part, 1 if kind == 2 else -1)
        new = cost(trial)
        if new <= now - heat / COOLING ** (call / calls) * np.log(1 - np.random.random()):
            order, now, best = trial, new, min(best, new)
    return float(best)


def descent(problem: Permutation, calls: int, seed: int) -> float:
    return float(_walk(problem.function, problem.size, calls, 0.0, seed))


def annealer(problem: Permutation, calls: int, seed: int, heat: float) -> float:
    return float(_walk(problem.function, problem.size, calls, heat, seed))


def best_heat(problem: Permutation, calls: int) -> float:
    """Found by shorter runs, whose calls are not counted."""
    rng = np.random.default_rng(0)
    spread = np.std([problem.cost(rng.permutation(problem.size)) for _ in range(50)])
    return float(
        min(TEMPERATURES * spread, key=lambda heat: annealer(problem, calls // 5, 0, heat))
    )
