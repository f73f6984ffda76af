"""What the author of an algorithm may rely on, in every encoding."""

from types import SimpleNamespace

import numpy as np
import pytest

import permbees

CASES = [("sphere:6", "native")] + [
    (name, encoding)
    for name in ("meadows140", "workshop", "joinery")
    for encoding in ("native", "guided", "keys", "memetic")
]


def run_with(name, encoding, body):
    finished = []
    algorithm = SimpleNamespace(run=lambda given, _: finished.append(body(given)))
    permbees.solve(name, algorithm, encoding=encoding, seed=1, max_evaluations=10**8)
    assert finished


@pytest.mark.parametrize(("name", "encoding"), CASES)
def test_a_row_decodes_to_a_solution_of_its_cost_and_back(name, encoding):
    def body(given):
        bees = given.sample(1)
        solution = given.decode(bees.solutions[0])
        assert given.problem.cost(solution) == pytest.approx(bees.costs[0])
        assert given.evaluate([given.encode(solution)]).costs[0] <= bees.costs[0] + 1e-9

    run_with(name, encoding, body)


@pytest.mark.parametrize(("name", "encoding"), CASES)
def test_children_can_be_scored_and_leave_their_parents_alone(name, encoding):
    def body(given):
        firsts, seconds = given.random(2), given.random(2)
        before = firsts.copy()
        children = given.evaluate(given.crossover(firsts, seconds, np.full(2, 0.5)))
        assert children.solutions.shape == firsts.shape
        assert (firsts == before).all()

    run_with(name, encoding, body)


def test_a_child_on_a_function_takes_its_share_from_the_second_parent():
    def body(given):
        children = given.crossover(np.zeros((50, 100)), np.ones((50, 100)), np.full(50, 0.2))
        assert given.evaluate(children).solutions.mean() == pytest.approx(0.2, abs=0.03)

    run_with("sphere:100", "native", body)


@pytest.mark.parametrize("name", ["workshop", "joinery"])
def test_the_layout_tells_which_machine_a_row_chooses(name):
    def body(given):
        layout, row = given.layout, given.sample(1).solutions[0]
        machines = [given.problem.machines[it] for it in layout.machines[row[layout.size :]]]
        planned = {(task.job, task.operation): task.machine for task in given.decode(row)}
        assert dict(zip(layout.operations, machines, strict=True)) == planned

    run_with(name, "guided", body)
