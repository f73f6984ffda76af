"""Ordering problems that the search knows only as a compiled cost."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from permbees import FlowShop, Permutation, QuadraticAssignment, load
from permbees.core.arrays import Array

Cost = Callable[[Array], Any]
compiled: Callable[[Cost], Cost] = numba.njit


def makespan_cost(times: Array) -> Cost:
    @compiled
    def cost(order: Array) -> Any:
        ends = np.zeros(times.shape[1], times.dtype)
        for job in order:
            clock = times.dtype.type(0)
            for machine in range(len(ends)):
                clock = ends[machine] = max(clock, ends[machine]) + times[job, machine]
        return ends[-1]

    return cost


def assignment_cost(flows: Array, distances: Array) -> Cost:
    @compiled
    def cost(order: Array) -> Any:
        total = 0.0
        for one in range(len(order)):
            row = distances[order[one]]
            for other in range(len(order)):
                total += flows[one, other] * row[np.uint64(order[other])]
        return total

    return cost


def tour_cost(matrix: Array) -> Cost:
    @compiled
    def cost(order: Array) -> Any:
        total = 0.0
        for place in range(len(order)):
            total += matrix[order[place - 1], order[place]]
        return total

    return cost


def tardiness_cost(size: int, rng: np.random.Generator) -> Cost:
    """Weighted tardiness on one machine, with setups between the jobs."""
    times, weights = rng.integers(1, 101, size), rng.integers(1, 11, size)
    setups, dues = rng.integers(0, 50, (size, size)), rng.uniform(0.2, 0.8, size) * times.sum()

    @compiled
    def cost(order: Array) -> Any:
        clock, total, last = 0, 0.0, order[0]
        for job in order:
            clock, last = clock + setups[last, job] + times[job], job
            total += weights[job] * max(0.0, clock - dues[job])
        return total

    return cost


def ranking_cost(size: int, rng: np.random.Generator) -> Cost:
    """Linear ordering: the votes that a ranking goes against."""
    votes = rng.integers(0, 10, (size, size)) ** 2

    @compiled
    def cost(order: Array) -> Any:
        total = 0
        for place in range(len(order)):
            against = votes[order[place]]
            for item in order[:place]:
                total += against[item]
        return total

    return cost


def waiting_cost(size: int, rng: np.random.Generator) -> Cost:
    """The travelling repairman: the sum of the times at which the stops are reached."""
    points = rng.random((size, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)

    @compiled
    def cost(order: Array) -> Any:
        total = 0.0
        for place in range(1, len(order)):
            total += (len(order) - place) * matrix[order[place - 1], order[place]]
        return total

    return cost


GENERATED = {
    "tardiness": tardiness_cost,
    "ranking": ranking_cost,
    "waiting": waiting_cost,
}


def as_own_cost(name: str) -> Permutation:
    """An instance of the catalogue, or one of `GENERATED` with its size, such as ranking60."""
    if (kind := name.rstrip("0123456789")) in GENERATED:
        size = int(name.removeprefix(kind))
        return Permutation(size, GENERATED[kind](size, np.random.default_rng(size)), name=name)
    problem: Any = load(name)
    if isinstance(problem, FlowShop):
        cost = makespan_cost(problem.times.astype(np.int32))
    elif isinstance(problem, QuadraticAssignment):
        cost = assignment_cost(problem.flows, problem.distances)
    else:
        cost = tour_cost(problem.edge_costs(*np.ogrid[: problem.size, : problem.size]))
    return Permutation(problem.size, cost, name=name, best_known=problem.best_known)
