"""Whether time limits hold at any size, and what a second thread is worth."""

from statistics import mean, median

import numpy as np
from scipy.stats import sem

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
THREAD_LIMITS = [
    (("u2152", "pr2392", "pcb3038", "fnl4461", "rl5915"), 2),
    (("mk06", "mk10", "mk15", "abz7_vdata", "la29_rdata"), 2),
]
SHARE_OF_TIME = 0.6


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


def same_quality(_: Options) -> None:
    """One thread against two that have less time, with limits too short to reach the optimum."""
    for names, limit in THREAD_LIMITS:
        errors = np.array(
            [
                [_error(name, 1, limit, seed), _error(name, 2, SHARE_OF_TIME * limit, seed)]
                for name in names
                for seed in range(12)
            ]
        )
        one, two = errors.mean(axis=0)
        doubt = sem(errors[:, 1] - errors[:, 0])
        print(
            f"{' '.join(names)}: {one:.4f}% on one thread in {limit} s, {two:.4f}% on two in "
            f"{SHARE_OF_TIME * limit:g} s (standard error of the difference {doubt:.4f})",
            flush=True,
        )


def _error(name: str, threads: int, limit: float, seed: int) -> float:
    return (
        permbees.solve(load_shuffled(name), threads=threads, time_limit=limit, seed=seed).error_rate
        or 0
    )


PARTS: Parts = {"limits": limits, "same-work": same_work, "same-quality": same_quality}
