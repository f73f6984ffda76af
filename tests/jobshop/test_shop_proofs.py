"""CP-SAT's proofs, against brute force."""

import math
from itertools import permutations, product

import numpy as np
import pytest

import permbees
from permbees import Changeover, Downtime, InputError, JobShop
from permbees.core.proof import Brief
from permbees.jobshop.exact import limits, proof
from permbees.jobshop.model.objective import OBJECTIVES

OPERATIONS = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)]


def random_shop(objective, seed):
    rng = np.random.default_rng(seed)

    def time(most=9):
        return int(rng.integers(most)) / 2

    def by_machine():
        return {each: {"a": time(), "b": time()} for each in OPERATIONS}

    times = by_machine()
    return JobShop(
        [[times[each] for each in OPERATIONS if each[0] == job] for job in range(3)],
        objective=objective,
        release={1: time()},
        due={0: time(15), 1: time(15) - 3},
        weight={0: 2.5, 2: 3},
        after={(2, 0): [(0, 0)]},
        setup=by_machine(),
        wait=by_machine(),
        family=dict(zip(OPERATIONS, "xyzxy", strict=True)),
        changeovers=[Changeover(*pair, time(20)) for pair in permutations("xyz", 2)],
    )


def every_schedule(shop):
    compiled = shop.compiled
    for order in permutations(range(5)):
        if all(order.index(a) < order.index(b) for b in order for a in compiled.predecessors[b]):
            for choice in product((0, 1), repeat=5):
                plan = np.array([*order, *(compiled.option_starts[:-1] + choice)])
                yield shop.standard_form(plan)


@pytest.mark.thorough
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(5))
def test_a_proof_from_the_worst_schedule_finds_the_best_and_claims_no_more(objective, seed):
    shop, findings = random_shop(objective, seed), []
    best, *_, worst = sorted(every_schedule(shop), key=lambda schedule: schedule.cost)
    proof.prove(findings.append, Brief(shop, shop.search_form(worst), math.inf, 1))
    assert findings[-1].is_final
    assert max(finding.bound for finding in findings) <= best.cost == findings[-1].cost


def test_the_workshop_is_proven(cli):
    printed = cli("solve", "workshop", "--prove", "--max-evaluations", 30).out
    assert "so this is optimal" in printed
    assert "error rate   0.000%" in printed


def test_mk01_is_proven(data):
    result = permbees.solve("mk01", prove=True, max_evaluations=5000)
    assert result.cost == 40
    assert result.lower_bound == 40
    assert result.stop_reason == "optimal"


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ({"downtime": [Downtime(1, 2)]}, "downtime"),
        ({"release": {0: math.pi}}, "times with so many digits"),
        ({"weight": {0: 1 / 3}, "objective": "flow-time"}, "weights with so many digits"),
    ],
)
def test_rules_that_cannot_be_stated_are_named(rules, name):
    with pytest.raises(InputError, match=f"does not support {name};"):
        permbees.solve(JobShop([[{"a": 3}]], **rules), prove=True)


def test_the_extra_is_named(monkeypatch, cli):
    assert "shifts and downtime" in cli("solve", "joinery", "--prove").err
    monkeypatch.setattr(limits, "find_spec", lambda _: None)
    assert 'pip install "pyjobshop' in cli("solve", "workshop", "--prove").err


@pytest.mark.parametrize("objective", ["tardiness", "late-jobs", "flow-time"])
def test_weights_may_be_the_values_of_orders(objective):
    def cost(scale):
        jobs = [[{"a": 3 + job, "b": 5}, {"b": 7 - job}] for job in range(5)]
        weights = {job: scale * (job + 1) for job in range(5)}
        shop = JobShop(jobs, due=dict.fromkeys(range(5), 9), weight=weights, objective=objective)
        result = permbees.solve(shop, prove=True, max_evaluations=20)
        assert result.stop_reason == "optimal"
        return result.cost

    assert cost(10**7) == 10**7 * cost(1)
