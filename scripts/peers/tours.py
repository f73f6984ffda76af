"""Other solvers of tours, on two cores where they can use them. Needs the `peers` extra.

Each returns its tours and the seconds that its own call took. Making its input is not counted.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from permbees import TSP
from permbees.core.arrays import Ints

POPMUSIC_ABOVE = 2000

Answer = tuple[list[list[int]], float]


def lkh(problem: TSP, seconds: float, seed: int) -> Answer:
    """Two seeds at once. Its time limit leaves out its preprocessing."""
    assert problem.coordinates is not None
    assert problem.metric is not None
    rows = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(problem.coordinates, start=1))
    text = (
        f"TYPE : TSP\nDIMENSION : {problem.size}\nEDGE_WEIGHT_TYPE : "
        f"{problem.metric.name}_2D\n"
        f"NODE_COORD_SECTION\n{rows}"
    )
    settings = f"PROBLEM_FILE = :stdin:\nRUNS = 1\nMAX_TRIALS = 100000000\nTIME_LIMIT = {seconds}\n"
    if problem.size > POPMUSIC_ABOVE:
        settings += "CANDIDATE_SET_TYPE = POPMUSIC\nINITIAL_PERIOD = 100\n"
    seeded = [f"{settings}SEED = {2 * seed + offset}\n" for offset in (0, 1)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        runs = list(pool.map(_one_lkh_run, seeded, [text] * 2))
    return [tour for tour, _ in runs], max(taken for _, taken in runs)


def _one_lkh_run(settings: str, text: str) -> tuple[list[int], float]:
    from elkai import _elkai

    started = time.perf_counter()
    tour = _elkai.solve_problem(settings, text)
    return [node - 1 for node in tour], time.perf_counter() - started


def fast_tsp(problem: TSP, seconds: float, seed: int) -> Answer:
    """It takes no seed."""
    from fast_tsp import find_tour

    matrix = _matrix(problem)
    started = time.perf_counter()
    tour = find_tour(matrix, seconds, max_threads=2)
    return [tour], time.perf_counter() - started


def or_tools(problem: TSP, seconds: float, seed: int) -> Answer:
    """Guided local search, as its manual advises. It has one thread and no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(problem.size, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(_matrix(problem).tolist()))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    started = time.perf_counter()
    solution = model.SolveWithParameters(settings)
    taken = time.perf_counter() - started
    if solution is None:
        return [], taken
    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return [tour], taken


def _matrix(problem: TSP) -> Ints:
    cities = np.arange(problem.size)
    return np.array([problem.edge_costs(city, cities) for city in cities], np.int32)
