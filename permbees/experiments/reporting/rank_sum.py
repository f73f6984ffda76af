"""The Wilcoxon rank-sum test. SciPy approximates it whenever costs tie, which here is usual."""

import math
from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Floats, Longs

# The normal approximation holds if both samples have this many runs,
# and if this many runs lie outside the commonest cost.
LARGE_SAMPLE, MANY_UNTIED = 15, 60


def rank_sum_test(first: Sequence[float], second: Sequence[float]) -> tuple[float, bool]:
    """The two-sided p, and whether the first sample ranks lower."""
    from scipy import stats  # slow to import

    _, groups, counts = np.unique([*first, *second], return_inverse=True, return_counts=True)
    ranks = (2 * counts.cumsum() - counts + 1)[groups]  # doubled, so that shared ones are whole
    is_lower = bool(ranks[: len(first)].mean() < ranks[len(first) :].mean())
    commonest = counts.max()
    is_large = min(len(first), len(second)) >= LARGE_SAMPLE and len(ranks) - commonest > MANY_UNTIED
    if commonest == 1 or is_large:
        return float(stats.mannwhitneyu(first, second).pvalue), is_lower
    smaller = min(ranks[: len(first)], ranks[len(first) :], key=len)
    return _exact_p(ranks, smaller), is_lower


def _exact_p(ranks: Longs, sample: Longs) -> float:
    """Twice the smaller tail of the sample's sum, over all ways to draw it from the ranks.

    Ranks are counted from the commonest, so its runs add nothing and need no table.
    """
    base = np.bincount(ranks).argmax()
    others, observed = ranks[ranks != base] - base, int((sample - base).sum())
    size, commonest = len(sample), len(ranks) - len(others)
    ways, zero = _ways_to_draw(others, size - commonest, min(size, len(others)))
    draws = math.comb(len(ranks), size)
    chances = [math.comb(commonest, size - drawn) / draws for drawn in range(len(ways))] @ ways
    tails = chances[: zero + observed + 1].sum(), chances[zero + observed :].sum()
    return min(1.0, 2 * float(min(tails)))


def _ways_to_draw(numbers: Longs, fewest: int, most: int) -> tuple[Floats, int]:
    """A table by how many are drawn and by their sum, and the column of the sum 0.

    Small numbers come first, so that the part of the table that is in use grows slowly.
    The rows for fewer than `fewest` are left unfinished.
    """
    in_order = np.sort(numbers)
    zero = -int(np.minimum(in_order[:most], 0).sum())
    width = zero + int(np.maximum(in_order[::-1][:most], 0).sum()) + 1
    ways = np.zeros((most + 1, width))
    ways[0, zero] = 1
    low, high = zero, zero + 1
    for count, number in enumerate(sorted(numbers.tolist(), key=abs), start=1):
        top, bottom = max(1, fewest - (len(numbers) - count)), min(count, most) + 1
        first, end = max(low + number, 0), min(high + number, width)
        ways[top:bottom, first:end] += ways[top - 1 : bottom - 1, first - number : end - number]
        low, high = min(low, first), max(high, end)
    return ways, zero
