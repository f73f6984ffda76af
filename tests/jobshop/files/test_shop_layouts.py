"""Shops in the tables and layouts that people keep."""

import gc
import io
import json

import pandas
import pytest

import permbees
from permbees.jobshop.files.numbers import FittedLayout
from tests.helpers import read, workbook, zipped

SAME = permbees.JobShop([[{0: 3, 1: 3}, {1: 120}], [{0: 4}, {1: 5}]]).fingerprint()
ROWS = "A,1,M1,3\nA,1,M2,3\nA,2,M2,120\nB,1,M1,4\nB,2,M2,5\n"
HEADED = "job,operation,machine,duration\n"
TABLES = [
    "Part,Sequence,Work Centre,Run time (min)\n" + ROWS,
    "order_id,op_no,resource,processing_time\n" + ROWS,
    "job,order,machine,time\n" + ROWS,
    "Product,Stage,Station,Minutes\n" + ROWS,
    "task,operation,machine,duration\n" + ROWS,
    HEADED + "A,1,M1;M2,3\nA,2,M2,120\nB,1,M1,4\nB,2,M2,5\n",
    HEADED + 'A,1,"[1, 2]","[3, 3]"\nA,2,[2],120\nB,1,1,4\nB,2,2,5\n',
    HEADED + 'A,1,"Saw, Big mill",3\nA,2,Big mill,120\nB,1,Saw,4\nB,2,Big mill,5\n',
    HEADED + "A,Op10,M1/M2,3\nB,Op20,M2,5\nA,Op20,M2,120\nB,Op5,M1,4\n",
    HEADED + "A,1,M1|M2,3 min\nA,2,M2,2 h\nB,1,M1,0:04\nB,2,M2,5min\n",
    "job,operation,machine,duration,unit\nA,1,a;b,3,min\nA,2,b,2,Hours\nB,1,a,4,min\nB,2,b,5,min\n",
    "job,operation,step,machine,duration\nA,mill,2,2,120\nA,cut,1,1;2,3\nB,mill,9,2,5\nB,cut,3,1,4\n",
    "op,M1,M2\nO11,3,3\nO12,-,120\nO21,4,-\nO22,,5\n",
    'Operation,Machine 1,Machine 2\n"O1,1",3,3\n"O1,2",X,120\n"O2,1",4,X\n"O2,2",X,5\n',
    "Job,Operation,Saw,Mill\nA,1,3,3\n,2,-,120\nB,1,4,-\n,2,-,5\n",
]


@pytest.mark.parametrize("text", TABLES)
def test_every_table_is_the_same_shop_as_a_file_a_frame_and_a_sheet(write, text):
    frame = pandas.read_csv(io.StringIO(text))
    sheet = workbook(Plan=[list(frame.columns), *frame.fillna("").to_numpy().tolist()])
    for given in (write("shop.csv", text), frame, write("shop.xlsx", sheet)):
        assert permbees.load(given).fingerprint() == SAME
    assert permbees.solve(frame, max_evaluations=9).problem.fingerprint() == SAME


def test_columns_name_any_other_headings(cli, write):
    write("shop.csv", "Pieza,Fase,Puesto,Tiempo\n" + ROWS)
    assert "job, operation, machine and duration" in cli("solve", "shop.csv").err
    for columns in (
        "job=pieza,operation=Fase,machine=Puesto,duration=4",
        "job=1,operation=2,machine=3,duration=4",
    ):
        assert cli("solve", "shop.csv", "--columns", columns, "--json").json["cost"] == 128
    assert "did you mean machine" in cli("solve", "shop.csv", "--columns", "machne=Puesto").err
    assert "did you mean Pieza" in cli("solve", "shop.csv", "--columns", "job=Piez").err


def test_a_name_with_a_mark_in_it_is_one_machine(write):
    shop = permbees.load(
        write("shop.csv", HEADED + 'A,1,"Saw, large",3\nA,2,Cut/fold,1\nB,1,Lathe 2,1\n')
    )
    assert shop.machines == ["Saw, large", "Cut/fold", "Lathe 2"]


def test_a_job_may_return_to_the_same_work(write):
    text = "job,operation,seq,machine,duration\nA,sand,1,S,1\nA,sand,3,S,3\nA,paint,2,P,2\n"
    assert [name for _, name in permbees.load(write("shop.csv", text)).operations] == [
        "sand",
        "paint",
        "sand (2)",
    ]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            "job,operation,machine,duration,Operator,note\nA,1,M,3,7,x\n",
            "such as Operator 7, is read as one person",
        ),
        ("job,machine,duration\nA,M1,3\nA,M2,4\n", "each row is the next"),
        (HEADED + "A,cut2,M,3\nA,cut1,M,4\n", "order of the rows"),
        ("order,part,op,machine,time\nX,leg,1,M,3\nX,top,2,M,4\n", "'part' changes within a job"),
        ("op,M1,M2\nO11,3,0\nO21,4,5\n", "literal=True"),
        ("2 2\n0 1 1 4\n0 4 1 1\n", "same route"),
        ("3 2\n0 1 1 4\n1 4 0 1\n1 2", "cut off"),
    ],
)
def test_doubts_are_told(write, text, told):
    assert told in read(write("shop.txt", text))[1]


TIMES, ROUTES = "15 22 31\n24 13 45\n", "1 2 3\n3 1 2\n"
TITLE = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
TAILLARD = f"{TITLE}2 3 84 39 0 0\nTimes\n{TIMES}Machines\n{ROUTES}"


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        f"2 3\n{TIMES}{ROUTES}",
        f"2 3\n{ROUTES}{TIMES}",
        "jobs = [  # pairs\n [(0, 15), (1, 22), (2, 31)],\n [(2, 24), (0, 13), (1, 45)],\n]",
        '{"duration_matrix": [[15, 22, 31], [24, 13, 45]], '
        '"machines_matrix": [[0, 1, 2], [2, 0, 1]]}',
        f"2 3 84 39 0 0\n{TIMES}\n0 1 2\n2 0 1\n",
        f"2 3\nTimes\n{TIMES}Machines\n{ROUTES}",
        "2 3\n0 15 1 22 2 31 -1 -1\n2 24 0 13 1 45 -1 -1\n",
        zipped({"shops/one.txt": "2 3\n0 15 1 22 2 31\n2 24 0 13 1 45\n"}),
    ],
)
def test_every_layout_of_a_classic_shop(write, text):
    same = permbees.JobShop([[{0: 15}, {1: 22}, {2: 31}], [{2: 24}, {0: 13}, {1: 45}]])
    assert permbees.load(write("shop", text)).fingerprint() == same.fingerprint()


MATRICES = {"duration_matrix": [[4, 3]], "machines_matrix": [[0, 1]]}


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (MATRICES | {"release_dates_matrix": [[0, 9]]}, "release_dates_matrix"),
        (MATRICES | {"deadlines_matrix": [[None, 9]]}, "deadlines_matrix"),
        ([[{"machine": 0, "time": 4}, {"machine": 1, "time": 3, "setup": 2}]], "setup"),
        ({"jobs": [[{"machine": 0, "time": 7}]], "due_dates": [5]}, "due_dates"),
    ],
)
def test_a_rule_beside_nested_lists_is_refused(write, content, key):
    path = write("shop.json", json.dumps(content))
    with pytest.raises(permbees.InputError, match=f"'{key}' states a rule"):
        permbees.load(path)
    assert permbees.solve(permbees.load(path, ignore=key)).cost == 7


def test_fields_beside_nested_lists_that_state_no_rule(write):
    idle = {"release_dates_matrix": [[0, 0]], "due_dates_matrix": [[None, None]], "name": "one"}
    assert permbees.load(write("shop.json", json.dumps(MATRICES | idle))).size == 2
    with pytest.warns(permbees.InputWarning, match="any rules in 'heat'"):
        permbees.load(write("shop.json", json.dumps(MATRICES | {"heat": [[20, 90]]})))


@pytest.mark.parametrize("machine", [None, float("nan"), "n/a"])
def test_a_blank_in_nested_lists_is_no_machine(write, machine):
    with pytest.raises(permbees.InputError, match="the machine of an operation is missing"):
        permbees.load(write("shop.json", json.dumps([[{"machine": machine, "time": 4}]])))


def test_each_line_is_a_job_even_if_the_total_would_fit_equal_jobs(write):
    shop = permbees.load(write("shop", "2 2\n0 7\n1 8 0 9 1 6\n"))
    assert shop.job_starts.tolist() == [0, 1, 4]


def test_numbers_that_fit_two_layouts_keep_their_meaning_and_warn(write):
    path = write("shop.txt", "2 3\n1 3 2\n2 3 1\n3 1 2\n2 1 3\n")
    shop, warned = read(path)
    assert shop.alternatives[0] == {1: 3}
    assert "read_as='taillard'" in warned
    assert permbees.load(path, read_as="taillard").alternatives[0] == {3: 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TAILLARD * 2, "several instances"),
        (" instance a\n 1 1\n 0 5\n instance b\n 1 1\n 0 6\n", "several instances"),
        (TAILLARD.replace("Times\n", "processing times :\n"), "open shops"),
        (TAILLARD.replace("3 1 2", "3 1 1"), "line 8: job 2 does not visit each"),
        (TAILLARD.replace(" 45", ""), "need 12 numbers, not 11"),
        (HEADED + "A,1,M1+M2,3\n", "several machines at once"),
        (HEADED + "A,1,M1;M2;M3,3;4\n", "2 durations, but 3 machines"),
        (HEADED + "A,1,M1,3 h\nA,2,M1,4\n", "line 3: '4' has no unit"),
        ("job,op,machine,time,unit\nA,1,M,3,h\nA,2,M,3,kg\n", "line 3: 'kg' is no unit of time"),
        ("op,M1,M2\ncut,1,2\nmill,3,4\n", "add a job column"),
        ("op,M1,M2\nO11,1,2\nO12,-,-\n", "line 3: an operation needs"),
        ("job,op,machine,time,x,y\nA,1,M,3,0,0\n", "read_as='points' or read_as='shop'"),
    ],
)
def test_refusals_give_the_true_cause(write, text, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("shop.txt", text))


def test_a_schedule_may_respell_numbers(cli, write):
    write("shop.csv", HEADED + "A,010,1,3\nA,2,1,4\n")
    write("plan.csv", "job,operation,machine,start,end\nA,10,1.0,4,7\nA,2.0,1,0,4\n")
    assert cli("evaluate", "shop.csv", "plan.csv", "--json").json["cost"] == 7


def test_a_layout_that_did_not_fit_keeps_no_copy_of_the_shop_alive(write):
    path = write("shop.txt", "2 2\n2 2 1 3 2 3 1 2 120\n2 1 1 4 1 2 5\n")
    gc.collect()
    gc.disable()  # on a large shop the collector comes too late
    try:
        assert permbees.load(path).fingerprint() == SAME
        assert not [each for each in gc.get_objects() if type(each) is FittedLayout]
    finally:
        gc.enable()
