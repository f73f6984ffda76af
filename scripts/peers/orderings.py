"""SciPy and CP-SAT on flow shops, assignments and routes with precedences."""

import time
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from scipy.optimize import quadratic_assignment

from permbees import TSP, FlowShop, QuadraticAssignment
from permbees.core.arrays import Array
from scripts.options import CORES


def scipy_restarts(problem: Any, seconds: float, seed: int) -> tuple[list[Any], float]:
    """Its FAQ method from random starts, in a process on each core."""
    with ProcessPoolExecutor(CORES) as pool:
        runs = [pool.submit(_restart, problem, seconds, [seed, core]) for core in range(CORES)]
        return [run.result() for run in runs], seconds


def _restart(problem: QuadraticAssignment, seconds: float, seed: list[int]) -> Array:
    from threadpoolctl import threadpool_limits

    options = {"P0": "randomized", "rng": np.random.default_rng(seed)}
    found: list[Any] = []
    with threadpool_limits(1):
        end = time.perf_counter() + seconds  # only now, since setting the limit can be slow
        while not found or time.perf_counter() < end:
            found.append(quadratic_assignment(problem.flows, problem.distances, options=options))
    return np.asarray(min(found, key=lambda each: each.fun).col_ind)


def cp_sat_order(problem: Any, seconds: float, workers: int, seed: int) -> tuple[list[Any], float]:
    model: Any = cp_model.CpModel()
    keys = (_flow_shop if isinstance(problem, FlowShop) else _route)(model, problem)
    solver: Any = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [], solver.wall_time
    return [np.argsort([solver.value(key) for key in keys])], solver.wall_time


def _flow_shop(model: Any, shop: FlowShop) -> list[Any]:
    """Returns each job's first start."""
    times, horizon = shop.times.astype(int).tolist(), int(shop.times.sum())
    starts = [[model.new_int_var(0, horizon, "") for _ in row] for row in times]
    ends = [
        [start + time for start, time in zip(*rows, strict=True)]
        for rows in zip(starts, times, strict=True)
    ]
    makespan = model.new_int_var(0, horizon, "")
    for own_starts, own_ends in zip(starts, ends, strict=True):
        for end, following in zip(own_ends, [*own_starts[1:], makespan], strict=True):
            model.add(end <= following)
    for machine in range(len(shop.machines)):
        visits = ((starts[job][machine], times[job][machine]) for job in range(shop.size))
        model.add_no_overlap([model.new_fixed_size_interval_var(*each, "") for each in visits])
    for one, other in combinations(range(shop.size), 2):
        is_ahead = model.new_bool_var("")
        for first, second, holds in ((one, other, is_ahead), (other, one, ~is_ahead)):
            for end, start in zip(ends[first], starts[second], strict=True):
                model.add(end <= start).only_enforce_if(holds)
    model.minimize(makespan)
    return [row[0] for row in starts]


def _route(model: Any, route: TSP) -> list[Any]:
    """Returns each stop's place. The route runs from the first stop to the last."""
    assert route.matrix is not None
    last, arcs, costs = route.size - 1, [], []
    places = [model.new_int_var(0, last, "") for _ in range(route.size)]
    for start, end in np.argwhere(np.isfinite(route.matrix)).tolist():
        if start != end:
            arcs.append((start, end, is_used := model.new_bool_var("")))
            model.add(places[end] == places[start] + 1).only_enforce_if(is_used)
            costs.append(int(route.matrix[start, end]) * is_used)
    for earlier, later in route.before.tolist():
        model.add(places[earlier] < places[later])
    model.add_circuit([*arcs, (last, 0, True)])
    model.minimize(sum(costs))
    return places
