import pytest

import permbees
from permbees import FlowShop, InputError, JobShop, QuadraticAssignment
from tests.helpers import read

TIMES = [[4, 7], [9, 2], [6, 6]]
TITLE = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD = TITLE + " 3 2 873654221 21 21\nprocessing times :\n 4 9 6\n 7 2 6\n"
PAIRS = "3 2\n0 4 1 7\n0 9 1 2\n0 6 1 6\n"
FORCED = {"read_as": "flow-shop"}
QAP = "3\n\n0 5 0\n1 0 2\n0 0 0\n\n0 1 9\n3 0 4\n7 2 0\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TAILLARD, {}),
        ("3 2\n4 9 6\n7 2 6\n", {}),
        ("3 2\n4 7\n9 2\n6 6\n", FORCED),
        (PAIRS, FORCED),
        ("instance x1\n+++++\nA 3x2 shop\n" + PAIRS + "+++++\n", FORCED),
        ("Job,Machine 1,Machine 2\nA,4,7\nB,9,2\nC,6,6\n", {}),
        ("Week 3\n\n;M1;M2;Total\nJ1;4,0;7;11\nJ2;9;2;11\nJ3;6;6;12\n", {}),
        ("job M1 M2\n1 4 7\n2 9 2\n3 6 6\n", {}),
        (",J1,J2,J3\nM1,4,9,6\nM2,7,2,6\n", {}),
        ("Order no,Cut,Sew\n101,4,7\n102,9,2\n103,6,6\n", FORCED),
        ("Machine,Coat,Hat,Bag\nCut,4,9,6\nSew,7,2,6\n", FORCED),
        ("4,7\n9,2\n6,6\n", FORCED),
    ],
)
def test_flow_shops(text, options, write):
    shop, warnings = read(write("shop.txt", text), **options)
    assert isinstance(shop, FlowShop)
    assert shop.times.tolist() == TIMES
    assert warnings == ""


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("Job,M1,M2,Weight\nA,4,7,20\nB,9,2,30\n", {}, "'Weight' are not applied"),
        ("Job,M1,M2\nA,4,-\nB,9,2\n", {}, "line 2, is read as 0"),
        ("Job,M2,M1\nA,4,7\nB,9,2\n", {}, "in the table's order: M2 and M1"),
        ("2 2\n4 9\n7 2\n", FORCED, "machine by machine"),
    ],
)
def test_doubts_about_flow_shops(text, options, warning, write):
    assert warning in read(write("shop.txt", text), **options)[1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TAILLARD * 2, {}, "several instances"),
        (TAILLARD.replace(" 6\n 7", "\n 7"), {}, "need 6 times"),
        (PAIRS.replace("0 9 1 2", "1 9 0 2"), FORCED, "line 3: job 2 has another route"),
        ("Job,M1,M2\nA,4,7\nA,9,2\n", {}, "line 3: the job 'A' comes twice"),
        ("Job,M1,M2\nA,4,7\nB,-9,2\n", {}, "line 3: a time cannot be -9"),
        ("Job,M1,M2\nA,4,7\nB,soon,2\n", {}, "line 3"),
        ("Job,M1,M2\nA,4,7\nTotal,4,7\n", {}, "looks like a sum"),
        ("Job,Cut,Sew\nA,4,7\nB,9,2\nC,6,6\n", {}, "read_as='flow-shop'"),
        (QAP[:-4], {}, "need 18 numbers, not 16"),
    ],
)
def test_refusals(text, options, message, write):
    with pytest.raises(InputError, match=message):
        read(write("shop.dat", text), **options)


def test_a_flow_shops_value_is_not_used_for_a_job_shop(data):
    path = data / "flowshop" / "tfs001.txt"
    shop, warnings = read(path)
    assert isinstance(shop, JobShop)
    assert "read_as='flow-shop'" in warnings
    assert permbees.solve(shop, max_evaluations=10).best_known is None
    assert read(path, **FORCED)[0].best_known == permbees.load("ta001").best_known == 1278
    assert permbees.solve("ta001", objective="flow-time", max_evaluations=10).best_known is None


def test_an_assignment(write):
    problem = read(write("plan.txt", QAP))[0]
    assert isinstance(problem, QuadraticAssignment)
    assert problem.cost([1, 2, 0]) == 5 * 4 + 1 * 2 + 2 * 7


@pytest.mark.parametrize("name", ["nug12", "tai50a", "kra30a"])
def test_qaplibs_own_solutions(name, cli, data):
    outcome = cli("evaluate", name, data / "qaplib" / f"{name}.sln", "--json")
    assert outcome.json["error_rate"] == 0
    assert ("facility at each location" in outcome.err) == (name == "kra30a")


@pytest.mark.parametrize(
    ("example", "endings"),
    [("bakery", "csv xlsx json"), ("clinic10", "csv sln json"), ("courier12", "csv tour json")],
)
def test_what_is_saved_is_scored_and_drawn_again(example, endings, cli, tmp_path):
    for ending in endings.split():
        cost = cli("solve", example, "--max-evaluations", 7, "--json", "-o", f"a.{ending}").json[
            "cost"
        ]
        outcome = cli("evaluate", example, f"a.{ending}", "--json", "--plot", f"{ending}.png")
        assert outcome.json["cost"] == cost
        assert outcome.json["warnings"] == []
        assert outcome.json["best_known"] <= cost
        assert (tmp_path / f"{ending}.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("solution", "said"),
    [
        ("B\nA\n", "10"),
        ("2 1\n", "10"),
        ("job\nA\nA\n", "job A comes 2 times"),
        ("A\n", "job B is missing"),
        ("job,machine,start\nA,M1,0\nB,M1,3\nB,M2,4\nA,M2,9\n", "B starts on machine M2 before"),
        ("job,machine,start\nA,M1,0\nB,M1,3\nA,M2,2\nB,M2,9\n", "before it can be there"),
        ("job,machine,start\nA,M1,0\nB,M1,3\nA,M2,3\nB,M2,9\n", "could start earlier"),
        ("job,machine,start,end\nA,M1,0,2\n", "must take 3"),
    ],
)
def test_anyones_solution_of_a_flow_shop(solution, said, cli, write):
    outcome = cli("evaluate", write("a.csv", "Job,M1,M2\nA,3,4\nB,1,5\n"), write("b.csv", solution))
    assert said in outcome.out + outcome.err
