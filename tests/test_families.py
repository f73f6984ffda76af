"""A family from outside the package works in every command."""

import re

import pytest

import permbees
from permbees import families
from tests.helpers import ROOT
from tests.queues import Queue, Queues

pytestmark = pytest.mark.workers

SHORTEST_FIRST, LEAST_WAIT = [2, 0, 4, 3, 1], 2 + 6 + 11 + 18 + 27


@pytest.fixture
def bank(write):
    known = list(families.FAMILIES)
    families.register(Queues())
    yield write("bank.queue", "QUEUE\n4 9\n2 7\n5\n")
    families.FAMILIES[:] = known


@pytest.mark.parametrize("saved", ["order.txt", "order.json"])
def test_it_is_solved_saved_and_evaluated(bank, cli, saved):
    solved = cli("solve", bank, "--seed", 1, "-o", saved, "--json").json
    assert solved["served"] == SHORTEST_FIRST
    assert solved["cost"] == LEAST_WAIT
    assert cli("evaluate", bank, saved, "--json").json["cost"] == LEAST_WAIT
    restarted = cli("solve", bank, "--initial", saved, "--max-evaluations", 1, "--json")
    assert restarted.json["cost"] == LEAST_WAIT


def test_its_own_checks_and_refusals_reach_the_user(bank, cli, write):
    infeasible = cli("evaluate", bank, write("twice.txt", "0 0 1 2 3"))
    assert infeasible.status == 1
    assert "served once" in infeasible.out
    assert "bank is no tour" in cli("solve", bank, "--open").err
    assert "must end in .txt or .json" in cli("solve", bank, "-o", "order.csv").err
    assert "bad.queue, line 3" in cli("solve", write("bad.queue", "QUEUE\n1\nx\n")).err
    assert "3 customers" in cli("solve", write("bare", "3 1 2"), "--read-as", "queue").out


def test_it_is_plotted(bank, tmp_path):
    figure = permbees.solve(bank, seed=1).plot(tmp_path / "queue.png")
    assert [bar.get_height() for bar in figure.axes[0].patches] == [2, 4, 5, 7, 9]
    assert figure.get_suptitle() == f"bank (5 customers): wait {LEAST_WAIT}"


def test_it_is_benchmarked_in_processes_that_never_heard_of_it(bank, tmp_path):
    report = permbees.bench(bank, ["aooa", "abc"], runs=2, max_evaluations=3000, out=tmp_path / "b")
    assert [(row.runs, row.worst) for row in report.summary] == [(2, LEAST_WAIT)] * 2


def test_a_class_with_no_family_is_refused(bank):
    minutes = permbees.load(bank).minutes
    families.FAMILIES.pop(0)
    with pytest.raises(permbees.InputError, match="a Queue belongs to no known family"):
        permbees.solve(Queue("own", minutes))


def test_nothing_above_the_families_asks_for_a_problems_class():
    question = re.compile(r"isinstance\([^)]*\b(TSP|JobShop|Function|Permutation)\b")
    files = (ROOT / "permbees").rglob("*.py")
    assert [file.name for file in files if question.search(file.read_text("utf-8"))] == []
