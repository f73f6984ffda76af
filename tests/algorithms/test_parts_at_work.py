"""The defining parts of BA1 and AOOA, watched in real runs on a tour of 200 cities and a shop."""

from collections import Counter

import numpy as np
import pytest

import permbees
from permbees import Move
from permbees.algorithms import AOOA, BA1

pytestmark = pytest.mark.parametrize("problem", ["sunflower200", "workshop"])


def watch_aooa(problem, seed):
    """The moves that workers tried, the share of young that were clones, and the queens' rise."""
    moves, clones, young, better = Counter(), [], [], []

    class Watched(AOOA):
        def operators(self, encoding, search):
            climb = encoding.climb

            def counted_climb(bees, kinds, steps):
                moves.update(map(Move, kinds))
                return climb(bees, kinds, steps)

            encoding.climb = counted_climb
            return super().operators(encoding, search)

        def fertilise(self, hive, operators):
            before = len(hive.workers)
            super().fertilise(hive, operators)
            children = hive.workers[before:]
            young.append(len(children))
            if len(children):
                apart = operators.encoding.distances(children.solutions, hive.queen.solutions[0])
                clones.append((apart == 0).sum())
                better.append((children.costs < hive.queen.costs[0]).sum())

    permbees.solve(problem, Watched(), seed=seed, max_iterations=150)
    return moves, sum(clones), np.mean(young), sum(better)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_stage_of_aooa_works_and_no_clone_is_scored(problem, seed):
    moves, clones, young, better_than_the_queen = watch_aooa(problem, seed)
    shares = [moves[kind] / moves.total() for kind in (Move.INSERT, Move.REVERSE, Move.THREE_OPT)]
    assert min(shares) > 0.15
    assert clones == 0
    assert young > 6
    assert better_than_the_queen > 0


@pytest.mark.parametrize("encoding", ["native", "guided"])
def test_ba1_finds_patches_among_orders(problem, encoding):
    found = []

    class Watched(BA1):
        def found(self, encoding, search):
            colony = super().found(encoding, search)
            found.append(colony.recruits)
            return colony

    for seed in range(20):
        permbees.solve(problem, Watched(), encoding=encoding, seed=seed, max_iterations=1)
    is_shared = [len(foragers) > 1 and foragers[1] > 0.1 * foragers.sum() for foragers in found]
    assert sum(is_shared) >= 15


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", ["ba1", "aooa", "ba-standard"])
def test_guided_moves_beat_native_ones_at_equal_evaluations(problem, algorithm):
    def total(encoding):
        limits = {"encoding": encoding, "max_evaluations": 50_000}
        return sum(permbees.solve(problem, algorithm, seed=seed, **limits).cost for seed in (1, 2))

    assert total("guided") < total("native")


@pytest.mark.parametrize(
    "variant",
    [f"ba1:{part}=false" for part in ("clustering", "spreading", "shrinking", "abandoning")]
    + [f"aooa:{it}=false" for it in ("crossover", "avoiding_clones", "stages", "sparing_the_old")],
)
def test_each_part_can_be_switched_off(problem, variant):
    def course(algorithm):
        result = permbees.solve(
            problem,
            algorithm,
            seed=1,
            max_iterations=300 if variant.startswith("ba1") else 70,
            trace=True,
        )
        return [(row["evaluations"], row["mean"]) for row in result.trace.rows]

    small = ",bees=12" if variant.startswith("ba1") else ",moves=2"
    assert course(variant + small) != course(variant.replace("false", "true") + small)
