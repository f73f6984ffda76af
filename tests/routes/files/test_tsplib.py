import gzip

import numpy as np
import pytest

import permbees
from tests.helpers import tsplib_text

POINTS = [(0, 0), (30, 5), (41.5, 40), (3, 52), (17, 20)]
CLEAN = tsplib_text(POINTS)
MATRIX = np.array([[0, 1, 2, 4], [1, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]])
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 4 1 0 3 5 2 3 0 6 4 5 6 0",
    "UPPER_ROW": "1 2 4 3 5 6",
    "LOWER_ROW": "1 2 3 4 5 6",
    "UPPER_COL": "1 2 3 4 5 6",
    "LOWER_COL": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 4 0 3 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 3 0 4 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 3 0 4 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 4 0 3 5 0 6 0",
}


def explicit_text(layout, weights, kind="TSP"):
    return (
        f"TYPE: {kind}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )


@pytest.mark.parametrize(
    ("metric", "end", "distance"),
    [
        ("EUC_2D", (2.5, 0), 3),
        ("EUC_2D", (2.49, 0), 2),
        ("EUC_3D", (2, 3, 6), 7),
        ("CEIL_2D", (1, 1), 2),
        ("MAN_2D", (1.25, 2.25), 4),
        ("MAN_3D", (1, 2, 3), 6),
        ("MAX_2D", (1, 2.5), 3),
        ("MAX_3D", (1, 2, 7), 7),
        ("ATT", (10, 0), 4),
        ("GEO", (0.30, 0), 56),  # thirty minutes of arc
        ("GEO", (-0.30, 0), 56),
        ("GEO", (0, 176), 19593),  # one more with the true pi
    ],
)
def test_metrics(write, metric, end, distance):
    problem = permbees.load(write("two.tsp", tsplib_text([[0] * len(end), end], metric)))
    assert problem.edge_costs(0, 1) == distance


@pytest.mark.parametrize("layout", LAYOUTS)
def test_matrix_layouts(write, layout):
    problem = permbees.load(write("four.tsp", explicit_text(layout, LAYOUTS[layout])))
    assert (problem.matrix == MATRIX).all()
    assert list(problem.labels) == [1, 2, 3, 4]


def test_an_asymmetric_matrix_is_read_by_rows(write):
    text = explicit_text("FULL_MATRIX", " ".join(map(str, range(16))), "ATSP")
    problem = permbees.load(write("four.atsp", text))
    assert problem.edge_costs(0, 1) == 1
    assert problem.edge_costs(1, 0) == 4


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("EOF\n", ""),
        CLEAN.rstrip(),
        "COMMENT: one\nCOMMENT : two\nAUTHOR: new\n" + CLEAN,
        CLEAN.lower(),
        CLEAN.replace(" ", " \t "),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        ("COMMENT: Grötschel\n" + CLEAN).encode("latin-1"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_other_spellings_read_as_the_clean_file(write, content):
    problem = permbees.load(write("five.tsp", content))
    assert (problem.coordinates == POINTS).all()
    assert problem.metric.name == "EUC"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CLEAN.replace("DIMENSION: 5", "DIMENSION: 52"),
            "line 10: DIMENSION is 52, but .* 5 nodes",
        ),
        (CLEAN.replace("DIMENSION: 5", "DIMENSION: 2000000000"), "DIMENSION is 2000000000"),
        (CLEAN.replace("DIMENSION: 5", "DIMENSION: 4"), "line 10: DIMENSION is 4"),
        (CLEAN.replace("DIMENSION: 5", "DIMENSION: five"), "line 3: DIMENSION must be"),
        (CLEAN.replace("4 3 52", "2 3 52"), "line 9: node 2 is listed twice"),
        (CLEAN.replace("4 3 52", "4 nan 52"), "line 9: nan"),
        (CLEAN.replace("4 3 52", "4 3,5 52"), "line 9: '3,5' is not a number"),
        (CLEAN.replace("4 3 52", "4 3"), "line 9: expected a node number and 2 coordinates"),
        (CLEAN.replace("TYPE: TSP", "TYPE: GTSP"), "line 2: TYPE 'GTSP' is not supported"),
        (CLEAN.replace("TYPE: TSP", "TYPE: ABC"), "line 2: TYPE 'ABC' is not supported"),
        (CLEAN.replace("EUC_2D", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        (CLEAN + "6 1 1\n", "line 12: there is more data after EOF"),
        (tsplib_text(POINTS, extra="FIXED_EDGES_SECTION\n1 9\n-1\n"), "line 6: there is no node 9"),
        (tsplib_text(POINTS, extra="FIXED_EDGES_SECTION\n1 2\n2 3\n3 1\n-1\n"), "close a loop"),
        (explicit_text("UPPER_ROW", "1 2 3"), "line 6: .* needs 6 weights, found 3"),
        (explicit_text("FULL_MATRIX", " ".join(map(str, range(16)))), "needs TYPE: ATSP"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut off"),
        ("", "empty"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_bad_file_gets_one_line(write, cli, content, message):
    path = write("bad.tsp", content)
    with pytest.raises(permbees.InputError, match=message):
        permbees.load(path)
    status, out, err = cli("solve", path)
    assert status == 2
    assert out == ""
    assert err.count("\n") == 1
    assert "bad.tsp" in err


def test_fixed_edges_are_kept(write):
    path = write("five.tsp", tsplib_text(POINTS, extra="FIXED_EDGES_SECTION\n1 3\n-1\n"))
    tour = permbees.solve(path).labels
    assert tour[0] == 1
    assert 3 in (tour[1], tour[-1])


@pytest.mark.parametrize("keyword", ["DISTANCE", "VEHICLES_MAX_DURATION", "MAX_STOPS", "SCALE"])
def test_a_rule_in_the_header_is_refused_unless_it_is_ignored(write, keyword):
    path = write("ruled.tsp", tsplib_text(POINTS, extra=f"{keyword}: 10\n"))
    with pytest.raises(
        permbees.InputError, match=f"line 5: {keyword} asks for .*ignore=.*{keyword}"
    ):
        permbees.load(path)
    result = permbees.solve(permbees.load(path, ignore=keyword.lower()))
    assert result.cost == permbees.solve(write("plain.tsp", CLEAN)).cost
    assert result.to_dict()["unused"] == [keyword]


def test_only_a_keyword_that_may_state_a_rule_gets_a_warning(write):
    extra = "DISTANCE: 0\nVEHICLES: 1\nBEST_KNOWN: 160\nGRID_SIZE: 9\n"
    with pytest.warns(permbees.InputWarning, match="any rules in 'GRID_SIZE' are not applied"):
        permbees.load(write("remarks.tsp", tsplib_text(POINTS, extra=extra)))
