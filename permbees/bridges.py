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
    """Call it on a vector within `bounds`, or on rows of them. Discrete problems take keys."""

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
        """The solution that a vector stands for."""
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
    """Minimise a function within a (lower, upper) pair of bounds for each variable.

    A `vectorized` objective takes an array with a point in each row. `args` are passed to it after
    the point, and `x0` is a point to start from. `constraints`, `integrality` and `workers` are as
    for `Function`, and other options as for `solve`.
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
    """A cycle through all nodes, with the first repeated. The options are those of `solve`."""
    # NetworkX hands over a graph of its own, whose weights may not have the caller's name.
    if weight is not None and not any(weight in details for *_, details in graph.edges(data=True)):
        has_own = any("weight" in details for *_, details in graph.edges(data=True))
        weight = "weight" if has_own else None
    problem = TSP.from_graph(graph, weight).route(start=source)
    return problem.walk(solve(problem, **options).solution)
