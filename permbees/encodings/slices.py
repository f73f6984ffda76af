"""Moves that are tried inside a kernel: in brief calls, counted, and within the budget."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Longs
from permbees.core.compiling.jit import inlined
from permbees.core.encoding import Bees
from permbees.core.errors import InputError
from permbees.encodings.base import BaseEncoding

NOT_SITES = "the sites must be this problem's solutions, and each owner one of them"


class Foragers(NamedTuple):
    owners: Longs
    radii: Floats
    moves: Longs

    def part(self, rows: Longs | slice) -> "Foragers":
        return Foragers(self.owners[rows], self.radii[rows], self.moves[rows])


# In each of so many rounds, each site tries its foragers' moves and makes the best. A site's
# foragers stand together. It marks the sites that improve, and returns whether they were solutions.
TryMoves = Callable[[Bees, Foragers, int, Flags], bool]


def in_slices(
    encoding: BaseEncoding,
    try_moves: TryMoves,
    most: int,
    sites: Bees,
    foragers: Foragers,
    steps: int,
) -> Flags:
    """No call tries more than the `most` moves, so that it returns in time for the clock."""
    search, rows, count = encoding.search, sites.solutions, len(foragers.owners)
    foragers = foragers.part(foragers.owners.argsort(kind="stable"))
    improved = np.zeros(len(sites), np.bool_)
    is_shaped = rows.shape == (len(sites), encoding.dimension) and rows.dtype == np.int32
    if count and not (is_shaped and 0 <= foragers.owners[0] <= foragers.owners[-1] < len(sites)):
        raise InputError(NOT_SITES)
    while steps > 0 and count:
        rounds = min(steps, max(1, min(most, search.evaluations_left) // count))
        for start in range(0, count, most):
            search.check()
            part = foragers.part(slice(start, start + min(most, search.evaluations_left)))
            if not try_moves(sites, part, rounds, improved):
                raise InputError(NOT_SITES)
            search.evaluations += rounds * len(part.owners)
            best = np.where(improved, sites.costs, np.inf).argmin()
            if improved[best] and sites.costs[best] < search.best_cost:
                encoding.offer(rows[best], float(sites.costs[best]))
        steps -= rounds
    return improved


@inlined
def end_of_site(owners: Longs, first: int) -> int:
    """Return where the foragers end that share their site with the one at `first`."""
    end = first + 1
    while end < len(owners) and owners[end] == owners[first]:
        end += 1
    return end
