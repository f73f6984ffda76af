"""Whether time limits hold at any size, and what a second thread is worth.

    python scripts/benchmark_limits.py [limits|threads]

Run nothing else meanwhile.
"""

import sys
from statistics import mean

import numpy as np

import permbees
from permbees import TSP

THREAD_INSTANCES = ("u2152", "pcb3038", "fnl4461", "mk10", "abz7_vdata")
SEEDS = range(6)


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
    """Two threads should do in 0.6 s what one does in 1 s."""
    for name in THREAD_INSTANCES:
        line = f"{name:<12}"
        for count, limit in ((1, 1.0), (2, 0.6)):
            runs = [permbees.solve(name, threads=count, time_limit=limit, seed=s) for s in SEEDS]
            error, work = mean(r.error_rate or 0 for r in runs), mean(r.evaluations for r in runs)
            line += f"   {count} for {limit} s: {error:.3f}%, {work:10,.0f} evaluations"
        print(line, flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("limits", "threads"):
        {"limits": limits, "threads": threads}[part]()
