"""People on two shifts: handovers, setups, planning again, and dates that can be quoted."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import permbees
from permbees import (
    Downtime,
    InputError,
    InputWarning,
    InvalidSolutionError,
    JobShop,
    Machine,
    Order,
    Resource,
    Shift,
)
from scripts.generators.planner_shops import two_shifts

QUICK = {"seed": 1, "threads": 1, "max_evaluations": 20_000}
SHIFTS = [
    Shift("Mon-Fri", "06:00", "22:00"),
    Shift("Mon-Fri", "06:00", "14:00", "Ash"),
    Shift("Mon-Fri", "14:00", "22:00", "Elm"),
]
DAY = 1440


def lathes(jobs=None, **rules):
    jobs = jobs or {"Shaft": {"turn": {"Lathe": 600}}}
    usual = {
        "resources": [Resource("Ash", group="Machinist"), Resource("Elm", group="Machinist")],
        "needs": dict.fromkeys(jobs, "Machinist"),
        "shifts": SHIFTS,
    }
    return JobShop(jobs, begin="2027-03-01 06:00", unit="minutes", **usual | rules)


def solved(shop, **options):
    return permbees.solve(shop, **QUICK | options)


def rows_of(result):
    return [(*task, task.crew) for task in result.solution]


def write_tables(**tables):
    Path("shop").mkdir(exist_ok=True)
    usual = {
        "settings": "setting,value\nbegin,2027-03-01 06:00\nunit,minutes\n",
        "resources": "resource,skills\nAsh,Machinist\nElm,Machinist\n",
        "shifts": "days,start,end,resource\n"
        + "".join(f"{','.join(it[:3])},{it[3] or ''}\n" for it in SHIFTS),
    }
    for name, text in (usual | tables).items():
        Path("shop", f"{name}.csv").write_text(text, encoding="utf-8")
    return "shop"


@pytest.mark.parametrize(
    ("rules", "end"),
    [
        ({}, 600),
        ({"pause": {"Shaft": False}}, 600),
        ({"setup": {"Shaft": 500}}, DAY + 140),
        ({"handover": {"Shaft": "no"}}, DAY + 120),
        ({"needs": {"Shaft": "Ash"}, "shifts": SHIFTS[:2]}, DAY + 120),
        ({"downtime": [Downtime(0, 500, "Elm")]}, 620),
    ],
)
def test_work_passes_to_the_next_shift(rules, end):
    assert solved(lathes(**rules)).cost == end


def test_a_tool_stays_while_it_is_repaired():
    tools = {"resources": [Resource("Jig", 2)], "needs": {"Shaft": "Jig"}, "shifts": SHIFTS[:1]}
    repairs = [Downtime(100, 200, "Jig 1"), Downtime(300, 400, "Jig 2")]
    assert solved(lathes(**tools, downtime=repairs)).cost == 700


@pytest.mark.parametrize(
    ("changes", "rules", "cause"),
    [
        ({"handovers": [(470, ["Elm"])], "end": 610}, {}, "from Ash at .* 13:50, who is still at"),
        ({}, {"handover": {"Shaft": False}}, "from Ash .* who must stay with it"),
        ({"handovers": [(480, ["Oak"])]}, {}, "has Oak, whom no operation needs"),
        ({"handovers": [(480, ["Lathe"])]}, {}, "passes to Lathe .* who cannot do it"),
        ({"handovers": [(480, ["Elm"]), (700, ["Ash"])]}, {}, "runs from|outside its setup"),
        ({"handovers": []}, {}, "Ash is away"),
    ],
)
def test_a_wrong_handover_is_named(changes, rules, cause):
    (task,) = solved(lathes()).solution
    assert task.handovers == [(480, ("Elm",))]
    with pytest.raises(InvalidSolutionError, match=cause):
        lathes(**rules).cost([task._asdict() | changes])


def test_a_relief_serves_one_operation_at_a_time():
    shop = lathes({"Shaft": {"turn": {"Lathe": 600}}, "Pin": {"turn": {"Mill": 60}}})
    pin = {"job": "Pin", "operation": "turn", "machine": "Mill", "resources": "Elm"}
    shaft = solved(lathes()).solution[0]
    assert shop.cost([shaft, pin | {"start": 600, "end": 660}]) == 660
    with pytest.raises(InvalidSolutionError, match="holds Elm"):
        shop.cost([shaft, pin | {"start": 500, "end": 560}])


def test_every_file_says_who_does_which_part(cli):
    shop = write_tables(
        operations="job,operation,machine,duration,needs\nShaft,turn,Lathe,600,Machinist\n"
    )
    cli("solve", shop, "-o", "plan.xlsx", "-o", "plan.csv", "-o", "plan.json")
    (row,) = json.loads(Path("plan.json").read_text())["schedule"]
    assert row["handovers"] == [{"at": "2027-03-01T14:00:00", "resources": ["Elm"]}]
    book = openpyxl.load_workbook("plan.xlsx")
    for name, hours, words in (("Ash", (6, 14), "to Elm"), ("Elm", (14, 16), "from Ash")):
        own = dict(zip(*book[name].values, strict=True))
        assert (own["start"].hour, own["end"].hour, own["handover"]) == (*hours, words)
    work = {row[0]: row[2] for row in book["load"].values}
    assert (work["Lathe"], work["Ash"], work["Elm"]) == (600, 480, 120)
    for ending in ("xlsx", "csv", "json"):
        assert json.loads(cli("evaluate", shop, f"plan.{ending}", "--json").out)["cost"] == 600


@pytest.mark.parametrize(("heading", "cell", "end"), [("", "", 140), (",setup needs", ",", 110)])
def test_the_needs_do_the_setup_unless_a_column_says_otherwise(cli, heading, cell, end):
    rows = "".join(f"{it},turn,{it} lathe,40,30,Machinist{cell}\n" for it in "AB")
    shop = write_tables(operations=f"job,operation,machine,duration,setup,needs{heading}\n{rows}")
    cli("inspect", shop, "-o", "plain.xlsx")
    assert solved(shop).cost == solved("plain.xlsx").cost == end


def test_a_plan_whose_setups_nobody_does_is_named_and_still_serves_as_a_start():
    jobs = {it: {"turn": {f"{it} lathe": 40}} for it in "AB"}
    old = solved(lathes(jobs, setup=dict.fromkeys(jobs, 30), setup_needs={})).solution
    rows = [dict(zip(it._fields, it, strict=True), resources=it.resources) for it in old]
    shop = lathes(jobs, setup=dict.fromkeys(jobs, 30))
    with pytest.raises(InvalidSolutionError, match="holds Ash"):
        shop.cost(rows)
    assert solved(shop, initial=rows).cost == 140
    assert (
        shop.cost(
            [
                it | {"start": 30, "end": 70} if at else it | {"start": 100, "end": 140}
                for at, it in enumerate(rows)
            ]
        )
        == 140
    )


@pytest.fixture(scope="module")
def week():
    shop = two_shifts(120, 1)
    return shop, solved(shop, max_evaluations=100_000)


@pytest.mark.parametrize("now", [0, 300, 475, 485, 700, DAY + 450, 2 * DAY + 500])
def test_with_nothing_new_the_plan_stays(week, now):
    shop, plan = week
    again = solved(shop, initial=plan, now=now, changes="none")
    assert again.to_dict()["changed"] == 0
    work = [[(*task, task.work_parts) for task in it.solution] for it in (again, plan)]
    assert work[0] == work[1]


@pytest.mark.parametrize("terms", [{"changes": "any"}, {"changes": "few"}, {"freeze": "1d"}])
def test_other_people_are_counted_and_frozen(week, terms):
    broken = two_shifts(120, 1, downtime=[Downtime(320, 700, "Lathe")])
    again = solved(broken, initial=week[1], now=300, **terms)
    changes = again.to_dict()["changes"]
    counted = {(it["job"], it["operation"]) for it in changes["operations"]}
    pairs = [
        it for it in zip(week[1].solution, again.solution, strict=True) if not it[1].record.status
    ]
    others = [old for old, new in pairs if not {*new.crew.everybody} <= {*old.crew.everybody}]
    assert {task[:2] for task in others} <= counted
    assert others or terms != {"changes": "any"}
    assert "freeze" not in terms or all(task.start >= 300 + DAY for task in others)
    days = [[(it.start + 360) // DAY for it in pair] for pair in pairs]
    assert changes["on_another_day"] == sum(old != new for old, new in days)


def test_work_that_overruns_is_taken_over():
    shop = lathes({"Shaft": {"turn": {"Lathe": 400}}})
    row = solved(shop).solution[0]._asdict() | {"remaining": 200}
    (task,) = solved(shop, initial=[row], now=350).solution
    assert (task.end, task.handovers) == (550, [(480, ("Elm",))])


def test_a_cancelled_order_moves_only_the_work_that_gains():
    jobs = {name: [{"Saw": 10}] for name in "ABC"}
    rows = [(name, 0, "Saw", 10 * at, 10 * at + 10) for at, name in enumerate(jobs)]
    del jobs["A"]
    for due, starts in ((30, [10, 20]), (25, [0, 10])):
        with pytest.warns(InputWarning, match="no longer has A"):
            plan = solved(JobShop(jobs, due={"C": due}), initial=rows, changes="few")
        assert [task.start for task in plan.solution] == starts


@pytest.mark.parametrize("changes", [None, "few", "any", 1000])
def test_asap_is_the_soonest_end_that_harms_no_other(changes):
    jobs = {name: [{"Saw": 10}] for name in "ABCD"}
    due = {"A": 5, "B": 20, "C": 40, "D": 90}
    again = {"initial": solved(JobShop(jobs, due=due)), "changes": changes} if changes else {}
    shop = JobShop(jobs | {"Rush": [{"Saw": 10}]}, due=due | {"Rush": "ASAP"})
    result = solved(shop, **again)
    assert (result.cost, result.solution[-1].end) == (5, 30)


def test_asap_is_read_from_a_table_and_refused_where_it_would_be_ignored(cli):
    rows = "A,turn,Lathe,60,Machinist,2027-03-02\nRush,turn,Lathe,60,Machinist,asap\n"
    shop = write_tables(operations=f"job,operation,machine,duration,needs,due\n{rows}")
    assert "Rush can end Mon 2027-03-01 07:00" in cli("solve", shop).out
    for options in ({"algorithm": "ba1"}, {"objective": "makespan"}, {"prove": True}):
        with pytest.raises(InputError, match="due asap"):
            permbees.solve(shop, **options)


def test_a_machine_whose_count_is_raised_is_the_first_of_its_group():
    jobs = {name: [{"Saw": 10}] for name in "AB"}
    one, two = JobShop(jobs), JobShop(jobs, machines=[Machine("Saw", 2)])
    plan = solved(two, initial=solved(one), changes="none")
    assert ([it.machine for it in plan.solution], plan.to_dict()["changed"]) == (["Saw 1"] * 2, 0)
    assert solved(one, initial=plan, changes="none").to_dict()["changed"] == 0


def test_overtime_with_nobody_there_gets_a_warning():
    saturday = Shift("2027-03-06", "06:00", "12:00")
    with pytest.warns(InputWarning, match="overtime of Lathe gains nothing, as on Sat 2027-03-06"):
        lathes(shifts=[*SHIFTS, saturday])
    assert not lathes(shifts=[*SHIFTS, saturday, saturday._replace(machine="Ash")]).notes.warnings


def test_what_is_remaining_may_be_pieces(cli):
    routing = (
        "product,operation,machine,duration,time per piece,needs\nPin,turn,Lathe,60,2,Machinist\n"
    )
    shop = write_tables(routings=routing, orders="job,product,quantity\nA,Pin,100\n")
    cli("solve", shop, "-o", "plan.csv")
    headings, row = csv.reader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines())
    Path("plan.csv").write_text(f"{','.join(headings)},remaining\n{','.join(row)},12 pcs\n")
    assert solved(shop, initial="plan.csv", now=100).cost == 124
    plain = JobShop({"A": Order("Pin", 100)}, routings={"Pin": [{"Lathe": 2}]})
    row = solved(plain).solution[0]._asdict() | {"remaining": "12 pcs"}
    assert solved(plain, initial=[row], now=100).cost == 124
    with pytest.raises(InputError, match="in pieces, but its order has no quantity"):
        solved(JobShop({"A": [{"Lathe": 200}]}), initial=[row], now=100)


def test_a_plan_is_read_with_stray_spaces_in_its_headings_and_handovers():
    plan = "job ,operation ,machine ,start ,end ,resources ,handovers \n"
    plan += "Shaft,turn,Lathe,2027-03-01T06:00,2027-03-01T16:00,Ash,2027-03-01 14:00\xa0to\xa0Elm\n"
    Path("plan.csv").write_text(plan, encoding="utf-8")
    assert solved(lathes(), initial="plan.csv", changes="none").cost == 600


def test_a_run_with_asap_has_a_plan_to_report_before_its_end():
    shop, costs = two_shifts(200, 1, due={"J0": "asap", "J1": 900}), []
    solved(shop, max_evaluations=None, time_limit=2, on_progress=lambda now: costs.append(now.cost))
    assert min(costs) < float("inf")


def test_an_overrun_does_not_put_the_whole_plan_off():
    shop, now = two_shifts(600, 3), DAY + 420
    plan = solved(shop, max_evaluations=100_000)
    rows = [
        task._asdict() | ({"remaining": 300} if task.start < now < task.end else {})
        for task in plan.solution
    ]
    few, none = (
        solved(shop, initial=rows, now=now, changes=changes, max_evaluations=100_000).cost
        for changes in ("few", "none")
    )
    assert few < 1.3 * plan.cost < none
