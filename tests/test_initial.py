import numpy as np
import pytest

import permbees
from tests.helpers import ALGORITHMS, PUBLISHED


@pytest.mark.parametrize("instance", ["meadows140", "windy50", "workshop"])
def test_no_algorithm_ends_worse_than_it_began(instance):
    good = permbees.solve(instance, max_evaluations=20_000, seed=0)
    for algorithm in ALGORITHMS:
        for evaluations in (1, 300):
            result = permbees.solve(instance, algorithm, initial=good, max_evaluations=evaluations)
            assert result.cost <= good.cost == result.history[0].cost


@pytest.mark.parametrize(
    ("instance", "algorithm", "options"),
    [
        ("bee1187", "apiary", {"max_evaluations": 3000}),
        ("factory10x7", "apiary", {"max_evaluations": 100}),
        ("meadows140", "ba1", {"max_evaluations": 100_000}),
        ("rastrigin", "ba1", {"max_evaluations": 3000}),
    ],
)
def test_the_search_builds_on_it(instance, algorithm, options):
    result = first = permbees.solve(instance, algorithm, seed=0, threads=1, **options)
    for _ in range(3):  # with the same seed, a search that ignored it would end at the same cost
        result = permbees.solve(instance, algorithm, seed=0, threads=1, initial=result, **options)
    assert result.cost < first.cost


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_it_counts_as_an_evaluation_of_a_users_function(algorithm):
    calls = []
    result = permbees.minimize(
        lambda x: calls.append(x) or x @ x,
        [(-1, 1)] * 2,
        algorithm,
        initial=[0, 0],
        max_evaluations=9,
    )
    assert result.cost == 0
    assert result.evaluations == 9
    assert len(calls) == 9


def test_a_closed_list_or_labels():
    problem = permbees.TSP.from_matrix([[0, 1, 3], [1, 0, 1], [3, 1, 0]], labels="abc")
    assert permbees.solve(problem, initial=[0, 1, 2, 0]).cost == 5
    assert permbees.solve(problem, initial=["a", "b", "c"], start="c", open=True).cost == 2
    with pytest.raises(permbees.InvalidSolutionError, match=r"initial .* b is visited 2 times"):
        permbees.solve(problem, initial=np.array([0, 1, 1]))


def test_numbers_as_labels():
    good = permbees.solve("meadows140", max_evaluations=9999)
    assert (
        permbees.solve("meadows140", "ba", initial=good.labels, max_evaluations=1).cost == good.cost
    )
    shuffled = permbees.TSP.from_coordinates([(0, 0), (1, 0), (1, 1)], labels=[2, 0, 1])
    with pytest.raises(permbees.InputError, match="positions or labels"):
        permbees.solve(shuffled, initial=[0, 1, 2])


@pytest.mark.parametrize(
    ("instance", "file"), [("windy50", "a.tour"), ("meadows140", "a.csv"), ("workshop", "a.csv")]
)
def test_from_a_file(cli, instance, file):
    best = cli("solve", instance, "--max-evaluations", 9999, "-o", file, "--json").json["cost"]
    command = ("solve", instance, "-a", "abc", "--max-evaluations", 5, "--json")
    assert cli(*command, "--initial", file, "-o", file).json["cost"] == best
