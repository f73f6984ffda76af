"""The tabu search under rules, against the plain decoder and against brute force."""

from dataclasses import replace

import numpy as np
import pytest

import permbees
from permbees import Changeover, Downtime, JobShop, Shift
from permbees.core.compiling.random import new_state
from permbees.jobshop.engine import choice
from permbees.jobshop.engine.first_plans import race
from permbees.jobshop.engine.tabu.graph import load_plan, new_graph, store_plan
from permbees.jobshop.engine.tabu.steps import MAKESPAN, new_tabu, restart, take_steps
from permbees.jobshop.engine.tabu.timing import needs_timing, new_timing
from permbees.jobshop.engine.tabu.view import View
from permbees.jobshop.timing.plans import plan_like
from scripts.generators.plain import classic_jobs, gapless_jobs
from scripts.generators.planner_shops import factory
from tests.workshops import KINDS, SUNDAY_NOON, optima, random_rules

ONE_CALENDAR = {"shifts": [Shift("Sat-Mon", "13:00", "19:00")], "downtime": [Downtime(2, 4)]}


def check_steps(problem):
    view = View(problem.compiled)
    timing = new_timing(view.chained) if needs_timing(view.chained) else None
    graph, tabu, fresh = new_graph(view.shop), new_tabu(view.shop), new_graph(view.shop)
    plan = view.inward(plan_like(problem.model, problem.compiled, {}))
    restart(tabu, plan, load_plan(view.shop, graph, timing, plan))
    state, makespans = new_state(np.random.default_rng(0)), set()
    for _ in range(60):
        take_steps(view.shop, graph, timing, tabu, 1, state)
        store_plan(graph, plan)
        makespans.add(view.cost(tabu.counts[MAKESPAN]))
        assert problem.standard_form(view.outward(plan)).makespan == view.cost(
            tabu.counts[MAKESPAN]
        )
        if not view.chained.has_breaks:
            load_plan(view.shop, fresh, timing and new_timing(view.chained), plan)
            assert graph.tails.tolist() == fresh.tails.tolist()
    return timing, makespans


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(60))
def test_each_step_has_the_makespan_that_it_claims(seed):
    rng = np.random.default_rng(seed)
    rules = random_rules(seed, [kind for kind in KINDS if rng.random() < 0.5], (4, 5, 3, 4, 4))
    problem = JobShop(**rules | (ONE_CALENDAR if seed % 3 == 0 else {}), objective="makespan")
    if seed % 2:
        first = permbees.solve(problem, "ba", max_evaluations=9, seed=1).solution
        problem, _ = problem.replanned(first, first.makespan // 3)
        if problem.model.setups_done:
            assert not choice.suits_tabu_search(problem.compiled.afresh())
            problem = JobShop.of(replace(problem.model, setups_done={}), problem.name)
    check_steps(problem)


@pytest.mark.parametrize(
    "rules",
    [
        {"release": {0: 200}},
        {"wait": {(0, 3): 200}},
        {"not_before": {(0, 3): 500}},
        {"setup": {(2, 2): 90}},
        {"downtime": [Downtime(300, 450, 1)]},
        {"family": {(0, 1): "a", 1: "b"}, "changeovers": [Changeover("a", "b", 90)]},
    ],
    ids=lambda rules: list(rules)[-1],
)
def test_a_few_touched_operations_are_timed_as_exceptions(rules):
    timing, makespans = check_steps(JobShop(classic_jobs(12, 10, seed=0), **rules))
    assert not timing.is_dense
    assert len(makespans) > 10


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(choice, "suits_tabu_search", lambda _: True)
    kinds = ("release", "setup", "wait", "not_before", "downtime" if seed % 2 else "changeovers")
    rules = random_rules(seed, (*kinds, "pause"), (2, 2, 1, 1))
    result = permbees.solve(JobShop(**rules, objective="makespan"), seed=1, max_evaluations=20_000)
    assert result.lower_bound <= result.cost == optima(rules)["makespan"][0]


def test_a_calendar_that_all_share_is_only_a_change_of_clock():
    jobs = classic_jobs(6, 6, seed=0)
    shop = JobShop(jobs, **ONE_CALENDAR, begin=SUNDAY_NOON, unit="hours")
    assert not needs_timing(View(shop.compiled).chained)
    in_shifts, plain = (
        permbees.solve(each, seed=1, threads=1, max_evaluations=30_000)
        for each in (shop, JobShop(jobs))
    )
    assert in_shifts.cost == shop.model.calendar(1).end_after(0, plain.cost)


def test_only_sums_and_binding_changeovers_go_to_the_annealing():
    busy = factory(500, 2)
    assert not choice.suits_tabu_search(busy.compiled)
    assert not choice.suits_tabu_search(busy.with_objective("makespan").compiled)
    assert choice.suits_tabu_search(JobShop(classic_jobs(6, 6, 0), release={0: 1}).compiled)


@pytest.mark.parametrize(
    ("jobs", "is_tried"), [(classic_jobs(30, 30, 0), 0), (gapless_jobs(20, 1500, 0), 1)]
)
def test_a_consensus_is_sought_only_where_nothing_can_wait(monkeypatch, jobs, is_tried):
    tries, agreed_plans = [], race.agreed_plans
    monkeypatch.setattr(race, "agreed_plans", lambda *each: tries.append(1) or agreed_plans(*each))
    permbees.solve(JobShop(jobs, release={0: 1}), seed=1, max_evaluations=5000)
    assert bool(tries) == is_tried
