"""permbees beside LKH, fast-tsp, OR-Tools, PyVRP, CP-SAT and SciPy, in the same time on two cores.

No solver is told the best-known value, and every solution is checked and scored here. A
generated instance has none, and is measured against the best that any run found.
Needs the `peers` extra.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import permbees
from permbees.core.outcome import error_rate
from scripts.generators.plain import as_argument
from scripts.instance_sets import SETS
from scripts.options import CORES, CP_SAT_WORKERS, Options, Parts
from scripts.peers import tours
from scripts.peers.cp_sat import solve_with_cp_sat
from scripts.peers.dispatching_rules import MAKESPAN_RULES, dispatched_makespan
from scripts.peers.orderings import cp_sat_order, scipy_restarts
from scripts.peers.windows import pyvrp_routes

Answer = tuple[list[Any], float]  # solutions, and the seconds really taken


def ours(problem: Any, seconds: float, seed: int) -> Answer:
    started = time.perf_counter()
    result = permbees.solve(problem, time_limit=seconds, threads=CORES, seed=seed)
    return [result.solution] if result.is_feasible else [], time.perf_counter() - started


def cp_sat(workers: int, problem: Any, seconds: float, seed: int) -> Answer:
    if not isinstance(problem, permbees.JobShop):
        return cp_sat_order(problem, seconds, workers, seed)
    started = time.perf_counter()
    tasks = solve_with_cp_sat(problem, seconds, workers, seed).tasks
    return [tasks] if tasks else [], time.perf_counter() - started


SOLVERS: dict[str, Callable[[Any, float, int], Answer]] = {
    "permbees": ours,
    "LKH": tours.lkh,
    "fast-tsp": tours.fast_tsp,
    "OR-Tools": tours.or_tools,
    "PyVRP": pyvrp_routes,
    **{f"CP-SAT/{workers}": partial(cp_sat, workers) for workers in CP_SAT_WORKERS},
    "SciPy": scipy_restarts,
}
CP_SAT = tuple(name for name in SOLVERS if name.startswith("CP-SAT"))
UNSEEDED = ("OR-Tools", "dispatching")  # more runs would only repeat the first


class Comparison(NamedTuple):
    instances: str  # the name of a set
    seconds: float
    peers: tuple[str, ...]


COMPARISONS = {
    "medium-0.3": Comparison("medium", 0.3, ("LKH", "fast-tsp")),
    "medium-1": Comparison("medium", 1, ("LKH", "fast-tsp", "OR-Tools")),
    "medium-10": Comparison("medium", 10, ("LKH", "fast-tsp", "OR-Tools")),
    "other-2": Comparison("other", 2, ("LKH", "fast-tsp")),
    "generated-2": Comparison("generated", 2, ("LKH", "fast-tsp")),
    "large-30": Comparison("large", 30, ("LKH",)),
    "unseen-tours-1": Comparison("unseen-tours", 1, ("LKH", "fast-tsp")),
    "unseen-large-30": Comparison("unseen-large", 30, ("LKH",)),
    "unseen-flexible-10": Comparison("unseen-flexible", 10, CP_SAT),
    "unseen-classic-10": Comparison("unseen-classic", 10, CP_SAT),
    "brandimarte-10": Comparison("brandimarte", 10, CP_SAT),
    "flow-shops-5": Comparison("other-flow-shops", 5, CP_SAT),
    "assignments-5": Comparison("other-assignments", 5, ("SciPy",)),
    "some-sop-5": Comparison("some-sop", 5, CP_SAT),
    "windows-5": Comparison("windows", 5, ("PyVRP",)),
    "all-windows-1": Comparison("all-windows", 1, ("PyVRP",)),
    "dacol-10": Comparison("dacol", 10, ("dispatching",)),
    "dacol-1": Comparison("dacol", 1, ("dispatching",)),
    "boveroux-1": Comparison("boveroux", 1, ("dispatching",)),
    "long-jobs-10": Comparison("long-jobs", 10, ("dispatching",)),
}


def compare(comparison: Comparison, options: Options) -> None:
    runs: dict[str, list[tuple[float, float]]] = {}
    seconds = options.seconds or comparison.seconds
    solvers = ("permbees", *comparison.peers) if options.with_peers else ("permbees",)
    instances = SETS[comparison.instances]
    for name in instances.instances:
        with TemporaryDirectory() as folder:
            problem, line = permbees.load(as_argument(name, Path(folder))), f"  {name:<12}"
        found = {
            solver: [
                measure(solver, problem, seconds, seed)
                for seed in ([1] if solver in UNSEEDED else options.each_seed(instances.seeds))
            ]
            for solver in solvers
        }
        best = problem.best_known or min(cost for own in found.values() for cost, _ in own)
        for solver, outcomes in found.items():
            # A run below the best known counts as 0, so that it hides no other's error.
            own = [(max(0.0, error_rate(cost, best) or 0.0), taken) for cost, taken in outcomes]
            runs.setdefault(solver, []).extend(own)
            line += f"  {describe(solver, own)}"
        print(line, flush=True)
    print(f"{comparison.instances}, {seconds:g} s:", end="")
    print("".join(f"  {describe(solver, own)}" for solver, own in runs.items()), flush=True)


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


PARTS: Parts = {name: partial(compare, each) for name, each in COMPARISONS.items()}
