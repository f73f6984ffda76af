"""`apiary` on BBOB, beside CMA-ES with restarts and SciPy's `dual_annealing`, at equal calls.

A solver's figure is the share of the 51 targets from 1e2 to 1e-8 above the optimum that it reaches.
A seed stands for an instance. A run ends at the last target, to save time. Both
peers have their libraries' own settings. Needs the `peers` extra.
"""

import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import permbees
from permbees.core.arrays import Floats
from scripts.options import CORES, Options, Parts

TARGETS = np.logspace(2, -8, 51)
FUNCTIONS = range(1, 25)
Cost = Callable[[Floats], float]


class Over(BaseException):
    """Ends any solver's run."""


def apiary(cost: Cost, size: int, calls: int, seed: int) -> None:
    permbees.minimize(cost, [(-5, 5)] * size, max_evaluations=calls, seed=seed)


def cma_with_restarts(cost: Cost, size: int, calls: int, seed: int) -> None:
    import cma

    rng, options = np.random.default_rng(seed), {"bounds": [-5, 5], "seed": seed, "verbose": -9}
    cma.fmin2(cost, lambda: rng.uniform(-4, 4, size), 2, options, restarts=20)


def dual_annealing(cost: Cost, size: int, calls: int, seed: int) -> None:
    from scipy import optimize

    optimize.dual_annealing(cost, [(-5, 5)] * size, maxiter=10**9, maxfun=calls, seed=seed)


SOLVERS = {"apiary": apiary, "CMA-ES": cma_with_restarts, "dual_annealing": dual_annealing}


def share_reached(solver: str, function: int, instance: int, size: int, calls: int) -> float:
    import ioh
    from threadpoolctl import threadpool_limits

    problem: Any = ioh.get_problem(function, instance, size)
    optimum, errors = problem.optimum.y, [np.inf]

    def cost(point: Floats) -> float:
        if len(errors) > calls or errors[-1] <= TARGETS[-1]:
            raise Over
        value = float(problem(point))
        errors.append(min(errors[-1], value - optimum))
        return value

    with suppress(Over), threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        SOLVERS[solver](cost, size, calls, 100 * function + instance)
    return float((errors[-1] <= TARGETS).mean())


def compare(size: int, calls: int, instances: int, options: Options) -> None:
    with ProcessPoolExecutor(CORES) as pool:
        for solver in SOLVERS if options.with_peers else ["apiary"]:
            runs = product([solver], FUNCTIONS, options.each_seed(instances), [size], [calls])
            shares = np.reshape(list(pool.map(share_reached, *zip(*runs, strict=True))), (24, -1))
            each = " ".join(f"{100 * share:.0f}" for share in shares.mean(axis=1))
            print(
                f"{size} variables, {calls:,} calls, {solver}: {shares.mean():.1%} ({each})",
                flush=True,
            )


PARTS: Parts = {
    "5-brief": partial(compare, 5, 300, 3),
    **{str(size): partial(compare, size, 2000 * size, 3) for size in (2, 5, 10, 20)},
    "40": partial(compare, 40, 80_000, 1),
}
