"""Whatever goes wrong around a search, its result reaches the user."""

import errno
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import openpyxl
import pandas
import pytest

import permbees
from permbees import Permutation
from permbees.core import files
from permbees.core.child import ChildProcess
from permbees.jobshop import family
from permbees.jobshop.model.checking import Checker
from permbees.writing import workbook


class FailsOnCall:
    def __init__(self, number):
        self.number, self.costs = number, []

    def __call__(self, x):
        if len(self.costs) + 1 == self.number:
            raise KeyError("the simulation broke")
        self.costs.append(float(np.arange(len(x)) @ np.sin(x)))
        return self.costs[-1]


def problem_with(cost, kind):
    return Permutation(12, cost) if kind == "order" else permbees.Function(cost, [(-3, 3)] * 4)


@pytest.mark.parametrize("call", [2, 57, 300])  # the last is the recount
@pytest.mark.parametrize(
    ("kind", "algorithm", "encoding"),
    [
        ("order", "apiary", None),
        ("order", "aooa", "native"),
        ("order", "abc", "keys"),
        ("point", "ba1", None),
        ("point", "scipy:dual_annealing", None),
        ("point", "niapy:GreyWolfOptimizer", None),
    ],
)
def test_an_exception_carries_the_best_result_so_far(kind, algorithm, encoding, call):
    cost = FailsOnCall(call)
    with pytest.raises(KeyError, match="the simulation broke") as caught:
        permbees.solve(
            problem_with(cost, kind), algorithm, encoding=encoding, max_evaluations=300, seed=1
        )
    result = caught.value.permbees_result
    assert len(cost.costs) == call - 1
    assert result.cost == min(cost.costs)
    assert FailsOnCall(0)(result.solution) == result.cost
    assert result.stop_reason == "error"
    assert "permbees_result" in caught.value.__notes__[0]


@pytest.mark.parametrize("kind", ["order", "point"])
def test_an_exception_in_the_first_call_has_no_result(kind):
    with pytest.raises(KeyError) as caught:
        permbees.solve(problem_with(FailsOnCall(1), kind))
    assert caught.value.permbees_result is None
    assert not hasattr(caught.value, "__notes__")


@numba.njit
def fails_when_good(order):
    cost = np.abs(order - np.arange(len(order))[::-1]).sum()
    if cost < 20:
        raise ValueError("too good")
    return cost


def test_a_compiled_cost_keeps_what_its_last_walk_found():
    with pytest.raises(ValueError, match="too good") as caught:
        permbees.solve(Permutation(20, fails_when_good), seed=1, threads=2)
    assert 20 <= caught.value.permbees_result.cost < 200


def test_a_failing_listener_loses_nothing_either():
    def listen(now):
        if now.cost < np.inf:
            raise RuntimeError

    with pytest.raises(RuntimeError) as caught:
        permbees.solve("sunflower200", on_progress=listen, time_limit=30)
    result = pickle.loads(pickle.dumps(caught.value)).permbees_result
    assert result.cost == result.problem.cost(result.solution)


def test_an_exception_still_pickles_if_its_problem_does_not():
    cost = FailsOnCall(5)
    with pytest.raises(KeyError) as caught:
        permbees.solve(Permutation(9, lambda order: cost(order)))
    assert pickle.loads(pickle.dumps(caught.value)).args == ("the simulation broke",)


def test_an_objective_for_another_library_raises_and_goes_on():
    cost = FailsOnCall(1)
    objective = permbees.Objective(problem_with(cost, "point"))
    with pytest.raises(KeyError):
        objective(np.zeros(4))
    cost.number = 0
    assert objective(np.zeros((3, 4))).tolist() == [0, 0, 0]


PARALLEL_HELPER = """
import numba, numpy as np, permbees
@numba.njit(parallel=True)
def total(order):
    result = 0.0
    for at in numba.prange(len(order)):
        result += at * order[at]
    return result
@numba.njit
def cost(order):
    return total(order)
print(permbees.solve(permbees.Permutation(9, cost), threads=2, max_evaluations=20_000, seed=1).cost)
"""


def test_a_cost_may_call_a_parallel_helper():
    environment = os.environ | {"NUMBA_THREADING_LAYER": "workqueue"}
    printed = subprocess.check_output([sys.executable, "-c", PARALLEL_HELPER], env=environment)
    assert float(printed) == 84


@pytest.mark.parametrize("name", ["orders.csv", "operations.csv", "../myshop/shifts.csv"])
def test_a_table_of_the_shop_is_not_overwritten(cli, name):
    cli("example", "-o", "myshop")
    table = Path("myshop", name)
    before = table.read_bytes()
    assert "this is an input" in cli("solve", "myshop", "-o", table).err
    assert table.read_bytes() == before


def test_a_plan_may_go_into_the_shop_but_not_under_a_table_s_name(cli):
    cli("example", "-o", "myshop")
    Path("myshop/downtime.csv").unlink()
    assert "would be read as a table" in cli("solve", "myshop", "-o", "myshop/downtime.csv").err
    assert (
        "this is an input" in cli("solve", "myshop/operations.csv", "-o", "myshop/shifts.csv").err
    )
    for _ in range(2):
        assert cli("solve", "myshop", "-o", "myshop/plan.csv", "--max-evaluations", 99).status == 0


@pytest.mark.parametrize(("signals", "is_whole"), [(1, True), (2, False)])
@pytest.mark.parametrize("slow_step", ["check", "sheets"])
def test_a_signal_puts_the_plain_plan_on_disk_before_anything_slow(
    cli, monkeypatch, slow_step, signals, is_whole
):
    owner, name = (Checker, "check") if slow_step == "check" else (family, "plan_sheets")
    step, seen = getattr(owner, name), []

    def terminated(*arguments):
        monkeypatch.setattr(owner, name, step)
        signal.raise_signal(signal.SIGTERM)
        seen.extend(openpyxl.load_workbook("plan.xlsx").sheetnames)
        for _ in range(signals - 1):
            signal.raise_signal(signal.SIGTERM)
        return step(*arguments)

    monkeypatch.setattr(owner, name, terminated)
    outcome = cli("solve", "moulding", "-o", "plan.xlsx", "-o", "p.json", "--max-evaluations", 99)
    assert (outcome.status, seen) == (130, ["schedule"])
    assert ("load" in openpyxl.load_workbook("plan.xlsx").sheetnames) == is_whole
    saved = json.loads(Path("p.json").read_text())
    assert ("reasons" in saved) == ("tardiness" in outcome.out) == is_whole
    for name in ("plan.xlsx", "p.json"):
        assert cli("evaluate", "moulding", name, "--json").json["cost"] == saved["cost"]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_the_draft_of_an_interrupted_new_plan_keeps_the_facts(cli, monkeypatch, ending):
    rows = [task._asdict() for task in permbees.solve("moulding", max_evaluations=99).solution]
    first = min(rows, key=lambda row: row["start"])
    first |= {"actual_start": first["start"], "remaining": 777}
    Path("old.json").write_text(json.dumps(rows))

    def killed(_):
        raise SystemExit(9)

    monkeypatch.setattr("permbees.cli.solve._show_progress", lambda *_: signal.raise_signal(2))
    monkeypatch.setattr("permbees.runs.Run.result", killed)
    again = ["--initial", "old.json", "--now", first["end"] - 1, "-o", f"new.{ending}"]
    assert cli("solve", "moulding", *again, "--time-limit", 60).status == 9
    assert cli("evaluate", "moulding", f"new.{ending}").status == 0


@pytest.mark.parametrize("instance", ["sunflower200", "moulding", "rastrigin:5", "clinic10"])
def test_a_checkpoint_never_replaces_a_better_solution(cli, instance):
    def solve(*options):
        return cli("solve", instance, "--checkpoint", "best.json", "--seed", 1, "--json", *options)

    good = solve("--max-evaluations", 30_000).json["cost"]
    before = Path("best.json").read_bytes()
    poor = solve("-a", "ba", "--max-evaluations", 3, "-o", "best.json")
    assert poor.json["cost"] > good == json.loads(before)["cost"]
    assert "best.json is kept" in poor.err
    assert Path("best.json").read_bytes() == before

    Path("best.json").write_text(poor.out)
    assert solve("--max-evaluations", 30_000).err == ""
    assert json.loads(Path("best.json").read_text())["cost"] == good


@pytest.mark.parametrize("other", [["windy50"], ["workshop", "--objective", "flow-time"]])
def test_a_checkpoint_of_another_problem_is_replaced(cli, other):
    assert cli("solve", *other, "--checkpoint", "c.json", "--max-evaluations", 9999).status == 0
    poor = ["-a", "ba", "--max-evaluations", 1, "--json"]
    cost = cli("solve", "workshop", "--checkpoint", "c.json", *poor).json["cost"]
    assert json.loads(Path("c.json").read_text())["cost"] == cost


def test_the_checkpoint_s_recount_is_among_the_calls_of_a_user_s_function(tmp_path):
    for _ in range(2):
        cost = FailsOnCall(0)
        options = {"max_evaluations": 200, "checkpoint": tmp_path / "c.json"}
        assert permbees.solve(problem_with(cost, "point"), "ba1", **options).evaluations == 200
        assert len(cost.costs) == 200


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("instance", ["joinery", "courier", "bakery", "windy50"])
def test_the_user_s_own_columns_stay_with_their_rows(cli, instance, ending):
    def table(name):
        read = pandas.read_csv if name.endswith("csv") else pandas.read_excel
        return read(name, keep_default_na=False)

    plan, seed = f"plan.{ending}", ["--seed", 1]
    assert (
        cli("solve", instance, "-a", "ba", "--max-evaluations", 900, *seed, "-o", "a.csv").status
        < 2
    )
    rows = table("a.csv")
    keys = [it for it in ("job", "operation", "machine") if it in rows][:2] or [rows.columns[0]]
    rows["checked by"] = ["=" + "/".join(map(str, it)) for it in rows[keys].to_numpy()]
    rows["batch"], rows["objective"], rows["later"] = "007 a", "be kind", ""
    rows.to_csv("a.csv", index=False)
    for initial in ("a.csv", plan):
        options = ["--initial", initial, "--max-evaluations", 20_000, *seed]
        assert cli("solve", instance, *options, "-o", plan).status == 0
    rows = table(plan)
    assert list(rows.columns[-4:]) == ["checked by", "batch", "objective", "later"]
    expected = ["=" + "/".join(map(str, it)) for it in rows[keys].to_numpy()]
    assert [it.lstrip("'") for it in rows["checked by"]] == expected
    assert {*rows["batch"], *rows["objective"]} == {"007 a", "be kind"}


def test_a_planner_s_own_status_stays_until_the_work_has_started(cli, write):
    write("shop.csv", "job,operation,machine,duration\nA,1,Saw,4\nB,1,Saw,4\n")
    rows = "A,1,Saw,0,4,printed\nB,1,Saw,4,8,no material\n"
    write("plan.csv", "job,operation,machine,start,end,Status\n" + rows)
    assert cli("solve", "shop.csv", "--initial", "plan.csv", "--now", 2, "-o", "p.xlsx").status == 0
    assert list(pandas.read_excel("p.xlsx")["status"]) == ["running", "no material"]


def test_every_output_and_every_plot_is_written(cli):
    names = ["a.csv", "b.xlsx", "c.json"], ["d.png", "e.html"]
    options = [
        it
        for flag, own in zip(("-o", "--plot"), names, strict=True)
        for name in own
        for it in (flag, name)
    ]
    assert cli("solve", "workshop", "--max-evaluations", 99, *options).status == 0
    assert cli("evaluate", "workshop", "a.csv", "--plot", "f.svg", "--plot", "g.html").status == 0
    assert sorted(it.stem for it in Path().iterdir()) == list("abcdefg")
    assert "must end in" in cli("solve", "workshop", "-o", "x.doc", "-o", "y.csv").err


def test_excel_s_limit_refuses_a_long_table_and_continues_a_long_report(cli, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 36)
    for instance in ("workshop", "bakery", "windy50"):
        assert "holds only 36 rows" in cli("solve", instance, "-o", "plan.xlsx").err
    assert "holds only 36 rows" in cli("inspect", "workshop", "-o", "shop.xlsx").err
    assert not list(Path().iterdir())

    jobs = [[{"Saw": 24}]] * 30 + [[{"Mill": 1}]]
    permbees.solve(permbees.JobShop(jobs, unit="hours"), max_evaluations=9).save("plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert (book["load"].max_row, book["load (2)"].max_row) == (37, 25)


def test_on_windows_a_child_gets_a_process_group_of_its_own(monkeypatch):
    def refuse(command, **options):
        raise OSError(options["creationflags"])

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    with pytest.raises(OSError, match="512"):
        ChildProcess("math")


def test_a_folder_that_vanishes_costs_no_file(cli, full, monkeypatch, tmp_path):
    Path("out").mkdir()
    monkeypatch.setattr("permbees.cli.solve._show_progress", lambda *_: shutil.rmtree("out", True))
    files = ["-o", "out/plan.csv", "--plot", "out/plan.png", "--checkpoint", "out/best.json"]
    outcome = cli("solve", "workshop", "--max-evaluations", 999, *files)
    assert outcome.status == 2
    for name in ("plan.csv", "plan.png", "best.json"):
        assert f"saved as {tmp_path / 'home' / name} instead" in outcome.err
    assert cli("evaluate", "workshop", tmp_path / "home" / "plan.csv").status == 0


@pytest.fixture
def full(monkeypatch, tmp_path):
    """The folders whose disk is full."""
    folders, atomic_file = {tmp_path}, files.atomic_file
    for name in ("home", "temporary"):
        (tmp_path / name).mkdir()

    def write_unless_full(path):
        if path.resolve().parent in folders:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return atomic_file(path)

    monkeypatch.setattr(files, "atomic_file", write_unless_full)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(files, "private_temporary_folder", lambda: tmp_path / "temporary")
    return folders


def test_a_full_disk_is_named_and_the_plan_goes_elsewhere(cli, full, tmp_path):
    def solve():
        return cli("solve", "workshop", "-o", "plan.csv", "--max-evaluations", 99, "-q")

    (tmp_path / "home" / "plan.csv").write_text("another plan")
    outcome, rescued = solve(), tmp_path / "home" / "plan-2.csv"
    assert outcome.status == 2
    assert (
        outcome.err == f"permbees: plan.csv: No space left on device; saved as {rescued} instead\n"
    )
    assert cli("evaluate", "workshop", rescued).status == 0
    assert (tmp_path / "home" / "plan.csv").read_text() == "another plan"

    full.add(tmp_path / "home")
    assert str(tmp_path / "temporary" / "plan.csv") in solve().err
    full.add(tmp_path / "temporary")
    assert "no other place" in solve().err
