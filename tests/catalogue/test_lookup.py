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
