"""The Wilcoxon rank-sum test. SciPy approximates it whenever costs tie, which here is usual."""

from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Longs

# The normal approximation holds if both samples have this many runs,
# and if this many runs lie outside the commonest cost.
LARGE_SAMPLE, MANY_UNTIED = 15, 60


def rank_sum_test(first: Sequence[float], second: Sequence[float]) -> tuple[float, bool]:
    """The two-sided p, and whether the first sample ranks lower."""
    from scipy import stats  # slow to import

    ranks = (2 * stats.rankdata([*first, *second])).astype(np.int64)  # doubled, so they are whole
    is_lower = bool(ranks[: len(first)].mean() < ranks[len(first) :].mean())
    commonest = np.bincount(ranks).max()
    is_large = min(len(first), len(second)) >= LARGE_SAMPLE and len(ranks) - commonest > MANY_UNTIED
    if commonest == 1 or is_large:
        return float(stats.mannwhitneyu(first, second).pvalue), is_lower
    smaller = min(ranks[: len(first)], ranks[len(first) :], key=len)
    return _exact_p(ranks, smaller), is_lower


def _exact_p(ranks: Longs, sample: Longs) -> float:
    """Twice the smaller tail of the sample's sum, over all ways to draw it from the ranks.

    Ranks are counted from the commonest, so its runs add nothing and need no table.
    """
    from scipy import special, stats

    base = np.bincount(ranks).argmax()
    others, observed = ranks[ranks != base] - base, int((sample - base).sum())
    most = min(len(sample), len(others))
    reach = int(np.sort(np.abs(others))[len(others) - most :].sum())
    ways = np.zeros((most + 1, 2 * reach + 1))  # by how many others are drawn, and by their sum
    ways[0, reach] = 1
    for rank in others:
        ways[1:] += np.roll(ways[:-1], rank, axis=1)
    drawn = np.arange(most + 1)
    shares = stats.hypergeom.pmf(drawn, len(ranks), len(others), len(sample))
    chances = shares / special.comb(len(others), drawn) @ ways
    tails = chances[: reach + observed + 1].sum(), chances[reach + observed :].sum()
    return min(1.0, 2 * float(min(tails)))
