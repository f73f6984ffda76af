"""What sets each variant of the Bees Algorithm apart."""

import numpy as np
import pytest

import permbees
from permbees.algorithms import ANSSA, BA, BA1, BA2, BAF, BAMSAN, HBAFA, HFBA, StandardBA
from permbees.algorithms.parts.bees_loop import triangular_reaches
from permbees.algorithms.parts.clustering import choose_clusters
from tests.helpers import encoded

FLAT = permbees.Function(lambda x: 0, [(0, 100)] * 2)  # every forager fails


def sizes_while_failing(algorithm, iterations):
    colony = algorithm.found(*encoded(FLAT, max_iterations=10**6))
    sizes = []
    for _ in range(iterations):
        algorithm.iterate(colony)
        sizes.append(colony.sizes[0])
    return np.array(sizes)


@pytest.mark.parametrize("planted", [2, 3, 5])
def test_f_of_k_finds_planted_clusters(planted):
    groups = np.arange(100) % planted
    clusters = choose_clusters(10 * groups + np.random.default_rng(0).normal(0, 0.3, 100), 10, 30)
    assert (clusters == groups).all()


def test_equal_distances_make_one_cluster():
    assert not choose_clusters(np.ones(50), 7, 30).any()


@pytest.mark.parametrize(("instance", "bees"), [("sphere", 100), ("meadows140", 140)])
def test_ba1_needs_no_setting(instance, bees):
    colony = BA1().found(*encoded(permbees.load(instance)))
    assert colony.recruits.sum() == bees
    assert list(colony.recruits) == sorted(colony.recruits, reverse=True)
    assert colony.patience == bees / len(colony.sites)
    assert colony.sites.costs.min() == colony.search.best_cost


def test_ba1_shrinks_harder_as_the_budget_goes_and_then_abandons():
    encoding, search = encoded(FLAT, max_iterations=100)
    colony = BA1().found(encoding, search)
    sites = colony.sites.solutions.copy()
    for search.iterations, size in [(0, 1), (50, 0.625), (99, 0.625 * 0.2575)]:
        BA1().iterate(colony)
        assert colony.sizes == pytest.approx(size)
    colony.failures[:] = np.ceil(colony.patience) - 1
    BA1().iterate(colony)
    assert (colony.sizes == 1).all()
    assert (colony.sites.solutions != sites).all()


def test_foragers_of_better_patches_stay_nearer():
    reaches = next(triangular_reaches(np.random.default_rng(0), np.array([5000] * 3)))
    assert reaches.reshape(3, -1).mean(axis=1) == pytest.approx([1 / 3, 1 / 2, 2 / 3], abs=0.01)


@pytest.mark.parametrize(
    ("algorithm", "recruits", "scouts"),
    [
        (BA(), [12] * 3 + [8] * 12, 35),
        (StandardBA(), [29, 29, 9, 9, 9, 9], 6),
        (BA2(), [9, 7, 5, 3, 1], 0),
        (BAF(), [34, 21, 13, 8, 5, 3], 6),
        (BAF(elite_foragers=4), [3, 2, 1, 1, 1, 1], 6),
    ],
)
def test_recruitment(algorithm, recruits, scouts):
    colony = algorithm.found(*encoded(FLAT))
    before = colony.search.evaluations
    algorithm.iterate(colony)
    assert list(colony.recruits) == recruits
    assert colony.search.evaluations - before == sum(recruits) + scouts


def test_the_best_site_gets_the_elite_foragers():
    seen = []
    slope = permbees.Function(lambda x: seen.append(x[0]) or x[0], [(0, 1)])
    algorithm = BA2(sites=2, elite_foragers=50)
    colony = algorithm.found(*encoded(slope))
    colony.sites[:] = permbees.Bees(np.array([[0.9], [0.1]]), np.array([0.9, 0.1]))
    colony.sizes[:] = 0.01
    algorithm.iterate(colony)
    assert sum(x < 0.5 for x in seen[2:]) == 50


def test_original_patches_keep_their_size_and_standard_ones_do_not():
    assert (sizes_while_failing(BA(), 30) == 0.01).all()
    assert sizes_while_failing(StandardBA(), 10) == pytest.approx(
        [*(0.5 * 0.8 ** np.arange(1, 10)), 0.5]
    )


def test_anssa_waits_shrinks_grows_and_abandons():
    sizes = sizes_while_failing(ANSSA(), 100)
    assert (sizes[:10] == 0.01).all()
    assert (np.diff(sizes[9:25]) < 0).all()
    assert (np.diff(sizes[24:40]) > 0).all()
    assert (sizes[98], sizes[99]) == pytest.approx((1, 0.01))


def test_bams_an_shrinks_then_grows():
    assert np.sign(np.diff(sizes_while_failing(BAMSAN(), 9))).tolist() == [-1] * 6 + [1] * 2


def test_bams_an_scouts_keep_away_from_their_last_places():
    def nearest_return(algorithm):
        colony = algorithm.found(*encoded(FLAT))
        first, second = (algorithm.scout(colony, 500).solutions for _ in range(2))
        return colony.encoding.distances(first, second).min() / colony.encoding.diameter

    assert nearest_return(BAMSAN(redraws=0)) < 0.1 <= nearest_return(BAMSAN())


def test_hfba_begins_with_better_sites_than_as_many_random_scouts():
    problem = permbees.load("sphere:10:shifted")
    colony = HFBA().found(*encoded(problem))
    plain = StandardBA(scouts=colony.search.evaluations).found(*encoded(problem))
    assert colony.search.evaluations == 40 * 11
    assert colony.sites.costs.max() < plain.sites.costs.min()


def test_hbafa_flies_within_each_patch_and_counts_every_firefly():
    colony = HBAFA(radius=0.01).found(*encoded(permbees.load("sphere:10")))
    sites, before = colony.sites.solutions.copy(), colony.search.evaluations
    assert HBAFA().forage(colony, colony.ranks).all()
    assert np.abs(colony.sites.solutions - sites).max() <= 2 + 1e-9
    assert colony.search.evaluations - before == 94 * 6


@pytest.mark.parametrize("kind", [BA, StandardBA, BA1, BA2, BAF, ANSSA, BAMSAN, HFBA, HBAFA])
@pytest.mark.parametrize(("coordinates", "changed"), [("one", 1), ("all", 6)])
def test_a_forager_changes_one_coordinate_or_all(kind, coordinates, changed):
    tried, algorithm = [], kind(coordinates=coordinates)
    colony = algorithm.found(
        *encoded(permbees.Function(lambda x: tried.append(x) or 0, [(0, 9)] * 6))
    )
    colony.sites.solutions[:] = 4.5
    tried.clear()
    algorithm.forage(colony, colony.ranks)
    assert set((np.array(tried[: len(colony.ranks)]) != 4.5).sum(axis=1)) == {changed}
    with pytest.raises(permbees.InputError, match="coordinates must be one or all"):
        kind(coordinates="some")
