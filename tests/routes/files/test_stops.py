"""Stops from maps and pasted cells, and tables that are no stops at all."""

import json
import unicodedata

import pytest

import permbees
from tests.helpers import read, tsplib_text, zipped

STOPS = {"Köln": (50.94, 6.96), "Bonn": (50.73, 7.1), "Trier": (49.75, 6.64), "Mainz": (50.0, 8.27)}


def each(line, joiner="\n"):
    return joiner.join(line.format(name, *place) for name, place in STOPS.items())


def feature(name, north, east):
    geometry = {"type": "Point", "coordinates": [east, north, 80]}
    return {"type": "Feature", "properties": {"name": name, "lat": 0}, "geometry": geometry}


FEATURES = [feature(name, *place) for name, place in STOPS.items()]
WAYPOINTS = each('<wpt lat="{1}" lon="{2}"><name>{0}</name></wpt>')
GPX = f'<?xml version="1.0" encoding="UTF-8"?><gpx xmlns="urn:gpx">{WAYPOINTS}</gpx>'
MARKS = each(
    "<Placemark><name>{0}</name><Point><coordinates> {2},{1},0 </coordinates></Point></Placemark>"
)
KML = f'<kml xmlns="urn:kml"><Document><name>Trip</name>{MARKS}</Document></kml>'


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"type": "FeatureCollection", "features": FEATURES}),
        GPX,
        GPX.replace("wpt", "rtept"),
        KML,
        zipped({"doc.kml": KML, "__MACOSX/._doc.kml": "x"}),
        json.dumps([{"name": name, "at": {"lat": a, "lng": b}} for name, (a, b) in STOPS.items()]),
        json.dumps({"stops": [{"id": name, "lat": a, "lon": b} for name, (a, b) in STOPS.items()]}),
        "Customer,Coordinates\n" + each('{0},"{1}, {2}"'),
        "name;coords\n" + each("{0};{1},{2}"),
        "name\tlon/lat\n" + each("{0}\t({2}, {1})"),
        "WKT,name\n" + each("POINT ({2} {1}),{0}"),
        "name;where\n" + each("{0};{1}° N, {2}° E"),
        "| name | lat | lon |\n|:--|--:|--:|\n" + each("| **{0}** | {1} | {2} |"),
        unicodedata.normalize("NFD", "name,lat,lon\n" + each("{0},{1},{2}") + "\nEOF\n"),
    ],
)
def test_every_spelling_of_the_same_stops(write, content):
    problem = permbees.load(write("stops", content))
    assert dict(zip(problem.labels, map(tuple, problem.coordinates), strict=True)) == STOPS
    assert problem.metric.name == "GREAT_CIRCLE"


def test_our_own_geojson_is_an_instance_too(write, tmp_path):
    result = permbees.solve(write("stops.gpx", GPX))
    result.save(tmp_path / "route.geojson")
    again = permbees.solve(tmp_path / "route.geojson")
    assert again.cost == pytest.approx(result.cost)
    assert again.labels == result.labels


def test_what_is_no_point_on_a_map_is_told(write):
    road = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
    assert "not the 1 LineString" in read(write("map.json", json.dumps([*FEATURES, road])))[1]
    assert "each point of the track" in read(write("a.gpx", GPX.replace("wpt", "trkpt")))[1]
    with pytest.raises(permbees.InputError, match="no points, only 1 LineString"):
        permbees.load(write("road.json", json.dumps(road)))


def test_rules_that_are_not_applied_are_told_everywhere(cli, write):
    write("stops.csv", "name,lat,lon,phone,Floors,dogs\n" + each("{0},{1},{2},555,8,3"))
    outcome = cli("solve", "stops.csv", "--quiet")
    assert "'Floors' and 'dogs' are not applied" in outcome.err
    assert "latitude and longitude from 'lat' and 'lon'" in outcome.out
    assert "phone, Floors, dogs" in outcome.out
    (warning,) = cli("solve", "stops.csv", "--json", "-o", "route.csv").json["warnings"]
    assert cli("evaluate", "stops.csv", "route.csv", "--json").json["warnings"] == [warning]
    with pytest.warns(permbees.InputWarning) as caught:
        assert permbees.solve("stops.csv").warnings == [warning.replace("--ignore", "`ignore`")]
    assert caught[0].filename == __file__


def test_unknown_headings_are_a_guess_that_is_told(write):
    path = write("stops.csv", "what,across,up\n" + each("{0},{1},{2}"))
    assert "'across' and 'up' are taken for x and y" in read(path)[1]
    problem = permbees.load(path, columns=["lat=across", "lon=up", "name=what"])
    assert problem.metric.name == "GREAT_CIRCLE"
    assert problem.labels == list(STOPS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "item,weight,value\n" + each("{0},{1},{2}"),
            "begins 'item', 'weight' and 'value' holds",
        ),
        (
            "Pieza,Fase,Puesto,Tiempo\nA,1,Sierra,4\nA,2,Torno,3\nB,1,Torno,5\nB,2,Sierra,2\n",
            "for a shop, job, operation, machine and duration$",
        ),
        (
            "A,1,Saw,4\nA,2,Lathe,3\nB,1,Lathe,5\nB,2,Saw,2\n",
            "name its columns with columns=.'ROLE': 'HEADING'",
        ),
        ("0 0 31\n0 1 12\n0 2 25\n1 1 40\n1 0 17\n1 2 9\n", "nothing shows"),
        ("C101\n\nVEHICLE\nNUMBER CAPACITY\n 25 200\n0 40 50 0 0 99 0\n", "part of a Solomon file"),
        ("Name,Address\nA,Main street 1\nB,High road 2\n", "addresses, but no coordinates"),
        ("[[[0.5, 3], [1, 2]], [[1, 2], [0, 4]]]", "do not begin with machines"),
        ('{"times": [[5, 3], [1, 2], [7, 7]]}', "nothing shows"),
        ("TYPE: CVRP\nDIMENSION: 3\n", "no EDGE_WEIGHT_TYPE"),
        ("PROBLEM_FILE = a.tsp\nRUNS = 1\n", "LKH's parameter file"),
        ('<?xml version="1.0"?><osm/>', "XML of <osm>"),
        (GPX.replace("50.94", "north"), "'north' is not a number"),
        (GPX[:-9], "bad XML"),
        ('{"type": "Feature", "geometry": {"type": "Point"}}', "not well formed"),
    ],
)
def test_refusals_give_the_true_cause(write, content, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("input", content))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [("DIM", "CAPACITY: 9\nDIM", "CAPACITY"), ("EUC_2D", "GEO", "off the globe")],
)
def test_doubts_about_a_tsplib_file_are_told(write, old, new, told):
    assert told in read(write("a.tsp", tsplib_text([(0, 0), (95, 1), (2, 7)]).replace(old, new)))[1]


@pytest.mark.parametrize(
    "edges",
    [
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 3\n3 2\n2 4\n4 1\n1 2\n-1",
        "ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 4 -1\n2 3 4 -1\n-1",
    ],
)
def test_a_hamiltonian_cycle(write, edges):
    result = permbees.solve(write("a.hcp", f"TYPE: HCP\nDIMENSION: 4\nEDGE_DATA_FORMAT: {edges}\n"))
    assert result.cost == 4
    assert result.labels == [1, 3, 2, 4]
    assert result.is_optimal


@pytest.mark.parametrize(
    "tour",
    [
        "4\n0 2 1 3\n",
        "4\n0\n2\n1\n3\n",
        "4\n1 3 2 4\n",
        "4 4\n0 2 3\n2 1 4\n1 3 3\n3 0 4\n",
        "0 2 1 3 0",
        "4 1 3 2 4",
        "[0, 2, 1, 3]",
        "TOUR_SECTION\n0\n2\n1\n3\n-1\n",
    ],
)
def test_other_solvers_tours(cli, write, tour):
    write("box.tsp", tsplib_text([(0, 0), (3, 4), (3, 0), (0, 4)]))
    assert cli("evaluate", "box.tsp", write("tour.sol", tour), "--json").json["cost"] == 14


def test_a_result_with_a_decomposed_name_still_opens(cli, write):
    write("stops.gpx", GPX)
    write("old.json", json.dumps({"tour": [unicodedata.normalize("NFD", name) for name in STOPS]}))
    assert cli("evaluate", "stops.gpx", "old.json").status == 0
