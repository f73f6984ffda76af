"""Which algorithm is better over all instances: mean ranks and their tests (Demšar 2006)."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from permbees.experiments.reporting.comparisons import SIGNIFICANCE, Costs
from permbees.experiments.reporting.samples import merit

MIN_FOR_FRIEDMAN = 11  # instances, below which its chi-squared approximation is rough


class RankTest(NamedTuple):
    algorithm: str  # the one with the better mean rank
    rival: str
    rank_difference: float
    p: float  # by Nemenyi's test, or by the sign test if there are only two algorithms
    is_significant: bool


class Ranking:
    """Algorithms rank by failures and then by mean cost, on the instances that all have run."""

    def __init__(self, costs: Sequence[Costs]) -> None:
        names = [name for name in costs[0] if any(each[name] for each in costs)]
        complete = [each for each in costs if names and all(each[name] for name in names)]
        self.instance_count = len(complete)
        self._ranks = np.array([_ranks([merit(each[it]) for it in names]) for each in complete])
        self.mean_ranks: dict[str, float] = {}  # the best comes first
        if complete:
            ranks = self._ranks.mean(axis=0).tolist()
            self.mean_ranks = dict(sorted(zip(names, ranks, strict=True), key=lambda it: it[1]))

    @cached_property
    def friedman_p(self) -> float | None:
        from scipy import stats

        if len(self.mean_ranks) < 3 or self.instance_count < 2:
            return None
        if (self._ranks == self._ranks[:, :1]).all():
            return 1.0
        return float(stats.friedmanchisquare(*self._ranks.T).pvalue)

    @cached_property
    def critical_difference(self) -> float | None:
        """Two mean ranks that lie further apart differ by Nemenyi's test."""
        from scipy import stats

        if self.friedman_p is None:
            return None
        quantile = stats.studentized_range.isf(SIGNIFICANCE, len(self.mean_ranks), math.inf)
        return float(quantile * self._standard_error)

    @cached_property
    def tests(self) -> list[RankTest]:
        """Every pair. With three algorithms or more, Friedman's test must find a difference too."""
        if self.instance_count < 2:
            return []
        tests, may_differ = [], (self.friedman_p or 0) < SIGNIFICANCE and not self.is_rough
        for (first, rank), (second, other_rank) in combinations(self.mean_ranks.items(), 2):
            p = self._sign_p() if len(self.mean_ranks) == 2 else self._nemenyi_p(other_rank - rank)
            tests.append(
                RankTest(first, second, other_rank - rank, p, may_differ and p < SIGNIFICANCE)
            )
        return tests

    @property
    def is_rough(self) -> bool:
        """Whether the tests rest on an approximation that so few instances do not bear."""
        return len(self.mean_ranks) > 2 and self.instance_count < MIN_FOR_FRIEDMAN

    @property
    def _standard_error(self) -> float:
        count = len(self.mean_ranks)
        return math.sqrt(count * (count + 1) / (12 * self.instance_count))

    def _nemenyi_p(self, difference: float) -> float:
        from scipy import stats

        studentized = difference / self._standard_error
        return float(stats.studentized_range.sf(studentized, len(self.mean_ranks), math.inf))

    def _sign_p(self) -> float:
        from scipy import stats

        first, second = self._ranks.T
        untied = int((first != second).sum())
        return float(stats.binomtest(int((first < second).sum()), untied).pvalue) if untied else 1.0


def _ranks(merits: list[tuple[float, float]]) -> list[float]:
    """Ranks count from 1, and equals share the mean of their places."""
    in_order = sorted(merits)
    return [in_order.index(each) + (merits.count(each) + 1) / 2 for each in merits]
