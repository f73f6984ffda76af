"""Clustering numbers without being told how many clusters there are.

Incremental k-means and f(K) are Pham, Dimov and Nguyen's (2004, 2005). Equation numbers are
those of Suluova and Pham (2024).
"""

from collections.abc import Callable

import numpy as np

from permbees.core.arrays import Floats, Longs

MAX_ROUNDS = 100


def choose_clusters(
    values: Floats, most: int, dimension: int, check_time: Callable[[], None] = lambda: None
) -> Longs:
    """Each value's cluster, for the number of clusters up to `most` with the least f(K)."""
    order = values.argsort()
    values = values[order] / (np.abs(values).max() or 1)
    centres, clusters = np.array([values.mean()]), np.zeros(len(values), np.int64)
    chosen, least = clusters, 1.0  # f(1) = 1
    weight = 1 - 3 / (4 * dimension)  # Eq. 8
    before = _distortions(values, centres, clusters).sum()
    # As K nears the number of distinct values, f(K) falls to 0 and says nothing.
    for _ in range(2, min(most, (len(np.unique(values)) + 1) // 2) + 1):
        check_time()
        centres, clusters = _settle(values, _with_one_more(values, centres, clusters))
        distortion = _distortions(values, centres, clusters).sum()  # Eq. 6
        score = distortion / (weight * before) if before else 1.0  # Eq. 7
        if score < least:
            chosen, least = clusters, score
        before, weight = distortion, weight + (1 - weight) / 6  # Eq. 8
    return chosen[order.argsort()]


def _distortions(values: Floats, centres: Floats, clusters: Longs) -> Floats:
    squares = (values - centres[clusters]) ** 2
    return np.asarray(np.bincount(clusters, squares, len(centres)), np.float64)  # Eq. 5


def _with_one_more(values: Floats, centres: Floats, clusters: Longs) -> Floats:
    """The new centre goes into the most distorted cluster."""
    worst = _distortions(values, centres, clusters).argmax()
    spread = values[clusters == worst].std()
    return np.sort([*np.delete(centres, worst), centres[worst] - spread, centres[worst] + spread])


def _settle(values: Floats, centres: Floats) -> tuple[Floats, Longs]:
    """Lloyd's k-means. The values and centres are in order, so each cluster is a stretch."""
    for _ in range(MAX_ROUNDS):
        borders = np.searchsorted(values, (centres[1:] + centres[:-1]) / 2, side="right")
        starts = np.maximum.accumulate(np.concatenate([[0], borders]))  # in spite of rounding
        counts = np.diff(starts, append=len(values))
        before, centres, is_used = centres, centres.copy(), counts > 0
        centres[is_used] = np.add.reduceat(values, starts[is_used]) / counts[is_used]
        if (centres == before).all():
            break
    return centres, np.repeat(np.arange(len(centres)), counts)
