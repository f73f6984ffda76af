"""PyVRP on a round trip with windows, with one seed on each of two cores.

It counts in whole numbers, so decimals are scaled. The times are rounded up and the windows inward,
so that what it finds on time is on time. Making its input is not counted.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from permbees import TSP

SCALE = 10_000  # the public files have at most four decimals


def pyvrp_routes(problem: TSP, seconds: float, seed: int) -> tuple[list[list[int]], float]:
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        runs = list(pool.map(_one_run, [problem] * 2, [seconds] * 2, [2 * seed, 2 * seed + 1]))
    return [route for route, _ in runs if route], max(taken for _, taken in runs)


def _one_run(problem: TSP, seconds: float, seed: int) -> tuple[list[int], float]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    timing, stops = problem.timing, np.arange(problem.size)
    assert timing is not None
    costs = problem.edge_costs(stops[:, None], stops)
    times = problem.travel_times(stops[:, None], stops)
    scale = SCALE if (costs % 1).any() or (times % 1).any() else 1
    opens, service = (
        np.ceil(each * scale).astype(int) for each in (timing.earliest, timing.service)
    )
    closes = np.minimum(timing.latest * scale, 2**40).astype(int)
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * problem.size,
        [
            pyvrp.Client(at, service_duration=service[at], tw_early=opens[at], tw_late=closes[at])
            for at in range(1, problem.size)
        ],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(1, tw_early=opens[0], tw_late=closes[0])],
        [np.rint(costs * scale).astype(int)],
        [np.ceil(np.round(times * scale, 6)).astype(int)],
    )
    started = time.perf_counter()
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    taken = time.perf_counter() - started
    if not best.is_feasible():
        return [], taken
    return [0, *(1 + visit.idx for visit in best.routes()[0] if visit.is_client())], taken
