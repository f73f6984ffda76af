"""permbees beside LKH, fast-tsp, OR-Tools, PyVRP, CP-SAT and SciPy, in the same time on two cores.

    python scripts/benchmark_peers.py [COMPARISON...] [--seeds N] [--chart FILE]

No solver is told the best-known value, and every solution is checked and scored here. A
generated instance has none, and is measured against the best that any run found.
Needs the `peers` extra. Run nothing else meanwhile.
"""

import argparse
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import tour_peers
from cp_sat import solve_with_cp_sat
from dispatching_rules import MAKESPAN_RULES, dispatched_makespan
from generated import as_argument
from ordering_peers import cp_sat_order, scipy_restarts
from peers_chart import Point, draw_chart
from pyvrp_peer import pyvrp_routes
from workloads import WORKLOADS

import permbees
from permbees.core.result import error_rate

CORES = 2

Answer = tuple[list[Any], float]  # solutions, and the seconds really taken


def ours(problem: Any, seconds: float, seed: int) -> Answer:
    started = time.perf_counter()
    result = permbees.solve(problem, time_limit=seconds, threads=CORES, seed=seed)
    return [result.solution] if result.is_feasible else [], time.perf_counter() - started


def cp_sat(problem: Any, seconds: float, seed: int) -> Answer:
    if not isinstance(problem, permbees.JobShop):
        return cp_sat_order(problem, seconds, seed)
    started = time.perf_counter()
    tasks = solve_with_cp_sat(problem, seconds, CORES, seed).tasks
    return [tasks] if tasks else [], time.perf_counter() - started


SOLVERS: dict[str, Callable[[Any, float, int], Answer]] = {
    "permbees": ours,
    "LKH": tour_peers.lkh,
    "fast-tsp": tour_peers.fast_tsp,
    "OR-Tools": tour_peers.or_tools,
    "PyVRP": pyvrp_routes,
    "CP-SAT": cp_sat,
    "SciPy": scipy_restarts,
}
UNSEEDED = ("OR-Tools", "dispatching")  # more runs would only repeat the first


class Comparison(NamedTuple):
    workload: str
    seconds: float
    peers: tuple[str, ...]


COMPARISONS = {
    "medium-0.3": Comparison("medium", 0.3, ("LKH", "fast-tsp")),
    "medium-1": Comparison("medium", 1, ("LKH", "fast-tsp", "OR-Tools")),
    "medium-10": Comparison("medium", 10, ("LKH", "fast-tsp", "OR-Tools")),
    "other-2": Comparison("other", 2, ("LKH", "fast-tsp")),
    "generated-2": Comparison("generated", 2, ("LKH", "fast-tsp")),
    "large-30": Comparison("large", 30, ("LKH",)),
    "brandimarte-1": Comparison("brandimarte", 1, ("CP-SAT",)),
    "brandimarte-3": Comparison("brandimarte", 3, ("CP-SAT",)),
    "brandimarte-10": Comparison("brandimarte", 10, ("CP-SAT",)),
    "flow-shops-5": Comparison("flow-shops", 5, ("CP-SAT",)),
    "assignments-5": Comparison("assignments", 5, ("SciPy",)),
    "some-sop-5": Comparison("some-sop", 5, ("CP-SAT",)),
    "windows-5": Comparison("windows", 5, ("PyVRP",)),
    "all-windows-1": Comparison("all-windows", 1, ("PyVRP",)),
    "vdata-10": Comparison("vdata", 10, ("CP-SAT",)),
    "classic-10": Comparison("classic", 10, ("CP-SAT",)),
    "dacol-10": Comparison("dacol", 10, ("CP-SAT", "dispatching")),
    "dacol-1": Comparison("dacol", 1, ("dispatching",)),
    "boveroux-1": Comparison("boveroux", 1, ("dispatching",)),
    "long-jobs-10": Comparison("long-jobs", 10, ("CP-SAT", "dispatching")),
}


def compare(comparison: Comparison, seeds: int) -> list[Point]:
    runs: dict[str, list[tuple[float, float]]] = {}
    for name in WORKLOADS[comparison.workload].instances:
        with TemporaryDirectory() as folder:
            problem, line = permbees.load(as_argument(name, Path(folder))), f"  {name:<12}"
        found = {
            solver: [
                measure(solver, problem, comparison.seconds, seed + 1)
                for seed in range(1 if solver in UNSEEDED else seeds)
            ]
            for solver in ("permbees", *comparison.peers)
        }
        best = problem.best_known or min(cost for own in found.values() for cost, _ in own)
        for solver, outcomes in found.items():
            # A run below the best known counts as 0, so that it hides no other's error.
            own = [(max(0.0, error_rate(cost, best) or 0.0), taken) for cost, taken in outcomes]
            runs.setdefault(solver, []).extend(own)
            line += f"  {describe(solver, own)}"
        print(line, flush=True)
    print(f"{comparison.workload}, {comparison.seconds:g} s:", end="")
    print("".join(f"  {describe(solver, own)}" for solver, own in runs.items()), flush=True)
    return [
        Point(comparison.workload, solver, *map(mean, zip(*own, strict=True)))
        for solver, own in runs.items()
    ]


def measure(solver: str, problem: Any, seconds: float, seed: int) -> tuple[float, float]:
    if solver == "dispatching":
        return best_rule(problem)
    solutions, taken = SOLVERS[solver](problem, seconds, seed)
    return min(map(problem.cost, solutions), default=float("inf")), taken


def best_rule(shop: Any) -> tuple[float, float]:
    """The least makespan of the usual dispatching rules, however long they take."""
    started = time.perf_counter()
    jobs = [shop.alternatives[first:end] for first, end in pairwise(shop.job_starts.tolist())]
    makespan = min(dispatched_makespan(jobs, rule) for rule in MAKESPAN_RULES.values())
    return makespan, time.perf_counter() - started


def describe(solver: str, runs: list[tuple[float, float]]) -> str:
    error, seconds = map(mean, zip(*runs, strict=True))
    return f"{solver} {error:7.4f}% in {seconds:5.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("comparisons", nargs="*", metavar="|".join(COMPARISONS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--chart", type=Path)
    arguments = parser.parse_args()
    for example in (
        "meadows140",
        "workshop",
        "ta051",
        "nug12",
        "tai20b",
        "courier12",
        "courier",
    ):  # so that no run pays for compiling
        permbees.solve(example, time_limit=1)
    points = [
        point
        for name in arguments.comparisons or COMPARISONS
        for point in compare(COMPARISONS[name], arguments.seeds)
    ]
    if arguments.chart:
        draw_chart(points, arguments.chart)


if __name__ == "__main__":
    main()
