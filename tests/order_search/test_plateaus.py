"""Costs that most moves leave as they are."""

import numba
import numpy as np
import pytest

import permbees
from permbees.order_search import apiary

HAS_OPTION = np.random.default_rng(0).permuted(np.arange(60) < np.array([[29], [19], [11]]), axis=1)


@numba.njit
def crowded_windows(order):
    total = 0
    for option, span in enumerate((2, 3, 5)):
        for first in range(len(order) - span + 1):
            total += HAS_OPTION[option][order[first : first + span]].sum() > 1
    return total


def mean_cost(cost):
    problem = permbees.Permutation(60, cost)
    runs = [
        permbees.solve(problem, seed=seed, threads=1, max_evaluations=40_000) for seed in range(6)
    ]
    return np.mean([run.cost for run in runs])


@pytest.mark.thorough
def test_a_small_count_is_searched_better_than_by_the_usual_annealing(monkeypatch):
    drifting = mean_cost(crowded_windows)
    monkeypatch.setattr(apiary, "ORDERS", apiary.ORDERS._replace(least_coarseness=2))
    assert drifting < mean_cost(crowded_windows)
