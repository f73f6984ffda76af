import pickle

import numpy as np
import pytest
from scipy.optimize import Bounds, differential_evolution

import permbees
from tests.helpers import brute_force, random_tsp


def test_minimize_defaults_to_apiary_and_stops_by_itself():
    result = permbees.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 3, seed=1)
    assert result.algorithm == "apiary"
    assert result.stop_reason == "stalled"
    assert result.solution == pytest.approx(1, abs=1e-4)
    assert result.to_dict()["x"] == result.solution.tolist()


def test_minimize_keeps_scipys_habits():
    def run(rng):
        box, limits = Bounds(-2, 2), {"max_evaluations": 500}
        return permbees.minimize(lambda x: x @ x, box, x0=[1, 1, 1], seed=rng, **limits)

    rng = np.random.default_rng(0)
    first, second = run(rng), run(rng)
    assert (first.success, first.nfev, first.nit, len(first.x)) == (True, 500, first.iterations, 3)
    assert first.message == "Stopped: the evaluation limit"
    assert first.seed != second.seed
    assert run(np.random.default_rng(0)).fun == first.fun


def test_a_run_that_is_cut_short_is_no_success():
    def stop(_):
        raise StopIteration

    assert not permbees.minimize(lambda x: x @ x, [(0, 1)], on_progress=stop).success


def test_a_runs_warnings_are_in_its_result():
    result = permbees.solve("bakery", "ba1", encoding="guided", max_iterations=1)
    assert result.warnings == ["bakery has no guided encoding, so the native one is used."]


def test_a_permutation_finds_its_best_order():
    wanted = np.random.default_rng(0).permutation(12)
    problem = permbees.Permutation(12, cost=lambda order: np.abs(order - wanted).sum())
    result = permbees.solve(problem, seed=1)
    assert result.algorithm == "apiary"
    assert result.labels == wanted.tolist()


def test_an_exception_in_the_objective_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        permbees.minimize(lambda x: 1 / 0, [(0, 1)])


def test_an_objective_that_is_nan_at_random_never_gives_nan():
    rng = np.random.default_rng(0)
    for _ in range(10):
        result = permbees.minimize(
            lambda x: rng.choice([np.nan, x[0]]), [(0, 1)], max_evaluations=50
        )
        assert result.cost == result.solution[0]


@pytest.mark.parametrize(
    ("objective", "bounds", "options", "message"),
    [
        (sum, (0, 1), {}, "pair for each variable"),
        (sum, [(1, 0)], {}, "variable 0 must be finite and in order"),
        (sum, [(0, 1), (0, np.inf)], {}, "variable 1 must be finite"),
        (lambda x: x, [(0, 1)] * 2, {}, "must return one number"),
        (lambda x: None, [(0, 1)], {}, "not NoneType"),
        (np.sum, [(0, 1)], {"vectorized": True}, "one number for each"),
        (lambda x: np.nan, [(0, 1)], {}, "no feasible solution"),
        (lambda x: -np.inf, [(0, 1)], {}, "minus infinity"),
        (sum, [(0, 1)], {"algorithm": "apiary", "encoding": "keys"}, "try ba1"),
        (sum, [(0, 1)], {"algorithm": object()}, "needs a run"),
    ],
)
def test_mistakes_are_named(objective, bounds, options, message):
    with pytest.raises(permbees.PermbeesError, match=message):
        permbees.minimize(objective, bounds, max_evaluations=200, **options)


def test_arithmetic_needs_keys():
    with pytest.raises(permbees.InputError, match="keys"):
        permbees.solve("windy50", "abc", encoding="native")


def test_scipy_solves_a_tour_through_keys():
    problem = random_tsp("asymmetric", 7, seed=0)
    objective = pickle.loads(pickle.dumps(permbees.Objective(problem)))
    found = differential_evolution(objective, objective.bounds, seed=1, tol=0, maxiter=100)
    assert found.fun == problem.cost(objective.decode(found.x)) == brute_force(problem)


@pytest.mark.parametrize("instance", ["branin", "rastrigin:5:shifted"])
def test_a_function_through_the_command(cli, tmp_path, instance):
    options = ["-a", "abc", "--set", "coordinates=all", "--max-iterations", 20, "--json"]
    solved = cli("solve", instance, *options, "-o", "x.json", "--plot", "x.png").json
    assert cli("evaluate", instance, "x.json", "--json").json["cost"] == solved["cost"]
    assert (tmp_path / "x.png").stat().st_size > 10_000


def test_bounds_that_look_like_lowers_and_uppers_are_refused():
    with pytest.raises(permbees.InputError, match="pair for each variable"):
        permbees.minimize(sum, ([-5, -5], [5, 5]), max_evaluations=9)
    assert permbees.minimize(sum, [(0, 1), (0, 0)], max_evaluations=9).x[1] == 0
