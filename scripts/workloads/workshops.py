"""Shops with a planner's rules, beside CP-SAT and dispatching rules: 10 s on two cores.

No solver is told a best-known value, and every schedule is checked here. Needs the `peers` extra.
"""

import math
from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

import permbees
from scripts.generators.planner_shops import factory, with_due_dates, with_operators
from scripts.instance_sets import members
from scripts.options import CORES, Options, Parts, peak_megabytes
from scripts.peers.cp_sat import cp_sat_costs
from scripts.peers.dispatching_rules import RULES, dispatched_cost

MAX_DISPATCHED = 10_000  # operations; the rules in plain Python would take hours on a giant
# Best-known weighted tardiness, from Bierwirth and Kuhpfahl (2017) and OptalCP.
TARDINESS = {"la17": 899, "la20": 805, "la22": 4227, "la25": 3313, "la26": 8946, "la37": 2290}
# With so many like operators. The optima are those of ScheduleOpt/optalcp-benchmarks.
OPERATORS = {"la18": (6, 865), "la22": (7, 1046), "la25": (7, 1073), "la39": (9, 1285)}
SHOPS: dict[str, Callable[[], list[Any]]] = {
    "oddi": lambda: [permbees.load(name) for name in members("oddi")],
    "tardiness": lambda: [with_due_dates(*item) for item in TARDINESS.items()],
    "operators": lambda: [with_operators(name, *each) for name, each in OPERATORS.items()],
    "factories": lambda: [factory(size, seed) for size in (500, 5000) for seed in (2, 3)],
    "giants": lambda: [factory(50_000, seed) for seed in (2, 3)],
    "no-calendars": lambda: [factory(500, seed, calendars=False) for seed in (2, 3)],
}


def measure(shop: Any, options: Options) -> dict[str, float]:
    seconds = options.seconds or 10
    runs = (
        permbees.solve(shop, time_limit=seconds, threads=CORES, seed=seed)
        for seed in options.each_seed(1)
    )
    costs = {"permbees": mean(result.cost for result in runs)}
    if options.with_peers and not shop.model.has_shifts:
        costs |= cp_sat_costs(shop, seconds)
    if shop.name.startswith("factory") and shop.size < MAX_DISPATCHED:
        costs["dispatching"] = min(dispatched_cost(shop, rule) for rule in RULES.values())
    return costs


def compare(name: str, options: Options) -> None:
    errors: dict[str, list[float]] = {}
    for shop in SHOPS[name]():
        costs = measure(shop, options)
        best = shop.best_known or min(costs.values()) or 1
        for solver, cost in costs.items():
            errors.setdefault(solver, []).append(max(0, 100 * (cost / best - 1)))
        found = "  ".join(f"{solver} {cost:g}" for solver, cost in costs.items())
        print(f"  {shop.name:<12} {found}  best known {shop.best_known}", flush=True)
    for solver, each in errors.items():
        solved = [error for error in each if error < math.inf]
        print(
            f"{name}, {solver}: {mean(solved or [math.nan]):.2f}% on {len(solved)} of {len(each)}"
        )
    print(f"peak memory: {peak_megabytes()} MB")


PARTS: Parts = {name: partial(compare, name) for name in SHOPS}
