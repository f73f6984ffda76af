"""Functions for the published algorithms: vectors in the function's box."""

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.search import Search
from permbees.encodings.real import RealEncoding
from permbees.functions.calls import Calls
from permbees.functions.problem import Function

# An infeasible point scores this much, times one plus its violation (Deb 2000). No true value is
# taken to be so large, and its square is still finite.
INFEASIBLE = 1e100
MAX_VIOLATION = 1e40


class FunctionEncoding(RealEncoding):
    """Variables that must be whole are rounded before a point is scored."""

    def __init__(self, search: Search, problem: Function) -> None:
        super().__init__(search, problem.lower, problem.upper, self._scores)
        self._problem, self._calls = problem, Calls(problem, search)
        self._best_of_batch = (0.0, 0.0)  # its value and its violation

    def for_problem(self, solution: Floats) -> Floats:
        return self._problem.rounded(solution)

    def offer(self, solution: Floats, cost: float) -> None:
        value, violation = self._best_of_batch if self._problem.constraints else (cost, 0.0)
        self.search.offer(self.for_problem(solution), value, violation=violation)

    def _scores(self, points: Floats) -> Floats:
        problem, points = self._problem, self._problem.rounded(points)
        if problem.vectorized and not problem.constraints:
            return problem.values(points)
        outcomes = [(value, excess.violation) for value, excess in self._calls.at(points)]
        values, violations = np.array(outcomes).T
        is_infeasible = (violations > 0) & (values < np.inf)
        scores = np.where(
            is_infeasible, INFEASIBLE * (1 + np.minimum(violations, MAX_VIOLATION)), values
        )
        self._best_of_batch = outcomes[np.fmin(scores, np.inf).argmin()]
        return scores
