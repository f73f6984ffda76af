"""A planner's tables, as a workbook, a folder and data frames."""

import csv
import datetime
import io
import json

import openpyxl
import pandas
import pytest

import permbees
from tests.helpers import read, workbook

OPERATIONS = """job,operation,machine,duration,family
Box,cut,Saw,5,ash
Box,paint,Booth,2,red
Lid,cut,Saw,1,elm
Lid,paint,Booth,4,blue
"""
DATED = "setting,value\nbegin,2027-03-05 08:00\nunit,hours\n"  # a Friday


def with_column(heading, *cells):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(OPERATIONS.split(), (heading, *cells), strict=True)
    )


@pytest.fixture
def folder(write, tmp_path):
    def write_tables(**tables):
        (tmp_path / "shop").mkdir(exist_ok=True)
        for name, text in ({"operations": OPERATIONS} | tables).items():
            write(f"shop/{name}.csv", text)
        return tmp_path / "shop"

    return write_tables


@pytest.mark.parametrize(
    ("tables", "objective", "cost"),
    [
        ({"jobs": "job,release\n"}, None, 8),
        ({"jobs": "Order,Release date\nLid,4\n"}, None, 11),
        ({"jobs": "job,after\nLid,Box\n"}, None, 12),
        ({"jobs": "job,due,weight\nBox,7,5\nLid,7,1\n"}, "tardiness", 4),
        ({"jobs": "job,due,weight\nBox,7,5\nLid,7,2\n"}, "late-jobs", 2),
        ({}, "flow-time", 13),
        ({"changeovers": "from,to,duration,machine\nblue,red,9,\nblue,red,3,Booth\n"}, None, 10),
        ({"downtime": "start,end,machine\n3,7,Booth\n"}, None, 11),
        ({"operations": with_column("Setup time", "", 3, "", 3)}, None, 12),
        ({"operations": with_column("wait", 4, 9, 4, 9)}, None, 12),
        ({"operations": with_column("after", "", "", "", "Box/paint")}, None, 11),
        (
            {
                "operations": with_column("time per piece", 2, "", "", ""),
                "jobs": "job,qty\nBox,3\n",
            },
            None,
            14,
        ),
        ({"operations": with_column("wait (min)", 30, "", "", ""), "settings": DATED}, None, 8.5),
        ({"shifts": "days,start,end\nMon-Fri,08:00,14:00\n", "settings": DATED}, None, 74),
        ({"shifts": "days,start,end\nThu;Fri,22:00,09:00\n", "settings": DATED}, None, 21),
        (
            {"jobs": "job,release,due\nBox,06/03/2027 01:00,13/03/2027\n", "settings": DATED},
            "makespan",
            24,
        ),
        (
            {"jobs": "job,release,due\nBox,2027-03-06,2027-03-05\n", "settings": DATED},
            "tardiness",
            7,
        ),
    ],
)
def test_each_rule_from_each_kind_of_input(folder, write, tables, objective, cost):
    texts = {"operations": OPERATIONS} | tables
    frames = {name: pandas.read_csv(io.StringIO(text)) for name, text in texts.items()}
    book = workbook(**{name.title(): csv.reader(io.StringIO(text)) for name, text in texts.items()})
    for given in (folder(**tables), frames, write("shop.xlsx", book)):
        assert permbees.solve(given, objective=objective, max_evaluations=5000).cost == cost


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"jobs": "job,after\nBox,Lid\nLid,Box\n"},
            r"jobs.csv, line [23]: there is a cycle in after: .*Lid/paint before Box/cut",
        ),
        ({"jobs": "job,due\nBox,1\nLidd,2\n"}, "line 3: unknown job 'Lidd'; did you mean Lid"),
        ({"jobs": "job,after\nBox,Lid/pain\n"}, "line 2: unknown operation .* did you mean paint"),
        ({"jobs": "job,due\nBox,1\nBox,2\n"}, "line 3: the due date of job Box is given twice"),
        (
            {"operations": with_column("per piece", 1, 1, 1, 1), "jobs": "job,qty\nBoxx,2\n"},
            "did you mean Box",
        ),
        ({"jobs": "job,weight\nBox,-1\n"}, "line 2: the weight of job Box must be at least 0"),
        (
            {"changeovers": "from,to,duration\nrde,blue,1\n"},
            "line 2: unknown family 'rde'; did you mean red",
        ),
        ({"changeovers": "from,duration\nred,1\n"}, "there is no to column"),
        (
            {"downtime": "machine,start,end\nBoot,1,2\n"},
            "line 2: unknown machine .* did you mean Booth",
        ),
        ({"downtime": "start,end\n5,2\n"}, "line 2: the downtime ends at 2, before it starts at 5"),
        ({"downtime": "start,end\n0,inf\n"}, "line 2: .*no working time"),
        ({"shifts": "days,start,end\nMon,6:00,14:00\n"}, "line 2: shifts are weekly.*`begin`"),
        (
            {"shifts": "machine,days,start,end\nSaw,Mon,6:00,6:00\n", "settings": DATED},
            "machine Saw no working time",
        ),
        (
            {"shifts": "days,start,end\nMoo,6:00,9:00\n", "settings": DATED},
            "line 2: 'Moo' names no days",
        ),
        ({"jobs": "job,due\nBox,2027-03-01\n"}, "line 2: .* is a date.*`begin`"),
        ({"jobs": "job,due\nBox,03/04/2027\n", "settings": DATED}, "line 2: .*dates='day-first'"),
        ({"jobs": "job,due\nBox,2027-02-30\n", "settings": DATED}, "line 2: there is no date"),
        ({"jobs": "job,due\nBox,2027-03-09T08:00Z\n", "settings": DATED}, "time zone"),
        ({"jobs": "job,due\nBox,2027-03-09\nLid,5\n", "settings": DATED}, "line 3: '5' is no date"),
        (
            {
                "shifts": "days,start,end\nMon,6:00,9:00\n",
                "settings": DATED,
                "operations": with_column("setup", 1e9, "", "", ""),
            },
            "more than ten years",
        ),
        ({"settings": "setting,value\nbegin,2027-03-01\n"}, "unit='minutes'"),
        (
            {"operations": with_column("time per piece", 2, "", "", "")},
            "line 2: .* but no quantity",
        ),
    ],
)
def test_bad_data_gets_its_table_row_and_cause(folder, tables, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(folder(**tables))


@pytest.mark.parametrize(
    ("tables", "told"),
    [
        ({"jobs": "job,priority\nBox,1\n"}, "count only with objective='flow-time'"),
        ({"jobs": "job,quantity\nBox,9\n"}, "not multiplied"),
        ({"downtime": "Anlage,start,end\nPress,1,2\n"}, "holds for all machines"),
        ({"workers": "name,skill\nA,B\n"}, "no operation needs these resources"),
        ({"shifts": "machine,days,start,end\nSaw,Mon,6:00,9:00\n", "settings": DATED}, "for Booth"),
    ],
)
def test_doubts_are_told(folder, tables, told):
    assert told in read(folder(**tables))[1]


def test_a_table_that_is_given_without_its_folder_is_told(folder):
    assert "jobs.csv" in read(folder(jobs="job,due\nBox,1\n") / "operations.csv")[1]


def test_results_come_in_dates_and_evaluate(cli, folder, tmp_path):
    shop = folder(
        jobs="job,due\nBox,03/04/2027 09:20\n", operations=with_column("setup", "0:20", "", "", "")
    )
    options = ("--begin", "2027-04-03 06:00", "--unit", "hours", "--dates", "day-first")
    options += ("--objective", "makespan")
    summary = cli("solve", shop, *options).out
    assert "1 of 2 jobs: Box (by 5 h); --objective tardiness" in summary
    assert "machine Saw, 76% busy" in summary
    for name in ("plan.csv", "plan.json", "plan.xlsx"):
        options += ("--objective", "tardiness")
        assert cli("solve", shop, *options, "-o", name, "--json").json["cost"] == pytest.approx(4)
        assert cli("evaluate", shop, name, *options, "--json").json["cost"] == pytest.approx(4)
    assert "Box,cut,Saw,2027-04-03T06:20:00," in (tmp_path / "plan.csv").read_text()
    assert json.loads((tmp_path / "plan.json").read_text())["late_jobs"] == ["Box"]
    book, morning = openpyxl.load_workbook(tmp_path / "plan.xlsx"), datetime.datetime(2027, 4, 3, 6)
    assert book.sheetnames == ["schedule", "jobs", "why late", "Saw", "Booth", "load"]
    assert list(book["jobs"].values)[1][2:5] == (
        morning.replace(hour=9, minute=20),
        morning.replace(hour=13, minute=20),
        4,
    )
    assert list(book["Saw"].values)[1][:5] == ("Saw", "Box", "cut", "ash", morning)


def test_the_example_is_the_same_shop_as_a_workbook_and_is_not_overwritten(cli):
    shop = permbees.load("joinery")
    assert len([rule for rule in shop.model.rules if rule.title]) == 8
    for name in ("week.xlsx", "week"):
        assert cli("example", "-o", name).status == 0
        assert permbees.load(name).fingerprint() == shop.fingerprint()
    assert "exists" in cli("example", "-o", "week.xlsx").err


def test_a_folder_of_tables_is_one_instance_of_a_campaign(cli, folder):
    command = ["bench", folder(jobs="job,release\nLid,4\n"), "-a", "aooa", "--max-evaluations", 999]
    assert cli(*command, "--runs", 1, "--objective", "flow-time", "--out", "runs").status == 0
    assert [(row.instance, row.best) for row in permbees.Report("runs").summary] == [("shop", 14)]
    assert "other content" in cli(*command, "--objective", "makespan", "--out", "runs").err
    assert cli(*command, "--runs", 2, "--out", "runs").status == 0
    assert [run["objective"] for run in permbees.Report("runs").records()] == ["flow-time"] * 2


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("2 1 1\n1 1 1 4\n1 1 1 5\n\n0 7\n2 0\n", 11),
        ("2 1\n2 1 1 4 1 1 1\n1 1 1 5\n0 3 1\n9 0 9\n9 1 0\n", 12),
        ("4 3 2\n3 1\n3 2\n2 0\n1 0 6\n1 1 3\n2 0 2 1 4\n1 1 5\n", 13),
    ],
)
def test_setup_squares_and_precedence_graphs(write, text, cost):
    assert permbees.solve(write("shop.txt", text)).cost == cost
