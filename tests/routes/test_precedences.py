from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import permbees
from permbees import TSP, InputError, InvalidSolutionError
from tests.helpers import read

PAIRS = [(3, 1), (1, 5), (6, 2)]
STOPS = "name,x,y,after\nDepot,0,0,\nDrop,1,0,Pick; Pay\nPay,2,0,Pick\nPick,2,1,\nPark,0,1,-\n"
SOP = """TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
4
0 1 7 99
-1 0 -1 5
-1 3 0 1
-1 -1 -1 0
"""


@pytest.mark.thorough
@pytest.mark.parametrize(
    "ends", [{}, {"start": 4}, {"open": True}, {"end": 5}, {"start": 3, "end": 0}]
)
@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "sparse"])
@pytest.mark.parametrize(("algorithm", "exact_up_to"), [("apiary", 12), ("apiary", 0), ("aooa", 0)])
def test_finds_what_brute_force_finds(ends, kind, algorithm, exact_up_to, monkeypatch):
    monkeypatch.setattr("permbees.routes.family.MAX_CITIES", exact_up_to)
    rng = np.random.default_rng(1)
    matrix = rng.integers(1, 50, (8, 8)).astype(float)
    matrix += matrix.T * (kind == "symmetric")
    matrix[rng.random((8, 8)) < 0.2 * (kind == "sparse")] = np.inf
    is_ring = not {"open", "end"} & ends.keys()
    first = ends.get("start", 0 if is_ring else None)
    best = min(
        matrix[order[:-1], order[1:]].sum() + (matrix[order[-1], order[0]] if is_ring else 0)
        for order in permutations(range(8))
        if all(order.index(a) < order.index(b) for a, b in PAIRS)
        if first in (None, order[0]) and ends.get("end") in (None, order[-1])
    )
    problem = TSP.from_matrix(matrix).with_precedences(PAIRS)
    result = permbees.solve(problem, algorithm, max_evaluations=50_000, seed=1, **ends)
    assert result.cost == best
    assert all(result.labels.index(a) < result.labels.index(b) for a, b in PAIRS)


def test_an_after_column_holds_in_a_file_and_in_a_frame(write):
    path = write("stops.csv", STOPS)
    for source in (path, pd.read_csv(path)):
        problem, warnings = read(source)
        assert warnings == ""
        assert problem.notes.unused == []
        assert permbees.solve(problem).labels == ["Depot", "Park", "Pick", "Pay", "Drop"]
    with pytest.raises(InvalidSolutionError, match="must come before Drop"):
        problem.cost(np.arange(5))
    assert problem.cost(np.array([2, 1, 0, 4, 3])) == 6  # a round trip may be listed from anywhere


@pytest.mark.parametrize(
    "text",
    [
        'id,name,x,y,After\n7,A,0,0,\n8,B,1,5,"7, 9"\n9,C,2,0,\n',
        'name,x,y,predecessors\n"A, Inc",0,0,\nB,1,5,"A, Inc;C"\nC,2,0,\n',
        "x,y,after\n0,0,\n1,5,1;3\n2,0,\n",
    ],
)
def test_stops_may_be_named_in_several_ways(text, write):
    assert read(write("stops.csv", text))[0].before.tolist() == [[0, 1], [2, 1]]


def test_after_above_times_of_day_is_a_window(write):
    problem, _ = read(write("a.csv", "name,x,y,after\nA,0,0,9:00\nB,1,5,\nC,2,0,11:30\n"))
    assert not len(problem.before)
    assert problem.timing.earliest[[0, 2]].tolist() == [540, 690]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STOPS.replace("Pick; Pay", "Pick; Pai"), "'after' of Drop: unknown stop 'Pai'"),
        (STOPS.replace("2,1,", "2,1,Drop"), "cycle: .*Pick before"),
        (STOPS.replace("Park", "Pick"), "more than one stop is called 'Pick'"),
        (SOP.replace("-1 3 0", "-1 -1 0"), "cycle: 2 before 3 before 2"),
        (SOP.replace("-1 0\n", "-1\n"), "needs 16 weights, found 15"),
    ],
)
def test_faults_are_named(text, message, write):
    with pytest.raises(InputError, match=message):
        read(write("stops.csv", text))


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ({"start": "Pay"}, "start at Pay, which must come after Pick"),
        ({"end": "Pay"}, "before Drop"),
    ],
)
def test_ends_that_break_a_precedence_are_refused(ends, message, write):
    with pytest.raises(InputError, match=message):
        permbees.solve(write("stops.csv", STOPS), **ends)


@pytest.mark.parametrize("text", [SOP, SOP.replace("\n4\n", "\n")])
def test_a_sop_runs_from_its_first_node_to_its_last(text, write):
    result = permbees.solve(write("a.sop", text))
    assert result.labels == [1, 3, 2, 4]
    assert result.cost == 15
    assert result.is_optimal


def test_precedences_take_away_the_best_known_value():
    route = permbees.load("meadows140").with_precedences([(9, 5)])
    assert permbees.solve(route, max_evaluations=10).best_known is None


def test_a_long_route_starts_from_its_nearest_stops():
    points = np.random.default_rng(1).random((2001, 2))
    problem = TSP.from_coordinates(points).with_precedences([(i, i + 1) for i in range(1, 2001, 2)])
    result = permbees.solve(problem, max_evaluations=2000, seed=1)
    assert problem.cost(result.solution) == result.cost < 65  # a random order costs about 1,000


def test_a_precedence_is_broken_even_between_neighbours():
    route = TSP.from_coordinates([(0, 0), (1, 0), (1, 1), (0, 1)]).with_precedences([(1, 2)])
    assert route.cost([0, 1, 2, 3]) == 4
    with pytest.raises(InvalidSolutionError, match="1 must come before 2"):
        route.cost([0, 2, 1, 3])
