"""Every rule with every other, against a brute force."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

import permbees
from permbees import InvalidSolutionError
from tests.tiny_fleets import OBJECTIVES, RULES, STOPS, best_rank, measured_route, rank, tiny

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be served")
PAIRS = list(combinations_with_replacement(RULES, 2))


def check_optimum(rules, seed, objective):
    case = tiny(rules, seed)
    fleet = case.fleet()
    result = permbees.solve(fleet, objective=objective, seed=seed, threads=1, max_evaluations=6000)
    compared = 2 if objective == "duration" else 3
    assert result.problem.rank(result.solution)[:compared] == best_rank(case, objective)[:compared]
    assert result.history[-1].cost == pytest.approx(result.cost)


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(PAIRS)))
def test_the_search_finds_the_optimum_for_each_pair_of_rules(seed, rules):
    check_optimum(rules, seed, OBJECTIVES[seed % 5 % 4])


@pytest.mark.parametrize("seed", range(24))
def test_the_search_finds_the_optimum_for_many_rules_at_once(seed):
    rules = np.random.default_rng(seed).choice(RULES, 7, replace=False).tolist()
    check_optimum(rules, seed, OBJECTIVES[seed // 2 % 4])


@pytest.mark.parametrize("rule", RULES)
def test_the_check_agrees_with_the_brute_force_on_random_routes(rule):
    rng, verdicts = np.random.default_rng(0), set()
    for seed, other in enumerate(RULES):
        case = tiny((rule, other), seed)
        fleet = case.fleet()
        for _ in range(8):
            stops, owners = rng.permutation(STOPS), rng.integers(-1, len(case.vehicles), len(STOPS))
            routes = [stops[owners == vehicle].tolist() for vehicle in range(len(case.vehicles))]
            measures = [measured_route(case, *it) for it in zip(case.vehicles, routes, strict=True)]
            verdicts.add(None in measures)
            if None in measures:
                with pytest.raises(InvalidSolutionError):
                    fleet.rank(routes)
            else:
                assert fleet.rank(routes) == rank(case, "length", routes, measures)
    assert verdicts == {True, False}
