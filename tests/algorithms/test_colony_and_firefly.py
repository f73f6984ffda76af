import numpy as np
import pytest

import permbees
from permbees import Bees
from permbees.algorithms import ABC, MABCSS, Firefly
from permbees.algorithms.bee_colony import FoodSources
from permbees.algorithms.parts.kernels import number_waves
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
    problem = permbees.Function(lambda x: 2, [(-9, 9)])  # no step succeeds, so none is seen
    encoding, search = encoded(problem)
    sources = FoodSources(MABCSS(), encoding, search, Bees(np.ones((4, 1)), np.ones(4)))
    MABCSS().employ_and_watch(sources, Bees(np.full((1, 1), 7.0), np.zeros(1)), strategy=1)
    assert search.best_solution == [7]  # equal sources have no difference to add


@pytest.mark.parametrize("seed", range(20))
def test_waves_give_what_one_bee_at_a_time_gives(seed):
    rng = np.random.default_rng(seed)
    owners = rng.integers(12, size=40)
    partners, waves = (owners + rng.integers(1, 12, 40)) % 12, np.empty(40, np.int64)
    number_waves(owners, partners, np.zeros(12, np.int64), np.zeros(12, np.int64), waves)
    in_turn, in_waves = np.tile(rng.random(12), (2, 1))
    for own, partner in zip(owners, partners, strict=True):
        in_turn[own] = np.sin(in_turn[own] + 2 * in_turn[partner])
    for wave in range(1, waves.max() + 1):
        own, partner = owners[waves == wave], partners[waves == wave]
        in_waves[own] = np.sin(in_waves[own] + 2 * in_waves[partner])
    assert in_waves == pytest.approx(in_turn, abs=1e-9)
    assert waves.max() < 25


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


def test_mabc_ss_as_printed_reaches_the_papers_depth():
    """Table 9 has 4e-101. With the bees of a phase as one batch it is about 1e-68."""
    printed = "mabc-ss:coordinates=all,limit_factor=0.1"
    assert permbees.solve("sphere:30", printed, seed=1, max_evaluations=150_000).cost < 1e-88
