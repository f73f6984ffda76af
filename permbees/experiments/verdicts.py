"""Whether our runs agree with a figure that a paper prints."""

import statistics
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from permbees.experiments.comparisons import SIGNIFICANCE


class Published(NamedTuple):
    mean: str  # as printed, since its digits tell how it was rounded
    std: float | None
    runs: int

    @property
    def rounding(self) -> float:
        exponent = Decimal(self.mean).as_tuple().exponent
        return 0.0 if self.mean == "0" else 0.5 * 10.0 ** int(exponent)


def verdict(ours: Sequence[float], theirs: Published, tolerance: float, floor: float) -> str:
    """Welch's test of the difference that is left after rounding and the tolerance."""
    from scipy import stats

    allowance = theirs.rounding + tolerance
    if float(theirs.mean) + allowance < floor:
        return "impossible"
    if not ours:
        return "failed"
    difference = statistics.fmean(ours) - float(theirs.mean)
    if abs(difference) <= allowance:
        return "agrees"
    is_close = abs(difference) - allowance <= max(
        2 * (theirs.std or 0), 0.1 * abs(float(theirs.mean))
    )
    if len(ours) > 1:
        our_std = statistics.stdev(ours)
        their_std = our_std if theirs.std is None else theirs.std
        test = (abs(difference) - allowance, our_std, len(ours), 0, their_std, theirs.runs)
        if (our_std or their_std) and (
            stats.ttest_ind_from_stats(*test, equal_var=False).pvalue >= SIGNIFICANCE
        ):
            return "agrees" if is_close else "unclear"
    elif is_close:  # one run has no deviation of its own to test with
        return "agrees"
    return "better" if difference < 0 else "worse"
