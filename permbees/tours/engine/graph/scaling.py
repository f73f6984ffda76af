"""From a problem's costs to integers that keep their precision and cannot overflow."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.tours.engine.graph.candidate_graph import LONGEST_TOUR

ENTRIES_PER_BLOCK = 2**20
LEAST_EXPONENT = -1100  # below that of any float


class IntegerMatrix(NamedTuple):
    """No true cost is below `lowest` + its integer / `scale`, but for rounding."""

    costs: Longs
    scale: float
    lowest: float
    is_whole: bool  # whether all true costs are whole numbers


def scale_for(longest_edge: float, size: int, whole: bool) -> float:
    """The largest safe power of two, or 1 if the costs are whole and fit as they are."""
    if longest_edge <= 0:
        return 1.0
    exponent = math.floor(math.log2(LONGEST_TOUR / size) - math.log2(longest_edge))
    return 2.0 ** min(exponent, 0 if whole else 1000)


def integer_matrix(matrix: Floats, check: Callable[[], None]) -> IntegerMatrix:
    """Costs from 0 up that rank tours as `matrix` does. `check` is called between blocks.

    A prohibitive cost (1e30, say) would leave no precision for the others. So costs beyond a
    gap wider than a whole tour are pulled in to just beyond it, and `inf` lies beyond those.
    """
    size = len(matrix)
    step = max(1, ENTRIES_PER_BLOCK // size)
    blocks = [slice(start, start + step) for start in range(0, size, step)]
    lowest, highest, magnitudes, has_forbidden, is_whole = 0.0, 0.0, set(), False, True
    for block in blocks:
        check()
        finite = matrix[block][np.isfinite(matrix[block])]
        has_forbidden |= finite.size < matrix[block].size
        is_whole = is_whole and bool((finite == np.rint(finite)).all())
        lowest, highest = min(lowest, finite.min()), max(highest, finite.max())
        counts = np.bincount(np.frexp(finite[finite != 0])[1] - LEAST_EXPONENT)
        magnitudes.update((np.flatnonzero(counts) + LEAST_EXPONENT).tolist())
    ordinary, shrink = _ordinary_limit(sorted(magnitudes), size, lowest)
    span = max(min(highest, ordinary), highest * shrink) - lowest
    forbidden = max(span, 2.0**-1000) * (size + 1) if has_forbidden else span
    scale = scale_for(forbidden, size, whole=False)
    integers = np.empty(matrix.shape, np.int64)
    for block in blocks:
        check()
        costs = np.where(matrix[block] > ordinary, matrix[block] * shrink, matrix[block])
        integers[block] = np.rint(np.minimum(costs - lowest, forbidden) * scale)
    return IntegerMatrix(integers, scale, float(lowest), is_whole)


def _ordinary_limit(magnitudes: list[int], size: int, lowest: float) -> tuple[float, float]:
    """The cost at which the widest gap begins, and the factor that narrows the gap."""
    needed = size.bit_length() + 3
    gaps = [
        (upper - lower, lower) for lower, upper in pairwise(magnitudes) if 2.0**lower >= -lowest
    ]
    width, lower = max(gaps, default=(0, 0))
    return (2.0**lower, 2.0 ** (needed - width)) if width > needed else (math.inf, 1.0)
