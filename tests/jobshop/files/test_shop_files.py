import csv

import pytest

import permbees

FJS = "2 2 1.5\n2 2 1 3 2 5 1 2 2\n1 1 1 4\n"
TABLE = "job,operation,machine,duration\nA,1,saw,3\nA,1,cnc,5\nA,2,cnc,2\nB,1,saw,4\n"
SAME = permbees.JobShop([[{0: 3, 1: 5}, {1: 2}], [{0: 4}]])


@pytest.mark.parametrize(
    "text",
    [
        FJS,
        FJS.replace(" 1.5", ""),
        "2 2\n2 2 0 3 1 5 1 1 2\n1 1 0 4",
        "\n2\t2\t1.5\r\n\r\n2 2 1 3 2 5\n  1 2 2\n\n1\t1 1 4\n\n",
        TABLE,
        TABLE.replace("saw", "panel saw").replace("cnc", "cnc router").replace(",", ", "),
        "Plan for May\n\n" + TABLE.replace(",", ";").upper().replace(";3", ";3,0"),
        "Machine\tJob\tTime (h)\tStep\nsaw\tA\t3\t10\ncnc\tA\t2\t20\ncnc\tA\t5\t10\nsaw\tB\t4\t10",
    ],
)
def test_every_spelling_is_the_same_shop(write, text):
    assert permbees.load(write("shop.txt", text)).fingerprint() == SAME.fingerprint()


def test_the_classic_format(write):
    shop = permbees.load(write("shop", "instance tiny\n2 3\n0 1 2 5 1 3\n1 2 0 4 2 6\n"))
    assert shop.alternatives == [{0: 1}, {2: 5}, {1: 3}, {1: 2}, {0: 4}, {2: 6}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FJS.replace("1 4", "1 -4"), "line 3: .* duration -4"),
        (FJS.replace("1 1 1 4", "1 0"), "line 3: the number of machines"),
        (FJS.replace("1 1 1 4", "1 1 3 4"), "line 3: a machine .* not 3"),
        (FJS.replace("1 1 1 4", "1 1 0 4"), "line 3: machines 0 and 2 are both used"),
        (FJS.replace("1 1 1 4", "1 1 1"), "line 3: too few numbers"),
        (FJS + "7\n", "line 4: too many numbers"),
        (TABLE.replace("saw,4", "saw,-4"), "line 5: a duration cannot be -4"),
        (TABLE.replace("saw,4", ",4"), "line 5: the machine is missing"),
        (TABLE.replace("saw,4", "saw,soon"), "line 5: 'soon' is not a number"),
        (TABLE.replace("saw,4", "saw,4,5"), "line 5: there are 5 cells"),
        (TABLE.replace("saw,4", "Saw,4"), "line 5: 'Saw' is nearly 'saw' of line 2"),
        (TABLE + "B,1,saw,6", "line 6: .* machine saw twice"),
        (TABLE.replace("duration", "price"), "line 1: there is no duration column"),
    ],
)
def test_faults_are_refused_with_their_line(write, text, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("shop.fjs", text))


@pytest.mark.parametrize(
    ("file", "name", "best_known"),
    [
        ("mk01-machines-from-0.txt", "mk01", 40),
        ("mt06.fjs", "ft06_vdata", 47),
        ("ft06-or-library.txt", "ft06", 55),
    ],
)
def test_samples_are_known_by_content(data, file, name, best_known):
    result = permbees.solve(data / "samples" / file, seed=1)
    assert result.problem.name == name
    assert result.best_known == best_known
    assert result.cost == best_known


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_a_saved_schedule_evaluates_and_names_stay_text(cli, write, tmp_path, ending):
    text = TABLE.replace("A,", "=1+1,").replace("B,", "<b>$x$,").replace("saw,4", "saw,4.25")
    shop = write("shop.csv", text.replace("cnc", "Fräse"))
    solved = cli("solve", shop, "-o", f"plan.{ending}", "--plot", "plan.svg", "--json").json
    assert {row["job"] for row in solved["schedule"]} == {"=1+1", "<b>$x$"}
    assert cli("evaluate", shop, f"plan.{ending}", "--json").json["cost"] == solved["cost"] == 7
    assert "&lt;b&gt;" in (tmp_path / "plan.svg").read_text()
    if ending == "csv":
        with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
            assert {row["job"] for row in csv.DictReader(file)} == {"'=1+1", "<b>$x$"}


def test_evaluate_names_the_first_fault(cli, write):
    plan = write("plan.csv", "job,operation,machine,start,end\n1,1,1,0,3\n1,2,2,3,5\n2,1,1,2,6")
    outcome = cli("evaluate", write("shop.fjs", FJS), plan)
    assert outcome.status == 1
    assert "on machine 1, operation 1 of job 2 starts at 2" in outcome.out
