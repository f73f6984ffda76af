"""Shops with a planner's rules, beside CP-SAT and dispatching rules: 10 s on two cores.

    python scripts/benchmark_workshops.py [WORKLOAD...] [--seeds N] [--no-peer]

No solver is told a best-known value, and every schedule is checked here. Needs the `peers` extra.
Run nothing else meanwhile.
"""

import argparse
import math
import resource
from collections.abc import Callable
from statistics import mean
from typing import Any

from cp_sat import solve_with_cp_sat
from dispatching_rules import RULES, dispatched_cost
from planner_shops import factory, with_due_dates
from workloads import members

import permbees

SECONDS, CORES = 10, 2
MAX_DISPATCHED = 10_000  # operations; the rules in plain Python would take hours on a giant
# Best-known weighted tardiness, from Bierwirth and Kuhpfahl (2017) and OptalCP.
TARDINESS = {"la16": 1169, "la19": 948, "la21": 3560, "la24": 3539, "la27": 9090, "la36": 2957}
WORKLOADS: dict[str, Callable[[], list[Any]]] = {
    "oddi": lambda: [permbees.load(name) for name in members("oddi")],
    "tardiness": lambda: [with_due_dates(*item) for item in TARDINESS.items()],
    "birgin": lambda: [permbees.load(name) for name in members("birgin")],
    "factories": lambda: [factory(size, seed) for size in (500, 5000) for seed in (2, 3)],
    "giants": lambda: [factory(50_000, seed) for seed in (2, 3)],
    "no-calendars": lambda: [factory(500, seed, calendars=False) for seed in (2, 3)],
}


def measure(shop: Any, seeds: int, with_peer: bool) -> dict[str, float]:
    runs = (
        permbees.solve(shop, time_limit=SECONDS, threads=CORES, seed=seed + 1)
        for seed in range(seeds)
    )
    costs = {"permbees": mean(result.cost for result in runs)}
    if with_peer and not shop.model.has_shifts:
        tasks = solve_with_cp_sat(shop, SECONDS, CORES, seed=1).tasks
        costs["CP-SAT"] = shop.cost(tasks) if tasks else math.inf
    if shop.name.startswith("factory") and shop.size < MAX_DISPATCHED:
        costs["dispatching"] = min(dispatched_cost(shop, rule) for rule in RULES.values())
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="|".join(WORKLOADS))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    permbees.solve("joinery", time_limit=1)  # so that no run pays for compiling
    for workload in arguments.workloads or WORKLOADS:
        errors: dict[str, list[float]] = {}
        for shop in WORKLOADS[workload]():
            costs = measure(shop, arguments.seeds, not arguments.no_peer)
            best = shop.best_known or min(costs.values()) or 1
            for solver, cost in costs.items():
                errors.setdefault(solver, []).append(max(0, 100 * (cost / best - 1)))
            found = "  ".join(f"{solver} {cost:g}" for solver, cost in costs.items())
            print(f"  {shop.name:<12} {found}  best known {shop.best_known}", flush=True)
        for solver, each in errors.items():
            solved = [error for error in each if error < math.inf]
            error = mean(solved or [math.nan])
            print(f"{workload}, {solver}: {error:.2f}% on {len(solved)} of {len(each)}")
        print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
