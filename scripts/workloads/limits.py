"""Whether time limits hold at any size, and what a second thread is worth."""

from statistics import mean, median

import numpy as np

import permbees
from permbees import TSP
from scripts.generators.plain import load_shuffled
from scripts.options import Options, Parts

THREAD_WORK = {
    "pr1002": 2_000_000,
    "u2152": 2_000_000,
    "fnl4461": 2_000_000,
    "mk10": 1_000_000,
    "abz7_vdata": 500_000,
}


def limits(_: Options) -> None:
    rng = np.random.default_rng(1)
    problems = [TSP.from_coordinates(rng.random((size, 2))) for size in (10**4, 10**5, 10**6)]
    problems.append(TSP.from_matrix(rng.random((5000, 5000))))
    for problem in problems:
        taken = {
            limit: permbees.solve(problem, time_limit=limit).seconds
            for limit in (0.1, 0.5, 1, 2, 4)
        }
        words = (f"{seconds:.2f}" for seconds in taken.values())
        print(f"{problem.summary():<26} limits {list(taken)}: {', '.join(words)}", flush=True)


def same_work(_: Options) -> None:
    """How long two threads take for the evaluations of one. Runs alternate, as speed drifts."""
    ratios = []
    for name, work in THREAD_WORK.items():
        runs = [
            [
                permbees.solve(load_shuffled(name), threads=count, max_evaluations=work, seed=s)
                for count in (1, 2)
            ]
            for s in range(5)
        ]
        ratios.append(median(two.seconds / one.seconds for one, two in runs))
        print(f"{name:<12} {ratios[-1]:.2f} of the time", flush=True)
    print(f"{'mean':<12} {mean(ratios):.2f}")


PARTS: Parts = {"limits": limits, "same-work": same_work}
