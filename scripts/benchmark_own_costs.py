"""`apiary` on costs that it knows nothing about.

    python scripts/benchmark_own_costs.py quality|ties [--evaluations N] [--seeds N] [--threads N]
    python scripts/benchmark_own_costs.py speed

A generated problem is measured against a run with 30 times the evaluations.
"""

import argparse
from statistics import mean

import numpy as np
from own_costs import as_own_cost, tour_cost
from plain_searches import annealer, best_heat, descent
from workloads import WORKLOADS, names

import permbees

GROUPS = {
    "flow shops": WORKLOADS["flow-shops"].instances,
    "assignments": WORKLOADS["assignments"].instances,
    "a tour": ["kroA100"],
    "others": names("ftv70 tardiness60 ranking100 waiting100"),
}
TIED = names("cars100 cars101 cars200 bins120 bins121 waiting100 latency-kroA100")


def quality(evaluations: int, seeds: int, threads: int) -> None:
    for group, instances in GROUPS.items():
        errors: dict[str, list[float]] = {"apiary": [], "ba1": []}
        for name in instances:
            problem = as_own_cost(name)
            best = (
                problem.best_known
                or permbees.solve(problem, max_evaluations=30 * evaluations, seed=0).cost
            )
            for algorithm, own in errors.items():
                runs = [
                    permbees.solve(
                        problem,
                        algorithm,
                        max_evaluations=evaluations,
                        seed=seed + 1,
                        threads=threads,
                    )
                    for seed in range(seeds if algorithm == "apiary" else 1)
                ]
                own.append(mean(max(0, 100 * (run.cost / best - 1)) for run in runs))
            print(f"  {name:<12}", *(f"{each} {own[-1]:.2f}%" for each, own in errors.items()))
        print(
            f"{group}:", *(f"{each} {mean(own):.2f}%" for each, own in errors.items()), flush=True
        )


def ties(evaluations: int, seeds: int, threads: int) -> None:
    """Mean costs, beside two plain searches."""
    for name in TIED:
        problem, runs = as_own_cost(name), range(1, seeds + 1)
        heat, limits = (
            best_heat(problem, evaluations),
            {"max_evaluations": evaluations, "threads": threads},
        )
        costs = {
            "apiary": [permbees.solve(problem, seed=seed, **limits).cost for seed in runs],  # type: ignore[arg-type]
            "descent": [descent(problem, evaluations, seed) for seed in runs],
            "annealer": [annealer(problem, evaluations, seed, heat) for seed in runs],
        }
        print(
            f"{name:<12}", *(f"{each} {mean(own):.2f}" for each, own in costs.items()), flush=True
        )


def speed() -> None:
    """The length of a tour of 50 cities, with and without Numba's decorator."""
    compiled = tour_cost(np.random.default_rng(1).random((50, 50)))
    for kind, cost in (("compiled", compiled), ("Python", compiled.py_func)):  # type: ignore[attr-defined]
        result = permbees.solve(permbees.Permutation(50, cost), time_limit=2, seed=1)
        print(f"{kind}: {result.evaluations / result.seconds:,.0f} evaluations a second")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["quality", "ties", "speed"])
    parser.add_argument("--evaluations", type=int, default=1_000_000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    if arguments.measure == "speed":
        speed()
    else:
        measure = ties if arguments.measure == "ties" else quality
        measure(arguments.evaluations, arguments.seeds, arguments.threads)


if __name__ == "__main__":
    main()
