import numpy as np
import pytest

import permbees
from permbees import Bees
from permbees.algorithms import ABC, MABCSS, Firefly
from permbees.algorithms.bee_colony import FoodSources
from tests.helpers import encoded


def points_tried(algorithm, objective=lambda x: 0, **limits):
    tried = []
    permbees.minimize(
        lambda x: tried.append(x) or objective(x), [(0, 10)] * 5, algorithm, seed=1, **limits
    )
    return np.array(tried[:-1])  # the last is the recount


@pytest.mark.parametrize(("coordinates", "changed"), [("one", 1), ("all", 5)])
def test_abc_changes_one_coordinate_or_all(coordinates, changed):
    tried = points_tried(ABC(bees=10, coordinates=coordinates), max_evaluations=21)
    assert ((tried[:10] != tried[10:]).sum(axis=1) == changed).all()


@pytest.mark.parametrize(
    ("costs", "shares"),
    [
        ([0, 1, np.inf], [2 / 3, 1 / 3, 0]),
        ([-2, 0, 0], [0.6, 0.2, 0.2]),
        ([np.inf] * 3, [1 / 3] * 3),
    ],
)
def test_onlookers_prefer_cheap_sources_of_any_sign(costs, shares):
    bees = Bees(np.zeros((3, 2)), np.array(costs, float))
    sources = FoodSources(ABC(), *encoded(permbees.load("sphere:2")), bees)
    picks = np.concatenate([sources.roulette() for _ in range(3000)])
    assert np.bincount(picks, minlength=3) / len(picks) == pytest.approx(shares, abs=0.02)


def test_abc_sends_a_scout_only_after_the_limit():
    def scouts(iterations):
        return len(points_tried(ABC(bees=10), max_iterations=iterations)) - 10 - 20 * iterations

    assert scouts(8) == 0
    assert scouts(30) >= 10  # the limit is 0.6 × 5 × 10 trials, and there are about two a round


def test_mabc_ss_tries_opposite_points_and_then_steps_from_the_best():
    tried = points_tried(MABCSS(bees=30), lambda x: np.abs(x - 5).sum(), max_evaluations=91)
    assert tried[:30] + tried[30:60] == pytest.approx(10)
    sources = FoodSources(
        MABCSS(), *encoded(permbees.load("sphere:1")), Bees(np.ones((4, 1)), np.ones(4))
    )
    MABCSS().employ_and_watch(sources, Bees(np.zeros((1, 1)), np.zeros(1)), strategy=1)
    assert not sources.bees.solutions.any()  # equal sources have no difference to add


def test_the_strategy_switches_when_the_mean_cost_rises():
    rounds = []

    class Watched(MABCSS):
        def employ_and_watch(self, sources, best, strategy):
            rounds.append((strategy, sources.bees.costs.mean()))
            super().employ_and_watch(sources, best, strategy)

    permbees.solve("rastrigin:5:shifted", Watched(limit_factor=0.03), seed=1, max_iterations=200)
    strategies, means = np.array(rounds).T
    assert set(strategies) == {1, 2}
    assert ((strategies[2:] == 2) == (np.diff(means)[1:] > 0)).all()


def test_a_firefly_moves_toward_brighter_ones_of_its_group():
    swarm = Bees(np.array([[0.0], [1.0], [100.0], [7.0]]), np.array([0.0, 1.0, 1.0, 9.0]))
    search = encoded(permbees.load("sphere:1"))[1]
    places = Firefly().fly(swarm, np.array([0, 0, 0, 1]), np.zeros(1), search)
    assert places[:, 0] == pytest.approx([0, 0.8 - 0.8 / np.e, 80, 7])


def test_mabc_ss_as_printed_does_not_collapse():
    printed = "mabc-ss:coordinates=all,limit_factor=0.1"
    assert permbees.solve("sphere:30", printed, seed=1, max_evaluations=60_000).cost < 1e-10
