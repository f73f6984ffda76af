"""Few changes, frozen work and pins against brute force, and what the planner is told."""

from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import permbees
from permbees import InputError, InputWarning, JobShop
from scripts.generators.planner_shops import factory
from tests.crews import random_crew_rules
from tests.workshops import KINDS, random_rules

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(no shift is given|never used):permbees.InputWarning"
)


def counted_changes(old, new):
    """By trying every set of operations that could have stayed."""
    was, count = {task[:2]: task for task in old}, 0
    for machine in {task.machine for task in old}:
        line = [it for it in new if it[:2] in was and it.machine == was[it[:2]].machine == machine]
        starts = [was[it[:2]][3:] for it in sorted(line, key=lambda it: (it[3:], was[it[:2]][3:]))]
        rows = (row for size in range(len(line) + 1) for row in combinations(starts, size))
        count += sum(it.machine == machine for it in old)
        count -= max(len(row) for row in rows if list(row) == sorted(row))
    return count


def all_schedules(shop):
    compiled = shop.compiled
    for order in permutations(range(shop.size)):
        if all(order.index(a) < order.index(b) for a, b in compiled.arcs.T):
            for options in product(*map(compiled.options_of, range(shop.size))):
                yield shop.standard_form(np.array([*order, *options]))


def small_shop(seed):
    rules = random_rules(
        seed, [kind for at, kind in enumerate(KINDS) if (seed >> at % 4) & 1 and kind != "after"]
    )
    rules["jobs"] = [
        [{at: time + 1 for at, time in it.items()} for it in job] for job in rules["jobs"]
    ]
    people = {"needs": {0: "Ash", (1, 0): "Ash"}} if seed % 3 == 0 else {}
    shop = JobShop(
        **rules, **people, objective=["tardiness", "makespan", "flow-time", "late-jobs"][seed % 4]
    )
    whole = permbees.solve(shop, "ba", max_evaluations=1, seed=seed).solution
    return shop, [task for task in whole if task.job != 2]  # so that job 2 is new


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(12))
def test_each_choice_of_changes_is_best_by_its_own_measure(seed):
    shop, old = small_shop(seed)
    outcomes = {(each.cost, counted_changes(old, each)) for each in all_schedules(shop)}
    measures = {
        "any": lambda it: it,
        "none": lambda it: it[::-1],
        0.7: lambda it: round(it[0] + 0.7 * it[1], 6),
        4: lambda it: it[0] + 4 * it[1],
    }
    for changes, measure in measures.items():
        result = permbees.solve(
            shop, initial=old, changes=changes, seed=1, threads=1, max_evaluations=60_000
        )
        count = counted_changes(old, result.solution)
        assert result.to_dict()["changed"] == count
        assert measure((result.cost, count)) == min(map(measure, outcomes)), changes


@pytest.mark.parametrize("encoding", ["guided", "native", "keys"])
@pytest.mark.parametrize("seed", [2, 3])
def test_a_published_algorithm_pays_the_price_and_keeps_what_is_frozen(seed, encoding):
    shop, old = small_shop(seed)
    options = {"initial": old, "encoding": encoding, "seed": 1, "max_evaluations": 6000}
    result = permbees.solve(shop, "ba1", changes=2, **options)
    best = min(each.cost + 2 * counted_changes(old, each) for each in all_schedules(shop))
    assert result.cost + 2 * counted_changes(old, result.solution) == best
    assert permbees.solve(shop, "ba1", changes="none", **options).to_dict()["changed"] == 0


@pytest.mark.parametrize("people", [0, 0.6])
@pytest.mark.parametrize("seed", range(2))
def test_a_factory_keeps_its_plan_its_frozen_hours_and_its_pins(seed, people):
    shop, now = factory(150, seed, people=people), 1700
    old = permbees.solve(shop, "ba", seed=1, max_evaluations=1).solution
    options = {"now": now, "seed": 1, "max_evaluations": 40_000, "changes": "any"}
    same = permbees.solve(shop, initial=old, **options | {"changes": "none"}).solution
    assert [(*it, it.resources) for it in same] == [(*it, it.resources) for it in old]

    result = permbees.solve(shop, initial=old, freeze="20 h", **options)
    changed = result.to_dict()["changes"]["operations"]
    assert result.cost == result.history[-1].cost < old.cost
    assert min(shop.clock.time(it["old_start"], "") for it in changed) >= now + 1200
    frozen = [at for at, task in enumerate(old) if task.start < now + 1200]
    assert [result.solution[at][2:4] for at in frozen] == [old[at][2:4] for at in frozen]

    pinned = [at for at, task in enumerate(old) if task.start > now][::9]
    rows = [task._asdict() | {"pin": at in pinned} for at, task in enumerate(old)]
    result = permbees.solve(shop, initial=rows, **options)
    assert result.cost < old.cost
    assert [result.solution[at][2:4] for at in pinned] == [old[at][2:4] for at in pinned]


TWO = JobShop([[{"Saw": 4}, {"Mill": 1}], [{"Saw": 1}, {"Mill": 4}]], due={0: 5, 1: 5})


def test_a_hand_edit_keeps_its_order_and_gets_its_times():
    edited = [(0, 0, "Saw", 0, 4), (0, 1, "Mill", 1, 2), (1, 0, "Saw", 1, 2), (1, 1, "Mill", 0, 4)]
    result = permbees.solve(TWO, initial=edited, changes="none")
    assert [task.start for task in result.solution] == [0, 9, 4, 5]


def test_an_order_that_no_times_allow_is_mended_with_a_warning():
    shop = JobShop([[{"Saw": 1}, {"Saw": 1}]])
    with pytest.warns(InputWarning, match="goes against that of the jobs"):
        assert (
            permbees.solve(
                shop, initial=[(0, 0, "Saw", 5, 6), (0, 1, "Saw", 0, 1)], changes="none"
            ).cost
            == 2
        )


def test_a_pin_that_cannot_hold_is_as_early_as_can_be():
    rows = [task._asdict() for task in permbees.solve(TWO).solution]
    rows[1] |= {"start": 2, "end": 3, "pin": "yes"}
    with pytest.warns(InputWarning, match="starts 0/1 at its pin, 2, so it starts at 4"):
        assert permbees.solve(TWO, initial=rows).warnings


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"changes": "some"}, "none, few, any or the price"),
        ({"changes": -1}, "none, few, any or the price"),
        ({"freeze": "soon"}, "`freeze` must be a length of time"),
        ({"changes": "few", "initial": None}, "`changes` needs the plan"),
        ({"changes": "few", "prove": True}, "does not support an earlier plan"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        permbees.solve(TWO, **{"initial": [(0, 0, "Saw", 0, 4)]} | options)


def test_the_summary_names_each_new_job_and_the_workbook_each_change(cli):
    assert cli("example", "-o", "week").status == 0
    assert cli("solve", "week", "--max-evaluations", 9, "-o", "old.csv").status == 0
    with Path("week/orders.csv").open("a") as orders:
        orders.writelines(f"Rush {at},Oiled seat,4,,2027-03-02,5,,\n" for at in range(10))
    options = ["--initial", "old.csv", "--now", "2027-03-01 09:00", "--max-evaluations", 30_000]
    out = cli("solve", "week", *options, "-o", "new.xlsx").out
    assert out.count("new job ") == 10
    assert "at a price of" in out
    book = openpyxl.load_workbook("new.xlsx")
    moves = [row for row in book["changes"].values if row[0].startswith(("moves", "has"))]
    assert f" {len(moves)} of " in out
    assert "why late" in book.sheetnames


def test_with_any_the_summary_points_to_few(cli, write):
    rows = [f"J{job},1,Saw,{100 - job / 100}" for job in range(9)]
    write("shop.csv", "\n".join(["job,operation,machine,duration", *rows]))
    plan = [f"J{job},1,Saw,{100 * job},{100 * job + 99}" for job in range(9)]
    write("plan.csv", "\n".join(["job,operation,machine,start,end", *plan]))
    run = cli(
        "solve", "shop.csv", "--objective", "flow-time", "--initial", "plan.csv", "--changes", "any"
    )
    assert "8 of 9 open operations, which gain only 1.2; --changes few" in run.out


@pytest.mark.parametrize("seed", range(12))
def test_the_reasons_add_up_to_the_time_in_the_shop(seed):
    kinds = [kind for kind in KINDS if kind != "pause" or seed % 2]
    extras = ["ways", "setters", "hours"]
    rules = (
        random_rules(seed, kinds, (4, 3, 4))
        if seed % 2
        else random_crew_rules(seed, kinds, extras, (4, 3, 4))
    )
    shop = JobShop(**rules)
    result = permbees.solve(shop, "ba", seed=1, max_evaluations=9)
    if seed % 3 == 0:
        plan = result.solution
        result = permbees.solve(shop, initial=plan, now=plan.makespan // 2, max_evaluations=9)
    reasons, jobs = result.to_dict()["reasons"], {it.job: it for it in result.solution.job_ends}
    assert reasons
    for reason in reasons:
        job, alone = jobs[reason["job"]], result.problem.clock.time(reason["end_alone"], "")
        assert sum(part["time"] for part in reason["parts"]) == pytest.approx(job.end - job.release)
        assert job.release <= alone <= job.end


def test_a_reason_names_the_machine_the_person_and_the_jobs_ahead():
    jobs = {"A": [{"Saw": 4}], "B": [{"Mill": 7}], "C": [{"Saw": 1}, {"Lathe": 2}]}
    shop = JobShop(jobs, due={"C": 3}, needs={"B": "Ash", ("C", 1): "Ash"})
    schedule = shop.checked(
        [
            ("A", 0, "Saw", 0, 4),
            ("B", 0, "Mill", 0, 7),
            ("C", 0, "Saw", 4, 5),
            ("C", 1, "Lathe", 7, 9),
        ]
    )
    (reason,) = shop.solution_fields(schedule)["reasons"]
    assert reason["end_alone"] == 3
    assert reason["parts"] == [
        {"kind": "queue", "name": "Saw", "time": 4, "behind": [{"job": "A", "time": 4}]},
        {"kind": "work", "name": None, "time": 3},
        {"kind": "queue", "name": "Ash", "time": 2, "behind": [{"job": "B", "time": 2}]},
    ]


def test_a_long_queue_names_the_longest_jobs_ahead_and_counts_the_others():
    shop = JobShop([[{"Saw": job + 1}] for job in range(30)], due={29: 1})
    ends = np.cumsum(range(1, 31)).tolist()
    schedule = shop.checked([(job, 0, "Saw", end - job - 1, end) for job, end in enumerate(ends)])
    queue = shop.solution_fields(schedule)["reasons"][0]["parts"][0]
    assert (queue["time"], queue["jobs_ahead"]) == (ends[-2], 29)
    assert queue["behind"] == [{"job": job, "time": job + 1} for job in range(28, 16, -1)]
    assert "behind 28, 27, 26 and 26 more" in dict(shop.preview(schedule))["why"]


def test_a_long_first_pass_is_finished_in_a_hurry_once_the_time_is_up():
    result = permbees.solve(factory(3000, 2, people=0.5), time_limit=1e-6, seed=1)
    unhurried = permbees.solve(result.problem, max_evaluations=1, seed=1)
    assert result.stop_reason == "time_limit"
    assert result.problem.cost(list(result.solution)) == result.cost > unhurried.cost
