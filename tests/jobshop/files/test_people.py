"""People and tools, from a planner's tables to a plan and back."""

import csv
import io
import pickle
from pathlib import Path

import openpyxl
import pandas
import pytest

import permbees
from permbees import InputError, InputWarning, InvalidSolutionError, JobShop, Mode, Resource
from tests.helpers import workbook


def operations(**columns):
    """The same four operations, with a cell for the saw's rows and the booth's in each column."""
    rows = [("A,1,Saw,4", 0), ("A,2,Booth,3", 1), ("B,1,Saw,2", 0), ("B,2,Booth,5", 1)]
    lines = [",".join([row, *(cells[at] for cells in columns.values())]) for row, at in rows]
    headings = ",".join(["job,operation,machine,duration", *columns]).replace("_", " ")
    return {"operations": "\n".join([headings, *lines]) + "\n"}


OPERATOR = operations(needs=["Operator"] * 2)
SETTER = operations(setup="33", setup_needs=["Setter"] * 2)
DATED = {"settings": "setting,value\nbegin,2027-03-01 08:00\nunit,hours\n"}
TWO = {"resources": "resource,count\nOperator,2\n"}
SKILLS = {"resources": "name,skills\nAsh,Sawyer; Painter\nElm,Painter\n"}
CASES = {
    "one operator": (OPERATOR, 14),
    "two operators": (OPERATOR | TWO, 10),
    "both at once": (operations(needs=["Operator x2", "Operator"]) | TWO, 14),
    "an absence": (
        operations(needs=["", "Painter"]) | {"downtime": "start,end,resource\n4,8,Painter"},
        14,
    ),
    "a setter": (SETTER, 17),
    "a mould": (operations(setup="33", needs=["Jig"] * 2, setup_needs=["Jig"] * 2), 26),
    "skills": (operations(skill=["Sawyer", "Painter"]) | SKILLS, 10),
    "nobody fills two needs": (operations(needs=["Sawyer; Painter", "Painter"]) | SKILLS, 14),
    "either of two": (operations(needs=["Ash or Elm", "Ash|Elm"]) | SKILLS, 10),
    "a machine as a need": (operations(needs=["", "Saw"]), 14),
    "a table each for people and tools": (
        operations(operator=["Sawyer", "Painter"], tool=["Jig"] * 2)
        | {"people": SKILLS["resources"], "tools": "tool\nJig\n"},
        14,
    ),
    "times by who": (
        {
            "operations": "job,operation,machine,duration,needs\nA,1,Saw,2,Ash\nA,1,Saw,5,Elm\n"
            "B,1,Mill,4,Ash"
        },
        5,
    ),
    "unnamed rows are for machines": (
        OPERATOR | {"downtime": "start,end,machine\n0,5,\n5,9,Booth\n"},
        19,
    ),
    "a count in a shift": (
        operations(needs=["Operator"] * 2, handover=["no"] * 2)
        | TWO
        | DATED
        | {
            "shifts": "days,start,end,who,count\ndaily,0:00,24:00,,\n"
            "daily,8:00,12:00,Operator,\ndaily,12:00,24:00,Operator,1"
        },
        14,
    ),
    "a person's holiday": (OPERATOR | DATED | {"holidays": "date,person\n2027-03-01,Operator"}, 30),
}


@pytest.mark.parametrize("case", CASES)
def test_from_each_kind_of_input(cli, folder, write, case):
    tables, cost = CASES[case]
    frames = {name: pandas.read_csv(io.StringIO(text)) for name, text in tables.items()}
    book = workbook(**{name: csv.reader(io.StringIO(text)) for name, text in tables.items()})
    for given in (folder(tables), frames, write("shop.xlsx", book)):
        assert permbees.solve(given, max_evaluations=5000, seed=1).cost == cost
    assert cli("inspect", "shop", "-o", "plain").status == 0
    for plan in ("p.xlsx", "p.csv", "p.json"):
        assert (
            cli("solve", "plain", "--max-evaluations", 5000, "-o", plan, "--json").json["cost"]
            == cost
        )
        assert cli("evaluate", "shop", plan, "--json").json["cost"] == cost


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            operations(needs=["Sawyer", "Paintr"]) | SKILLS,
            "line 3: unknown resource or skill 'Paintr'.* Painter",
        ),
        (
            operations(needs=["", "Painter x3"]) | SKILLS,
            "line 3: Painter x3 is needed, but .* only 2",
        ),
        (operations(needs=["Fitter x2", ""]), "line 2: .* give its count among the resources"),
        (
            operations(needs=["", "Ash; Sawyer"]) | SKILLS,
            "line 3: A/2 needs Ash and Sawyer .* too few",
        ),
        (operations(needs=["Saw", ""]), "line 2: A/1 needs Saw beside machine Saw"),
        (operations(needs=["Ash", "ash"]), "line 3: 'ash' is nearly 'Ash'"),
        (
            operations(needs=["Hand x51", ""]) | {"resources": "resource,count\nHand,99"},
            "at most 50",
        ),
        (
            OPERATOR
            | DATED
            | {"shifts": "days,start,end,resource\ndaily,6:00,14:00,\ndaily,14:00,22:00,Operator"},
            "line 2: A/1 needs Operator beside machine Saw, but their weekly hours never meet",
        ),
        (
            OPERATOR
            | TWO
            | DATED
            | {"shifts": "days,start,end,who,count\ndaily,6:00,14:00,Operator,3"},
            "shifts.csv, line 2: the count of Operator in a shift",
        ),
    ],
)
def test_bad_data_gets_its_row_and_cause(folder, tables, cause):
    with pytest.raises(InputError, match=cause):
        permbees.load(folder(tables))


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        (operations(tool=["Blade", "Gun"]), "each name in 'tool', such as Blade, is read as one"),
        (operations(needs=["Ash & Elm", ""]), "'Ash & Elm' is read as 2 needs"),
        (operations(setup_needs=["Setter", ""]), "setup needs, but no setups"),
        (
            OPERATOR
            | TWO
            | DATED
            | {
                "shifts": "days,start,end,who,count\ndaily,0:00,24:00,,\n"
                "daily,8:00,23:00,Operator,1"
            },
            "give no hours to Operator 2",
        ),
    ],
)
def test_a_guess_is_a_warning(folder, tables, doubt):
    with pytest.warns(InputWarning, match=doubt):
        permbees.load(folder(tables))


def plan(*changes):
    rows = [("A", 1, "Saw", 6, 10, 3), ("A", 2, "Booth", 14, 17, 11), ("B", 1, "Saw", 17, 19, 14)]
    rows = [*rows, ("B", 2, "Booth", 20, 25, 17)]
    rows = [
        dict(zip(permbees.Task._fields, row, strict=False))
        | {
            "resources": ["Operator 1"],
            "setup_resources": "Setter",
            "setup_start": row[5],
            "setup_end": row[5] + 3,
        }
        for row in rows
    ]
    for at, cells in changes:
        rows[at] |= cells
    return rows


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            (2, {"start": 16, "end": 18, "setup_start": 10, "setup_end": 13}),
            "holds Operator 1 from 16 to 18, but operation 2 of job A has it from 14 to 17",
        ),
        (
            (2, {"setup_start": 12, "setup_end": 15}),
            "holds Setter for its setup from 12 to 15, but the setup of operation 2 of job A",
        ),
        ((0, {"resources": []}), "has no resources, but on machine Saw it needs Operator"),
        ((0, {"resources": ["Operator 1", "Operator 2"]}), "has Operator 1 and Operator 2, but"),
        (
            (0, {"setup_resources": ["Operator 2"]}),
            "has Operator 2 for its setup, but .* needs Setter",
        ),
        ((0, {"setup_start": None, "setup_end": None}), "give its setup_start"),
        ((0, {"setup_start": 4}), "has its setup from 4 to 6, but that takes 3"),
        ((2, {"setup_start": 8, "setup_end": 11}), "Saw is free for it only from 10 to 17"),
        ((0, {"setup_start": 4, "setup_end": 7}), "Saw is free for it only from 0 to 6"),
        ((3, {"resources": ["Operator 2"]}), "Operator 2 is away from 21 to 22 .downtime."),
    ],
)
def test_the_checker_names_who_is_at_fault(folder, change, fault):
    tables = operations(setup="33", needs=["Operator"] * 2, setup_needs=["Setter"] * 2)
    tables["resources"] = "resource,count\nOperator,2\nSetter,\nSpare,\n"
    shop = permbees.load(folder(tables | {"downtime": "start,end,resource\n21,22,Operator 2"}))
    assert shop.cost(plan()) == 25
    with pytest.raises(InvalidSolutionError, match=fault):
        shop.cost(plan(change))


def test_a_long_hold_is_seen_to_overlap_each_later_one():
    shop = permbees.JobShop(
        [[{"Saw": 9}], [{"Mill": 1}], [{"Drill": 1}]], needs=dict.fromkeys(range(3), "Operator")
    )
    with pytest.raises(InvalidSolutionError) as error:
        shop.cost([(0, 0, "Saw", 0, 9), (1, 0, "Mill", 1, 2), (2, 0, "Drill", 5, 6)])
    assert len(error.value.faults) == 2


def test_a_task_keeps_five_fields_and_gains_its_crew(folder):
    result = permbees.solve(folder(SETTER), max_evaluations=5000)
    task = pickle.loads(pickle.dumps(result.solution[0]))
    assert len(task) == 5
    assert task.setup_resources == ["Setter"]
    assert task._replace(end=99).setup_end == task.setup_start + 3
    assert permbees.Task("A", 1, "Saw", 0, 1).resources == []


def test_results_have_a_row_and_a_work_list_for_each_resource(cli):
    assert cli("example", "moulding").status == 0
    run = cli(
        "solve", "moulding.xlsx", "--max-evaluations", 3000, "-o", "p.xlsx", "--plot", "p.svg"
    )
    assert "busiest" in run.out
    book = openpyxl.load_workbook("p.xlsx")
    headings = [cell.value for cell in book["schedule"][1]]
    assert headings[5:9] == ["resources", "setup_start", "setup_end", "setup_resources"]
    assert {"Foreman", "Crate mould", "Press 1"} <= set(book.sheetnames)
    assert "setup" in [cell.value for row in book["Foreman"].iter_rows(min_row=2) for cell in row]
    assert "Crate mould" in Path("p.svg").read_text()


def test_the_summary_names_a_person_who_is_busiest(cli, folder):
    assert "Operator, 100% busy" in cli("solve", folder(OPERATOR)).out


def test_what_has_started_keeps_its_people(folder):
    shop = permbees.load(folder(OPERATOR))
    rows = [
        ("A", 1, "Saw", 0, 4),
        ("A", 2, "Booth", 20, 23),
        ("B", 1, "Saw", 30, 32),
        ("B", 2, "Booth", 40, 45),
    ]
    assert permbees.solve(shop, initial=rows, now=1, max_evaluations=3000).cost == 14


def test_from_python():
    quick, slow = Mode("Saw", 2, needs="Ash"), Mode("Saw", 5, needs=["Elm"])
    people = [Resource("Ash", group="Fitter"), Resource("Elm")]
    shop = JobShop(
        {"A": [[quick, slow]], "B": [{"Mill": 4}]}, resources=people, needs={"B": "Fitter"}
    )
    assert shop.resources == ["Ash", "Elm"]
    assert [task.resources for task in permbees.solve(shop).solution] == [["Elm"], ["Ash"]]
    with pytest.raises(InputError, match="B/0: unknown resource or skill 'Fiter'"):
        JobShop({"B": [{"Mill": 4}]}, resources=people, needs={"B": "Fiter"})


def test_a_proof_refuses_setup_needs_by_name(folder):
    with pytest.raises(InputError, match="`prove` does not support setup needs"):
        permbees.solve(folder(SETTER), prove=True)


def test_the_fingerprint_follows_the_needs(folder):
    one, two = (
        JobShop([[{0: 1}]], resources=[Resource("a", count)], needs={0: "a"}) for count in (1, 2)
    )
    assert len({one.fingerprint(), two.fingerprint(), JobShop([[{0: 1}]]).fingerprint()}) == 3


def test_the_layout_with_workers(write):
    text = "2 2 2\n1 1 1 2 1 2 2 5\n1 1 2 1 1 4\n"
    result = permbees.solve(write("shop.fjs", text), max_evaluations=2000)
    assert [task.resources for task in result.solution] == [["W2"], ["W1"]]
    with pytest.raises(InputError, match="line 3: a worker of job 2, operation 1 must be"):
        permbees.load(write("bad.fjs", text.replace("1 1 4", "1 3 4")), read_as="fjs-workers")


def test_a_public_shop_with_workers(data):
    assert permbees.solve("fattahi14_workers", seed=1, target="bks", time_limit=60).cost <= 538
