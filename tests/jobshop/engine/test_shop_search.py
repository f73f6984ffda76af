import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import permbees
from permbees import Move
from permbees.catalogue import table
from permbees.core.budget import Budget
from permbees.core.compiling.random import new_state
from permbees.core.search import Search
from permbees.jobshop.engine.bounds import lower_bound
from permbees.jobshop.engine.tabu.graph import load_plan, new_graph, store_plan
from permbees.jobshop.engine.tabu.shop import new_routes, new_shop
from permbees.jobshop.engine.tabu.steps import MAKESPAN, new_tabu, restart, take_steps
from permbees.jobshop.engine.tabu.workers import cross
from tests.helpers import PUBLISHED, encoded, least_makespan, random_shop

seeds = st.integers(0, 10**6)


def random_plan(problem, rng):
    compiled = problem.compiled
    order = rng.permutation(compiled.chain_of).argsort(kind="stable").argsort()
    options = rng.integers(compiled.option_starts[:-1], compiled.option_starts[1:])
    return np.concatenate([order, options]).astype(np.int32)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(25))
def test_apiary_finds_the_optimum_and_its_bound_is_valid(seed):
    shop = random_shop(seed, jobs=3 + seed % 2, least=seed % 3)
    result = permbees.solve(shop, seed=seed, max_evaluations=4000)
    assert result.lower_bound <= least_makespan(shop) == result.cost
    assert (result.stop_reason == "optimal") == (result.cost == result.lower_bound)


@pytest.mark.parametrize("name", ["workshop", "factory10x7"])
def test_the_examples_reach_their_proven_optima(name):
    assert permbees.solve(name, seed=1, threads=2, max_evaluations=300_000).error_rate == 0


@given(seeds)
def test_each_tabu_step_leaves_a_feasible_schedule_of_the_makespan_that_it_claims(seed):
    problem, rng = random_shop(seed, 6, 5, 4, least=seed % 2), np.random.default_rng(seed)
    shop, state = new_shop(problem.compiled), new_state(rng)
    graph, tabu = new_graph(shop), new_tabu(shop)
    parents = (random_plan(problem, rng) for _ in range(2))
    plan = cross(shop, new_routes(problem.compiled), *parents, rng)
    restart(tabu, plan, load_plan(shop, graph, None, plan))
    for _ in range(30):
        take_steps(shop, graph, None, tabu, 1, state)
        store_plan(graph, plan)
        schedule = problem.standard_form(plan)
        assert schedule.makespan == tabu.counts[MAKESPAN] == graph.tails.max()
        assert [task.end for task in schedule] == graph.ends[:-1].tolist()


@given(seeds)
def test_every_decoded_moved_or_crossed_plan_is_feasible_and_scored_truly(seed):
    problem = random_shop(seed, 5, 4, 3, least=0)
    encoding, _ = encoded(problem, seed)
    plans = encoding.random(4)
    assert (encoding.from_keys(np.array([encoding.to_keys(plan) for plan in plans])) == plans).all()
    children = encoding.crossover(plans, plans[::-1], np.full(4, 0.5))
    plans = np.vstack([children, *(encoding.neighbours(plans, np.ones(4), move) for move in Move)])
    assert encoding.score(plans).tolist() == [problem.standard_form(p).makespan for p in plans]


@pytest.mark.parametrize("seed", range(10))
def test_the_makespan_is_the_longest_path_of_the_graph(seed):
    schedule = permbees.solve(random_shop(seed, 8, 6, 4), "ba", max_evaluations=50, seed=1).solution
    assert networkx.dag_longest_path_length(schedule.graph()) == schedule.makespan
    assert sum(task.end - task.start for task in schedule.critical_path()) == schedule.makespan


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", PUBLISHED)
@pytest.mark.parametrize("encoding", [None, "keys"])
def test_published_algorithms_run_on_shops(algorithm, encoding):
    options = {"encoding": encoding, "seed": 1, "max_evaluations": 5000}
    result = permbees.solve("workshop", algorithm, **options)
    assert 406 <= result.cost == result.history[-1].cost < result.history[0].cost
    assert permbees.solve(permbees.JobShop([[{0: 3}]]), algorithm, **options).cost == 3


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_seed_repeats_a_run_and_the_limit_holds(threads):
    shop = random_shop(3, 15, 12, 6)
    runs = [permbees.solve(shop, seed=5, threads=threads, max_evaluations=9000) for _ in range(2)]
    assert runs[0].solution.tasks == runs[1].solution.tasks
    assert runs[0].evaluations <= 9000


@pytest.mark.parametrize("unit", [0.1, 1e-9, 1 / 3, 1e20])
def test_durations_keep_their_precision(unit):
    shop = permbees.JobShop([[{0: 3 * unit, 1: 5 * unit}, {1: 2 * unit}], [{0: 4 * unit}]])
    assert permbees.solve(shop).cost == pytest.approx(7 * unit, rel=1e-12, abs=0)


@pytest.mark.thorough
def test_all_public_shops_load_and_no_bound_is_above_the_best_known(data):
    entries = [e for e in table.entries() if e.kind == "fjsp" and e.set != "examples"]
    assert len(entries) == 402
    for entry in entries:
        shop = permbees.load(data / entry.file)
        assert shop.best_known == entry.best_known
        assert lower_bound(shop.compiled, Search(Budget(), 0)) <= entry.best_known, entry.name


def test_durations_of_zero(data):
    assert 397 <= permbees.solve("orb7_sdata", seed=1, max_evaluations=200_000).cost <= 410


def test_the_bound_rounds_a_shared_load_up():
    shop = permbees.JobShop([[{"left": 1, "right": 1}]] * 3)
    assert lower_bound(shop.compiled, Search(Budget(), 0)) == 2 * shop.compiled.tick.per_unit


@given(seeds)
def test_a_child_keeps_the_jobs_in_order_and_its_parents_machines(seed):
    problem, rng = random_shop(seed, 6, 5, 4), np.random.default_rng(seed)
    size, parents = problem.size, [random_plan(problem, rng) for _ in range(2)]
    child = cross(new_shop(problem.compiled), new_routes(problem.compiled), *parents, rng)
    order = child[:size]
    assert order[problem.compiled.chain_of[order].argsort(kind="stable")].tolist() == [*range(size)]
    assert ((child == parents[0]) | (child == parents[1]))[size:].all()


def test_a_schedule_that_was_changed_after_its_check_is_checked_again():
    shop = permbees.JobShop([[{0: 3}, {1: 2}]])
    schedule = permbees.solve(shop).solution
    assert shop.cost(schedule) == 5
    with pytest.raises(permbees.InvalidSolutionError, match="takes 4"):
        permbees.JobShop([[{0: 4}, {1: 2}]]).cost(schedule)
    schedule.tasks[1] = schedule[1]._replace(start=2, end=4)
    with pytest.raises(permbees.InvalidSolutionError, match="before"):
        shop.cost(schedule)
