"""Shops with people and tools, against brute force and against recounts."""

import numba
import numpy as np
import pytest

import permbees
from permbees import JobShop, Resource, Shift
from permbees.core.compiling.random import new_state
from permbees.jobshop.engine.annealing.delay_costs import job_energy
from permbees.jobshop.engine.staffed import journal, moves, survey, trial
from permbees.jobshop.engine.staffed.annealing import new_annealer
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.timing.lineups import load_lineup, store_lineup
from permbees.jobshop.timing.plans import plan_like
from permbees.jobshop.timing.shop import new_ruled_shop
from permbees.jobshop.timing.staff import new_staff
from permbees.jobshop.timing.timetable import end_jobs
from scripts.generators.planner_shops import factory, two_shifts, with_operators
from tests.crews import crew_optima, random_crew_rules
from tests.helpers import ALGORITHMS
from tests.workshops import KINDS

pytestmark = pytest.mark.filterwarnings("ignore::permbees.InputWarning")

EXTRAS = ("ways", "crane", "setters", "hours", "shifts")


def mix(seed):
    rng = np.random.default_rng(seed)
    extras = [each for each in EXTRAS if rng.random() < 0.5]
    kinds = [
        each
        for each in KINDS
        if rng.random() < 0.35 or (each, "setters") == ("setup", *extras[-1:])
    ]
    return random_crew_rules(seed, kinds, extras)


def everything(seed, objective, sizes=(3, 4, 2, 5)):
    kinds = [kind for kind in KINDS if kind != "pause"]
    rules = random_crew_rules(seed, kinds, ["ways", "setters", "hours"], sizes)
    return JobShop(**rules, objective=objective)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(60))
def test_mixes_of_rules_are_solved_by_every_objective(seed):
    rules = mix(seed)
    if not (optima := crew_optima(rules)):
        with pytest.raises(permbees.InputError, match=r"never (meet|work together)"):
            JobShop(**rules)
    for objective, optimum in optima.items():
        shop = JobShop(**rules, objective=objective)
        result = permbees.solve(shop, seed=1, threads=1, max_evaluations=30_000)
        assert (result.cost, result.solution.makespan) == optimum, objective
        assert result.lower_bound <= result.cost == result.history[-1].cost
        again = shop.standard_form(shop.search_form(result.solution))
        assert [task._asdict() for task in again] == [task._asdict() for task in result.solution]


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(8))
def test_a_proof_agrees_with_brute_force(seed):
    kinds = ["release", "wait", *(["setup", "changeovers"] if seed % 2 else [])]
    rules = random_crew_rules(seed, kinds, ["ways"] if seed % 2 else ["ways", "crane"])
    if seed % 4 == 1:
        rules["setup_needs"] = {}
    else:
        rules.pop("changeovers", None)
    objective = list(OBJECTIVES)[seed // 2]
    result = permbees.solve(
        JobShop(**rules, objective=objective), "ba", max_evaluations=1, prove=True
    )
    assert result.cost == result.lower_bound == crew_optima(rules)[objective][0]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_needs_and_scores_truly(algorithm):
    shop = everything(3, list(OBJECTIVES)[len(algorithm) % 4])
    result = permbees.solve(shop, algorithm, seed=1, max_evaluations=600)
    assert result.cost == result.history[-1].cost
    assert permbees.solve(shop, algorithm, initial=result, max_evaluations=9).cost <= result.cost


@pytest.mark.parametrize("encoding", ["guided", "native", "keys"])
def test_a_published_algorithm_finds_the_optimum(encoding):
    rules = random_crew_rules(2, ["release", "setup"], ["ways"])
    result = permbees.solve(
        JobShop(**rules, objective="makespan"),
        "ba1",
        encoding=encoding,
        seed=1,
        max_evaluations=9000,
    )
    assert result.cost == result.history[-1].cost == crew_optima(rules)["makespan"][0]


@numba.njit(_nrt=False)
def tried(shop, staff, annealer, state):
    lineup, findings, notes = annealer[:3]
    if not moves.make_move(shop, staff, lineup, findings, notes, state):
        return np.inf
    return trial.time_move(shop, staff, lineup, findings, notes, np.inf)


@numba.njit(_nrt=False)
def settled(shop, staff, annealer, is_kept, is_retimed, state):
    if not is_kept:
        journal.undo(shop, annealer.lineup, annealer.journal)
    elif is_retimed:
        end_jobs(shop, annealer.lineup)
        survey.take_survey(shop, staff, annealer.lineup, annealer.survey, state)
    else:
        trial.keep_checkpoints(staff, annealer.survey, annealer.journal)


@pytest.mark.thorough(sampled=False)
@pytest.mark.parametrize("case", [*OBJECTIVES, "factory", "two shifts", "pool"])
def test_each_move_predicts_its_change_and_can_be_undone(case):
    made_by = {
        "factory": lambda: factory(60, 1, people=0.5),
        "two shifts": lambda: two_shifts(60, 1),
        "pool": lambda: with_operators("workshop", 3),
    }
    problem = made_by.get(case, lambda: everything(5, case, sizes=(6, 7, 5, 6, 6)))()
    compiled, rng = problem.compiled, np.random.default_rng(0)
    shop, staff = new_ruled_shop(compiled.without_needs()), new_staff(compiled)
    annealer, state = new_annealer(compiled, shop, staff), new_state(rng)
    lineup, weights = annealer.lineup, annealer.survey.delay_costs

    def recounted_energy():
        """With no scarcities set, it leaves out when the resources end."""
        store_lineup(shop, lineup, annealer.best_plan)
        schedule = problem.standard_form(annealer.best_plan)
        assert [task.end for task in schedule] == lineup.ends.tolist()
        ends = [each.end for each in schedule.job_ends]
        work = (compiled.ticks[lineup.options] + lineup.gaps).sum()
        penalties = sum(job_energy(shop, job, end) for job, end in enumerate(ends))
        return penalties + weights.makespan_weight * max(ends) + weights.work_weight * work

    load_lineup(shop, staff, lineup, plan_like(problem.model, compiled, {}))
    settled(shop, staff, annealer, True, True, state)
    energy, made = recounted_energy(), 0
    for _ in range(250):
        change = tried(shop, staff, annealer, state)
        is_kept = bool(change < 30 * rng.random())
        settled(
            shop, staff, annealer, is_kept, annealer.journal.counts[journal.IS_RETIMED] > 0, state
        )
        energy, made = energy + (change if is_kept else 0), made + is_kept
        assert recounted_energy() == pytest.approx(energy, abs=1e-6)
    assert 20 < made < 250


@pytest.mark.parametrize("seed", range(3))
def test_a_factory_is_scored_truly_and_repeatably(seed):
    shop = factory(150, seed, people=0.5)
    first, second = (
        permbees.solve(shop, seed=seed, threads=2, max_evaluations=30_000) for _ in "12"
    )
    assert first.cost == first.history[-1].cost < first.history[0].cost
    assert first.evaluations == 30_000
    assert list(first.solution) == list(second.solution)


def test_resources_that_never_bind_cost_nothing():
    plenty = with_operators("factory10x7", 7)
    assert permbees.solve(plenty, seed=1, target=267, max_evaluations=3_000_000).cost == 267


@pytest.mark.parametrize(
    ("rules", "bound"),
    [
        ({"needs": dict.fromkeys(range(6), "pool")}, 8),
        ({"needs": dict.fromkeys(range(6), "pool x2")}, 16),
        ({"setup_needs": dict.fromkeys(range(6), "jig"), "setup": dict.fromkeys(range(6), 3)}, 18),
        (
            {
                "needs": dict.fromkeys(range(6), "pool"),
                "shifts": [Shift("daily", "0:00", "5:00", "pool")],
            },
            27,
        ),
    ],
)
def test_the_bound_counts_each_groups_load(rules, bound):
    people = {
        "resources": [Resource("pool", 3), Resource("jig")],
        "begin": "2027-03-01",
        "unit": "h",
    }
    shop = JobShop([[{machine: 4}] for machine in range(6)], **people, **rules)
    assert permbees.solve(shop, max_evaluations=9).lower_bound == bound


def test_many_choices_are_not_multiplied_out():
    pools = [Resource(name, 10) for name in "abc"]
    shop = JobShop(
        [[{at: 5}] for at in range(20)], resources=pools, needs=dict.fromkeys(range(20), "a;b;c")
    )
    assert len(shop.compiled.staffing.ticks) == 20
    assert permbees.solve(shop, max_evaluations=5000).cost == 10


def test_a_crew_is_found_where_the_obvious_first_pick_leaves_none():
    people = [Resource("day", group="a"), Resource("night", group="a")]
    people += [Resource("owl", 3, "b")]
    shifts = [Shift("daily", "6:00", "14:00", "day"), Shift("daily", "20:00", "23:00", "night")]
    shifts += [Shift("daily", "21:00", "23:00", "owl")]
    rules = {"resources": people, "shifts": shifts, "begin": "2027-03-01", "unit": "h"}
    shop = JobShop([[{0: 3}]], needs={0: "a; b"}, **rules)
    for algorithm in ("apiary", "ba1"):
        assert permbees.solve(shop, algorithm, max_evaluations=99).cost == 46
