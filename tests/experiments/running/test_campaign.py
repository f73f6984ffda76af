import json

import numpy as np
import pytest

import permbees
from permbees.core.search import Snapshot
from permbees.experiments.folder import Folder
from permbees.experiments.running.runs import thinned
from tests.helpers import OWN_ALGORITHMS, results_in, tsplib_text

SMALL = ("bench", "sphere:3", "--max-evaluations", 300, "--out", "out", "--jobs", 1)


@pytest.mark.workers
def test_a_run_depends_on_its_identity_alone(tmp_path):
    instances, algorithms = ["windy50", "workshop", "sphere:3"], ["ba1", "abc:bees=10"]
    options = {"runs": 2, "max_evaluations": 500}
    report = permbees.bench(instances, algorithms, out=tmp_path / "a", jobs=1, **options)
    permbees.bench(instances[::-1], algorithms[::-1], out=tmp_path / "b", jobs=2, **options)
    assert results_in(tmp_path / "a") == results_in(tmp_path / "b")
    assert len({record["seed"] for record in report.records()}) == 12

    other = permbees.bench("sphere:3", "ba1", out=tmp_path / "c", seed=1, jobs=1, **options)
    assert len({record["seed"] for record in report.records() + other.records()}) == 14

    record = report.records()[-1]
    alone = permbees.solve("sphere:3", "abc:bees=10", seed=record["seed"], max_evaluations=500)
    assert alone.cost == record["cost"]
    assert alone.solution.tolist() == record["x"]
    assert record.keys() - alone.to_dict().keys() == {"run", "history", "version"}


def test_resuming_and_extending_keep_what_is_there(cli, tmp_path):
    file = tmp_path / "out" / "runs.jsonl"
    assert cli(*SMALL, "-a", "ba1", "--runs", 2, "--seed", 7).status == 0
    before = file.read_bytes()
    assert cli(*SMALL, "-a", "ba1").status == 0
    assert file.read_bytes() == before
    assert cli(*SMALL, "rastrigin:2", "-a", "ba1,abc", "aooa", "--runs", 3).status == 0
    assert file.read_bytes().startswith(before)
    assert len(results_in(file.parent)) == 2 * 3 * 3


@pytest.mark.parametrize(("cut", "kept"), [(1, 3), (40, 2)])
def test_a_cut_off_line_is_mended(cli, tmp_path, cut, kept):
    cli(*SMALL, "-a", "ba1", "--runs", 3)
    folder = tmp_path / "out"
    whole, lines = results_in(folder), (folder / "runs.jsonl").read_bytes()
    (folder / "runs.jsonl").write_bytes(lines[:-cut])
    assert permbees.Report(folder).summary[0].runs == kept
    cli(*SMALL, "-a", "ba1", "--runs", 4)
    assert len(results_in(folder)) == 4
    assert whole.items() <= results_in(folder).items()


def test_conflicts_are_refused_and_change_nothing(cli, write, tmp_path):
    write("own.tsp", tsplib_text([(0, 0), (5, 0), (9, 9), (0, 4)]))
    command = (*SMALL, "own.tsp", "--runs", 1, "-a", "ba1:label=A")
    cli(*command)
    folder = tmp_path / "out"
    before = {path: path.read_bytes() for path in folder.glob("*.json*")}

    def refusal(*arguments):
        outcome = cli(*arguments)
        assert outcome.status == 2
        assert before == {path: path.read_bytes() for path in folder.glob("*.json*")}
        return outcome.err

    assert "max-evaluations 300, not 400" in refusal(*command, "--max-evaluations", 400)
    assert "seed 0, not 1" in refusal(*command, "--seed", 1)
    assert "A with bees none, not 9" in refusal(*command[:-1], "ba1:label=A,bees=9")
    assert "A with name ba1, not abc" in refusal(*command[:-1], "abc:label=A")
    assert "no best-known cost" in refusal(*command, "--target", "bks")
    with Folder(folder).claimed():
        assert "another campaign" in refusal(*command)
    write("own.tsp", tsplib_text([(0, 0), (5, 0), (9, 9), (0, 5)]))
    assert "own has other content" in refusal(*command)


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        ("ba11", "did you mean ba1"),
        ("ba1:beez=3", "did you mean bees"),
        ("ba1:bees=0", "bees must be at least"),
        ("ba1:encoding=real", "native, guided, keys or memetic"),
        ("gone.py:Mine", "cannot load"),
        ("own.py:Gueser", "did you mean Guesser"),
    ],
)
def test_a_bad_algorithm_is_refused_before_any_run(cli, write, tmp_path, algorithm, cause):
    write("own.py", OWN_ALGORITHMS)
    outcome = cli(*SMALL, "-a", algorithm)
    assert outcome.status == 2, outcome.err
    assert cause in outcome.err, outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.workers
def test_failures_are_recorded_and_can_be_retried(cli, write, tmp_path):
    write("own.py", OWN_ALGORITHMS)
    command = (
        *SMALL,
        "--runs",
        2,
        "-a",
        "own.py:Raiser",
        "own.py:Crasher",
        "own.py:Guesser:step=7",
    )
    outcome = cli(*command)
    assert outcome.status == 0
    assert "4 failed" in outcome.err
    errors = {key: run.get("error") for key, run in results_in(tmp_path / "out").items()}
    assert errors["sphere:3", "Raiser", 2] == "RuntimeError: no luck"
    assert "died" in errors["sphere:3", "Crasher", 2]
    assert errors["sphere:3", "Guesser:step=7", 2] is None

    write("own.py", OWN_ALGORITHMS.replace('raise RuntimeError("no luck")', "encoding.sample(5)"))
    assert "4 failed" in cli(*command).err
    assert "2 failed" in cli(*command, "--retry-failed").err
    assert len(results_in(tmp_path / "out")) == 6


@pytest.mark.workers
def test_own_problems_and_labels(tmp_path):
    problems = {"bowl": permbees.Function(lambda x: float(x @ x), [(-1, 1)] * 2, best_known=0)}
    algorithms = [permbees.algorithms.BA1(bees=10), permbees.algorithms.BA1]
    report = permbees.bench(problems, algorithms, out=tmp_path, runs=1, max_evaluations=200, jobs=1)
    assert [row[:3] for row in report.summary] == [("bowl", "ba1:bees=10", 1), ("bowl", "ba1", 1)]


def test_sets_suites_and_namesakes(cli, tmp_path):
    for folder, height in (("a", 4), ("b", 5)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.tsp").write_text(tsplib_text([(0, 0), (3, 0), (0, height)]))
    cli(*SMALL, "anssa10", "examples", "workshop", "a", "b/x.tsp", "-a", "ba", "--runs", 1)
    labels = permbees.Report(tmp_path / "out").instances
    assert {"anssa10:F10", "bee1187", "x", "b/x.tsp"} <= set(labels)
    assert len(labels) == 1 + 10 + 9 + 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{oops\n", "line 2: damaged"),
        ('{"format_version": 99}\n', "needs a newer"),
        (None, "twice"),
    ],
)
def test_a_damaged_folder_is_not_misread(cli, tmp_path, line, cause):
    cli(*SMALL, "-a", "ba1", "--runs", 1)
    file = tmp_path / "out" / "runs.jsonl"
    file.write_text(file.read_text() + (line or file.read_text()))
    assert cause in cli("report", "out").err


def test_a_thinned_history_keeps_both_ends_and_the_first_to_reach_a_target():
    history = [Snapshot(step / 100, 7 * step, step, 5000.0 - step) for step in range(5000)]
    kept = thinned([Snapshot(0, 0, 0, np.inf), *history], np.array([3333.5, -1]))
    assert 25 <= len(kept) <= 51
    assert 3333 in [cost for *_, cost in kept]
    assert kept[0] == list(history[0])
    assert kept[-1] == list(history[-1])
    assert json.loads(json.dumps(kept, allow_nan=False)) == kept


def test_the_options_for_tables_reach_every_file(cli, write, tmp_path):
    write("degrees.txt", "0 0\n0 1\n0 2\n0 3\n")
    command = "bench degrees.txt -a apiary --runs 1 --read-as lat-lon --out study"
    assert cli(*command.split()).status == 0
    (run,) = results_in(tmp_path / "study").values()
    assert run["cost"] == pytest.approx(6 * 111.19508)


def test_a_quota_sets_the_cores_and_too_many_jobs_are_told(cli, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    command = ["bench", "sphere:2", "-a", "ba", "--runs", 1, "--time-limit", 0.01, "--quiet"]
    assert cli(*command, "--out", "one").err == ""
    assert "3 threads share 1 core" in cli(*command, "--jobs", 3, "--out", "three").err


@pytest.mark.workers
def test_odd_folders_and_paths(cli, write, tmp_path):
    (tmp_path / "Acme, Inc=1").mkdir()
    write("Acme, Inc=1/own.py", OWN_ALGORITHMS)
    (tmp_path / "tours").mkdir()
    for name in ("desktop.ini", "Thumbs.db", "~$stops.xlsx"):
        write(f"tours/{name}", "[.ShellClassInfo]")
    write("tours/a.csv", "x,y\n0,0\n1,1\n2,0\n")
    algorithms = "ba1:bees=9,label=few,Acme, Inc=1/own.py:Guesser:pause=0,label=own,ba"
    cli("bench", "tours", "-a", algorithms, "--runs", 1, "--max-evaluations", 9, "--out", "out")
    report = permbees.Report("out")
    assert report.instances == ["a"]
    assert report.algorithms == ["few", "own", "ba"]
