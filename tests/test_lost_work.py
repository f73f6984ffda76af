"""Whatever goes wrong around a search, its result reaches the user."""

import errno
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import permbees
from permbees import Permutation
from permbees.core import files
from permbees.jobshop.files import plan_workbook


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


@pytest.mark.parametrize(("signals", "is_saved"), [(1, True), (2, False)])
def test_a_termination_waits_for_the_file(cli, monkeypatch, signals, is_saved):
    format_workbook = plan_workbook.format_workbook

    def terminated(*arguments, **keywords):
        for _ in range(signals):
            signal.raise_signal(signal.SIGTERM)
        return format_workbook(*arguments, **keywords)

    monkeypatch.setattr(plan_workbook, "format_workbook", terminated)
    outcome = cli("solve", "workshop", "-o", "plan.xlsx", "--max-evaluations", 99)
    assert outcome.status == 130
    assert Path("plan.xlsx").exists() == is_saved
    assert ("has not been written" in outcome.err) != is_saved
    assert "makespan" in outcome.out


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
