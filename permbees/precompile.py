"""Short runs that between them reach every kernel, for compiling all of them ahead of time."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from permbees.algorithms.lookup.registry import ALGORITHMS, make_algorithm
from permbees.catalogue.lookup import load
from permbees.core.compiling.parallel import compile_in_parallel
from permbees.families import (
    TSP,
    Fleet,
    FlowShop,
    JobShop,
    Permutation,
    QuadraticAssignment,
    family_of,
)
from permbees.method_choice import needs_vectors
from permbees.solving import solve

EVALUATIONS = {"tours": 300_000, "plain shops": 20_000}  # enough to reach each phase
MAX_SIZE_FOR_PUBLISHED = 1000  # only `apiary` has other kernels for larger problems


def _numbers(*shape: int) -> Any:
    return np.random.default_rng(0).integers(1, 100, shape)


def _tours() -> Iterator[Any]:
    yield from (TSP.from_coordinates(_numbers(300, 2)).route(open=True), load("windy50"))


def _routes() -> Iterator[Any]:
    yield TSP.from_coordinates(np.random.default_rng(0).random((2001, 2))).ordered([(1, 2)])
    yield TSP.from_coordinates(_numbers(14, 2)).ordered([(1, 2)])
    one_way = TSP.from_matrix(_numbers(14, 14))
    yield one_way.ordered([(1, 2)])
    yield one_way.with_times(latest=500, service=100)  # which no route keeps


def _fleets() -> Iterator[Any]:
    stops = TSP.from_coordinates(_numbers(9, 2))
    yield Fleet(stops, capacity=3, demand=1)
    yield Fleet(stops.with_times(latest=999), capacity=3, demand=1)
    yield Fleet(stops, capacity=3, demand=1, collect=1)


def _plain_shops() -> Iterator[Any]:
    yield load("factory10x7")
    machines, times = (_numbers(2, 4, 600) // [[[25]], [[1]]]).tolist()  # jobs that can hardly wait
    yield JobShop(
        [
            [{at: time} for at, time in zip(*job, strict=True)]
            for job in zip(machines, times, strict=True)
        ]
    )


def _orderings() -> Iterator[Any]:
    yield Permutation(9, lambda order: order[0])
    for scale in (1, 0.1):  # whole numbers are held in a narrower type
        yield FlowShop(scale * _numbers(40, 15))
        yield QuadraticAssignment(*scale * _numbers(2, 9, 9))
    yield QuadraticAssignment(*_numbers(2, 301, 301))


PROBLEMS: dict[str, Callable[[], Any]] = {
    "tours": _tours,
    "plain shops": _plain_shops,
    "shops with rules": lambda: [
        load("joinery"),
        JobShop([[{0: 1}, {1: 9}]] * 4, wait={0: 1}, setup={1: 2}),
    ],
    "shops with people": lambda: [JobShop([[{0: 1}, {1: 9}]] * 4, needs={0: "a", 1: "a"})],
    "orderings": _orderings,
    "routes": _routes,
    "fleets": _fleets,
    "functions": lambda: [load("sphere")],
}


def compile_everything(workers: int) -> None:
    jobs = [(kind, is_published) for is_published in (False, True) for kind in PROBLEMS]
    jobs.remove(("functions", False))
    for job in compile_in_parallel(_rehearse, jobs, workers):
        _rehearse(job)  # a fault then shows here


def _rehearse(job: tuple[str, bool]) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they would be about problems that the user never saw
        _solve_all(*job)


def _solve_all(kind: str, is_published: bool) -> None:
    job = kind, is_published
    if job == ("orderings", False):  # only a large flow shop under a time limit gets pools
        solve(FlowShop(_numbers(2100, 25)), threads=1, max_evaluations=3000, time_limit=100)
    if job == ("fleets", False):  # the published algorithms do not take ties
        solve(Fleet(TSP.from_coordinates(_numbers(9, 2)).ordered([(1, 2)]), 2), max_evaluations=99)
    if job == ("shops with rules", False):
        shop = JobShop([[{0: 1}]] * 2)
        solve(shop, initial=[(0, 0, 0, 0, 1)], changes="few", threads=1, max_evaluations=9)
    for problem in PROBLEMS[kind]():
        if not is_published:
            solve(problem, seed=0, threads=1, max_evaluations=EVALUATIONS.get(kind, 100_000))
        if kind == "tours" and not is_published:  # only here has the memetic encoding own kernels
            solve(problem, "aooa", encoding="memetic", seed=0, threads=1, max_iterations=1)
        if is_published and getattr(problem, "size", 0) <= MAX_SIZE_FOR_PUBLISHED:
            _solve_with_published(problem)


def _solve_with_published(problem: Any) -> None:
    for algorithm in ALGORITHMS:
        for encoding in _encodings(problem, algorithm):
            solve(problem, algorithm, encoding=encoding, seed=0, max_iterations=2)


def _encodings(problem: Any, algorithm: str) -> list[str]:
    if algorithm == "apiary":
        return []
    if needs_vectors(make_algorithm(algorithm, None)):
        return ["keys"]
    family, encodings = family_of(problem), ["native", "keys"]
    if family.can_guide(problem):
        encodings.append("guided")
    return encodings
