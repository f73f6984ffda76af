"""A user's Numba function as a move."""

import numba
import numpy as np
import pytest

import permbees
from permbees import InputError
from permbees.algorithms import AOOA, BA1
from tests.helpers import TOUR_KINDS, encoded, random_tsp

EVERY_KIND = ["windy50", "workshop", "bakery", "courier12", "fleet"]


@numba.njit
def scramble(row, radius, rng):
    """A reversal, a swap or a rotation, so that a tour is cut in every way."""
    first, last, kind = rng.integers(0, len(row)), rng.integers(0, len(row)), rng.integers(0, 3)
    if kind == 0:
        row[first], row[last] = row[last], row[first]
    while kind == 1 and first < last:
        row[first], row[last] = row[last], row[first]
        first, last = first + 1, last - 1
    for place in range(first, last if kind == 2 else 0):
        row[place], row[place + 1] = row[place + 1], row[place]


@numba.njit
def stay(row, radius, rng):
    pass


@numba.njit
def halve(row, radius, rng):
    row[rng.integers(0, len(row))] /= 2


@numba.njit
def repeat(row, radius, rng):
    row[rng.integers(1, len(row))] = row[0]


@numba.njit
def overrun(row, radius, rng):
    row[len(row)] = 0


@numba.njit
def invent(row, radius, rng):
    row[1] = 10**9


@numba.njit
def hand_back(row, radius, rng):
    return row


@numba.njit
def too_few(row):
    pass


def fleet():
    points = np.random.default_rng(0).random((20, 2))
    return permbees.Fleet(points, demand=[0] + [1] * 19, capacity=5)


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("size", [6, 90])
def test_every_site_keeps_its_true_cost(kind, size):
    encoding, _ = encoded(random_tsp(kind, size, seed=size))
    sites = encoding.sample(5)
    before = sites.costs.copy()
    for _ in range(40):
        encoding.forage(sites, np.arange(20) % 5, np.ones(20), scramble)
        assert sites.costs == pytest.approx(encoding.evaluate(sites.solutions.copy()).costs)
    assert (sites.costs <= before).all()
    assert sites.costs.sum() < before.sum()


@pytest.mark.parametrize("kind", [BA1, AOOA])
@pytest.mark.parametrize("name", EVERY_KIND)
def test_it_improves_every_kind_of_order_and_a_seed_repeats_it(kind, name):
    limits = {"seed": 1, "max_evaluations": 3000, "trace": True}
    problem = fleet() if name == "fleet" else name
    first, again = (permbees.solve(problem, kind(own_move=scramble), **limits) for _ in range(2))
    assert first.cost == again.cost < first.history[0].cost
    assert first.evaluations == 3000
    assert first.trace.rows[-1]["successes: own move"] > 0


def test_it_is_the_only_move():
    result = permbees.solve("windy50", BA1(own_move=stay, abandoning=False), max_iterations=20)
    assert result.history[-1].iterations == 0


@pytest.mark.parametrize("kind", [BA1, AOOA])
def test_it_moves_a_point_too(kind):
    assert permbees.solve("sphere:3", kind(own_move=halve), max_evaluations=20_000).cost < 1e-6


@pytest.mark.parametrize("name", ["sunflower200", "workshop"])
@pytest.mark.parametrize(
    ("move", "cause"),
    [
        (repeat, "has made a row"),
        (invent, "has made a row"),
        (overrun, "has used an index that lies outside"),
        (hand_back, "returns something"),
        (too_few, "cannot be compiled"),
        (stay.py_func, "must be a Numba function"),
    ],
)
def test_a_bad_move_is_named_with_its_fault(name, move, cause):
    with pytest.raises(InputError, match=f"the move {move.__name__} {cause}"):
        permbees.solve(name, BA1(own_move=move), max_evaluations=2000)


@pytest.mark.workers
def test_a_campaign_takes_it_to_its_workers(tmp_path):
    both = [BA1(), BA1(own_move=scramble)]
    report = permbees.bench(["windy50"], both, runs=1, max_evaluations=500, out=tmp_path)
    assert [(it.algorithm, it.runs) for it in report.summary] == [
        ("ba1", 1),
        ("ba1:own_move=scramble", 1),
    ]
