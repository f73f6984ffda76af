"""Whether our runs agree with a figure that a paper prints."""

import statistics
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from permbees.experiments.reporting.comparisons import SIGNIFICANCE


class Published(NamedTuple):
    mean: str  # as printed, since its digits tell how it was rounded
    std: float | None
    runs: int

    @property
    def rounding(self) -> float:
        exponent = Decimal(self.mean).as_tuple().exponent
        return 0.0 if self.mean == "0" else 0.5 * 10.0 ** int(exponent)


def verdict(ours: Sequence[float], theirs: Published, tolerance: float, floor: float) -> str:
    """Judges the difference that is left after rounding and the tolerance."""
    allowance, their_mean = theirs.rounding + tolerance, float(theirs.mean)
    if their_mean + allowance < floor:
        return "impossible"
    if not ours:
        return "failed"
    difference = statistics.fmean(ours) - their_mean
    excess = abs(difference) - allowance
    is_close = excess <= max(2 * (theirs.std or 0), 0.1 * abs(their_mean))
    if excess <= 0 or (is_close and len(ours) == 1):  # one run has no deviation to test with
        return "agrees"
    if len(ours) > 1 and _may_be_chance(excess, ours, theirs):
        return "agrees" if is_close else "unclear"
    return "better" if difference < 0 else "worse"


def _may_be_chance(excess: float, ours: Sequence[float], theirs: Published) -> bool:
    """Welch's test. Where the paper gives no deviation, ours stands in for it."""
    from scipy import stats

    our_std = statistics.stdev(ours)
    their_std = our_std if theirs.std is None else theirs.std
    if not (our_std or their_std):
        return False
    samples = (excess, our_std, len(ours), 0, their_std, theirs.runs)
    return bool(stats.ttest_ind_from_stats(*samples, equal_var=False).pvalue >= SIGNIFICANCE)
