import json
import subprocess
import sys

import pytest

import permbees
from permbees import InputError
from permbees.algorithms.rivals import from_niapy
from tests.helpers import results_in

RIVALS = ["scipy:differential_evolution", "scipy:dual_annealing"] + [
    f"niapy:{name}" for name in ("PSO", "GA", "DE", "GreyWolfOptimizer", "BatAlgorithm")
]


@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_keeps_our_budget_seed_and_count(rival):
    def run(seed):
        costs = []
        bowl = permbees.Function(lambda x: costs.append(x @ x) or costs[-1], [(-3, 5)] * 4)
        result = permbees.solve(bowl, rival, seed=seed, max_evaluations=777)
        assert result.evaluations == 777
        assert len(costs) == 777
        assert result.cost == min(costs)
        return costs

    assert run(1) == run(1) != run(2)


@pytest.mark.parametrize("rival", RIVALS[::5])
@pytest.mark.parametrize("name", ["windy50", "workshop"])
def test_a_rival_reaches_tours_and_shops_through_keys(rival, name):
    result = permbees.solve(name, rival, seed=1, max_evaluations=300)
    assert result.algorithm == rival
    assert result.encoding == "keys"
    assert result.problem.cost(result.solution) == result.cost


@pytest.mark.parametrize("rival", RIVALS[::5])
def test_a_rival_stops_at_each_kind_of_limit(rival):
    assert permbees.solve("rastrigin:5", rival, max_iterations=4).iterations == 4
    assert permbees.solve("rastrigin:5", rival, time_limit=0.05).stop_reason == "time_limit"
    assert permbees.solve("sphere:2", rival, seed=1, target=0.01).cost <= 0.01


@pytest.mark.parametrize(
    ("rival", "population"),
    [("scipy:differential_evolution:popsize=4", 2 * 12), ("niapy:DE:population_size=7", 2 * 7)],
)
def test_settings_reach_the_rival(rival, population):
    assert permbees.solve("sphere:3", rival, max_iterations=1).evaluations == population


@pytest.mark.parametrize("rival", RIVALS[::5])
def test_the_users_own_exception_passes_through(rival):
    with pytest.raises(ZeroDivisionError):
        permbees.solve(permbees.Function(lambda _: 1 / 0, [(0, 1)]), rival, max_evaluations=9)


@pytest.mark.parametrize(
    ("rival", "message"),
    [
        ("niapy:GreyWolf", "did you mean GreyWolfOptimizer"),
        ("GreyWolfOptimizer", "did you mean niapy:GreyWolfOptimizer"),
        ("niapi:GreyWolfOptimizer", "did you mean niapy"),
        ("scipy:diferential_evolution", "did you mean differential_evolution"),
        ("niapy", "name one of that library's"),
        ("niapy:WOA", "no whale"),
        ("niapy:RandomSearch", "needs their number"),
        ("niapy:GWO:populaton_size=3", "did you mean population_size"),
        ("niapy:GWO:seed=3", "unknown setting 'seed'"),
        ("scipy:differential_evolution:strategy=none-such", "valid mutation strategy"),
    ],
)
def test_a_rival_that_cannot_run_says_why(rival, message):
    with pytest.raises(InputError, match=message):
        permbees.solve("sphere:3", rival, time_limit=1)


def test_a_missing_library_names_the_extra(monkeypatch):
    from_niapy._classes.cache_clear()
    monkeypatch.setitem(sys.modules, "niapy.algorithms", None)
    with pytest.raises(InputError, match=r'rivals extra: .* install "niapy'):
        permbees.solve("sphere:3", "niapy:PSO")


def test_niapy_leaves_logging_as_it_was():
    program = "import logging, permbees; permbees.solve('sphere:2', 'niapy:PSO', max_evaluations=9)"
    ran = subprocess.run([sys.executable, "-c", f"{program}; exit(len(logging.root.handlers))"])
    assert ran.returncode == 0


def test_rivals_run_in_a_campaign(cli, tmp_path):
    rivals = ["niapy:GWO:population_size=9", "scipy:differential_evolution"]
    limits = ["--max-evaluations", 200, "--runs", 2, "--jobs", 1, "--out", "rivals"]
    assert cli("bench", "sphere:3", "windy50", "-a", "ba1", *rivals, *limits).status == 0
    runs = results_in(tmp_path / "rivals")
    assert [run["evaluations"] for run in runs.values()] == [200] * 12
    settings = json.loads((tmp_path / "rivals" / "campaign.json").read_text())
    assert "niapy" in settings["versions"][0]
