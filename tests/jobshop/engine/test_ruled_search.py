"""Shops with rules, against brute force and against recounts."""

from itertools import combinations

import numba
import numpy as np
import pytest

import permbees
from permbees.core.compiling.random import new_state
from permbees.jobshop.encoding import ruled_foraging as foraging
from permbees.jobshop.engine.annealing.delay_costs import job_energy
from permbees.jobshop.engine.choice import suits_tabu_search
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.rules import RULES
from permbees.jobshop.timing.plans import plan_like
from permbees.jobshop.timing.shop import new_ruled_shop
from tests.crews import random_crew_rules
from tests.helpers import ALGORITHMS
from tests.workshops import KINDS, optima, random_rules, random_workshop

find_costs, draw, make, undo = (
    numba.njit(each, _nrt=False)
    for each in (foraging._find_delay_costs, foraging._draw, foraging._make, foraging._undo)
)
MIXES = [
    tuple(kind for kind in KINDS if kind in np.random.default_rng(seed).choice(KINDS, 4 + seed % 9))
    for seed in range(40)
]
COMBINATIONS = [(), *combinations(KINDS, 1), *combinations(KINDS, 2), *MIXES, KINDS]


def test_the_brute_force_knows_every_rule():
    with_people = random_crew_rules(0, KINDS, ["shifts"]).keys() & {"handover"}
    assert {rule.keyword for rule in RULES} == {*KINDS, "due", "weight", "family", *with_people}


@pytest.mark.thorough
@pytest.mark.parametrize(("seed", "kinds"), list(enumerate(COMBINATIONS)), ids=str)
def test_every_pair_of_rules_and_larger_mixes_are_solved_by_every_objective(seed, kinds):
    rules = random_rules(seed, kinds)
    for objective, optimum in optima(rules).items():
        shop = permbees.JobShop(**rules, objective=objective)
        result = permbees.solve(shop, seed=1, threads=1, max_evaluations=20_000)
        assert (result.cost, result.solution.makespan) == optimum, objective
        assert result.lower_bound <= result.cost == pytest.approx(result.history[-1].cost)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_rules_and_scores_truly(algorithm, objective):
    shop = random_workshop(3, objective=objective, sizes=(3, 4, 2, 5))
    result = permbees.solve(shop, algorithm, seed=1, max_evaluations=600)
    assert result.cost == result.history[-1].cost
    assert permbees.solve(shop, algorithm, initial=result, max_evaluations=1).cost <= result.cost


@pytest.mark.parametrize("encoding", ["guided", "native", "keys"])
@pytest.mark.parametrize("seed", range(3))
def test_a_published_algorithm_finds_the_optimum_and_breaks_its_tie(seed, encoding):
    rules = random_rules(seed, KINDS)
    shop = permbees.JobShop(**rules, objective="late-jobs")
    result = permbees.solve(shop, "ba1", encoding=encoding, seed=1, max_evaluations=20_000)
    assert (result.cost, result.solution.makespan) == optima(rules)["late-jobs"]


@pytest.mark.thorough(sampled=False)
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kinds", [KINDS, KINDS[:5]], ids=["breaks", "no breaks"])
def test_each_move_predicts_its_change_and_can_be_undone(kinds, objective):
    problem = random_workshop(5, kinds, objective, sizes=(4, 5, 3, 4, 4))
    compiled = problem.compiled
    shop, rng = new_ruled_shop(compiled), np.random.default_rng(0)
    scratch, state = foraging.new_scratch(shop, compiled), new_state(rng)
    table, delay_costs, size = scratch.table, scratch.delay_costs, shop.size

    def recounted_energy():
        schedule = problem.standard_form(np.concatenate([table.order[:size], table.options[:size]]))
        ends = [max(task.end for task in schedule if task.job == job) for job in range(5)]
        assert ends == table.job_ends.tolist()
        work = (table.ticks + table.gaps)[:size].sum()
        penalties = sum(job_energy(shop, job, end) for job, end in enumerate(ends))
        return penalties + delay_costs.makespan_weight * max(ends) + delay_costs.work_weight * work

    foraging.score_rows(
        shop, scratch, plan_like(problem.model, compiled, {})[None], np.empty((1, 2))
    )
    made = 0
    for _ in range(300):
        find_costs(shop, scratch, state)
        before, move, most = (
            recounted_energy(),
            draw(shop, scratch, state),
            3000 ** rng.random(),  # a break can cost days
        )
        limited = make(shop, scratch, move, most)
        undo(shop, scratch)
        assert recounted_energy() == before
        change = make(shop, scratch, move, np.inf)
        if change <= most - 1e-9 and not shop.has_breaks:  # the bound gave up on no good move
            assert limited == pytest.approx(change)
        if change <= most:
            assert recounted_energy() - before == pytest.approx(change, abs=1e-9)
            made += 1
        else:
            undo(shop, scratch)
    assert 30 < made < 300


def test_a_work_limit_is_exact_and_repeatable():
    shop = random_workshop(1, objective="tardiness", sizes=(5,) * 9)
    first, second = (permbees.solve(shop, seed=4, threads=2, max_evaluations=90_000) for _ in "12")
    assert first.evaluations == 90_000
    assert list(first.solution) == list(second.solution)


@pytest.mark.parametrize(("name", "makespan"), [("oddla01", 721), ("YFJS01", 773)])
def test_public_shops(data, name, makespan):
    assert (
        permbees.solve(name, seed=1, target=makespan, max_evaluations=20_000_000).cost == makespan
    )


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(12))
def test_precedences_alone_go_to_the_tabu_search(seed):
    rules = random_rules(seed, ["after"], sizes=(2, 2, 1, 1, 1))
    shop = permbees.JobShop(**rules, objective="makespan")
    assert suits_tabu_search(shop.compiled)
    first = permbees.solve(shop, "ba", seed=1, max_evaluations=1)
    result = permbees.solve(shop, seed=1, initial=first, max_evaluations=20_000)
    assert result.history[-1].cost == result.cost == optima(rules)["makespan"][0]
