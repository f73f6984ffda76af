"""`inspect`, and the options that say how a file is to be read."""

import json
import shlex

import pytest

import permbees
from tests.helpers import read, workbook

ROUTING = [
    ["Werkstueck", "Schritt", "Platz", "Minuten"],
    ["Box", 1, "Saw", 4],
    ["Box", 2, "Booth", 3],
    ["Lid", 1, "Saw", 2],
    ["Lid", 2, "Booth", 5],
]
OPERATIONS = [["job", "operation", "machine", "duration"], *ROUTING[1:]]
ORDERS = [["Nummer", "Frist"], ["Box", 7], ["Lid", 20]]
ROLES = "job=Werkstueck,operation=Schritt,machine=Platz,duration=Minuten"
ORDER_ROLES = "jobs.job=Nummer,jobs.due=Frist"


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_inspect_shows_roles_first_rows_and_what_is_left_out(cli, write):
    settings = [["setting", "value"], ["begin", "2027-03-01 08:00"], ["unit", "hours"]]
    jobs = [["Order", "Deadline", "oven"], ["Box", "2027-03-02", 2]]
    write("a.xlsx", workbook(operations=OPERATIONS, jobs=jobs, settings=settings))
    shown = cli("inspect", "a.xlsx")
    words = " ".join(shown.out.split())
    assert shown.status == 0
    assert "Order job Deadline due oven carried" in words
    assert "job due Box 2027-03-02 Lid -" in words
    assert "any rules in 'oven' are not applied" in words
    assert words.endswith("No faults.")


def test_inspect_lists_every_fault_and_solve_the_first(cli, write):
    rows = [*OPERATIONS, ["Peg", 1, "Saw", "long"], ["Pin", 1, "", 2], ["Rod", 1, "Saw", -3]]
    jobs = [["job", "due"], ["Boxx", 3], ["Peg", 4], ["Lid", "soon"]]
    write("a.xlsx", workbook(operations=rows, jobs=jobs))
    found = cli("inspect", "a.xlsx", "--json")
    places = sorted(fault.split(": ")[0].partition("sheet ")[2] for fault in found.json["faults"])
    assert found.status == 2
    assert places == ["'jobs', row 2", "'jobs', row 4", *(f"'operations', row {n}" for n in "678")]
    assert len(cli("solve", "a.xlsx").err.splitlines()) == 1


def test_evaluate_lists_every_broken_rule(cli, write):
    write("a.csv", as_csv(OPERATIONS))
    plan = "Box,1,Saw,0,4\nBox,2,Booth,3,6\nLid,1,Saw,1,3\nLid,2,Booth,6,12\n"
    write("plan.csv", "job,operation,machine,start,end\n" + plan)
    scored = cli("evaluate", "a.csv", "plan.csv", "--json")
    assert scored.status == 1
    assert len(scored.json["violations"]) == 3


def test_the_command_that_inspect_offers_settles_the_reading(cli, write):
    write("a.csv", "item,price,size\na,0.5,0.5\nb,3.5,0.5\nc,3.5,4.5\n")
    command = cli("inspect", "a.csv", "--json").json["command"]
    assert cli(*shlex.split(command)[1:], "--json").json["cost"] == 9


def test_inspect_overwrites_nothing(cli, write):
    write("a.csv", as_csv(OPERATIONS))
    assert "may hold your edits" in cli("inspect", "a.csv", "-o", "a.csv").err


def test_each_table_can_be_given_its_sheet_and_columns(cli, write):
    write("a.xlsx", workbook(Plan=ROUTING, Auftraege=ORDERS))
    options = ["--sheet", "jobs=Auftraege", "--columns", ROLES, "--columns", ORDER_ROLES]
    solved = cli("solve", "a.xlsx", *options, "--objective", "tardiness", "--json").json
    assert solved["cost"] == 0
    assert solved["makespan"] == 12


def test_settings_can_hold_the_steering(write):
    given = {"sheet": "jobs=Auftraege", "columns": f"{ROLES},{ORDER_ROLES}", "ignore": "Cover"}
    settings = [["setting", "value"], *given.items()]
    book = workbook(Cover=[["Week 9"]], Plan=ROUTING, Auftraege=ORDERS, settings=settings)
    shop = permbees.load(write("a.xlsx", book))
    assert [job.due for job in shop.model.jobs] == [7, 20]


def test_ranges_take_two_tables_from_one_sheet(write):
    rows = [["Week 9"], [], *([None, *row] for row in OPERATIONS)]
    for row, more in zip(rows[2:], [["job", "due"], *ORDERS[1:]], strict=False):
        row += [None, *more]
    path = write("a.xlsx", workbook(Plan=rows))
    shop = permbees.load(path, range=["B3:E7", "jobs=G3:H5"])
    assert [job.due for job in shop.model.jobs] == [7, 20]
    assert "the cells outside B3:E7" in shop.notes.unused[0]


def test_ignore_silences_a_column_and_says_when_it_finds_none(write):
    path = write(
        "a.csv",
        as_csv([*row, cell] for row, cell in zip(OPERATIONS, ["oven", *"1212"], strict=True)),
    )
    assert "'oven' are not applied" in read(path)[1]
    assert read(path, ignore="Oven")[1] == ""
    assert "`ignore` finds no stove" in read(path, ignore=["oven", "stove"])[1]


def test_ignore_takes_a_known_column_out_of_the_problem(write):
    path = write(
        "a.csv",
        as_csv([*row, cell] for row, cell in zip(OPERATIONS, ["setup", *"3333"], strict=True)),
    )
    assert permbees.solve(path).cost == 16
    assert permbees.solve(permbees.load(path, ignore="setup")).cost == 10


def test_a_warning_makes_it_optimal_only_as_read(cli, write):
    write("a.csv", "job,operation,machine,duration,oven\nBox,1,Saw,4,2\n")
    solved = cli("solve", "a.csv")
    assert "optimal as read" in solved.out
    assert "'oven'" in cli("solve", "a.csv", "--quiet").err


def test_one_instance_of_a_collection(cli, write):
    part = " instance {}\n +++++\n A small shop\n 2 2\n 0 {} 1 3\n 1 2 0 1\n +++++\n"
    write("all.txt", "Two shops.\n" + part.format("one", 4) + part.format("two", 9))
    assert "choose one, as with --instance one" in cli("solve", "all.txt").err
    assert cli("solve", "all.txt", "--instance", "TWO", "--json").json["cost"] == 12
    assert cli("solve", "all.txt", "--instance", 1, "--json").json["cost"] == 7
    assert "unknown instance 'six'" in cli("solve", "all.txt", "--instance", "six").err


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(
    "name", ["#N/A", " Saw", "#1001", "# 5", "-", "None", "Total", "=A1", "1.0"]
)
def test_any_name_that_is_written_reads_back(tmp_path, name, ending):
    shop = permbees.JobShop({name: {name: {name: 2}, "b": {"Mill": 1}}, "B": [{"Mill": 3}]})
    tour = permbees.TSP.from_coordinates([(0, 0), (3, 0), (3, 4)], labels=["A", name, "C"])
    for problem in (shop, tour):
        first = permbees.solve(problem, max_evaluations=50)
        first.save(path := tmp_path / f"saved.{ending}")
        assert permbees.solve(problem, initial=path, max_evaluations=1).cost == first.cost


def test_inspect_asks_once_for_an_option_that_mends_every_row(cli, write):
    rows = [f"J{job},Saw,{time},2027-03-02" for job, time in enumerate([5, 6, 7, "soon", 8])]
    path = write("orders.csv", "\n".join(["job,machine,duration,due", *rows]))
    faults = json.loads(cli("inspect", path, "--json").out)["faults"]
    assert sum("--begin" in fault for fault in faults) == 1
    assert sum("'soon'" in fault for fault in faults) == 1
