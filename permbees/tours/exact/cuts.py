"""Inequalities that every tour keeps, and the search for those that a relaxed solution breaks.

A cut says that the edges inside some sets of cities, counted set by set, are at most so many.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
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
