"""BBOB, CEC, the constrained designs and the rotated forms."""

import pickle

import ioh
import minionpy
import numpy as np
import pytest

import permbees
from permbees import InputError
from permbees.functions.benchmarks.definition import DEFINITIONS
from permbees.functions.benchmarks.names import suite_members


def points_in(problem, count=20):
    return np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (count, len(problem.lower))
    )


@pytest.mark.parametrize("number", range(1, 25))
def test_bbob_has_the_values_and_the_minimum_of_ioh(number):
    problem, theirs = permbees.load(f"bbob:F{number}:5:i2"), ioh.get_problem(number, 2, 5)
    point = points_in(problem)[0]
    assert problem.cost(point) == theirs(point)
    assert problem.cost(problem.minimiser) == pytest.approx(problem.best_known, abs=1e-8)


@pytest.mark.parametrize("suite", ["cec2017", "cec2019", "cec2022"])
def test_cec_functions_do_not_disturb_each_other(suite):
    """The competitions' code keeps its shifts in global variables."""
    problems = [permbees.load(name) for name in suite_members(suite)]
    values = [it.cost(points_in(it)[0]) for it in problems]
    assert [it.cost(points_in(it)[0]) for it in reversed(problems)] == values[::-1]
    assert all(value > it.best_known for value, it in zip(values, problems, strict=True))


def test_cec_has_the_values_of_minionpy():
    problem = permbees.load("cec2017:F5:30")
    point = points_in(problem)[0]
    assert problem.cost(point) == minionpy.CEC2017Functions(5, 30)([point.tolist()])[0]


@pytest.mark.parametrize("name", ["cec2017:F3", "cec2022:F1", "bbob:F10:5"])
def test_a_smooth_function_is_solved_to_its_stated_minimum(name):
    result = permbees.solve(name, seed=1, max_evaluations=20_000)
    assert result.cost == pytest.approx(permbees.load(name).best_known, abs=1e-5)


@pytest.mark.parametrize("name", ["bbob:F3:5", "cec2022:F2", "spring", "ackley:4:shifted:rotated"])
def test_a_function_can_be_sent_to_another_process(name):
    problem = permbees.load(name)
    assert pickle.loads(pickle.dumps(problem)).fingerprint() == problem.fingerprint()


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_rotated_function_keeps_its_minimum(name):
    problem = permbees.load(f"{name}:rotated")
    plain = permbees.load(name)
    assert problem.cost(problem.minimiser) == pytest.approx(plain.cost(plain.minimiser), abs=1)
    assert min(map(problem.cost, points_in(problem, 300))) >= problem.best_known - 1e-6


def test_a_rotation_mixes_the_variables():
    problem = permbees.load("rastrigin:2:rotated")
    apart = problem.cost([1, 0]) + problem.cost([0, 1])
    assert problem.cost([1, 1]) != pytest.approx(apart, abs=0.1)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("bbob:F25", "bbob:F1 to bbob:F24"),
        ("bbob:F1:1", "dimension must be"),
        ("bbob:F1:shifted", "fixes these functions' shifts"),
        ("cec2017:F2", "withdrew"),
        ("cec2022:F1:30", "10 and 20"),
        ("spring:4", "only one form"),
        ("sphere:3:i2", "write sphere"),
    ],
)
def test_a_wrong_name_says_why(name, cause):
    with pytest.raises(InputError, match=cause):
        permbees.load(name)
