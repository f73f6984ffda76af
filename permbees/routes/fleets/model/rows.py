"""Routes as the one array that a search keeps: for each, a mark below 0 and then its stops."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from permbees.core.arrays import Array, Ints, Longs


def as_row(routes: Iterable[tuple[int, Array]]) -> Ints:
    """Each route comes with a number from 0, such as its vehicle's."""
    parts = [part for number, stops in routes if len(stops) for part in ([~number], stops)]
    return np.concatenate([np.empty(0, np.int32), *parts]).astype(np.int32)


def routes_in(row: Array) -> list[tuple[int, Longs]]:
    marks = [*np.flatnonzero(row < 0).tolist(), len(row)]
    return [(~int(row[at]), row[at + 1 : end].astype(np.int64)) for at, end in pairwise(marks)]


def count_routes(row: Array) -> int:
    return int(np.count_nonzero(row < 0))
