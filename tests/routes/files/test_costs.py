"""Matrices, triangles and lists of edges, in the ways that people keep them."""

import json
import math
from itertools import combinations, permutations

import numpy as np
import pytest

import permbees
from tests.helpers import read

NAMES = ["Ash", "Elm", "Fir", "Oak", "Yew"]
COSTS = np.array(
    [
        [0, 7, 21, 16, 5],
        [7, 0, 13, 19, 11],
        [21, 13, 0, 8, 23],
        [16, 19, 8, 0, 14],
        [5, 11, 23, 14, 0],
    ]
)
NUMBERS = [1, 2, 3, 4, 5]


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def beside(rows, names=NAMES):
    return [[name, *row] for name, row in zip(names, rows, strict=True)]


ROWS = COSTS.tolist()
LOWER = [row[: at + 1] for at, row in enumerate(ROWS)]
UPPER = [row[at:] for at, row in enumerate(ROWS)]
BELOW, ABOVE = [row[:-1] for row in LOWER], [row[1:] for row in UPPER]
PAIRS = [(a + 1, b + 1, ROWS[a][b]) for a, b in combinations(range(5), 2)]
NAMED_PAIRS = [(NAMES[a - 1], NAMES[b - 1], cost) for a, b, cost in PAIRS]
ELEMENTS = [{"elements": [{"distance": {"value": cost}} for cost in row]} for row in ROWS]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (lines(LOWER), NUMBERS),
        (lines([[5], *LOWER], " "), NUMBERS),
        (lines(BELOW[1:], "\t"), NUMBERS),
        (lines(UPPER, " "), NUMBERS),
        (lines(ABOVE[:-1], " "), NUMBERS),
        (lines([""] * at + row for at, row in enumerate(UPPER)), NUMBERS),
        (lines(beside(LOWER)), NAMES),
        (lines([[5], *beside(BELOW)], " "), NAMES),
        (lines([NAMES, *LOWER], ";"), NAMES),
        (lines([NAMES, *beside(UPPER)], " "), NAMES),
        (lines([["", *NAMES[:-1]], *beside(BELOW)[1:]]), NAMES),
        (lines([["km", *NAMES[:-1]], *beside(BELOW)[1:]]), NAMES),
        (lines([*row, name] for row, name in zip(BELOW, NAMES, strict=True)), NAMES),
        (lines([["id", "name", *NAMES], *beside(beside(ROWS), NUMBERS)]), NAMES),
        (lines([["", "", *NUMBERS], *beside(beside(ROWS), NUMBERS)]), NUMBERS),
        (lines(beside(beside(ROWS), NUMBERS)), NAMES),
        (str(ROWS), NUMBERS),
        (str(COSTS), NUMBERS),
        (f"costs = np.{COSTS!r}", NUMBERS),
        (lines(ROWS, " ").replace("\n", ";").join("[]"), NUMBERS),
        (json.dumps({"code": "Ok", "distances": ROWS}), NUMBERS),
        (json.dumps({"names": NAMES, "data": {"distance_matrix": ROWS}}), NAMES),
        (json.dumps({"origin_addresses": NAMES, "rows": ELEMENTS}), NAMES),
        (json.dumps({a: dict(zip(NAMES, row, strict=True)) for a, *row in beside(ROWS)}), NAMES),
        ("Costs:\n```text\n" + lines(ROWS) + "```\nThanks.\n", NUMBERS),
        ("|" + lines([["", *NAMES], ["---"] * 6, *beside(ROWS)], "|").replace("\n", "|\n|"), NAMES),
        (lines(PAIRS, " "), NUMBERS),
        (lines([(5, 10), *PAIRS], " "), NUMBERS),
        (lines((a + 1, b + 1, ROWS[a][b]) for a, b in permutations(range(5), 2)), NUMBERS),
        (lines([("a", "b", "c"), *PAIRS[::-1]]), NUMBERS),
        (lines(NAMED_PAIRS), NAMES),
        (lines([("Origin", "Destination", "Distance (km)"), *NAMED_PAIRS], ";"), NAMES),
        (lines([("id", "source", "target", "toll"), *beside(PAIRS, range(10))]), NUMBERS),
    ],
)
def test_every_spelling_of_the_same_costs(write, content, labels):
    problem = permbees.load(write("costs.txt", content))
    assert list(problem.labels) == labels
    assert problem.matrix.tolist() == ROWS


@pytest.mark.parametrize("half", [np.tril, np.triu])
def test_a_half_of_zeros_mirrors_the_other(write, half):
    path = write("costs.csv", lines(half(COSTS)))
    problem, warned = read(path)
    assert problem.matrix.tolist() == ROWS
    assert "literal=True" in warned
    assert permbees.load(path, literal=True).matrix.tolist() == half(COSTS).tolist()
    with pytest.warns(permbees.InputWarning, match="mirrors"):
        assert permbees.solve(half(COSTS)).cost == 47
    with pytest.warns(permbees.InputWarning, match="those edges are free"):
        assert permbees.TSP.from_matrix(half(COSTS)).matrix.tolist() == half(COSTS).tolist()


def test_minus_one_is_no_edge_unless_other_costs_are_negative(write):
    marked = np.where(COSTS == 5, -1, COSTS)
    path = write("costs.csv", lines(marked))
    problem, warned = read(path)
    assert problem.matrix[0, 4] == math.inf
    assert "no edge" in warned
    assert permbees.load(path, literal=True).matrix[0, 4] == -1
    assert (
        permbees.load(write("more.csv", lines(np.where(COSTS == 8, -2, marked)))).matrix[0, 4] == -1
    )
    assert permbees.load(write("diagonal.csv", lines(COSTS - np.eye(5)))).matrix.tolist() == ROWS
    header = "DIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    problem, warned = read(write("costs.tsp", f"{header}EDGE_WEIGHT_SECTION\n{lines(marked, ' ')}"))
    assert problem.matrix[0, 4] == -1
    assert "-1 counts as a cost" in warned


def test_zeros_that_may_mean_no_edge_are_told(write):
    assert "write inf" in read(write("costs.csv", lines(np.where(COSTS > 15, 0, COSTS))))[1]


def test_a_routing_servers_two_tables_need_a_choice(write):
    seconds = [[None if cost == 5 else 60 * cost for cost in row] for row in ROWS]
    path = write(
        "table.json", json.dumps({"durations": seconds, "distances": ROWS, "demands": [1]})
    )
    with pytest.raises(permbees.InputError, match=r"'durations' and 'distances'.*`sheet`"):
        permbees.load(path)
    problem, warned = read(path, sheet="durations")
    assert problem.matrix[0].tolist() == [0, 420, 1260, 960, math.inf]
    assert "demands" in warned


def test_an_edge_goes_both_ways_unless_both_are_given(write):
    text = "from,to,km,minutes\nA,B,1,9\nB,C,2,9\nC,B,5,9\nC,D,3,9\nD,A,4,9\n"
    with pytest.raises(permbees.InputError, match=r"columns=.'cost'"):
        permbees.load(write("roads.csv", text))
    problem = permbees.load(write("roads.csv", text), columns={"cost": "km"})
    inf = math.inf
    assert problem.matrix.tolist() == [
        [0, 1, inf, 4],
        [1, 0, 2, inf],
        [inf, 5, 0, 3],
        [4, inf, 3, 0],
    ]
    assert problem.notes.unused == ["minutes"]


def test_some_pairs_of_bare_numbers_may_be_edges_or_points(write):
    path = write("triples.txt", lines(PAIRS[1:], " "))
    with pytest.raises(permbees.InputError, match="read_as='points' or read_as='edges'"):
        permbees.load(path)
    assert permbees.load(path, read_as="edges").size == 5
    assert permbees.load(path, read_as="points").size == 9
    with pytest.raises(permbees.InputError, match="points or edges"):
        permbees.solve(np.array(PAIRS[1:]))
    assert permbees.solve(np.array(PAIRS)).cost == 47


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lines([[5], [5], *(COSTS + np.diag(NUMBERS))], " "), "two counts.*read_as='matrix'"),
        (lines(beside(np.arange(25).reshape(5, 5))), "ordinary diagonal.*read_as='matrix'"),
        (lines([[6], *LOWER], " "), "6 stands alone, but there are 5"),
        (lines(beside(BELOW)[1:]), "5 cities, but not as many different names"),
        (lines([NAMES[::-1], *beside(UPPER)], " "), "differ in their order"),
        (str(ROWS)[:-9], "cut off"),
        (str(np.zeros((99, 99))), "shortened"),
        (json.dumps({"durations": ROWS, "sources": [1], "destinations": [2]}), "its destinations"),
        (json.dumps({"code": "NoTable"}), "no list of rows or records; it has code"),
        ("from,to,km\nA,B,1\nb,C,2\n", "line 3: 'b' is nearly 'B'"),
        ("from,to,km\nA,B,1\nB,,2\n", "line 3: an edge needs both"),
        ("from,to,km\nA,B,1\nB,C,far\n", "line 3: 'far' is not a number"),
    ],
)
def test_refusals_give_the_true_cause(write, content, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("costs.txt", content))


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (" ", "."), ("\t", ",")])
def test_a_large_matrix_reads_as_a_small_one_does(write, separator, mark):
    costs = np.random.default_rng(0).integers(1, 10**5, (60, 60)) / 1000 * (1 - np.eye(60))
    names = [f'"town {number}"' for number in range(60)]
    text = lines([['""', *names], *beside(costs, names)], separator).replace(".", mark)
    problem = permbees.load(write("costs.csv", text))
    assert problem.labels[59] == "town 59"
    assert problem.matrix.tolist() == costs.tolist()
    with pytest.raises(permbees.InputError, match="line 61: '0_0' is not a number"):
        permbees.load(write("costs.csv", text[:-4] + "0_0\n"))
