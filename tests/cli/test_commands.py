import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import permbees
from tests.helpers import COMMAND, tsplib_text

QUICK = ("--seed", 1, "--max-evaluations", 20_000)
SQUARE = tsplib_text([(0, 0), (10, 0), (10, 10), (0, 10)])


def test_the_summary_gives_cost_and_error_rate(cli):
    status, out, _ = cli("solve", "windy50", *QUICK, "--bks", 7000)
    assert status == 0
    assert "length       7758" in out
    assert "error rate   10.829%" in out


def test_json_has_the_promised_fields(cli):
    result = cli("solve", "windy50", *QUICK, "--set", "population=10", "--json").json
    fields = "format_version instance algorithm seed cost best_known error_rate lower_bound"
    assert set(result) >= {*fields.split(), "evaluations", "iterations", "seconds", "stop_reason"}
    assert sorted(result["tour"]) == list(range(1, 51))


@pytest.mark.parametrize("name", ["best.tour", "best.json"])
def test_a_saved_tour_evaluates_to_its_cost(cli, name):
    solved = cli("solve", "windy50", *QUICK, "-o", name, "--json").json
    scored = cli("evaluate", "windy50", name, "--json")
    assert scored.status == 0
    assert scored.json["cost"] == solved["cost"]


@pytest.mark.parametrize(
    ("tour", "fault"),
    [("1 2 3", "city 4 is not visited"), ("1 2 2 4", "city 2 is visited 2"), ("1 2 3 9", "city 9")],
)
def test_evaluate_names_the_fault(cli, write, tour, fault):
    status, out, _ = cli("evaluate", write("a.tsp", SQUARE), write("a.tour", tour))
    assert status == 1
    assert fault in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "missing/a.tour"], "does not exist"),
        (["-o", "a.docx"], "must end in"),
        (["--plot", "a.gif"], "must end in"),
        (["--set", "brood"], "NAME=VALUE"),
        (["--set", "brood=many"], "whole number"),
        (["--target", "good"], "number or bks"),
    ],
)
def test_bad_usage_is_refused_before_the_search(cli, monkeypatch, arguments, message):
    monkeypatch.setattr("permbees.runs.Search", None)
    status, out, err = cli("solve", "windy50", *arguments)
    assert status == 2
    assert out == ""
    assert message in err


def test_lists(cli):
    assert "population=none" in cli("list", "algorithms").out
    instances = {row["name"]: row for row in cli("list", "instances", "--json").json}
    assert instances["berlin52"]["best_known"] == 7542


def test_help_loads_nothing_heavy():
    code = "import sys, permbees.cli.app as a; a.build_app(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "scipy", "matplotlib", "networkx", "pooch"} & set(loaded)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_tour(tmp_path):
    permbees.solve("meadows140", max_evaluations=300_000)  # so that nothing is left to compile
    terminal, its_other_end = os.openpty()
    arguments = ["solve", "meadows140", "--time-limit", "600", "--json", "-o", tmp_path / "a.json"]
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=its_other_end,
        # A shell starts background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(its_other_end)
    shown = b""
    while shown.count(b"best") < 3:
        shown += os.read(terminal, 1000)
    process.send_signal(signal.SIGINT)
    printed = json.loads(process.communicate(timeout=60)[0])
    os.close(terminal)
    assert process.returncode == 130
    assert printed["stop_reason"] == "interrupted"
    assert printed == json.loads(Path(tmp_path / "a.json").read_text())
    assert printed["error_rate"] < 5


def test_the_distance_from_the_optimum_is_rounded_up(cli):
    arguments = ("solve", "meadows140", "--seed", 1, "--max-evaluations", 1)
    result = cli(*arguments, "--json").json
    claimed = float(cli(*arguments).out.partition("at most ")[2].partition("%")[0])
    assert 0 <= claimed - 100 * (result["cost"] / result["lower_bound"] - 1) < 0.01


def test_the_summary_says_what_is_known(cli):
    proven = cli("solve", "meadows140", "--seed", 1).out
    assert "16525, proven optimal" in proven
    assert "this is the proven optimum" in proven
    assert "at most" not in proven
    assert "--time-limit" not in proven
    assert (
        "better than the best known" in cli("solve", "meadows140", "--seed", 1, "--bks", 17000).out
    )
    assert permbees.solve([[0, 0], [3, 0], [3, 4]], bks=12).standing == "the best known"


def test_an_output_that_is_open_elsewhere_gets_another_name(cli, write, monkeypatch, tmp_path):
    def replace(draft, path, usual=Path.replace):
        if path.name == "plan.csv":
            raise PermissionError(13, "Access is denied")
        return usual(draft, path)

    monkeypatch.setattr(Path, "replace", replace)
    write("plan.csv", "old")
    outcome = cli(
        "solve", "workshop", "--max-evaluations", 9, "-q", "-o", "plan.csv", "--plot", "a.png"
    )
    assert outcome.status == 0
    assert "Saved as plan-2.csv" in outcome.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "plan-2.csv", "plan.csv"]
    assert cli("evaluate", "workshop", "plan-2.csv").status == 0


def test_a_missing_argument_gets_the_usage(cli):
    outcome = cli("solve")
    assert outcome.status == 2
    assert "Missing argument" in outcome.err


def test_a_weak_bound_is_not_given_as_a_gap(cli):
    out = cli("solve", "joinery", *QUICK).out
    assert "lower bound" not in out  # it is too far below to judge by
    assert "above the optimum" not in out


def test_advice_on_saving_a_plan_is_given_only_if_it_is_not_saved(cli):
    command = ("solve", "workshop", "--max-evaluations", 100)
    assert "saves it" in cli(*command).out
    assert "saves it" not in cli(*command, "-o", "plan.csv").out
