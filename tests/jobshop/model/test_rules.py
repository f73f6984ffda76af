"""The checker names the first broken rule, and a plan can be made again."""

import datetime

import pytest

import permbees
from permbees import Changeover, Downtime, JobShop, Shift

JOBS = {
    "Box": {"cut": {"Saw": 5}, "paint": {"Booth": 2}},
    "Lid": {"cut": {"Saw": 1}, "paint": {"Booth": 4}},
}
PLAN = [
    ("Lid", "cut", "Saw", 0, 1),
    ("Box", "cut", "Saw", 1, 6),
    ("Lid", "paint", "Booth", 1, 5),
    ("Box", "paint", "Booth", 6, 8),
]
COLOURS = {("Box", "paint"): "red", ("Lid", "paint"): "blue"}
DATED = {"begin": "2027-03-01 08:00", "unit": "h"}


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ({"release": {"Box": 2}}, "cut of job Box starts at 1, before the job's release at 2"),
        (
            {"after": {"Box": "Lid"}},
            "before operation paint of job Lid ends at 5, though it comes after",
        ),
        (
            {"wait": {("Box", "cut"): 1}},
            "before the wait of 1 after operation cut of job Box is over",
        ),
        ({"setup": {("Lid", "paint"): 2}}, "its setup takes 2, and only 1 of working time"),
        (
            {
                "family": COLOURS,
                "changeovers": [
                    Changeover("blue", "red", 1),
                    Changeover("blue", "red", 2, "Booth"),
                ],
            },
            "on machine Booth, .* changeover from blue to red takes 2",
        ),
        ({"downtime": [Downtime(2, 3, "Saw")]}, r"stands still from 2 to 3 \(downtime\)"),
        (
            {"downtime": [Downtime(5, 6, "Booth")], "setup": {("Box", "paint"): 1}},
            "only 0 of working",
        ),
        (
            {"shifts": [Shift("Mon", "08:00", "15:00")], **DATED},
            r"Mon 2027-03-01 15:00 .*outside its shifts",
        ),
    ],
)
def test_each_rule_is_named(rules, fault):
    assert JobShop(JOBS).cost(PLAN) == 8
    with pytest.raises(permbees.InvalidSolutionError, match=fault):
        JobShop(JOBS, **rules).cost(PLAN)


@pytest.mark.parametrize(
    ("objective", "cost"), [("tardiness", 7.5), ("late-jobs", 2.5), ("flow-time", 22.5)]
)
def test_objectives(objective, cost):
    rules = {"due": {"Box": 5, "Lid": 5}, "weight": {"Box": 2.5}, "release": {"Box": 1}}
    assert JobShop(JOBS, **rules, objective=objective).cost(PLAN) == cost


def test_dates_in_python():
    due = {"Box": datetime.date(2027, 3, 1), "Lid": datetime.datetime(2027, 3, 1, 10, 20)}
    shop = JobShop(JOBS, due=due, wait={"Lid": datetime.timedelta(minutes=20)}, **DATED)
    result = permbees.solve(shop, objective="tardiness")
    assert shop.model.jobs[0].due == 16
    assert result.cost == pytest.approx(3)
    assert result.solution.dated()[3].end == datetime.datetime(2027, 3, 1, 13, 20)
    assert result.problem.cost(result.solution.dated()) == pytest.approx(result.cost)


def test_rules_and_objectives_change_the_fingerprint_and_drop_the_best_known():
    shops = [JobShop(JOBS), JobShop(JOBS, release={"Box": 1}), JobShop(JOBS, objective="flow-time")]
    assert len({shop.fingerprint() for shop in shops}) == 3
    assert permbees.solve("workshop", objective="flow-time", max_evaluations=9).best_known is None


def test_planning_again_after_a_breakdown():
    jobs = JOBS | {"Peg": {"cut": {"Saw": 1}}}
    shop = JobShop(jobs, downtime=[Downtime(3, 7, "Saw")], setup={("Box", "paint"): 9})
    result = permbees.solve(shop, initial=PLAN, now=3)
    assert sorted(result.solution) == sorted(
        [
            PLAN[0],
            PLAN[2],
            ("Box", "cut", "Saw", 1, 10),
            ("Box", "paint", "Booth", 14, 16),
            ("Peg", "cut", "Saw", 10, 11),
        ]
    )
    with pytest.raises(permbees.InvalidSolutionError, match="has started, so it must stay"):
        result.problem.cost(
            [task._replace(start=2) if task.start == 1 else task for task in result.solution]
        )


def test_no_setup_is_done_before_now_and_a_lost_job_is_told():
    shop = JobShop({"Box": JOBS["Box"]}, setup={("Box", "paint"): 5})
    with pytest.warns(permbees.InputWarning, match="no longer has Lid"):
        assert permbees.solve(shop, "aooa", initial=PLAN, now=4, max_evaluations=99).cost == 11


@pytest.mark.parametrize("algorithm", ["apiary", "ba1", "abc"])
def test_a_plan_that_has_all_started_stays(algorithm):
    result = permbees.solve(JobShop(JOBS), algorithm, initial=PLAN, now=99, max_evaluations=50)
    assert result.cost == 8
    assert sorted(result.solution) == sorted(PLAN)


def test_now_needs_a_plan():
    with pytest.raises(permbees.InputError, match="`initial`"):
        permbees.solve(JobShop(JOBS), now=7)


def test_work_pauses_over_downtime_and_goes_on():
    shop = JobShop({"Box": {"cut": {"Saw": 5}}}, downtime=[Downtime(2, 4, "Saw")])
    assert list(permbees.solve(shop, max_evaluations=10).solution) == [("Box", "cut", "Saw", 0, 7)]
