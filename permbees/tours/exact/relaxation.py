"""A tour as a linear program: a share of each edge, two edges at each city, and the cuts so far."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from permbees.core.arrays import Flags, Floats, Longs
from permbees.tours.exact.cuts import Cut


class Relaxation:
    """Only the edges in `ends` are variables. With symmetric costs, those above the diagonal."""

    def __init__(self, costs: Floats, is_fixed: Flags, symmetric: bool) -> None:
        self.costs, self.is_fixed, self._symmetric = costs, is_fixed, symmetric
        self.size = len(costs)
        self.ends: Longs = np.empty((2, 0), np.int64)
        self.cuts: dict[Cut, None] = {}

    def add_cuts(self, cuts: Iterable[Cut]) -> bool:
        """Returns whether any was new."""
        count = len(self.cuts)
        self.cuts.update(dict.fromkeys(cuts))
        return len(self.cuts) > count

    def solve(self) -> Any:
        """SciPy's result."""
        degrees, sums = self._degrees()
        inside, most = self._cut_rows()
        bounds = np.column_stack([self.is_fixed[*self.ends], np.ones(self.ends.shape[1])])
        result = linprog(self.costs[*self.ends], inside, most, degrees, sums, bounds, "highs-ds")
        if not result.success:
            raise ArithmeticError(result.message)
        return result

    def priced(self, result: Any) -> tuple[float, Floats]:
        """A bound on all tours, and what each edge would add to it, or save if it is negative.

        They hold for any prices, so they do not hang on the solver's accuracy.
        """
        prices, tolls = result.eqlin.marginals, np.minimum(result.ineqlin.marginals, 0)
        members, owners = self._members()
        reduced = self.costs - prices[: self.size, None] - prices[-self.size :]
        reduced -= (members.T * tolls[owners.argmax(axis=0)]) @ members if self.cuts else 0
        bound = prices.sum() * (1 + self._symmetric) + tolls @ self._most()
        bound += reduced[self.is_fixed].sum()
        reduced[self.is_fixed] = 0
        return float(bound + reduced[reduced < 0].sum()), reduced

    def solve_whole(self, cutoff: float, seconds: float) -> Any:
        """SciPy's result for whole shares. It may give up on any that cost more than `cutoff`."""
        degrees, sums = self._degrees()
        inside, most = self._cut_rows()
        costs = self.costs[*self.ends]
        rows = [LinearConstraint(degrees, sums, sums), LinearConstraint(inside, ub=most)]
        options = {"time_limit": seconds, "mip_rel_gap": 0, "objective_bound": cutoff}
        bounds = self.is_fixed[*self.ends], 1
        with warnings.catch_warnings():  # SciPy hands the last option on, and warns that it does
            warnings.simplefilter("ignore", RuntimeWarning)
            return milp(costs, integrality=1, bounds=bounds, constraints=rows, options=options)

    def _degrees(self) -> tuple[Any, Floats]:
        """With asymmetric costs, one row for leaving each city and one for reaching it."""
        count, shift = self.ends.shape[1], 0 if self._symmetric else self.size
        places = np.append(self.ends[0], self.ends[1] + shift), np.tile(np.arange(count), 2)
        rows = sparse.csr_matrix((np.ones(2 * count), places), (self.size + shift, count))
        return rows, np.full(self.size + shift, 1.0 + self._symmetric)

    def _cut_rows(self) -> tuple[Any, Floats]:
        members, owners = self._members()
        is_inside = members[:, self.ends[0]] & members[:, self.ends[1]]
        return sparse.csr_matrix(owners, dtype=float) @ sparse.csr_matrix(is_inside), self._most()

    def _most(self) -> Floats:
        return np.array([cut.most for cut in self.cuts], np.float64)

    def _members(self) -> tuple[Flags, Flags]:
        """Which cities each set has, and which sets each cut has."""
        sets = [cities for cut in self.cuts for cities in cut.sets]
        members = np.zeros((len(sets), self.size), np.bool_)
        for row, cities in zip(members, sets, strict=True):
            row[list(cities)] = True
        counts = [len(cut.sets) for cut in self.cuts]
        return members, np.eye(len(counts), dtype=np.bool_).repeat(counts, axis=1)
