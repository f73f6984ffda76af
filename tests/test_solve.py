"""The rules of a run."""

import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import permbees
from tests.helpers import COMMAND, random_tsp


@pytest.mark.thorough
@pytest.mark.parametrize("size", [300, 6000])
@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("limit", [{"max_evaluations": 90_000}, {"max_iterations": 4}])
def test_the_same_seed_and_work_give_the_same_result(size, threads, limit):
    problem = random_tsp("points", size, seed=0)
    first, second = (permbees.solve(problem, seed=5, threads=threads, **limit) for _ in range(2))
    assert (first.solution == second.solution).all()
    assert first.evaluations == second.evaluations


def test_an_unseeded_run_reports_a_seed_that_repeats_it():
    first = permbees.solve("bee1187", max_evaluations=500)
    again = permbees.solve("bee1187", max_evaluations=500, seed=first.seed)
    other = permbees.solve("bee1187", max_evaluations=500, seed=first.seed + 1)
    assert first.labels == again.labels != other.labels


@pytest.mark.parametrize("size", [50, 5000])
@pytest.mark.parametrize("limit", [1, 2, 7, 1000, 30_011, 100_003])
def test_the_evaluation_limit_is_met_exactly(size, limit):
    result = permbees.solve(random_tsp("points", size, 0), seed=1, max_evaluations=limit)
    assert result.evaluations == limit
    assert result.stop_reason == "max_evaluations"


def test_each_kind_of_stop_is_named():
    assert permbees.solve("windy50", seed=1).stop_reason == "stalled"
    assert permbees.solve("windy50", seed=1, target="bks").stop_reason == "target"
    result = permbees.solve("windy50", seed=1, max_iterations=3)
    assert result.iterations == 3
    assert result.stop_reason == "max_iterations"


def test_each_of_two_runs_gets_its_own_time():
    settings = permbees.algorithms.Apiary()
    for _ in range(2):
        result = permbees.solve("windy50", settings, time_limit=0.2)
        assert result.stop_reason == "time_limit"
        assert result.seconds >= 0.2


@pytest.mark.parametrize("kind", ["points", "fixed", "fixed-asymmetric"])
def test_any_time_limit_gives_a_tour(kind):
    result = permbees.solve(random_tsp(kind, 400, 0), time_limit=1e-9)
    assert sorted(result.solution) == list(range(400))


def test_the_best_known_value_does_not_steer():
    runs = [permbees.solve("meadows140", seed=2, max_evaluations=9000, bks=bks) for bks in (1, 1e9)]
    assert runs[0].labels == runs[1].labels
    assert runs[0].error_rate == 100 * (runs[0].cost - 1)


def test_the_history_falls_to_the_cost():
    result = permbees.solve("sunflower200", seed=1, max_evaluations=50_000)
    costs = [moment.cost for moment in result.history]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == result.cost


def test_the_library_prints_nothing_and_leaves_no_file(capfd, tmp_path):
    permbees.solve("windy50", max_evaluations=1000)
    assert capfd.readouterr().out == ""
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "apiray"}, "did you mean apiary"),
        ({"settings": {"populaton": 5}}, "did you mean population"),
        ({"settings": {"population": 1}}, "at least 2"),
        ({"time_limit": 0}, "above 0"),
        ({"time_limit": float("nan")}, "finite"),
        ({"max_evaluations": 2.5}, "whole number"),
        ({"seed": -1}, "at least 0"),
        ({"threads": 0}, "at least 1"),
        ({"target": "best"}, "target"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(permbees.InputError, match=message):
        permbees.solve("windy50", **options)


def test_solves_in_two_threads_equal_their_runs_alone():
    def labels(seed):
        return permbees.solve("bee1187", seed=seed, max_evaluations=30_000).labels

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(labels, [1, 2])) == [labels(1), labels(2)]


@pytest.mark.thorough
def test_two_processes_share_a_cold_cache(tmp_path):
    def start(seed):
        arguments = f"solve bee1187 --seed {seed} --max-evaluations 3000 --json".split()
        environment = {**os.environ, "PERMBEES_CACHE": str(tmp_path)}
        return subprocess.Popen([*COMMAND, *arguments], env=environment, stdout=-1, stderr=-1)

    for seed, process in [(seed, start(seed)) for seed in (1, 2)]:
        out, err = process.communicate()
        alone = permbees.solve("bee1187", seed=seed, max_evaluations=3000)
        assert json.loads(out)["tour"] == alone.labels
        assert err.count(b"Compiling") == 1
    assert {path.suffix for path in tmp_path.rglob("*") if path.is_file()} == {".kernel"}
