"""A day's route from tables, workbooks and data frames, and the files that it is saved as."""

import datetime
import json
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest

import permbees
from permbees import InputError, InputWarning

DAY = """name,x,y,earliest,latest,service
Depot,0,0,0,100,0
A,3,0,20,30,2
B,3,4,0,6,2
C,0,4,0,100,2
"""
TOWN = (
    "name,lat,lon,window,service\nDepot,52.50,13.40,08:00-12:00,\nA,52.51,13.40,09:00-09:30,5\n"
    "B,52.51,13.42,08:00-08:20,5\nC,52.50,13.42,,5\n"
)
NAMES = ["Depot", "A", "B", "C"]
MINUTES = np.array([[0, 10, 15, 12], [11, 0, 12, 16], [15, 13, 0, 10], [12, 17, 9, 0]])


def matrix_text(matrix, order=range(4), names=NAMES):
    frame = pd.DataFrame(matrix, names, names)
    return frame.iloc[list(order), list(order)].to_csv()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(path)
    return path


def test_the_route_waits_and_is_on_time(cli, write):
    write("day.csv", DAY)
    result = json.loads(cli("solve", "day.csv", "--json", "-o", "route.csv").out)
    assert result["tour"] == ["Depot", "B", "C", "A"]
    assert result["cost"] == 16
    assert result["arrivals"] == [1, 6, 11, 18]
    assert result["finish"] == 25
    assert result["late_stops"] == []
    assert pd.read_csv("route.csv")[["arrival", "wait", "departure"]].values[-1].tolist() == [
        18,
        2,
        22,
    ]
    assert cli("evaluate", "day.csv", "route.csv").status == 0


def test_a_saved_route_is_the_same_problem_and_gains_no_second_arrival(cli, write):
    write("day.csv", DAY)
    cli("solve", "day.csv", "-o", "monday.csv")
    assert cli("solve", "monday.csv", "-o", "tuesday.csv").err == ""
    assert pd.read_csv("tuesday.csv").equals(pd.read_csv("monday.csv"))


def test_a_late_route_is_given_with_a_warning_and_fails_its_check(cli, write):
    write("day.csv", DAY.replace("C,0,4,0,100", "C,0,4,0,5"))
    outcome = cli("solve", "day.csv", "-q", "-o", "route.csv")
    assert "late at 1 stop, by 3 in all: B" in outcome.err
    assert "optimal" not in outcome.out
    assert "no better" not in outcome.out
    assert pd.read_csv("route.csv")["late_by"].tolist() == [0, 0, 3, 0]
    checked = cli("evaluate", "day.csv", "route.csv")
    assert checked.status == 1
    assert "B is reached at 9" in checked.out


def test_a_campaign_counts_a_late_route_as_a_failure(cli, write, tmp_path):
    write("day.csv", DAY)
    write("late.csv", DAY.replace("C,0,4,0,100", "C,0,4,0,5"))
    cli(
        "bench",
        "day.csv",
        "late.csv",
        "-a",
        "ba1",
        "--runs",
        1,
        "--jobs",
        1,
        "--max-evaluations",
        500,
        "-o",
        "runs",
    )
    runs = map(json.loads, (tmp_path / "runs/runs.jsonl").read_text().splitlines())
    assert {run["instance"]: run["cost"] for run in runs} == {"day": 16, "late": None}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("open,close", "8:30,10:00"),
        ("Deliver from,Deliver by", "8:30 AM,10am"),
        ("TimeWindowStart,TimeWindowEnd", "08:30:00,10:00:00"),
        ("ready time,due date", "2027-03-01 08:30,2027-03-01 10:00"),
        ("time window", "08:30 – 10:00"),
        ("window", "between 8:30 and 10:00"),
    ],
)
def test_the_usual_ways_to_write_a_window(write, headings, cells):
    text = f"name,lat,lon,{headings}\nDepot,52.5,13.4\nA,52.6,13.4,{cells}\n"
    timing = permbees.load(write("day.csv", text), speed=30).timing
    assert timing.earliest.tolist() == [0, 510]
    assert timing.latest.tolist() == [np.inf, 600]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("service", "5"), ("service time (s)", "300"), ("service", "0:05"), ("dwell", "5 min")],
)
def test_a_service_has_its_unit(write, heading, cell):
    text = f"name,lat,lon,latest,{heading}\nDepot,52.5,13.4\nA,52.6,13.4,10:00,{cell}\n"
    assert permbees.load(write("day.csv", text), speed=30).timing.service.tolist() == [0, 5]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("20,30", "30,20", "line 3: A: its window closes at 20, before it opens at 30"),
        ("0,6,2", "0,4,2", "line 4: B cannot be reached by 4: even directly from Depot"),
        ("20,30", "20,soon", "line 3: A: 'soon' is neither a time of day"),
        ("0,6,2", "0,6:00,2", "line 4: B: times of day and plain numbers cannot be mixed"),
        ("0,6,2", "0,0600,2", "line 4: B: '0600' may be a time of day"),
        ("0,6,2", "0,6,-2", "line 4: B: '-2' is no length of time"),
        ("service", "deadline", "both 'latest' and 'deadline' could be the latest"),
    ],
)
def test_a_fault_has_its_row_and_its_cause(cli, write, old, new, cause):
    write("day.csv", DAY.replace(old, new))
    outcome = cli("solve", "day.csv")
    assert outcome.status == 2
    assert cause in outcome.err
    assert cause in cli("inspect", "day.csv").out


def test_two_windows_for_one_stop_are_refused(write):
    with pytest.raises(InputError, match=r"line 3: A: .* is not one window"):
        permbees.load(write("day.csv", TOWN.replace("09:30", "09:30 14:00-15:00")), speed=30)


def test_columns_can_be_named_and_ignored(write):
    path = write("day.csv", DAY.replace("latest", "spät"))
    assert permbees.solve(permbees.load(path, columns={"latest": "spät"})).cost == 16
    assert permbees.solve(permbees.load(write("day.csv", DAY), ignore="latest")).cost == 14


def test_windows_without_travel_times_are_refused_until_they_are_given(write):
    problem = permbees.load(write("town.csv", TOWN))
    with pytest.raises(permbees.InputError, match=r"need travel times.*`speed`.*ignore="):
        permbees.solve(problem)
    mended = permbees.solve(problem.with_times(speed=30))
    assert mended.labels[-1] == "A"
    assert mended.warnings == []


def test_a_distance_is_not_taken_for_minutes_in_silence(write):
    with pytest.warns(InputWarning, match="a distance of 1 is taken to need a minute"):
        permbees.load(write("day.csv", TOWN.replace("lat,lon", "x,y")), read_as="points")


def test_a_speed_and_a_beginning_give_the_times(write):
    problem = permbees.load(write("town.csv", TOWN), speed=30, begin="08:10")
    table = problem.timetable(np.array([0, 2, 3, 1]))
    assert table.arrivals[1] == pytest.approx(490 + 2 * problem.edge_costs(0, 2))


@pytest.mark.parametrize(
    "text",
    [matrix_text(MINUTES, [2, 0, 3, 1]), "\n".join(",".join(map(str, row)) for row in MINUTES)],
)
def test_a_matrix_is_matched_by_name_or_by_position(cli, write, text):
    write("town.csv", TOWN), write("roads.csv", text)
    result = json.loads(
        cli("solve", "town.csv", "--matrix", "roads.csv", "--json", "-o", "r.gpx").out
    )
    assert result["tour"] == ["Depot", "B", "C", "A"]
    assert result["arrivals"] == ["08:05", "08:20", "08:35", "08:57"]
    assert result["cost"] == 53


def test_a_matrix_may_have_more_stops_but_not_fewer(write):
    roads = write("roads.csv", matrix_text(MINUTES))
    fewer = permbees.load(write("town.csv", TOWN.rpartition("C,")[0]), matrix=roads)
    assert fewer.notes.unused == ["1 other stop of roads.csv"]
    with pytest.raises(InputError, match=r"town.csv, line 5: C: .*roads.csv lacks this stop"):
        permbees.load(
            write("town.csv", TOWN), matrix=write("roads.csv", matrix_text(MINUTES, range(3)))
        )


def test_stops_need_no_coordinates_beside_a_matrix(write):
    stops = write("stops.csv", "name,latest\nDepot,\nB,15\nA,\nC,\n")
    assert (
        permbees.solve(permbees.load(stops, matrix=write("m.csv", matrix_text(MINUTES)))).labels[1]
        == "B"
    )
    with pytest.raises(InputError, match=r"no coordinates.*`matrix`"):
        permbees.load(stops)


def test_all_ways_in_give_one_problem(write, tmp_path):
    km, minutes, stops = matrix_text(MINUTES / 2), matrix_text(MINUTES), write("town.csv", TOWN)
    files = permbees.load(stops, matrix=write("km.csv", km), times=write("t.csv", minutes))
    frame, square = pd.read_csv(stops), pd.DataFrame(MINUTES, NAMES, NAMES)
    bare = permbees.TSP.from_coordinates(frame)
    others = [
        permbees.load(workbook(tmp_path / "a.xlsx", Times=minutes, Stops=TOWN, Distances=km)),
        permbees.load(workbook(tmp_path / "b.xlsx", a=minutes, b=TOWN, c=km), sheet="times=a"),
        permbees.load(frame, matrix=square / 2, times=MINUTES),
        permbees.load({"stops": frame, "km": square / 2, "minutes": square}),
        bare.with_matrix(square.iloc[::-1] / 2).with_times(times=MINUTES),
    ]
    assert [each.fingerprint() for each in others] == [files.fingerprint()] * len(others)


def test_two_matrices_that_do_not_say_what_they_are_are_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", stops=TOWN, a=matrix_text(MINUTES), b=matrix_text(MINUTES))
    with pytest.raises(InputError, match=r"sheet=.'matrix': 'NAME', 'times'"):
        permbees.load(path)


def test_a_sheet_of_the_matrix_that_is_left_out_is_named(write, tmp_path):
    roads = workbook(tmp_path / "a.xlsx", km=matrix_text(MINUTES / 2), minutes=matrix_text(MINUTES))
    with pytest.warns(InputWarning, match="not read: 'minutes'"):
        permbees.load(write("town.csv", TOWN), matrix=roads, speed=30)


def test_a_sheet_that_is_picked_is_still_solved_alone(tmp_path):
    path = workbook(tmp_path / "a.xlsx", stops=DAY, costs=matrix_text(MINUTES))
    assert permbees.solve(permbees.load(path, sheet="stops")).cost == 16
    assert permbees.load(path, sheet="costs").timing is None


@pytest.fixture
def server_table(write):
    places = pd.read_csv(write("town.csv", TOWN))[["lon", "lat"]].values.tolist()
    sources = [
        {"name": f"{name} Street", "location": at} for name, at in zip(NAMES, places, strict=True)
    ]
    tables = {"durations": (60 * MINUTES).tolist(), "distances": (500 * MINUTES).tolist()}
    return write("table.json", json.dumps({"code": "Ok", **tables, "sources": sources}))


def test_a_servers_table_keeps_its_names_and_places(server_table):
    for problem in (permbees.load(server_table), permbees.load(server_table, sheet="durations")):
        assert problem.labels[1] == "A Street"
        assert problem.places.on_globe[1].tolist() == [13.4, 52.51]
        assert problem.route(start=2).start == 1  # as earlier releases named them


def test_a_servers_table_gives_metres_and_seconds(server_table, tmp_path, write):
    result = permbees.solve(permbees.load(tmp_path / "town.csv", matrix=server_table))
    assert result.cost == 26_500
    assert result.to_dict()["arrivals"][1] == "08:20"
    with pytest.warns(InputWarning, match="are both in the same order"):
        permbees.load(
            write("town.csv", TOWN.replace("52.51,13.40", "52.6,13.40")), matrix=server_table
        )


def test_a_matrix_is_not_written_over(cli, write):
    write("town.csv", TOWN), write("roads.csv", matrix_text(MINUTES))
    assert "is an input" in cli("solve", "town.csv", "--matrix", "roads.csv", "-o", "roads.csv").err


def test_a_shop_has_no_speed(cli):
    assert "no tour" in cli("solve", "workshop", "--speed", 30).err


def test_the_example_goes_through_a_workbook_and_the_plain_layout(cli):
    cli("example", "courier")
    cli("inspect", "courier.xlsx", "-o", "plain.xlsx")
    assert permbees.load("plain.xlsx").fingerprint() == permbees.load("courier").fingerprint()
    cli(
        "solve", "courier.xlsx", "--max-evaluations", 99_999, "--begin", "08:00", "-o", "route.xlsx"
    )
    headings, first, *_ = openpyxl.load_workbook("route.xlsx").active.values
    assert first[headings.index("departure")] == datetime.timedelta(hours=8)


@pytest.mark.parametrize("ending", ["gpx", "kml"])
@pytest.mark.parametrize("ends", [[], ["--open", "--start", "Depot"]])
def test_names_stay_text_on_a_map(cli, write, ending, ends):
    name = "<b>A & ]]>\x01"
    write("town.csv", TOWN.replace("\nA,", f"\n{name},"))
    cli("solve", "town.csv", "--speed", 30, *ends, "-o", f"route.{ending}")
    names = [each.text for each in ElementTree.parse(f"route.{ending}").iterfind(".//{*}name")]
    assert "<b>A & ]]>\\x01" in names
    checked = cli("evaluate", "town.csv", f"route.{ending}", "--speed", 30)
    assert checked.status == 0
    assert ("open route" in checked.out) == bool(ends)
    assert permbees.load(f"route.{ending}").size == 4


def test_a_map_needs_the_globe(cli, write):
    assert "GPX needs stops with latitude" in cli("solve", write("day.csv", DAY), "-o", "r.gpx").err


def test_the_public_file_of_windows(write):
    text = "3\n0 4 9\n4 7 2\n9 3 7\n0 99\n0 50\n0 6\n# a remark\n"
    assert permbees.solve(write("three.txt", text)).labels == [1, 2, 3]
    with pytest.raises(InputError, match="line 6: stop 2: its window closes"):
        permbees.load(write("three.txt", text.replace("0 50", "51 50")))


def test_the_public_file_of_pickups(write):
    text = "3\n1 0 0\n2 3 0 1 3\n1 3 4.4 0 2\n-999\n"
    result = permbees.solve(write("three.pdt", text))
    assert result.labels == [1, 3, 2]
    assert result.cost == 12
    with pytest.raises(InputError, match="line 3: stop 2 and stop 3 are not each other's"):
        permbees.load(write("three.pdt", text.replace("0 2\n", "1 2\n")))
