"""permbees in the shapes that SciPy, NetworkX and other optimisers expect."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.catalogue.lookup import as_problem
from permbees.core.arrays import Floats
from permbees.core.budget import Budget
from permbees.core.checks import as_floats, check_keywords
from permbees.core.errors import InputError
from permbees.core.files import PathLike
from permbees.core.problem import Problem
from permbees.core.search import Search
from permbees.families import TSP, Function, family_of
from permbees.result import Result
from permbees.solving import solve


class Objective:
    """A problem as a function with bounds, for another library's optimiser.

    Call it on a vector, or on an array with one in each row. On a tour or a shop the vector holds
    random keys, by which the items are sorted.

    Args:
        instance: A problem, a name or a path.

    Attributes:
        problem: The problem that it scores.
        bounds: A (lower, upper) pair for each number of a vector.
    """

    def __init__(self, instance: Problem | PathLike) -> None:
        from permbees.encodings.real import RealEncoding

        self.problem = as_problem(instance)
        family = family_of(self.problem)
        self._search = Search(Budget(), seed=0)
        self._encoding = family.encoding(self.problem, self._search)
        self._takes_keys = not isinstance(self._encoding, RealEncoding)
        self.bounds: list[tuple[float, float]] = getattr(
            self.problem, "bounds", [(0.0, 1.0)] * self._encoding.dimension
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Objective, (self.problem,)  # so that an optimiser can send it to other processes

    def __call__(self, x: ArrayLike) -> Any:
        costs = self._encoding.score(self._solutions(x))
        if (error := self._search.error) is not None:
            self._search.error = self._search.stop_reason = None  # the caller may go on
            raise error
        return float(costs[0]) if np.ndim(x) == 1 else costs

    def decode(self, x: ArrayLike) -> Any:
        """Return the solution that the vector `x` stands for."""
        return self.problem.standard_form(self._encoding.for_problem(self._solutions(x)[0]))

    def _solutions(self, x: ArrayLike) -> Any:
        rows: Floats = np.atleast_2d(np.asarray(x, np.float64))
        if rows.ndim != 2 or rows.shape[1] != len(self.bounds):
            raise InputError(
                f"expected {len(self.bounds)} numbers in a row, not shape {rows.shape}"
            )
        return self._encoding.from_keys(rows) if self._takes_keys else rows


def minimize(
    objective: Callable[[Floats], Any],
    bounds: ArrayLike,
    algorithm: Any = None,
    *,
    vectorized: bool = False,
    args: Any = (),
    x0: ArrayLike | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    workers: int | Callable[..., Any] = 1,
    **options: Any,
) -> Result:
    """Find the point at which a function is least, and return it as a `Result`.

    Args:
        objective: A function that takes a point and returns a number. NaN counts as worse than any
            number.
        bounds: A (lower, upper) pair for each variable, or SciPy's `Bounds`.
        algorithm: A name or an object, as for `solve`.
        vectorized: Whether the objective takes an array with a point in each row, and returns a
            number for each.
        args: Further arguments, which the objective gets after the point.
        x0: A point to start from. The result is never worse.
        constraints: One or a list: SciPy's constraints, or functions whose numbers must all be 0 or
            below.
        integrality: For each variable, whether it must be a whole number.
        workers: How many processes call the objective, with -1 for all cores, or a function like
            `map`.
        **options: The keywords of `solve`, such as `max_evaluations` or `seed`.
    """
    check_keywords(options, minimize, solve)
    if x0 is not None and np.size(getattr(bounds, "lb", ())) == 1:  # SciPy's, for all variables
        box: Any = bounds
        bounds = type(box)(*np.broadcast_arrays(box.lb, box.ub, np.ravel(x0))[:2])
    problem = Function(
        objective,
        bounds,
        vectorized=vectorized,
        args=args,
        constraints=constraints,
        integrality=integrality,
        workers=workers,
    )
    if x0 is not None:
        if options.get("initial") is not None:
            raise InputError("x0 and initial both give the point to start from; keep one")
        point = np.atleast_1d(as_floats(x0, "x0"))
        options["initial"] = problem.rounded(point) if point.shape == problem.lower.shape else point
    return solve(problem, algorithm, **options)


def tsp_method(
    graph: Any, weight: str | None = "weight", source: Hashable = None, **options: Any
) -> list[Hashable]:
    """Find a tour, as the `method` of NetworkX's `traveling_salesman_problem`.

    Args:
        graph: A NetworkX graph.
        weight: The attribute that holds the cost of an edge.
        source: The node at which the tour begins.
        **options: The keywords of `solve`.

    Returns:
        All nodes in the order of their visits, with the first repeated at the end.
    """
    # NetworkX hands over a graph of its own, whose weights may not have the caller's name.
    if weight is not None and not any(weight in details for *_, details in graph.edges(data=True)):
        has_own = any("weight" in details for *_, details in graph.edges(data=True))
        weight = "weight" if has_own else None
    problem = TSP.from_graph(graph, weight).route(start=source)
    return problem.walk(solve(problem, **options).solution)
