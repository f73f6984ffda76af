"""Fleets beside PyVRP and HGS, on the half of each public set that was not tuned on.

No solver is told the best-known value, and every solution is checked and scored here. Where there
is none, a run is measured against the best that any solver found. Needs the `peers` extra.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any, NamedTuple

import permbees
from permbees.catalogue import table
from permbees.core.outcome import error_rate
from scripts.options import CORES, Options, Parts, peak_megabytes
from scripts.peers.fleets import hgs_fleet, pyvrp_fleet

Answer = tuple[list[Any], float]  # solutions, and the seconds really taken


def ours(fleet: Any, seconds: float, seed: int, **method: Any) -> Answer:
    started = time.perf_counter()
    result = permbees.solve(fleet, time_limit=seconds, threads=CORES, seed=seed, **method)
    return [result.solution] if result.is_feasible else [], time.perf_counter() - started


SOLVERS: dict[str, Callable[[Any, float, int], Answer]] = {
    "permbees": ours,
    "PyVRP": pyvrp_fleet,
    "HGS": hgs_fleet,
    **{name: partial(ours, algorithm=name, encoding="memetic") for name in ("ba1", "aooa")},
}


class Comparison(NamedTuple):
    instances: str
    seconds: float
    solvers: tuple[str, ...] = ("permbees", "PyVRP")
    most_stops: float = math.inf
    step: int = 2  # through the set by size, from its second instance. The others were tuned on.


COMPARISONS = {
    "uchoa": Comparison("uchoa", 10, ("permbees", "PyVRP", "HGS")),
    "solomon": Comparison("solomon", 1),
    "gehring": Comparison("gehring", 30),
    **{name: Comparison(name, 10) for name in ("pessoa", "vidal", "cordeau", "prizes")},
    "li": Comparison("li", 5),
    "arnold": Comparison("arnold", 60, ("permbees",), step=1),
    "memetic": Comparison("uchoa", 10, ("ba1", "aooa"), most_stops=400),
}


def compare(comparison: Comparison, options: Options) -> None:
    """A run below the best known counts as 0, and one with no solution is counted apart."""
    entries = sorted(table.select(comparison.instances), key=lambda it: (int(it.size), it.name))
    seconds, step = options.seconds or comparison.seconds, comparison.step
    solvers = [it for it in comparison.solvers if options.with_peers or it not in ("PyVRP", "HGS")]
    errors: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for entry in (it for it in entries[step - 1 :: step] if int(it.size) <= comparison.most_stops):
        fleet, costs, line = permbees.load(entry.name), {}, f"  {entry.name:<18}"
        for solver in solvers:
            runs = [SOLVERS[solver](fleet, seconds, seed) for seed in options.each_seed(1)]
            costs[solver] = [min(map(fleet.cost, it), default=math.inf) for it, _ in runs]
            line += f"  {solver} {mean(costs[solver]):10.1f} in {mean(it for _, it in runs):5.2f} s"
        best = entry.best_known or min(map(min, costs.values()))
        groups = ["all", *([entry.name.partition("_")[0]] * (entry.set == "gehring"))]
        for solver, group in ((solver, group) for solver in solvers for group in groups):
            errors[group][solver] += [max(0, error_rate(it, best) or 0) for it in costs[solver]]
        print(f"{line}  best {best:.1f}", flush=True)
    for group, own in errors.items():
        means = "  ".join(f"{solver} {described(runs)}" for solver, runs in own.items())
        print(f"{comparison.instances}, {group}, {seconds:g} s: {means}", flush=True)
    print(f"peak memory: {peak_megabytes()} MB")


def described(errors: list[float]) -> str:
    found = [error for error in errors if error < math.inf]
    failures = f" ({len(errors) - len(found)} with no solution)" * (len(found) < len(errors))
    return f"{mean(found or [math.inf]):.3f}%{failures}"


PARTS: Parts = {name: partial(compare, each) for name, each in COMPARISONS.items()}
