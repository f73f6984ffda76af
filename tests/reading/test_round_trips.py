"""For every reader: what is written reads back the same, and damage gives no traceback."""

import csv
import io
import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import permbees
from permbees.families import formats
from permbees.solution_files import read_solution
from tests.helpers import random_shop, tsplib_text, workbook

shares_a_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

NUMBERS = st.floats(-1e9, 1e9, allow_subnormal=False) | st.integers(-999, 999)
NAMES = st.text("abÉß東 ,;\"'=@<$#", max_size=6).map(lambda middle: f"{middle.strip()}q")
DIALECTS = st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")])
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])


def saved(rows, dialect, encoding="utf-8"):
    separator, mark = dialect
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(
        [cell if isinstance(cell, str) else f"{cell:.17e}".replace(".", mark) for cell in row]
        for row in rows
    )
    return buffer.getvalue().encode(encoding)


@shares_a_folder
@given(st.dictionaries(NAMES, st.tuples(NUMBERS, NUMBERS), min_size=1), DIALECTS, ENCODINGS)
def test_points_and_their_routes_read_back(write, tmp_path, stops, dialect, encoding):
    stops = {f"{'' if name[0] in '=@' else 'n'}{name}": at for name, at in stops.items()}
    rows = [("name", "x", "y"), *((name, *at) for name, at in stops.items())]
    problem = permbees.load(write("points.csv", saved(rows, dialect, encoding)))
    assert dict(zip(problem.labels, map(tuple, problem.coordinates), strict=True)) == stops
    result = permbees.solve(problem, max_evaluations=50)
    for name in ("route.csv", "route.json", "route.tour"):
        result.save(tmp_path / name)
        assert read_solution(problem, tmp_path / name).solution.tolist() == result.solution.tolist()


@shares_a_folder
@given(st.integers(4, 9), st.booleans(), st.booleans(), DIALECTS, st.randoms())
def test_a_matrix_reads_back(write, size, above, beside, dialect, rng):
    costs = np.array([[rng.uniform(-5, 1e6) for _ in range(size)] for _ in range(size)])
    np.fill_diagonal(costs, 0)
    names = [f"place {index}" for index in range(size)]
    rows = [[name] * beside + list(row) for name, row in zip(names, costs, strict=True)]
    problem = permbees.load(
        write("costs.csv", saved([[""] * beside + names] * above + rows, dialect))
    )
    assert problem.matrix.tolist() == costs.tolist()
    assert list(problem.labels) == (names if above or beside else list(range(1, size + 1)))


@shares_a_folder
@given(st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1))
def test_tsplib_reads_back(write, points):
    problem = permbees.load(write("points.tsp", tsplib_text(points)))
    assert list(map(tuple, problem.coordinates)) == points


def shop_files(shop):
    options = [
        (*map(str, (job, operation, machine)), duration)
        for (job, operation), each in zip(shop.operations, shop.alternatives, strict=True)
        for machine, duration in each.items()
    ]
    lines = [[len(shop.jobs), max(shop.machines) + 1, 1.5]]
    for start, end in zip(shop.job_starts, shop.job_starts[1:], strict=False):
        lines.append([end - start])
        for each in shop.alternatives[start:end]:
            lines[-1] += [len(each), *(number for pair in each.items() for number in pair)]
    return {
        "shop.csv": saved([("job", "operation", "machine", "duration"), *options], (";", ",")),
        "shop.fjs": "\n".join(" ".join(map(str, line)) for line in lines).encode(),
    }


@pytest.mark.parametrize("seed", range(20))
def test_shops_and_their_schedules_read_back(write, tmp_path, seed):
    for name, content in shop_files(random_shop(seed)).items():
        shop = permbees.load(write(name, content))
        assert shop.fingerprint() == random_shop(seed).fingerprint()
        result = permbees.solve(shop, max_evaluations=20)
        for output in (tmp_path / "plan.csv", tmp_path / "plan.json"):
            result.save(output)
            assert read_solution(shop, output).solution == list(result.solution)


SEVEN = [(index * 3 % 7, index * index % 5 + 0.5) for index in range(7)]
SAMPLES = {
    "points.tsp": tsplib_text(SEVEN, extra="FIXED_EDGES_SECTION\n1 2\n-1\n").encode(),
    "costs.atsp": b"TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    b"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\n",
    "places.csv": b"name,lat,lon\n" + b"".join(b"s%d,%d,%.1f\n" % (a, a, b) for a, b in SEVEN),
    "points.txt": b"".join(b"%d %.1f\n" % point for point in SEVEN),
    "costs.csv": b",A,B,C\nA,0,2,9.5\nB,1,0,6\nC,inf,3,0\n",
    "costs.txt": b"".join(b"1 2 3 4 5 6 %d\n" % row for row in range(7)),
    "classic.txt": b"2 3\n0 1 2 5 1 3\n1 2 0 4 2 6\n",
    "edges.csv": b"from,to,km\nA,B,1\nB,C,2.5\nC,D,3\nD,A,4\nA,C,-1\n",
    "edges.txt": b"1 2 5\n1 3 6\n1 4 7\n2 3 8\n2 4 9\n3 4 3\n",
    "half.txt": b"A 0\nB 4 0\nC 5 6 0\nD 7 8 9 0\n",
    "table.json": b'{"durations": [[0, 1, 2], [3, 0, null], [4, 5, 0]], "names": ["a", "b", "c"]}',
    "pasted.txt": b"[(0, 1.5), (2, 3), (4, 1), (7, 7)]",
    "paired.csv": b'name,coords\na,"1.5, 2.5"\nb,"3.5, 4.5"\nc,"1.5, 9.5"\n',
    "map.geojson": b'{"type": "Feature", "geometry": {"type": "MultiPoint", '
    b'"coordinates": [[1, 2], [3, 4.5], [5, 1]]}, "properties": {"name": "a"}}',
    "map.gpx": b'<gpx><wpt lat="1" lon="2"><name>a</name></wpt><wpt lat="3" lon="4"/></gpx>',
    "map.kml": b"<kml><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></kml>",
    "cycle.hcp": b"TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: EDGE_LIST\n"
    b"EDGE_DATA_SECTION\n1 2\n2 3\n3 1\n-1\n",
    "blocks.txt": b"2 2\nTimes\n5 6\n7 8\nMachines\n1 2\n2 1\n",
    "marked.txt": b"2 3\n0 1 2 5 -1 -1\n1 2 -1 -1\n",
    "machines.csv": b"op,M1,M2\nO11,3,3\nO12,-,12\nO21,4,-\n",
    "lists.csv": b"part,op,seq,machine,time,unit\nA,cut,2,M1;M2,3,h\nA,mill,1,M2,1:30,min\n",
    **shop_files(random_shop(1)),
}
SPLINTERS = (
    b'- , ; " # . 0 9 -1 1e308 1e-320 nan inf 99999999999999999999 \xff \x00 [ {} x null'.split()
)


def mangled(content, rng):
    for _ in range(rng.integers(1, 4)):
        start, source = rng.integers(len(content) + 1, size=2)
        pieces = [*SPLINTERS, b"", b"", b"\n", b" ", b"\t", content[source : source + 25]]
        end = start + rng.choice([0, 1, 1, 2, 12, 999])
        content = content[:start] + pieces[rng.integers(len(pieces))] + content[end:]
    return content


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::permbees.InputWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_mangled_instance_is_solved_or_refused(write, name):
    rng, solved = np.random.default_rng(0), 0
    for _ in range(250):
        with suppress(permbees.PermbeesError):
            problem = permbees.load(write(name, mangled(SAMPLES[name], rng)))
            result = permbees.solve(problem, max_evaluations=100, threads=1, seed=0)
            assert result.lower_bound <= result.cost
            solved += 1
    assert 0 < solved < 250


WORDS = [*SPLINTERS, *(word for sample in SAMPLES.values() for word in sample.split(b",")[:9])]
TEXTS = st.lists(st.sampled_from([*WORDS, *b"\n|,| |;|1|2|]".split(b"|") * 20]), max_size=40)


@pytest.mark.filterwarnings("ignore::permbees.InputWarning")
@shares_a_folder
@given(TEXTS.map(b"".join) | st.text().map(str.encode), st.sampled_from([None, *formats().names]))
def test_any_text_is_read_or_refused_in_one_line(write, content, read_as):
    path = write("input", content)
    try:
        said, start = permbees.load(path, read_as=read_as).notes.read_as, ""
    except permbees.InputError as error:
        said, start = str(error), str(path)
    assert said.startswith(start)
    assert len(said.split("\n")) == 1 <= len(said)


@pytest.mark.thorough
@shares_a_folder
@given(st.integers(5, 9), DIALECTS, st.randoms())
def test_costs_read_back_in_every_form(write, size, dialect, rng):
    half = np.tril([[rng.uniform(1, 1e6) for _ in range(size)] for _ in range(size)], -1)
    costs, names = (half + half.T).tolist(), [f"place {index}" for index in range(size)]
    edges = [[names[a], names[b], costs[a][b]] for a in range(size) for b in range(a + 1, size)]
    triangle = [[name, *costs[at][: at + 1]] for at, name in enumerate(names)]
    tables = [[["from", "to", "cost"], *edges], triangle]
    forms = [saved(rows, dialect) for rows in tables] + [workbook(A=rows) for rows in tables]
    for content in [*forms, json.dumps({"names": names, "costs": costs})]:
        problem = permbees.load(write("costs", content))
        assert problem.labels == names
        np.testing.assert_allclose(problem.matrix, costs, rtol=1e-15)


@pytest.mark.parametrize(
    ("instance", "name"),
    [("places.csv", f"route.{ending}") for ending in ("csv", "json", "tour", "geojson", "xlsx")]
    + [("shop.csv", "plan.csv"), ("shop.csv", "plan.json")],
)
def test_a_mangled_solution_is_scored_or_refused(write, tmp_path, instance, name):
    problem = permbees.load(write(instance, SAMPLES[instance]))
    rng = np.random.default_rng(0)
    scored = 0
    result = permbees.solve(problem, seed=0)
    result.save(tmp_path / name)
    content = (tmp_path / name).read_bytes()
    for _ in range(250):
        with suppress(permbees.PermbeesError):
            assert (
                problem.cost(read_solution(problem, write(name, mangled(content, rng))).solution)
                > 0
            )
            scored += 1
    assert scored < 250
