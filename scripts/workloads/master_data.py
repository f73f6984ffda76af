"""Shops of like machines beside CP-SAT, and the time that a large factory's workbooks take.

Needs the `peers` extra, and Linux.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from ortools.sat.python import cp_model

import permbees
from permbees.writing.tables import save_tables
from scripts.options import CORES, CP_SAT_WORKERS, Options, Parts

SECONDS, STAGES = 10, 5
LOAD = """
import re, sys, time, permbees
permbees.load("joinery")
started = time.perf_counter()
permbees.load(sys.argv[1])
megabytes = int(re.search(r"VmHWM:(.*)kB", open("/proc/self/status").read())[1]) // 1024
print(f"loading: {time.perf_counter() - started:.1f} s, {megabytes} MB")
"""


def compare_stages(jobs: int, seed: int, options: Options) -> None:
    """Each stage's times grow with its machines, so that no one stage decides the makespan."""
    rng = np.random.default_rng([jobs, seed])
    counts = rng.integers(2, 6, STAGES).tolist()
    times = rng.integers(1, 33 * np.array(counts), (jobs, STAGES)).tolist()
    shop = permbees.JobShop(
        [[{f"S{stage}": time} for stage, time in enumerate(job)] for job in times],
        machines=[permbees.Machine(f"S{stage}", count) for stage, count in enumerate(counts)],
    )
    seconds = options.seconds or SECONDS
    result = permbees.solve(shop, time_limit=seconds, threads=CORES, seed=1)
    costs, bound = {"permbees": result.cost}, result.lower_bound or 1
    for workers in CP_SAT_WORKERS if options.with_peers else ():
        costs[f"CP-SAT/{workers}"] = with_capacities(times, counts, seconds, workers)
    found = (f"{solver} {cost:.0f} ({cost / bound - 1:.2%})" for solver, cost in costs.items())
    print(f"{jobs} jobs, machines {counts}: bound {bound}, {', '.join(found)}", flush=True)


def with_capacities(
    times: list[list[int]], counts: list[int], seconds: float, workers: int
) -> float:
    model, horizon = cp_model.CpModel(), sum(map(sum, times))
    makespan = model.new_int_var(0, horizon, "")
    starts = [[model.new_int_var(0, horizon, "") for _ in job] for job in times]
    for own, lengths in zip(starts, times, strict=True):
        for start, length, following in zip(own, lengths, [*own[1:], makespan], strict=True):
            model.add(start + length <= following)
    for stage, count in enumerate(counts):
        work = [
            model.new_fixed_size_interval_var(own[stage], lengths[stage], "")
            for own, lengths in zip(starts, times, strict=True)
        ]
        model.add_cumulative(work, [1] * len(work), count)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    is_solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if is_solved else np.inf


def write_factory(path: Path, orders: int = 2000, products: int = 200) -> None:
    rng = np.random.default_rng(1)
    centres = [f"Centre {letter}" for letter in "ABCDEFGHIJKLMNOP"]
    routings = [
        [
            f"P{product}",
            10 * step,
            rng.choice(centres),
            int(rng.integers(30)),
            rng.integers(1, 40) / 10,
        ]
        for product in range(products)
        for step in range(1, 11)
    ]
    jobs = [
        [f"SO{order}", f"P{rng.integers(products)}", int(rng.integers(5, 60)), f"C{order % 50}"]
        for order in range(orders)
    ]
    tables = {
        "routings": [["product", "operation", "machine", "setup", "time per piece"], *routings],
        "orders": [["job", "product", "quantity", "customer"], *jobs],
        "machines": [["machine", "count"], *([name, int(rng.integers(1, 5))] for name in centres)],
        "shifts": [["days", "start", "end"], ["Mon-Fri", "06:00", "22:00"]],
        "settings": [["setting", "value"], ["begin", "2027-03-01 06:00"], ["unit", "minutes"]],
    }
    save_tables(path, tables)  # type: ignore[arg-type]


def time_workbooks(folder: Path) -> None:
    factory, plan = folder / "factory.xlsx", folder / "plan.xlsx"
    write_factory(factory)
    subprocess.run([sys.executable, "-c", LOAD, factory], check=True)
    result, started = permbees.solve(factory, time_limit=1), time.perf_counter()
    result.save(plan)
    print(f"writing the plan: {time.perf_counter() - started:.1f} s")
    command, started = [sys.executable, "-m", "permbees", "evaluate"], time.perf_counter()
    subprocess.run([*command, factory, plan], check=True, capture_output=True)
    print(f"the whole of evaluate: {time.perf_counter() - started:.1f} s")


def stages(options: Options) -> None:
    for jobs in (50, 100, 200, 500):
        for seed in options.each_seed(2):
            compare_stages(jobs, seed, options)


def size(_: Options) -> None:
    with TemporaryDirectory() as folder:
        time_workbooks(Path(folder))


PARTS: Parts = {"stages": stages, "size": size}
