"""Whether an order of cities is a solution, and if not, its faults."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Longs
from permbees.core.errors import InputError, InvalidSolutionError, raise_faults
from permbees.order_search.precedences import check_precedences
from permbees.routes.model.route import Route, in_standard_form


def as_positions(problem: Route, solution: Any) -> Array:
    if isinstance(solution, np.ndarray) and solution.dtype.kind in "iu":
        return solution
    cities, numbers = list(solution), range(problem.size)
    if not all(isinstance(city, int | np.integer) for city in cities):
        return problem.positions(cities)
    if set(cities) != set(problem.labels):
        return np.array(cities, np.int64)
    if set(cities) == set(numbers) and list(problem.labels) != list(numbers):
        raise InputError(
            "these numbers may be positions or labels; give positions as a NumPy array, "
            "which problem.positions(labels) makes"
        )
    return problem.positions(cities)


def checked_visits(problem: Route, solution: ArrayLike) -> Longs:
    """Each city once. The first may be repeated at the end."""
    tour, size, labels = np.asarray(solution), problem.size, problem.labels
    if tour.ndim != 1 or (tour.size and tour.dtype.kind not in "iu"):
        raise InputError("a tour must be a flat sequence of whole numbers")
    tour = tour.astype(np.int64)
    if len(tour) == size + 1 and tour[0] == tour[-1]:
        tour = tour[:-1]
    strays = tour[(tour < 0) | (tour >= size)]
    if len(strays):
        raise InvalidSolutionError(f"position {strays[0]} is not in 0 to {size - 1}")
    visits = np.bincount(tour, minlength=size)
    repeated = np.argsort(-visits, kind="stable")[: np.count_nonzero(visits > 1)]
    raise_faults(
        *(f"city {labels[city]} is visited {visits[city]} times" for city in repeated),
        *(f"city {labels[city]} is not visited" for city in np.flatnonzero(visits < 1).tolist()),
    )
    return tour


def check_edges(problem: Route, tour: Longs) -> None:
    labels = problem.labels
    for verb, wanted, found in (("start", problem.start, tour[0]), ("end", problem.end, tour[-1])):
        if problem.is_open and wanted is not None and wanted != found:
            raise InvalidSolutionError(
                f"the route must {verb} at {labels[wanted]}, not at {labels[found]}"
            )
    if len(problem.before):
        visits = tour if problem.is_open else in_standard_form(problem, tour)
        check_precedences(problem.before, visits, labels)
    if missing := missing_fixed_edge(problem, tour):
        start, end = (labels[city] for city in missing)
        raise InvalidSolutionError(f"the fixed edge from {start} to {end} is missing")
    if problem.places.matrix is not None:
        places = np.flatnonzero(np.isinf(problem.legs(tour)))
        edges = ((labels[tour[at]], labels[tour[(at + 1) % len(tour)]]) for at in places)
        raise_faults(*(f"the edge from {start} to {end} is forbidden" for start, end in edges))


def missing_fixed_edge(problem: Route, tour: Array) -> tuple[int, int] | None:
    successor = np.empty_like(tour)
    successor[tour] = np.append(tour[1:], -1 if problem.is_open else tour[0])
    for start, end in problem.fixed_edges.tolist():
        if successor[start] != end and not (problem.places.symmetric and successor[end] == start):
            return start, end
    return None
