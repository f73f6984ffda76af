from types import SimpleNamespace

import numpy as np
import pytest

import permbees
from permbees import Bees, Move
from permbees.algorithms import AOOA
from permbees.algorithms.parts.aooa_operators import DiscreteOperators, VectorOperators
from tests.helpers import encoded

RNG = np.random.default_rng


def hive_of(count, first=0):
    """Bees whose one coordinate is their cost."""
    costs = np.arange(first, first + count, dtype=float)
    return AOOA().found(Bees(costs[::-1, None].copy(), costs[::-1].copy()))


def test_founding_ranks_the_castes():
    hive = hive_of(30)
    assert hive.queen.costs.tolist() == [0]
    assert hive.drones.costs.tolist() == [1, 2, 3, 4, 5, 6]
    assert hive.ages.tolist() == [1] * 23


def test_two_hives_swap_a_drone():
    apiary = [hive_of(30), hive_of(30, first=100)]
    AOOA().exchange_drones(apiary, RNG(0))
    assert [(hive.drones.costs > 99).sum() for hive in apiary] == [1, 5]


def test_the_best_drones_father_the_young():
    hive, fathers = hive_of(30), []
    operators = SimpleNamespace(
        breed=lambda _, drones: fathers.extend(drones[:, 0]) or Bees(drones, drones[:, 0])
    )
    AOOA().fertilise(hive, operators)
    assert fathers == [1] * 4 + [2] * 4
    assert len(hive) == 38
    assert len(hive.drones) == 8
    assert len(hive.ages) == 29


def test_a_workers_move_follows_its_age():
    asked = []
    encoding = SimpleNamespace(climb=lambda _, moves, __: asked.extend(moves))
    ages = np.array([1, 10, 11, 25, 26, 50, 51, 60])
    DiscreteOperators(encoding, RNG(0), 1).work(range(8), ages, None)
    assert asked[::2] == asked[1::2] == [Move.INSERT, Move.REVERSE, Move.THREE_OPT, Move.REVERSE]


def test_a_child_takes_more_from_a_queen_who_is_close_to_the_drone():
    encoding, _ = encoded(permbees.load("meadows140"))
    queen, far = encoding.random(2)
    close, shares = np.concatenate([queen[9::-1], queen[10:]]), []
    encoding.crossover = lambda queens, _, given: shares.extend(given) or queens
    DiscreteOperators(encoding, RNG(0), 1).breed(queen, np.array([close, far]))
    assert shares[0] < shares[1] == 0.5


@pytest.mark.parametrize(("steps", "least"), [("printed", 1), ("signed", 0.5)])
def test_equation_3_scales_a_worker_by_its_youth(steps, least):
    tried = []
    encoding, _ = encoded(permbees.Function(lambda x: tried.append(x[0]) or 0, [(-9, 9)]))
    workers = Bees(np.ones((500, 1)), np.zeros(500))
    VectorOperators(encoding, RNG(0), steps).work(workers, np.full(500, 30), workers)
    assert (min(tried), max(tried)) == pytest.approx((least, 1.5), abs=0.01)


@pytest.mark.parametrize(("threshold", "queen"), [(0, -1), (2, 0)])
def test_a_bee_must_beat_the_queen_by_the_threshold(threshold, queen):
    hive = hive_of(30)
    hive.workers.costs[5] = -1
    AOOA(threshold=threshold).invest_queen(hive)
    assert hive.queen.costs.tolist() == [queen]


def test_the_worst_and_the_oldest_fade_out():
    hive = hive_of(30)
    hive.ages[0] = 61
    AOOA().fade_out(hive)
    assert hive.drones.costs.tolist() == [1, 2, 3, 4, 5]
    assert hive.workers.costs.tolist() == list(range(8, 25))


def test_a_crowded_hive_swarms_until_the_apiary_is_full():
    apiary = [hive_of(59)]
    AOOA().swarm(apiary[0], apiary)
    assert len(apiary) == 1
    apiary = [hive_of(61)]
    AOOA().swarm(apiary[0], apiary)
    assert [(len(hive.drones), len(hive.workers)) for hive in apiary] == [(6, 24), (6, 24)]
    assert [hive.queen.costs[0] for hive in apiary] == [0, 2]
    apiary = [hive_of(70)]
    AOOA(hives=1, most_hives=1).swarm(apiary[0], apiary)
    assert [len(hive) for hive in apiary] == [60]


@pytest.mark.thorough
@pytest.mark.parametrize("problem", ["sphere:5", "windy50", "workshop"])
def test_hives_swarm_in_a_run_and_stay_bounded(problem):
    counts = []

    class Watched(AOOA):
        def exchange_drones(self, apiary, rng):
            counts.append((len(apiary), max(map(len, apiary))))
            super().exchange_drones(apiary, rng)

    permbees.solve(problem, Watched(), seed=1, max_iterations=500)
    assert counts[0] == (3, 30)
    assert np.max(counts, axis=0)[0] == 6
    assert np.max(counts, axis=0)[1] <= 60
