import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import permbees
from permbees.functions.benchmarks.definition import DEFINITIONS
from permbees.functions.benchmarks.names import suite_members
from permbees.functions.benchmarks.suites import SUITES

# Minima from the literature. Those not listed are 0.
MINIMA = {
    "bird": -106.764537,
    "branin": 0.397887,
    "carrom-table": -24.156816,
    "cross-in-tray": -2.062612,
    "easom": -1,
    "foxholes": 0.998004,
    "giunta": 0.064470,
    "goldstein-price": 3,
    "hartmann-3": -3.862782,
    "hartmann-6": -3.322368,
    "kowalik": 0.0003075,
    "mccormick": -1.913223,
    "michalewicz": -9.660152,
    "schwefel": -12569.486618,
    "shekel-5": -10.153200,
    "shekel-7": -10.402941,
    "shekel-10": -10.536410,
    "shubert": -186.730909,
    "six-hump-camel": -1.031628,
    "zettl": -0.003791,
}
EVERY = [*DEFINITIONS, *(name for suite in SUITES for name in suite_members(suite))]


@pytest.mark.parametrize("name", DEFINITIONS)
def test_the_minimum_is_the_published_one(name):
    assert permbees.load(name).best_known == pytest.approx(MINIMA.get(name, 0), abs=1e-6)


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("form", ["", ":shifted"])
def test_nothing_in_the_box_is_below_the_minimum(name, form):
    problem = permbees.load(name + form)
    noise = 1 if name.endswith(("noisy-quartic", "23:F7", "aooa:F7")) else 0
    assert problem.cost(problem.minimiser) == pytest.approx(problem.best_known, abs=1e-9 + noise)
    points = np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (3000, len(problem.lower))
    )
    values = problem.values(points)
    assert values[:3] == pytest.approx([problem.cost(point) for point in points[:3]])
    polished = minimize(problem.cost, problem.minimiser, bounds=problem.bounds).fun
    assert min(values.min(), polished) >= problem.best_known - 1e-10


@pytest.mark.parametrize(
    ("name", "point", "value"),
    [
        ("rastrigin:2", [1.5, -2], 26.25),
        ("ackley:2", [1, 1], 20 - 20 * np.exp(-0.2)),
        ("griewank:2", [np.pi, 0], 2 + np.pi**2 / 4000),
        ("rosenbrock:4", [3, -1, 2, 0.5], rosen([3, -1, 2, 0.5])),
        ("schwefel-1-2:3", [1, 2, 3], 46),
        ("schwefel-2-22:3", [1, -2, 4], 15),
        ("penalized-1:2", [11, -1], 100 + 4.5 * np.pi),
        ("penalized-2:2", [7, 1], 1603.6),
        ("zakharov:2", [1, 1], 9.3125),
        ("wood", [-3, -1, -3, -1], 19192),
        ("classic23:F19", [1, 1, 1], -0.300479),
    ],
)
def test_values_away_from_the_minimum(name, point, value):
    assert permbees.load(name).cost(point) == pytest.approx(value, abs=1e-6)


def test_suites_have_their_papers_sizes_and_ranges():
    assert [len(suite) for suite in SUITES.values()] == [23, 23, 10, 10, 35]
    assert permbees.load("classic23:F2").bounds[0] == (-100, 100)
    assert permbees.load("classic23-aooa:F2").bounds[0] == (-10, 10)


def test_a_shift_moves_the_minimum_off_the_centre():
    assert np.abs(permbees.load("sphere:30:shifted").minimiser).mean() > 20


@pytest.mark.parametrize("name", suite_members("cec2019"))
def test_cec_2019(name):
    result = permbees.solve(name, seed=1, max_evaluations=2000)
    assert result.best_known <= result.cost < result.history[0].cost


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("beale:3", "has 2 variables"),
        ("sphere:0", "dimension must be"),
        ("sphere:big", "sphere:DIMENSION"),
        ("classic23:F24", "F1 to classic23:F23"),
        ("rastrign", "did you mean rastrigin"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(permbees.InputError, match=message):
        permbees.load(name)
