"""Any problem as a function and bounds, for an optimiser that is not ours."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.catalogue.lookup import as_problem
from permbees.core.arrays import Floats
from permbees.core.budget import Budget
from permbees.core.errors import InputError
from permbees.core.files import PathLike
from permbees.core.problem import Problem
from permbees.core.search import Search
from permbees.families import family_of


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
