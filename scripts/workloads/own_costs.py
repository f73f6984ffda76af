"""`apiary` on costs that it knows nothing about.

A generated problem is measured against a run with 30 times the evaluations.
"""

from statistics import mean

import numpy as np

import permbees
from scripts.generators.own_costs import as_own_cost, tour_cost
from scripts.instance_sets import SETS, names
from scripts.options import CORES, Options, Parts

GROUPS = {
    "flow shops": SETS["flow-shops"].instances,
    "assignments": SETS["assignments"].instances,
    "a tour": ["kroA100"],
    "others": names("ftv70 tardiness60 ranking100 waiting100"),
}
CALLS = 1_000_000


def least_cost(
    problem: permbees.Permutation, algorithm: str, seed: int, calls: int = CALLS
) -> float:
    return permbees.solve(problem, algorithm, max_evaluations=calls, seed=seed, threads=CORES).cost


def quality(options: Options) -> None:
    for group, instances in GROUPS.items():
        errors: dict[str, list[float]] = {"apiary": [], "ba1": []}
        for name in instances:
            problem = as_own_cost(name)
            best = problem.best_known or least_cost(problem, "apiary", 0, 30 * CALLS)
            for algorithm, own in errors.items():
                seeds = options.each_seed(3) if algorithm == "apiary" else [1]
                costs = [least_cost(problem, algorithm, seed) for seed in seeds]
                own.append(mean(max(0, 100 * (cost / best - 1)) for cost in costs))
            print(f"  {name:<12}", *(f"{each} {own[-1]:.2f}%" for each, own in errors.items()))
        print(
            f"{group}:", *(f"{each} {mean(own):.2f}%" for each, own in errors.items()), flush=True
        )


def speed(_: Options) -> None:
    """The length of a tour of 50 cities, with and without Numba's decorator."""
    compiled = tour_cost(np.random.default_rng(1).random((50, 50)))
    for kind, cost in (("compiled", compiled), ("Python", compiled.py_func)):  # type: ignore[attr-defined]
        result = permbees.solve(permbees.Permutation(50, cost), time_limit=2, seed=1)
        print(f"{kind}: {result.evaluations / result.seconds:,.0f} evaluations a second")


PARTS: Parts = {"quality": quality, "speed": speed}
