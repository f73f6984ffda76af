"""A user's own function: the default engine, and what SciPy's users expect of `minimize`."""

import json
import math

import numpy as np
import pytest
from scipy import optimize

import permbees
from permbees import InputError, InputWarning, minimize

BOX = [(-5, 5)] * 3


def bowl(x):
    return float(((x - 1.3) ** 2).sum())


def counting(function):
    def counted(x):
        counted.points.append(x.copy())
        return function(x)

    counted.points = []
    return counted


def test_the_default_is_apiary_whatever_the_settings():
    assert minimize(bowl, BOX, max_evaluations=99).algorithm == "apiary"
    with pytest.raises(permbees.InputError, match="unknown setting 'bees'"):
        minimize(bowl, BOX, max_evaluations=99, settings={"bees": 9})


@pytest.mark.parametrize("seed", range(5))
def test_rosenbrock_is_solved_and_the_run_then_ends(seed):
    result = minimize(optimize.rosen, [(-5, 10)] * 2, seed=seed)
    assert result.fun < 1e-10
    assert result.x == pytest.approx([1, 1], abs=1e-4)
    assert result.evaluations <= 5000


@pytest.mark.parametrize("algorithm", ["apiary", "cmaes", "cma-es:sigma=0.1"])
def test_variables_that_interact(algorithm):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(5, 5)))[0] * np.logspace(0, 3, 5)
    result = minimize(
        lambda x: np.sum(((x - 2) @ turn) ** 2),
        [(-9, 4)] * 5,
        algorithm,
        seed=1,
        max_evaluations=4000,
    )
    assert result.fun < 1e-8


@pytest.mark.parametrize("limit", [1, 2, 3, 17, 100, 1234])
def test_each_call_is_counted_and_lies_within_the_bounds(limit):
    function = counting(lambda x: np.sum(np.sin(5 * x) + x))
    result = minimize(function, [(0.1, 0.7), (-3, 3), (2, 2)], seed=1, max_evaluations=limit)
    assert len(function.points) == result.evaluations == limit
    assert (np.min(function.points, axis=0) >= [0.1, -3, 2]).all()
    assert (np.max(function.points, axis=0) <= [0.7, 3, 2]).all()


@pytest.mark.parametrize(
    ("function", "bounds", "least"),
    [
        (lambda x: np.floor(np.abs(x - 1.7) * 10).sum(), BOX, 0),
        (lambda x: bowl(x) if (x > 1).all() else math.nan, BOX, 0),
        (lambda x: math.inf if x[0] < 2 else bowl(x), BOX, 0.49),
        (lambda x: 7.0, BOX, 7),
        (lambda x: x[0] * math.sin(x[0]), [(0, 12)], -11.0407080),
        (lambda x: (x[0] / 1e9 - 3) ** 2 + (x[1] * 1e9 - 2) ** 2, [(0, 1e10), (0, 1e-8)], 0),
    ],
    ids=["steps", "nan", "wall", "flat", "one variable", "scales"],
)
def test_awkward_functions(function, bounds, least):
    assert minimize(function, bounds, seed=1, max_evaluations=5000).fun == pytest.approx(
        least, abs=1e-6
    )


def test_with_noise_the_result_is_not_the_luckiest_sample():
    rng = np.random.default_rng(0)
    result = minimize(lambda x: bowl(x) + rng.normal(), BOX, seed=1, max_evaluations=5000)
    assert bowl(result.x) < 0.05


def test_a_thousand_variables():
    assert minimize(bowl, [(-5, 5)] * 1000, seed=1, max_evaluations=15_000).fun < 1e-6


@pytest.mark.thorough
@pytest.mark.parametrize(
    "name", ["welded-beam", "pressure-vessel", "pressure-vessel-stock", "spring", "speed-reducer"]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_usual_designs(name, seed):
    result = permbees.solve(name, seed=seed, max_evaluations=10_000)
    assert permbees.load(name).cost(result.x) == result.cost  # which refuses a broken constraint
    assert abs(result.error_rate) < 0.01


@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: x.sum() - 3,
        [lambda x: [x.sum() - 3, -1]],
        optimize.LinearConstraint([[1, 1, 1]], ub=3),
        optimize.LinearConstraint([[1, 1, 1]], 3, 3),
        optimize.NonlinearConstraint(lambda x: -x.sum(), -3, 9),
        optimize.Bounds(-1, 1),
        {"type": "ineq", "fun": lambda x, most: most - x.sum(), "args": (3,)},
        [{"type": "eq", "fun": lambda x: x.sum() - 3}],
    ],
)
def test_each_form_of_constraint(constraints):
    result = minimize(bowl, BOX, constraints=constraints, seed=1, max_evaluations=600)
    assert result.is_feasible
    assert result.x == pytest.approx([1, 1, 1], abs=1e-3)


@pytest.mark.parametrize(
    "algorithm", ["ba1", "abc", "firefly", "cmaes", "scipy:differential_evolution"]
)
def test_a_feasible_point_ranks_above_any_other(algorithm):
    result = minimize(
        lambda x: 1e9 * x[0],
        BOX,
        algorithm,
        constraints=lambda x: (4 - x[0]) / 1e6,
        seed=1,
        max_evaluations=3000,
    )
    assert 4 <= result.x[0] < 4.5
    assert result.fun == 1e9 * result.x[0]


@pytest.mark.parametrize("algorithm", ["apiary", "ba1"])
def test_with_no_feasible_point_the_nearest_is_given(algorithm):
    with pytest.warns(
        InputWarning, match="no feasible point was found.*constraint 0 is broken by 1"
    ):
        result = minimize(
            bowl,
            BOX,
            algorithm,
            constraints=lambda x: 6 - x[0],
            bks=1,
            seed=1,
            max_evaluations=3000,
        )
    assert result.violation == pytest.approx(1, abs=1e-3)
    assert result.error_rate is None
    with pytest.raises(permbees.InvalidSolutionError, match="constraint 0"):
        result.problem.cost(result.x)


@pytest.mark.parametrize("algorithm", ["apiary", "ba1"])
def test_whole_variables_are_always_whole(algorithm):
    function = counting(bowl)
    result = minimize(
        function,
        [(1.5, 7.5), *BOX[1:]],
        algorithm,
        integrality=[1, 1, 0],
        seed=1,
        max_evaluations=3000,
    )
    assert result.x == pytest.approx([2, 1, 1.3], abs=0.05)
    assert set(np.array(function.points)[:, 0]) == {2, 3, 4, 5, 6, 7}


def test_arguments_and_a_point_to_start_from():
    def needle(x, centre, depth):
        return -depth * math.exp(-np.sum((x - centre) ** 2) * 1e4)

    result = minimize(needle, BOX, args=(2, 7), x0=[2.01] * 3, seed=1, max_evaluations=500)
    assert result.fun == pytest.approx(-7)


@pytest.mark.parametrize("algorithm", ["apiary", "ba1"])
def test_workers_change_neither_the_count_nor_the_result(tmp_path, algorithm):
    def logged(x):
        with (tmp_path / "calls").open("a") as file:
            file.write(".")
        return float(np.sum(np.sin(3 * x) + x**2))

    alone, mapped, shared = (
        minimize(logged, BOX, algorithm, workers=workers, seed=1, max_evaluations=301)
        for workers in (1, map, 2)
    )
    assert alone.x.tolist() == mapped.x.tolist() == shared.x.tolist()
    assert len((tmp_path / "calls").read_text()) == 3 * shared.evaluations == 3 * 301


@pytest.mark.parametrize("workers", [1, 2])
def test_an_exception_keeps_the_best_so_far(tmp_path, workers):
    def brittle(x):
        return float(x @ x) if x @ x > 0.01 else 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        minimize(brittle, BOX, workers=workers, seed=1, checkpoint=tmp_path / "best.json")
    assert (
        json.loads((tmp_path / "best.json").read_text())["cost"]
        == caught.value.permbees_result.cost
    )


PROBLEMS = [
    permbees.Function(bowl, BOX),
    permbees.Permutation(30, lambda order: order @ np.arange(30)),
    "meadows140",
]


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("algorithm", ["apiary", "ba1"])
def test_progress_can_stop_a_run_whose_checkpoint_starts_the_next(tmp_path, problem, algorithm):
    path, seen = tmp_path / "best.json", []

    def stop(now):
        if path.exists():
            seen.append(json.loads(path.read_text()))
            raise StopIteration

    first = permbees.solve(problem, algorithm, on_progress=stop, checkpoint=path, time_limit=60)
    assert first.stop_reason == "on_progress"
    assert seen[0]["stop_reason"] == "checkpoint"
    assert permbees.solve(problem, initial=path, max_evaluations=2).cost <= first.cost


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"constraint": ()}, "did you mean constraints"),
        ({"time_limt": 1}, "did you mean time_limit"),
        ({"maxiter": 1}, "did you mean max_iterations"),
        ({"constraints": lambda x: x[0] <= 3}, "must return numbers, not bool"),
        ({"constraints": 3}, "a constraint is one of SciPy's"),
        ({"integrality": [1, 0]}, "each of the 3 variables"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"x0": [0, 0, 9]}, "outside"),
    ],
)
def test_a_slip_is_named(keywords, cause):
    with pytest.raises((InputError, permbees.InvalidSolutionError), match=cause):
        minimize(bowl, BOX, max_evaluations=9, **keywords)


def test_solve_names_the_nearest_keyword_too():
    with pytest.raises(TypeError, match="did you mean checkpoint"):
        permbees.solve(PROBLEMS[1], check_point="a.json")


@pytest.mark.parametrize("x", [0.5, 1.5])
def test_an_equation_is_broken_on_either_side(x):
    equation = {"type": "eq", "fun": lambda point: point[0] - 1}
    problem = permbees.Function(lambda point: 0, [(0, 2)], constraints=equation)
    assert problem.rank([x]).violation == pytest.approx(0.5, abs=1e-5)


def test_a_constraint_that_gives_nan_is_broken():
    problem = permbees.Function(lambda point: 0, [(0, 2)], constraints=lambda point: math.nan)
    assert problem.rank([1]).violation == math.inf
