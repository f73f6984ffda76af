"""Which algorithm is better: tests on each instance, and ranks over all of them.

SciPy only approximates the Wilcoxon rank-sum test whenever costs tie, which here is usual.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs

SIGNIFICANCE = 0.05

Costs = Mapping[str, Sequence[float]]  # of each algorithm's runs on one instance

# The normal approximation holds if both samples have this many runs,
# and if this many runs lie outside the commonest cost.
LARGE_SAMPLE, MANY_UNTIED = 15, 60


class Comparison(NamedTuple):
    instance: str
    algorithm: str
    rival: str
    rank_sum_p: float
    holm_p: float
    welch_p: float | None
    outcome: str  # for `algorithm`: "win", "tie" or "loss"


class Standing(NamedTuple):
    algorithm: str
    mean_rank: float | None
    wins: int
    ties: int
    losses: int


def compare(instance: str, costs: Costs, control: str | None = None) -> list[Comparison]:
    """Every pair of algorithms, or each with the control. Holm's correction is over these."""
    names = [algorithm for algorithm in costs if costs[algorithm]]
    pairs = list(combinations(names, 2))
    if control is not None:
        pairs = [(name, control) for name in names if name != control and control in names]
    tests = [rank_sum_test(costs[first], costs[second]) for first, second in pairs]
    corrected = holm([p for p, _ in tests])
    comparisons = []
    for (first, second), (p, is_lower), holm_p in zip(pairs, tests, corrected, strict=True):
        outcome = "tie" if holm_p >= SIGNIFICANCE else "win" if is_lower else "loss"
        welch = welch_p(costs[first], costs[second])
        comparisons.append(Comparison(instance, first, second, p, holm_p, welch, outcome))
    return comparisons


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(scaled))
    return list(adjusted.tolist())


def welch_p(first: Sequence[float], second: Sequence[float]) -> float | None:
    from scipy import special

    if min(len(first), len(second)) < 2 or math.inf in (*first, *second):
        return None
    if len(set(first)) == len(set(second)) == 1:
        return float(first[0] == second[0])
    samples = [np.array(first), np.array(second)]
    scale = max(np.abs(each).max() for each in samples)  # the squares of tiny costs would underflow
    samples = [(each - first[0]) / scale for each in samples]
    variances = [each.var(ddof=1) / len(each) for each in samples]  # of the means
    if not (variance := sum(variances)):
        return float(first[0] == second[0])
    shares = zip(variances, samples, strict=True)
    freedom = 1 / sum((part / variance) ** 2 / (len(each) - 1) for part, each in shares)
    distance = abs(samples[0].mean() - samples[1].mean()) / np.sqrt(variance)
    return float(2 * special.stdtr(freedom, -distance))


def tallies(comparisons: Sequence[Comparison]) -> dict[tuple[str, str | None], list[int]]:
    """Each algorithm's wins, ties and losses against each rival, and under None against all."""
    counts: dict[tuple[str, str | None], list[int]] = defaultdict(lambda: [0, 0, 0])
    for each in comparisons:
        index = ("win", "tie", "loss").index(each.outcome)
        for rival in (each.rival, None):
            counts[each.algorithm, rival][index] += 1
        for rival in (each.algorithm, None):
            counts[each.rival, rival][2 - index] += 1
    return counts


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
