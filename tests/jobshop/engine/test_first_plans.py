from itertools import islice

import numpy as np
import pytest

import permbees
from permbees.core.compiling.random import new_state
from permbees.jobshop.engine.first_plans.consensus import agreed_plans
from permbees.jobshop.engine.first_plans.dispatching import (
    BACKWARD,
    BEST,
    FORWARD,
    UrgencyRule,
    new_pass_space,
    new_series,
    run_passes,
)
from permbees.jobshop.engine.tabu.graph import new_graph
from permbees.jobshop.engine.tabu.shop import new_routes, new_shop
from scripts.generators.plain import classic_jobs, gapless_jobs, random_jobs
from scripts.peers.dispatching_rules import MAKESPAN_RULES, dispatched_makespan
from tests.helpers import random_shop


def dispatched(problem, direction, passes, handicaps=None):
    shop, routes = new_shop(problem.compiled), new_routes(problem.compiled)
    handicaps = np.zeros(len(shop.option_ticks)) if handicaps is None else handicaps
    series, state = new_series(routes.work_left, direction), new_state(np.random.default_rng(0))
    run_passes(
        shop,
        new_pass_space(shop, routes),
        new_graph(shop),
        None,
        handicaps,
        series,
        UrgencyRule(1, 0.5, 1),
        passes,
        state,
    )
    return series.best_plan, series.counts[BEST]


@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
@pytest.mark.parametrize("seed", range(20))
def test_a_dispatched_plan_has_the_makespan_that_it_claims(seed, direction):
    problem = random_shop(seed, 7, 6, 4, least=seed % 2)
    plan, makespan = dispatched(problem, direction, passes=1 + seed % 3)
    assert sorted(plan[: problem.size]) == list(range(problem.size))
    assert problem.standard_form(plan).makespan == problem.compiled.tick.time(makespan)


def test_an_option_with_an_infinite_handicap_is_never_taken():
    problem = permbees.JobShop([[{0: 1, 1: 1}]] * 4)
    assert dispatched(problem, FORWARD, 1)[1] == 2
    assert dispatched(problem, FORWARD, 1, np.tile([np.inf, 0], 4))[1] == 4


def test_passes_to_and_fro_close_a_large_shop():
    shop = permbees.JobShop(classic_jobs(200, 10, seed=0))
    result = permbees.solve(shop, seed=1, threads=2, max_evaluations=3000)
    assert result.stop_reason == "optimal"
    assert result.iterations == 0


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["square", "wide", "flexible", "gapless"])
def test_a_short_run_is_no_worse_than_any_dispatching_rule(kind, seed):
    jobs = {
        "square": lambda: classic_jobs(40, 40, seed),
        "wide": lambda: classic_jobs(10, 100, seed),
        "flexible": lambda: random_jobs(60, 20, 15, 4, seed),
        "gapless": lambda: gapless_jobs(20, 1500, seed),
    }[kind]()
    result = permbees.solve(permbees.JobShop(jobs), seed=seed, threads=2, max_evaluations=2000)
    assert result.cost <= min(dispatched_makespan(jobs, rule) for rule in MAKESPAN_RULES.values())


@pytest.mark.parametrize("seed", range(3))
def test_long_jobs_with_no_room_to_wait_get_a_nearly_gapless_schedule(seed):
    shop = permbees.JobShop(gapless_jobs(50, 5000, seed))
    result = permbees.solve(shop, seed=1, threads=2, max_evaluations=20_000)
    assert result.cost <= 1.02 * result.lower_bound


@pytest.mark.parametrize("seed", range(10))
def test_a_consensus_keeps_each_job_in_order_even_where_operations_take_no_time(seed):
    problem = random_shop(seed, 5, 8, 3, least=0)
    compiled = problem.compiled
    plans = agreed_plans(new_shop(compiled), new_routes(compiled), compiled.option_starts[:-1], 1.0)
    for order in (plan[: problem.size] for plan in islice(plans, 3)):
        assert order[compiled.chain_of[order].argsort(kind="stable")].tolist() == [
            *range(problem.size)
        ]
