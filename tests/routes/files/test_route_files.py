import csv
import json

import pytest

STOPS = "name;lat;lon;note\n=1+1;0;178,0;007\n<b>$x$;1,0;-179;a, b\nBjørn;0;-179;\nD;1;178;@x\n"


def test_the_users_rows_come_back_in_visiting_order(cli, write, tmp_path):
    write("stops.csv", STOPS)
    result = cli("solve", "stops.csv", "--start", "D", "-o", "route.csv", "--json").json
    with (tmp_path / "route.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file, delimiter=";")
    assert header == ["name", "lat", "lon", "note", "leg_to_next", "running_total"]
    assert [row[:4] for row in rows] == [
        ["D", "1", "178", "'@x"],
        ["'=1+1", "0", "178,0", "007"],
        ["Bjørn", "0", "-179", ""],
        ["<b>$x$", "1,0", "-179", "a, b"],
    ]
    legs, totals = ([float(row[at].replace(",", ".")) for row in rows] for at in (4, 5))
    assert legs[:2] == pytest.approx([111.195, 333.585], abs=1e-3)
    assert sum(legs) == pytest.approx(totals[-1]) == result["cost"]
    assert cli("solve", "route.csv", "--json").json["cost"] == pytest.approx(result["cost"])


def test_geojson(cli, write, tmp_path):
    write("stops.csv", STOPS)
    cli("solve", "stops.csv", "-o", "route.geojson", "--plot", "route.svg")
    line, *stops = json.loads((tmp_path / "route.geojson").read_bytes())["features"]
    assert line["geometry"]["coordinates"] == [
        [[178, 0], [180, 0]],
        [[-180, 0], [-179, 0], [-179, 1], [-180, 1]],
        [[180, 1], [178, 1], [178, 0]],
    ]
    assert stops[0]["geometry"] == {"type": "Point", "coordinates": [178, 0]}
    assert [stops[0]["properties"][name] for name in ("name", "note")] == ["=1+1", "007"]
    assert "needs stops with latitude" in cli("solve", "bee1187", "-o", "route.geojson").err


@pytest.mark.parametrize("ending", ["csv", "json", "tour", "geojson"])
@pytest.mark.parametrize("ends", [(), ("--open",), ("--start", "D", "--end", "Bjørn")])
def test_a_saved_route_evaluates_to_its_cost(cli, write, ending, ends):
    write("stops.csv", STOPS)
    cost = cli("solve", "stops.csv", *ends, "-o", f"route.{ending}", "--json").json["cost"]
    assert cli("evaluate", "stops.csv", f"route.{ending}", "--json").json["cost"] == cost


def test_a_list_of_names_is_a_route(cli, write):
    write("stops.csv", STOPS)
    write("mine.txt", "D\nBjørn\n=1+1\n<b>$x$\n")
    assert cli("evaluate", "stops.csv", "mine.txt").status == 0
    assert "must end at D" in cli("evaluate", "stops.csv", "mine.txt", "--end", "D").out


def test_control_codes_do_not_reach_the_terminal(cli, write):
    write("stops.csv", STOPS.replace("D;", "\x1b[2JD;"))
    assert r"\x1b[2JD" in cli("solve", "stops.csv").out
