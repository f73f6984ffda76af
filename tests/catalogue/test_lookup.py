import pytest

import permbees
from permbees.catalogue import storage, table

EXAMPLE = storage.examples_folder() / "meadows140.tsp"


def test_the_best_known_goes_by_content_and_not_by_name(write):
    text = EXAMPLE.read_text()
    renamed = write("mine.txt", text.replace("meadows140", "mine"))
    assert permbees.load(renamed).best_known == permbees.load("meadows140").best_known
    changed = write("meadows140.tsp", text.replace("\n1 ", "\n1 1"))
    assert permbees.solve(changed, max_evaluations=100).best_known is None


def test_a_problem_built_in_python_is_recognised_too():
    points = permbees.load("meadows140").coordinates[::-1]
    rounded, exact = (permbees.TSP.from_coordinates(points, metric=m) for m in ("EUC", "euclidean"))
    assert permbees.solve(rounded, max_evaluations=1).best_known == 16525
    assert permbees.solve(exact, max_evaluations=1).best_known is None


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(permbees.InputError, match="did you mean berlin52"):
        permbees.load("berlin25")


@pytest.mark.parametrize("entry", table.select("examples"), ids=lambda entry: entry.name)
def test_examples_load_by_name(entry):
    assert permbees.load(entry.name).best_known == entry.best_known


def test_a_wrong_file_in_the_data_folder_is_not_passed_off(tmp_path, monkeypatch):
    (tmp_path / "tsplib").mkdir()
    (tmp_path / "tsplib" / "berlin52.tsp").write_bytes(EXAMPLE.read_bytes())
    monkeypatch.setenv("PERMBEES_DATA", str(tmp_path))
    with pytest.raises(permbees.InputError, match="not the catalogue's berlin52"):
        permbees.load("berlin52")


def test_an_instance_in_two_sets_has_both_names(data):
    assert permbees.load("ft06").fingerprint() == permbees.load("ft06_sdata").fingerprint()
    assert permbees.load(data / "hurink" / "ft06_sdata.fjs").name == "ft06_sdata"
    values = {entry.fingerprint: entry.best_known for entry in table.entries()}
    assert [
        each.name for each in table.entries() if values[each.fingerprint] != each.best_known
    ] == []


def test_a_campaign_keeps_the_label_that_a_file_had(write, tmp_path):
    path = write("mine.tsp", EXAMPLE.read_text())
    rules = {"max_evaluations": 9, "out": tmp_path / "runs"}
    permbees.bench({"mine": path}, "ba", runs=1, **rules)
    report = permbees.bench([path], "ba", runs=2, **rules)
    assert [(row.instance, row.runs) for row in report.summary] == [("mine", 2)]


def test_the_list_shows_the_sets_first_and_takes_one(cli):
    whole, one = cli("list", "instances").out, cli("list", "instances", "fisher", "--json").json
    assert whole.index("demirkol") < whole.index("berlin52")
    assert [row["name"] for row in one] == ["ft06", "ft10", "ft20"]
