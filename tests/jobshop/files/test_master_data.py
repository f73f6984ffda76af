"""Routings, orders, groups of machines and dated calendars."""

import csv
import datetime
import io

import openpyxl
import pandas
import pytest

import permbees
from permbees import Changeover, Downtime, Holiday, JobShop, Machine, Order, Shift
from permbees.reading.cells.durations import spoken_length
from tests.helpers import read, workbook

OPERATIONS = "job,operation,machine,duration\nA,1,Saw,4\nA,2,Booth,3\nB,1,Saw,2\nB,2,Booth,5\n"
ROUTINGS = "product,operation,machine,time per piece\nPin,1,Saw,1\nPin,2,Mill,2\nNut,1,Saw,3\n"
ORDERS = "order,product,quantity,customer\nW1,Pin,4,Ash\nW2,Pin,2,Elm\nW3,Nut,1,Fir\n"
MASTER = {"routings": ROUTINGS, "orders": ORDERS}
DATED = {"settings": "setting,value\nbegin,2027-03-05 08:00\nunit,hours\n"}  # a Friday
WEEKLY = "days,start,end,machine\nMon-Fri,08:00,14:00,\n"
LONG = {"operations": "job,operation,machine,duration\nA,1,Saw,10\n"} | DATED
PAINTED = "job,operation,machine,duration,family\nA,1,Booth,1,red\nB,1,Booth,1,tan\nC,1,Booth,1,ash"


CASES = {
    "orders": (MASTER, 14),
    "a product with no order": (MASTER | {"routings": ROUTINGS + "Rod,1,Kiln,99\n"}, 14),
    "a one-off job": (
        MASTER | {"operations": "job,operation,machine,duration\nX,1,Mill,5\n"},
        17,
    ),
    "two products on an order": (
        {"routings": ROUTINGS, "orders": "job,product,qty,after\nS,Pin,1,\nS,Nut,1,\nT,Pin,1,S\n"},
        7,
    ),
    "a rate": (
        {
            "routings": "item,step,machine,pieces/h\nPin,1,Saw,3\n",
            "orders": "job,item,qty\nW,Pin,7",
        },
        7 / 3,
    ),
    "a count": ({"operations": OPERATIONS, "machines": "machine,count\nBooth,2\n"}, 9),
    "an efficiency": ({"operations": OPERATIONS, "machines": "machine,efficiency\nSaw,50%\n"}, 15),
    "an efficiency and a setup": (
        {
            "operations": "job,operation,machine,duration,setup\nA,1,Saw,4,3\n",
            "machines": "machine,efficiency\nSaw,0.8\n",
        },
        8,
    ),
    "groups": (
        {"operations": OPERATIONS, "machines": "machine,group\nB1,Booth\nB2,Booth;Saw\nS1,Saw\n"},
        7,
    ),
    "a member's own row": (
        {
            "operations": "job,op,machine,time\nA,1,Saw 2,9\nA,1,Saw,2\nB,1,Saw,2\nB,1,Saw 2,9",
            "machines": "machine,count\nSaw,2\n",
        },
        4,
    ),
    "a member's own efficiency": (
        {
            "operations": LONG["operations"],
            "machines": "machine,count,efficiency\nSaw,2,0.5\nSaw 2,,2",
        },
        5,
    ),
    "a group's downtime": (
        LONG | {"machines": "machine,count\nSaw,2", "downtime": "machine,start,end\nSaw,1,3"},
        12,
    ),
    "a member's own shifts": (
        LONG
        | {"machines": "machine,count\nSaw,2\nKiln,1"}
        | {"shifts": f"{WEEKLY}Mon,8:00,9:00,Saw\nFri,8:00,20:00,Saw 1\nMon,8:00,9:00,Kiln"},
        10,
    ),
    "a holiday": (LONG | {"shifts": WEEKLY, "holidays": "date,name\n2027-03-08,Spring\n"}, 100),
    "several holidays": (
        LONG | {"shifts": WEEKLY, "holidays": "date,to\n08/03/2027,09/03/2027\n25/12/2026,\n"},
        124,
    ),
    "overtime": (LONG | {"shifts": f"{WEEKLY}2027-03-06,08:00,11:00,Saw\n"}, 73),
    "overtime that touches a shift": (
        LONG | {"shifts": f"{WEEKLY}2027-03-04 to 2027-03-05,12:00,17:00,\n"},
        73,
    ),
    "a number of machines": (
        {"operations": OPERATIONS, "workcenters": "workcenter,machines\nBooth,2\nSaw,1\n"},
        9,
    ),
    "changeovers between products": (
        MASTER | {"changeovers": "from_product,to_product,setup\nPin,Nut,20\nNut,Pin,1\n"},
        18,
    ),
    "any other family": (
        {"operations": PAINTED, "changeovers": "from,to,time\n*,*,5\nred,*,9\n*,red,2\ntan,ash,4"},
        9,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_from_each_kind_of_input(cli, folder, write, case):
    tables, cost = CASES[case]
    frames = {name: pandas.read_csv(io.StringIO(text)) for name, text in tables.items()}
    book = workbook(**{name: csv.reader(io.StringIO(text)) for name, text in tables.items()})
    for given in (folder(tables), frames, write("shop.xlsx", book)):
        assert permbees.solve(given, max_evaluations=3000).cost == pytest.approx(cost)
    assert cli("solve", "shop", "-a", "ba1", "--max-evaluations", 300, "-o", "p.xlsx").status == 0
    assert cli("evaluate", "shop", "p.xlsx").status == 0
    assert cli("inspect", "shop", "-o", "plain").status == 0
    assert cli("evaluate", "plain", "p.xlsx").status == 0
    assert cli("solve", "plain", "--json").json["cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (MASTER | {"orders": ORDERS + "W4,Pinn,1,\n"}, "line 5: unknown product 'Pinn'.* mean Pin"),
        (MASTER | {"orders": ORDERS + "W4,Pin,,\n"}, "line 5: job W4 has no quantity"),
        (MASTER | {"orders": ORDERS + "W4,,1,\n"}, "line 5: job W4 has no product"),
        (MASTER | {"orders": ORDERS + "W1,Pin,1,\n"}, "line 5: job W1 comes twice; see line 2"),
        ({"routings": ROUTINGS}, "line 2: .* no quantity; .* a table of orders"),
        (
            MASTER | {"machines": "machine,group\n,Saw\n"},
            "line 2: the group Saw is given no member",
        ),
        (MASTER | {"machines": "machine,count\nSaw,0\n"}, "line 2: the group Saw has no members"),
        (MASTER | {"machines": "machine,count\nSaw,1001\n"}, "line 2: .* at most 1,000"),
        (MASTER | {"machines": "machine,count\nSaw,1.5\n"}, "line 2: .* a whole number"),
        (MASTER | {"machines": "machine,efficiency\nSaw,0%\n"}, "line 2: .* Saw cannot be 0"),
        (MASTER | {"machines": "machine,count\nSaw,2\nSaw,3\n"}, "line 3: Saw has two rows"),
        (
            MASTER | {"machines": "machine,count\nMills,2\n"},
            "line 3: .* 'Mill'; did you mean Mills",
        ),
        (MASTER | {"machines": "machine,group\nSaw,\nS2,Saw\n"}, "both a machine and a group"),
        (
            LONG | {"holidays": "date,to\n2027-03-09,2027-03-08\n"},
            "line 2: .* ends before it begins",
        ),
        (LONG | {"shifts": "days,date,start,end\nMon,2027-03-06,8:00,9:00"}, "on none of the days"),
    ],
)
def test_bad_data_gets_its_row_and_cause(folder, tables, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(folder(tables))


def test_a_calendar_of_dates_alone_is_all_the_time_that_there_is(folder):
    shifts = "date,start,end\n2027-03-05,8:00,12:00\n2027-03-08,8:00,16:00\n"
    shop, warned = read(folder(LONG | {"shifts": shifts}))
    assert permbees.solve(shop).cost == 78
    assert not warned


def test_a_product_still_names_its_job_where_nothing_else_does(folder):
    routings = "product,operation,machine,duration\nPin,1,Saw,1\nNut,1,Saw,3\n"
    shop = permbees.load(folder({"routings": routings, "jobs": "product,due\nPin,4\n"}))
    assert shop.jobs == ["Pin", "Nut"]


def test_the_same_from_python(folder):
    tables = MASTER | DATED | {"shifts": f"{WEEKLY}2027-03-06,08:00,11:00,Mill\n"}
    tables |= {"machines": "machine,count,efficiency\nMill,2,0.9\n", "holidays": "date\n2027-03-08"}
    built = JobShop(
        {"W1": Order("Pin", 4), "W2": Order("Pin", 2), "W3": Order("Nut")},
        routings={"Pin": {1: {"Saw": 1}, 2: {"Mill": 2}}, "Nut": {1: {"Saw": 3}}},
        machines=[Machine("Mill", count=2, efficiency=0.9)],
        shifts=[Shift("Mon-Fri", "08:00", "14:00"), Shift("2027-03-06", "08:00", "11:00", "Mill")],
        holidays=[Holiday(datetime.date(2027, 3, 8))],
        begin="2027-03-05 08:00",
        unit="hours",
    )
    assert built.fingerprint() == permbees.load(folder(tables)).fingerprint()


def test_in_python_a_product_and_a_group_stand_for_their_members():
    shop = JobShop(
        {"W1": Order("Pin"), "W2": Order("Nut"), "W3": Order("Pin")},
        routings={"Pin": [{"Saw": 1}], "Nut": [{"Saw": 1}]},
        machines=[Machine("Saw", 2), Machine("Kiln")],
        setup={"Pin": {"Saw": 2, "Saw 2": 50}},
        family={"Pin": "a", ("Nut", 0): "b"},
        changeovers=[Changeover("*", "*", 20, "Saw")],
        downtime=[Downtime(0, 9, "Kiln")],
        details={"W2": {"customer": "Ash"}},
    )
    assert permbees.solve(shop).cost == 6
    assert shop.model.details_of(1) == {"product": "Nut", "quantity": 1, "customer": "Ash"}


def test_times_that_do_not_end_as_decimals_can_be_proven(folder):
    pytest.importorskip("pyjobshop")
    machines = "machine,efficiency\nSaw,90%\nBooth,70%\n"
    shop = permbees.load(folder({"operations": OPERATIONS, "machines": machines}))
    result = permbees.solve(shop, objective="flow-time", prove=True, time_limit=60)
    assert result.is_optimal
    assert result.cost == pytest.approx(2 * 2 / 0.9 + 2 * 5 / 0.7 + 3 / 0.7)


def test_the_example_is_the_problem_that_it_was():
    assert permbees.load("joinery").fingerprint() == "b02b4f02745807a7582790b3"


def test_work_lists_can_be_handed_to_the_floor(folder, tmp_path):
    routings = "product,operation,machine,setup,time per piece,note\nPin,1,Saw,1,2,gloves\n"
    orders = "job,product,quantity,customer,note\nW1,Pin,4,Ash,rush\n"
    shop = folder({"routings": routings, "orders": orders, "shifts": WEEKLY} | DATED)
    permbees.solve(shop).save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    row = dict(zip(*book["Saw"].values, strict=True))
    wanted = {"product": "Pin", "quantity": 4, "customer": "Ash", "note": "rush; gloves"}
    assert (wanted | {"setup (hours)": 1}).items() <= row.items()
    for sheet in book:
        assert sheet.auto_filter.ref == sheet.dimensions
        assert sheet.freeze_panes == "A2"
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
    friday, monday = datetime.datetime(2027, 3, 5), datetime.datetime(2027, 3, 8)
    assert list(book["load"].values)[1:] == [
        ("Saw", friday, 5, 1, 6, 1),
        ("Saw", monday, 3, 0, 6, 0.5),
    ]


@pytest.mark.parametrize(
    ("length", "unit", "parts", "text"),
    [
        (320899.9, "minutes", 2, "222 d 20 h"),
        (320899.9, "minutes", 4, "222 d 20 h 19 min 54 s"),
        (51, "hours", 2, "2 d 3 h"),
        (119.9, "minutes", 2, "2 h"),
        (0.25, "seconds", 2, "0.25 s"),
        (0, "days", 2, "0 d"),
        (7.5, None, 2, "7.5"),
    ],
)
def test_lengths_read_as_people_say_them(length, unit, parts, text):
    assert spoken_length(length, unit, parts) == text


def test_a_cost_has_its_unit_and_says_that_it_is_weighted(cli, folder):
    folder(LONG | {"jobs": "job,due,weight\nA,0.5,3\n"})
    arguments = ("solve", "shop", "--objective", "tardiness")
    assert "tardiness    1 d 4 h 30 min (weighted)" in cli(*arguments).out
    assert cli(*arguments, "--json").json["cost"] == 28.5
