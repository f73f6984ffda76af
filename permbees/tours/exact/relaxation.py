"""A tour as a linear program: a share of each edge, two edges at each city, and the cuts so far.

A *cut* is an inequality that every tour keeps: the edges inside some sets of cities, counted set by
set, are at most so many. Those that a relaxed solution breaks are added.
"""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse.csgraph import connected_components

from permbees.core.arrays import Flags, Floats, Longs

SLACK = 1e-4  # a cut broken by less is not worth adding
HANDLE_LEVELS = (1e-6, 0.1, 0.2, 0.3, 0.4)


class Cut(NamedTuple):
    sets: tuple[tuple[int, ...], ...]
    most: int


class Support(NamedTuple):
    """The edges in use, without direction, and the share of each that is taken."""

    size: int
    ends: Longs  # (2, edges)
    shares: Floats

    def groups(self, is_kept: Flags) -> Longs:
        """The number of each city's component, by these edges."""
        graph = sparse.coo_array((self.shares[is_kept], self.ends[:, is_kept]), (self.size,) * 2)
        return np.asarray(connected_components(graph.tocsr(), directed=False)[1])


def support_of(size: int, ends: Longs, shares: Floats) -> Support:
    is_used = shares > 1e-7
    merged = sparse.coo_array((shares[is_used], np.sort(ends[:, is_used], axis=0)), (size, size))
    merged.sum_duplicates()
    return Support(size, np.array([merged.row, merged.col], np.int64), merged.data)


def subtour_cuts(support: Support) -> list[Cut]:
    """A set of k cities holds at most k - 1 edges. If any such cut is broken, some are found."""
    groups = support.groups(support.shares > 0)
    sets = (
        [groups == group for group in range(groups.max() + 1)]
        if groups.any()
        else _loose_sets(support)
    )
    return [Cut((cities,), len(cities) - 1) for cities in map(_smaller_side, sets)]


def _loose_sets(support: Support) -> list[Flags]:
    """Sets that less than two edges leave, from the phases of Stoer and Wagner's minimum cut."""
    groups = support.groups(support.shares > 1 - 1e-7)  # a whole edge need never be cut
    count, found = groups.max() + 1, []
    weights = np.zeros((count, count))
    np.add.at(weights, tuple(groups[support.ends]), support.shares)
    weights += weights.T
    np.fill_diagonal(weights, 0)
    found += [
        groups == group for group in np.flatnonzero(weights.sum(axis=1) < 2 - SLACK)[: count - 1]
    ]
    is_gone = np.zeros(count, np.bool_)
    for left in range(count, 1, -1):
        ties, last = np.where(is_gone, -np.inf, 0), 0
        for _ in range(left):
            previous, last = last, int(ties.argmax())
            ties += weights[last]
            ties[last] = -np.inf
        if weights[last].sum() < 2 - SLACK:
            found.append(groups == last)
        weights[previous] += weights[last]
        weights[previous, previous] = 0
        weights[:, previous] = weights[previous]
        weights[:, last], is_gone[last], groups[groups == last] = 0, True, previous
    return found


def blossom_cuts(support: Support) -> Iterator[Cut]:
    """A handle of h cities and an odd number t of edges that leave it hold at most h + t // 2.

    The handles tried are the components of the edges that are far from whole.
    """
    doubts = np.minimum(support.shares, 1 - support.shares)
    for level in HANDLE_LEVELS:
        groups = support.groups(doubts > level)
        sizes = np.bincount(groups)
        for group in np.flatnonzero((sizes > 2) & (sizes < support.size)):
            leaving = np.flatnonzero((groups[support.ends] == group).sum(axis=0) == 1)
            if not len(leaving):
                continue
            shares = support.shares[leaving]
            is_tooth = shares > 0.5
            is_tooth[doubts[leaving].argmax()] ^= is_tooth.sum() % 2 == 0
            if np.where(is_tooth, 1 - shares, shares).sum() < 1 - 100 * SLACK:
                handle, teeth = _smaller_side(groups == group), support.ends.T[leaving[is_tooth]]
                yield Cut((handle, *map(tuple, teeth.tolist())), len(handle) + len(teeth) // 2)


def _smaller_side(is_inside: Flags) -> tuple[int, ...]:
    """Since each city has two edges, a cut on a set says the same as one on the rest."""
    return tuple(np.flatnonzero(is_inside ^ (2 * is_inside.sum() > len(is_inside))).tolist())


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
