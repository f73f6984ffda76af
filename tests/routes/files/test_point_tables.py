import gzip
import math

import numpy as np
import pytest

import permbees
from permbees.reading.sources import unpacking
from tests.helpers import read

NAMES = ["Köln", "New York", "St. John's", "Lyon"]
POINTS = [[50.5, 6.25], [40.75, -74], [47.5, -52.5], [45.25, 4.75]]


def table(header, separator=",", decimal=".", line="{name},{a},{b}"):
    rows = [
        line.replace(",", separator).format(
            name=name, a=str(a).replace(".", decimal), b=str(b).replace(".", decimal), row=row
        )
        for row, (name, (a, b)) in enumerate(zip(NAMES, POINTS, strict=True), start=1)
    ]
    return "\n".join([*filter(None, [header]), *rows, ""])


GLOBE = table("name,lat,lon")


@pytest.mark.parametrize(
    "content",
    [
        GLOBE,
        "Stops for May 2024;;\n;;\n" + table("name;lat;lon", ";", ",") + ";;\n",
        table("NAME\tLatitude (°)\tLongitude (°)", "\t", ","),
        table("lng,City,lat,floor", line="{b},{name},{a},7"),
        table("stop_id,stop_name,stop_lat,stop_lon", line="{row},{name},{a},{b}"),
        table("name,lat,lon", decimal=",", line='{name},"{a}","{b}"'),
        table("name lat lon", " "),
        table("name, lat, lon", ", "),
        "sep=|\n" + table("name|lat|lon", "|"),
        GLOBE.replace("\n", "\r\n").encode("utf-8-sig"),
        GLOBE.encode("utf-16"),
        ("\ufeff" + GLOBE).encode("utf-16-be"),
        GLOBE.encode("cp1252"),
        gzip.compress(GLOBE.encode()),
    ],
)
def test_every_spelling_of_places(write, content):
    problem = permbees.load(write("stops.csv", content))
    assert problem.labels == NAMES
    assert problem.coordinates.tolist() == POINTS
    assert problem.metric.name == "GREAT_CIRCLE"


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (table("", line="{a},{b}"), [1, 2, 3, 4]),
        (table("", " ", line="{a},{b}"), [1, 2, 3, 4]),
        (table("", " ", ",", line="{a},{b}"), [1, 2, 3, 4]),
        (table("", ";", ",", line="{a},{b}"), [1, 2, 3, 4]),
        (table("4", " ", line="{a},{b}"), [1, 2, 3, 4]),
        (table("Route 66 in 2024", " ", line="{a},{b}"), [1, 2, 3, 4]),
        (table("# x y", " ", line="{a},{b}"), [1, 2, 3, 4]),
        (table("", " ", line="1{row},{a},{b}"), [11, 12, 13, 14]),
        (table(",0,1", line="{row},{a},{b}"), [1, 2, 3, 4]),
        (table("id,x,y", line="00{row},{a},{b}"), ["001", "002", "003", "004"]),
        (table(""), NAMES),
        (table("", " "), NAMES),
        (table("name,x,y", line="Shop,{a},{b}"), ["Shop", "Shop (2)", "Shop (3)", "Shop (4)"]),
    ],
)
def test_every_spelling_of_points(write, content, labels):
    problem = permbees.load(write("points.txt", content))
    assert list(problem.labels) == labels
    assert problem.coordinates.tolist() == POINTS
    assert problem.metric.name == "EUCLIDEAN"


@pytest.mark.parametrize(
    ("content", "cost"),
    [
        ("0,0\n0.1,0\n0.1,0.1\n0,0.1\n", 0.4),
        ("x,y\n3,4\n", 0),
        ("0,0\n2.5,0\n", 5),
        ("x,y,z\n0,0,0\n1,2,2\n", 6),
        ("x y z\n0 0 0\n0 0 1\n0 1 1\n0 1 0\n", 4),
        ("lat,lon\n0,179\n0,-179\n", 4 * math.pi * 6371.0088 / 180),
    ],
)
def test_floats_are_not_rounded(write, content, cost):
    assert permbees.solve(write("points.csv", content)).cost == pytest.approx(cost, rel=1e-12)


@pytest.mark.parametrize(
    ("content", "option", "options", "first"),
    [
        ("x,y,lat,lon\n1,2,3,4\n5,6,7,8\n", "`columns`", {"columns": ["lon", "lat"]}, [3, 4]),
        ("a,b,c\n1,2,3\n7,5,6\n", "columns=", {"columns": [3, 1]}, [3, 1]),
        ("0,5\n5,0\n", "read_as=", {"read_as": "points"}, [0, 5]),
        ("0,1\n0.5,0.5\n1.5,2.5\n", "header=False", {"header": True}, [0.5, 0.5]),
        ("5 2\n" + "7 8\n" * 5, "header=False", {"header": True}, [7, 8]),
        ("x;y\n1.234;5\n7;2.345\n", "decimal=", {"decimal": "comma"}, [1234, 5]),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(write, content, option, options, first):
    path = write("points.csv", content)
    with pytest.raises(permbees.InputError, match=option):
        permbees.load(path)
    assert read(path, **options)[0].coordinates[0].tolist() == first


def test_a_guess_is_told_and_can_be_overruled(cli, write):
    write("bare.csv", table("").encode("cp1252").replace(b"Lyon", "Омск".encode("cp1251")))
    told = cli("solve", "bare.csv").err
    assert "--read-as lat-lon" in told
    assert "--text-encoding" in told
    outcome = cli("solve", "bare.csv", "--read-as", "lat-lon", "--text-encoding", "cp1251")
    assert "length (km)" in outcome.out
    assert "Омск" in outcome.out


@pytest.mark.parametrize(
    ("name", "encoding", "is_told"), [("オオサカ", "cp932", True), ("L’Haÿ", "cp1252", False)]
)
def test_names_that_may_be_garbled_are_told(cli, write, name, encoding, is_told):
    write("names.csv", f"name,x,y\n{name},0,0\nb,1,0\nc,0,1\n".encode(encoding))
    assert ("--text-encoding" in cli("solve", "names.csv").err) == is_told


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GLOBE.replace("50.5", "95.5"), "line 2: a latitude cannot be 95.5"),
        (GLOBE.replace("50.5", ""), "line 2: a number is missing"),
        (GLOBE.replace("47.5", "nan"), "line 4: a coordinate cannot be nan"),
        (GLOBE.replace("47.5", "47,5"), "line 4: there are 4 cells, but 3 columns"),
        (GLOBE.replace("lon", "height"), "line 1: the column 'lat' has no partner"),
        (GLOBE + "Total,80,90", "line 6: 'Total' looks like a sum"),
        (GLOBE + GLOBE, "line 6: 'lat' is not a number"),
        (table("").replace("6.25", "oops"), "line 1: 'oops' is not a number"),
        (table("9", " ", line="{a},{b}"), "line 1: 9 stands alone"),
        ("name,lat,lon\n", "no rows below"),
        ("Dear reader,\nthis is a letter.\n", "line 1: nothing shows what a table"),
        (b"PK\x03\x04" + bytes(99), "zip data is damaged"),
    ],
)
def test_faults_are_refused_with_their_line(write, content, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("stops.csv", content))


COSTS = [[0, 2, 9.5], [1, 0, 6], [math.inf, 3, 0]]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0,2,9.5\n1,0,6\ninf,3,0\n", [1, 2, 3]),
        ("Minutes\n\n-;2;9,5\n1;-;6\nInf;3;-\n", [1, 2, 3]),
        (",A,B,C\nA,0,2,9.5\nB,1,0,6\nC,inf,3,0\n", list("ABC")),
        ("from/to,c,a,b\nA,9.5,,2\nB,6,1,\nC,,inf,3\n", list("ABC")),
        ("A B C\nA 0 2 9.5\nB 1 0 6\nC inf 3 0\n", list("ABC")),
        ("A,B,C\n0,2,9.5\n1,0,6\ninf,3,0\n", list("ABC")),
        ("A,0,2,9.5\nB,1,0,6\nC,inf,3,0\n", list("ABC")),
        (",7,8,9\n7,0,2,9.5\n8,1,0,6\n9,inf,3,0\n", [7, 8, 9]),
        ("0,1,2\n0,2,9.5\n1,0,6\ninf,3,0\n", [0, 1, 2]),
        (",x,y,z\nx,0,2,9.5\ny,1,0,6\nz,inf,3,0\n", list("xyz")),
    ],
)
def test_every_spelling_of_a_matrix(write, content, labels):
    problem = permbees.load(write("costs.csv", content))
    assert list(problem.labels) == labels
    assert problem.matrix.tolist() == COSTS


@pytest.mark.parametrize("content", ["0,1,3\n1,0,1\n3,1,0\n", ",A,B,C\nA\nB,1\nC,3,1\n"])
def test_a_small_matrix_whole_or_half(write, content):
    assert permbees.solve(write("costs.csv", content)).cost == 5


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("13", "", "line 4: the cost from C to B is missing.*inf"),
        ("13", "13,5", "line 4: there are 7 costs"),
        ("\nF,", "\nG,", "line 7: 'G' has no column"),
        ("\nF,", "\nA,", "line 7: 'A' is given to two"),
        ("F,30,31,32,33,34,35\n", "", "needs 6 rows, not 5"),
    ],
)
def test_a_damaged_matrix_is_refused(write, old, new, cause):
    rows = zip("ABCDEF", np.arange(36).reshape(6, 6).astype(str), strict=True)
    content = ",A,B,C,D,E,F\n" + "".join(",".join([name, *row]) + "\n" for name, row in rows)
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("costs.csv", content.replace(old, new)))


def test_limits_on_size(write, monkeypatch):
    with pytest.raises(permbees.InputError, match="line 1: longer than"):
        permbees.load(write("wide.csv", "1," * 600_000))
    with pytest.raises(permbees.InputError, match="a matrix may have 20,000"):
        permbees.TSP.from_matrix(np.broadcast_to(1.0, (10**6, 10**6)))
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2**23)
    with pytest.raises(permbees.InputError, match="more than 8 MB"):
        permbees.load(write("bomb.gz", gzip.compress(b"1,2\n" * 2**18) * 100))
