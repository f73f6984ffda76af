"""Whether time limits hold at any size, and what a second thread is worth.

    python scripts/benchmark_limits.py [limits|threads]

Run nothing else meanwhile.
"""

import sys
from statistics import mean

import numpy as np

import permbees
from permbees import TSP

THREAD_WORK = {
    "pr1002": 2_000_000,
    "u2152": 2_000_000,
    "fnl4461": 2_000_000,
    "mk10": 1_000_000,
    "abz7_vdata": 500_000,
}
SEEDS = range(3)


def limits() -> None:
    rng = np.random.default_rng(1)
    problems = [TSP.from_coordinates(rng.random((size, 2))) for size in (10**4, 10**5, 10**6)]
    problems.append(TSP.from_matrix(rng.random((5000, 5000))))
    for problem in problems:
        taken = {
            limit: permbees.solve(problem, time_limit=limit).seconds
            for limit in (0.1, 0.5, 1, 2, 4)
        }
        words = (f"{s:.2f}{' (late)' * (s > 1.05 * limit + 0.1)}" for limit, s in taken.items())
        print(f"{problem.summary():<26} limits {list(taken)}: {', '.join(words)}", flush=True)


def threads() -> None:
    """The same work gives the same quality, so its time shows what the second thread is worth."""
    ratios = []
    for name, work in THREAD_WORK.items():
        line, seconds = f"{name:<12}", []
        for count in (1, 2):
            runs = [
                permbees.solve(name, threads=count, max_evaluations=work, seed=s) for s in SEEDS
            ]
            seconds.append(mean(run.seconds for run in runs))
            error = mean(run.error_rate or 0 for run in runs)
            line += f"   on {count}: {error:.3f}% in {seconds[-1]:.2f} s"
        ratios.append(seconds[1] / seconds[0])
        print(f"{line}   ratio {ratios[-1]:.2f}", flush=True)
    print(f"mean ratio {mean(ratios):.2f}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("limits", "threads"):
        {"limits": limits, "threads": threads}[part]()
