"""What the workbook, the JSON and the summary tell the floor."""

from datetime import datetime

import openpyxl
import pytest

import permbees
from permbees import Downtime, Holiday, InputWarning, JobShop, Resource, Shift

JOBS = {"Box": [{"Saw": 60}, {"Sander": 240}], "Lid": [{"Sander": 60}], "Peg": [{"Lathe": 900}]}
MONDAY = [
    ("Box", 0, "Saw", 0, 60),
    ("Box", 1, "Sander", 60, 330),
    ("Lid", 0, "Sander", 330, 390),
    ("Peg", 0, "Lathe", 0, 900),
]
OILING, BREAKDOWN = Downtime(200, 230, "Sander"), Downtime(100, 160, "Sander")


def joinery(jobs=JOBS, **rules):
    usual = {"due": {"Lid": "2027-03-01"}, "downtime": [OILING]}
    return JobShop(jobs, begin="2027-03-01 08:00", unit="min", **usual | rules)


def again(shop):
    return permbees.solve(shop, initial=MONDAY, now=120, changes="none")


def sheets(result):
    result.save("plan.xlsx")
    tables = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("plan.xlsx")}
    return {
        title: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
        for title, rows in tables.items()
    }


def test_the_changes_lead_with_the_ends_and_name_only_the_new_downtime():
    jobs = {"Box": JOBS["Box"], "Lid": JOBS["Lid"], "Rush": [{"Saw": 5}]}
    with pytest.warns(InputWarning, match="no longer has Peg"):
        result = again(joinery(jobs, downtime=[OILING, BREAKDOWN]))
    rows = sheets(result)["changes"]
    assert [(it["change"], it["job"] or it["resource"]) for it in rows] == [
        ("ends later", "Box"),
        ("ends later", "Lid"),
        ("new job", "Rush"),
        ("removed job", "Peg"),
        ("new downtime", "Sander"),
    ]
    assert [rows[1][it].strftime("%H:%M") for it in ("old end", "new end")] == ["14:30", "15:30"]
    changes = result.to_dict()["changes"]
    assert changes["moved_ends"][0]["old_end"] == "2027-03-01T13:30:00"
    assert [it["job"] for it in changes["removed_jobs"]] == ["Peg"]
    assert [it["start"] for it in changes["new_downtime"]] == ["2027-03-01T09:40:00"]
    assert sheets(again(joinery()))["changes"] == []


def test_a_work_list_begins_now_and_shows_what_stops_it():
    book = sheets(again(joinery(downtime=[OILING, BREAKDOWN])))
    statuses = [row["status"] for row in book["Sander"]]
    assert statuses == ["now", "paused while Sander is down", "down", "down", None]
    assert book["Sander"][0]["start"] == datetime(2027, 3, 1, 10)
    assert [row["status"] for row in book["Saw"]] == ["now", "no work left"]
    assert book["Lathe"][1]["status"] == "running"
    assert book["jobs"][1]["due"] == datetime(2027, 3, 1)


def test_a_holiday_is_no_breakdown():
    shop = joinery({"Lid": [{"Saw": 2000}]}, downtime=[], holidays=[Holiday("2027-03-02")])
    stop = sheets(permbees.solve(shop))["Saw"][1]
    assert (stop["status"], stop["end"]) == ("off for a holiday", datetime(2027, 3, 2))


def test_a_rush_order_has_the_empty_shop_only_from_now_on():
    result = again(joinery(JOBS | {"Rush": [{"Saw": 30}]}, due={"Rush": 140}))
    (reason,) = result.to_dict()["reasons"]
    assert reason["end_alone"] == "2027-03-01T10:30:00"
    assert {it["kind"]: it["time"] for it in reason["parts"]} == {
        "not yet in the plan": 120,
        "work": 30,
    }
    assert {row["late even then"] for row in sheets(result)["why late"]} == {"yes"}


def test_a_mounted_mould_is_not_free():
    """Its setter and its presser are never there together, which the search must get past."""
    shop = JobShop(
        {"Lids": [{"Press": 60}]},
        begin="2027-03-01 08:00",
        unit="min",
        resources=[Resource("Mould"), Resource("Setter"), Resource("Presser")],
        setup={"Lids": 30},
        needs={"Lids": ["Mould", "Presser"]},
        setup_needs={"Lids": ["Mould", "Setter"]},
        shifts=[
            Shift("Mon-Fri", "08:00", "16:00"),
            Shift("Mon-Fri", "08:00", "09:00", "Setter"),
            Shift("Mon-Fri", "11:00", "16:00", "Presser"),
        ],
    )
    load = next(it for it in sheets(permbees.solve(shop))["load"] if it["resource"] == "Mould")
    assert load["held (minutes)"] == 150
