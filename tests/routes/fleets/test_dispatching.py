"""A dispatcher's tables, and the routes that come back from them."""

import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import permbees
from permbees import TSP, Fleet, InputError, InputWarning
from permbees.catalogue.storage import examples_folder
from permbees.families import family_of
from permbees.writing.tables import save_tables
from tests.tiny_fleets import RULES, tiny

STOPS = "name,x,y,{}\nDepot,0,0,\nA,3,0,{}\nB,3,4,{}\nC,0,4,{}\n"
LOADS = STOPS.format("demand", 6, 4, 6)
VANS = "vehicle,count,capacity\nVan,2,10\n"
QUICK = ("--seed", 1, "--max-evaluations", 20_000)


@pytest.fixture
def day(tmp_path):
    def write_tables(**tables):
        (tmp_path / "day").mkdir(exist_ok=True)
        for name, text in tables.items():
            (tmp_path / "day" / f"{name}.csv").write_text(text, encoding="utf-8")
        return tmp_path / "day"

    return write_tables


def solved(instance, **options):
    return permbees.solve(instance, seed=0, threads=1, max_evaluations=3000, **options)


@pytest.mark.parametrize(
    ("stops", "vehicles", "cost"),
    [
        (LOADS, VANS, 18),
        (STOPS.format("weight_kg", 600, 400, 600), "vehicle_id,max_weight (t)\nV1,1\nV2,1\n", 18),
        (
            STOPS.format("Weight", "0.6 t", "400 kg", "0.6 t"),
            "id,capacity_kg\n1,1000\n2,1000\n",
            18,
        ),
        (STOPS.format("quantity", 6, 4, 6), "Truck;Capacity\nT1;10,5\nT2;10,5\n", 18),
        (
            LOADS,
            "vehicle,capacity,fixedCost,fuel_cost_per_km\nS,10,0,1\nS,10,0,1\nL,16,1,1.2\n",
            17.8,
        ),
        (LOADS, "vehicle,capacity,Range\nS,16,12\nT,16,12\n", 18),
        (LOADS, "vehicle,capacity,max_stops\nS,16,2\nT,16,2\n", 18),
        (LOADS, "vehicle,capacity,end\nS,16,open\n", 10),
        (LOADS, "vehicle,capacity,available\nS,10,yes\nT,10,yes\nL,16,no\n", 18),
        (LOADS, "vehicle,capacity,start_x,start_y\nS,16,-9,0\nT,16,0,0\n", 14),
        (STOPS.format("capacity_l", 600, 400, 600), "truck,count,capacity_m3\nT,2,1\n", 18),
        (STOPS.format("note", "a", "b", "c"), VANS, 14),
        (LOADS, VANS + "Total,2,20\n", 18),
        (LOADS, "vehicle,count,capacity,fixed cost\n,,kg,$\nVan,2,10,1\n", 20),
        (
            STOPS.replace(",", ";").format("weight", "1.200", "800,0", "1.200"),
            VANS[:-3] + "2000",
            18,
        ),
        (STOPS.format("weight", '"1,200"', "800.0", '"1,200"'), VANS[:-3] + "2000", 18),
        (STOPS.format("collect", 6, 4, 6), VANS, 18),
        (STOPS.format("skills", "Cold", "", "lift"), "vehicle,skills\nS,cold\nT,lift\n", 18),
        (STOPS.format("vehicle", "S", "T", "S;T"), "vehicle\nS\nT\n", 18),
        (STOPS.format("prize", "", 1, 1), "vehicle\nS\n", 8),
    ],
)
def test_each_column_is_applied(day, stops, vehicles, cost):
    result = solved(day(orders=stops, vehicles=vehicles))
    assert (result.cost, result.is_feasible) == (pytest.approx(cost), True)


def test_frames_json_and_options_give_the_same_fleet(day, write):
    folder = day(stops=LOADS, vehicles=VANS)
    frames = {name: pd.read_csv(folder / f"{name}.csv") for name in ("stops", "vehicles")}
    records = json.dumps(
        {name: json.loads(it.to_json(orient="records")) for name, it in frames.items()}
    )
    fleets = [
        permbees.load(folder),
        permbees.load(frames),
        permbees.load(write("day.json", records)),
        permbees.load(folder / "stops.csv", vehicles=2, capacity=10),
        Fleet(frames["stops"], 2, capacity=10),
    ]
    assert len({fleet.fingerprint() for fleet in fleets}) == 1


def test_or_tools_fields_beside_a_matrix(write):
    matrix = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]
    fields = {
        "demands": [0, 6, 4, 6],
        "vehicle_capacities": [10, 10],
        "num_vehicles": 2,
        "depot": 0,
    }
    assert solved(write("data.json", json.dumps({"distance_matrix": matrix, **fields}))).cost == 18


def test_depots_in_their_own_table_go_by_any_of_their_names(day):
    folder = day(
        customers="id,x,y,demand,warehouse_id\n1,1,0,5,W2\n2,9,0,5,\n",
        warehouses="warehouse_id,name,x,y\nW1,West,0,0\nW2,East,10,0\n",
        vehicles="vehicle_id,capacity,warehouse_id\nV1,10,W1\nV2,10,W2\n",
    )
    result = solved(folder)
    assert (result.cost, list(result.solution)) == (18, ["V2"])


def test_a_capacity_alone_gives_each_depot_as_many_as_it_needs(write):
    text = "name,x,y,type,demand\nW,0,0,depot,\nE,10,0,depot,\nA,1,0,,5\nB,9,0,,5\n"
    assert solved(write("stops.csv", text), capacity=5).cost == 4


def test_a_shipments_load_rides_between_its_stops_and_a_lone_pickup_goes_home(write):
    text = "name,x,y,type,shipment,demand\nD,0,0,depot,,\nP,1,0,pickup,7,8\n"
    text += "Q,3,0,delivery,7,8\nR,2,0,pickup,,5\n"
    assert solved(write("stops.csv", text), capacity=10).solution == {1: ["P", "Q", "R"]}


def test_a_row_may_have_both_a_pickup_and_its_delivery(day):
    orders = "id,pickup_x,pickup_y,drop_x,drop_y,weight\nA,1,0,3,0,6\nB,2,0,4,0,6\n"
    result = solved(day(orders=orders, vehicles="id,start_x,start_y,cap_weight\n7,0,0,10\n"))
    assert result.solution == {7: ["pickup A", "delivery A", "pickup B", "delivery B"]}


def test_a_list_of_places_is_not_solved_in_place_of_the_orders(day):
    folder = day(locations="name,x,y\nP,0,0\nQ,1,1\nR,2,0\n", orders=LOADS, vehicles=VANS)
    with pytest.raises(InputError, match="'orders' has"):
        permbees.load(folder)
    assert solved(folder, sheet="orders").cost == 18


def test_hours_limits_and_wages_have_their_units(day):
    stops = "name,x (km),y (km),service\nDepot,0,0,\nA,30,0,60\nB,0,30,60\n"
    vehicles = "vehicle,count,shift,max_shift,cost_per_hour,speed\nVan,2,08:00-18:00,4,30,30\n"
    result = solved(day(stops=stops, vehicles=vehicles))
    assert result.cost == 2 * (60 + 3 * 30)
    assert result.to_dict()["routes"][0]["arrivals"] == ["09:00"]


def test_one_vehicle_with_no_rule_is_a_tour(day):
    problem = permbees.load(day(stops=LOADS, vehicles="vehicle\nVan\n"))
    assert isinstance(problem, TSP)
    assert "bind nothing" in problem.notes.read_as


def test_a_first_stop_with_a_load_is_not_taken_for_the_depot_in_silence(write):
    path = write("stops.csv", "name,x,y,demand\nA,3,0,6\nYard,0,0,0\nB,3,4,4\n")
    with pytest.warns(InputWarning, match="first stop, A, is taken for it"):
        solved(path, capacity=10)
    assert sorted(solved(path, capacity=10, start="Yard").solution[1]) == ["A", "B"]


@pytest.mark.parametrize(
    ("stops", "vehicles", "cause"),
    [
        (LOADS, "vehicle,capacity,break_start\nS,16,12:00\n", "drivers' breaks"),
        (LOADS, "vehicle,capacity,max_trips\nS,16,3\n", "reloading"),
        (LOADS, "vehicle,capacity\nS,big\n", "line 2: 'big' is not a number"),
        (LOADS, "vehicle,capacity,count\nS,5,1.5\n", "line 2: S: the count must be a whole"),
        (LOADS, "vehicle,capacity,start\nS,16,Yard\n", "unknown depot 'Yard'"),
        (LOADS, "vehicle,capacity,available\nS,16,no\n", "no vehicle is available"),
        (LOADS, "vehicle,capacity,speed,latest\nS,9,30,12:00\nT,9,40,\n", "unlike speeds"),
        (STOPS.format("demand", 6, "-4", 6), VANS, "line 4: 'demand' of B: '-4' is below 0"),
        (
            STOPS.format("pallets", 6, 4, 6),
            "vehicle,capacity_kg\nS,9\n",
            "no load of the stops goes",
        ),
        (STOPS.format("weight,volume", *["1,1"] * 3), VANS, "could be for 'weight' or 'volume'"),
        (
            STOPS.format("skills", "cold", "", ""),
            VANS.replace(",capacity", "").replace(",10", ""),
            "no vehicle has any",
        ),
        (STOPS.format("vehicle", "Vam", "", ""), "vehicle\nVan\nCar\n", "did you mean Van"),
        (
            "name,address,weight\nA,1 Mill Street,5\nB,2 Lake Road,6\n",
            VANS,
            "addresses, but no coordinates",
        ),
    ],
)
def test_a_rule_that_cannot_be_applied_is_refused(day, stops, vehicles, cause):
    with pytest.raises(InputError, match=cause):
        solved(day(stops=stops, vehicles=vehicles))


@pytest.mark.filterwarnings("ignore:.*cannot be served")
@pytest.mark.parametrize("rule", RULES)
def test_the_plain_tables_read_back_as_the_same_fleet(tmp_path, rule):
    fleet = tiny((rule, "capacity", "depots"), 1).fleet()
    save_tables(tmp_path / "plain.xlsx", family_of(fleet).as_tables(fleet))
    read = permbees.load(tmp_path / "plain.xlsx")
    assert read.rank(solved(read).solution) == fleet.rank(solved(fleet).solution)


def request(**changes):
    durations = [[0, 300, 500, 400], [300, 0, 400, 500], [500, 400, 0, 300], [400, 500, 300, 0]]
    return {
        "vehicles": [
            {"id": it, "start_index": 0, "end_index": 0, "capacity": [10]} for it in (7, 8)
        ],
        "jobs": [
            {"id": at, "location_index": at, "delivery": [it]} for at, it in enumerate((6, 4, 6), 1)
        ],
        "matrices": {"car": {"durations": durations}},
    } | changes


def test_a_request_for_vroom(write):
    assert solved(write("plain.json", json.dumps(request()))).cost == 1800
    ruled = request(
        jobs=[{"id": 1, "location_index": 1, "skills": [3], "time_windows": [[900, 950]]}]
    )
    ruled["shipments"] = [
        {
            "amount": [9],
            "pickup": {"id": 1, "location_index": 3},
            "delivery": {"id": 2, "location_index": 2},
        }
    ]
    ruled["vehicles"][1] |= {"skills": [3], "time_window": [0, 1000], "costs": {"fixed": 5}}
    del ruled["vehicles"][1]["end_index"]
    result = solved(write("ruled.json", json.dumps(ruled)))
    assert (result.solution, result.cost) == ({7: ["pickup 1", "delivery 2"], 8: [1]}, 1505)


@pytest.mark.parametrize(
    ("vehicle", "cause"),
    [
        ({"breaks": [{"id": 1}]}, "drivers' breaks"),
        ({"speed_factor": 2}, "unlike speeds"),
        ({"costs": {"per_task_hour": 60}}, "a price for the time at the stops"),
        ({"costs": {"per_km": 2}}, "'per_km' cannot be planned while the ways are counted in sec"),
        ({"start_index": None}, "has no start"),
        ({"start_index": 9}, "a value has the wrong form"),
    ],
)
def test_a_request_that_cannot_be_planned_is_refused(write, vehicle, cause):
    content = request()
    content["vehicles"][0] |= vehicle
    with pytest.raises(InputError, match=cause):
        permbees.load(write("request.json", json.dumps(content)))


def test_a_request_reports_the_fields_that_it_leaves_out(write):
    content = request()
    content["vehicles"][0] |= {"breaks": [{"id": 1}], "costs": {"fixed": 50, "per_stop": 9}}
    content["jobs"][0] |= {"priority": 0}
    path = write("request.json", json.dumps(content))
    with pytest.warns(permbees.InputWarning, match="any rules in 'per_stop' are not applied"):
        assert solved(permbees.load(path, ignore="Breaks")).cost == 1850
    assert solved(permbees.load(path, ignore="breaks,costs")).cost == 1800


@pytest.fixture
def deliveries(tmp_path):
    return shutil.copytree(examples_folder() / "deliveries", tmp_path / "today")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "sol", "gpx", "kml", "geojson"])
def test_each_kind_of_file_keeps_the_routes_apart(cli, deliveries, ending):
    result = cli(
        "solve", deliveries, *QUICK, "--objective", "duration", "-o", f"r.{ending}", "--json"
    )
    assert (result.status, result.json["warnings"]) == (0, [])
    assert cli("evaluate", deliveries, f"r.{ending}", "--json").json["cost"] == result.json["cost"]


def test_the_workbook_has_a_sheet_for_each_driver_and_an_edit_there_is_not_lost(cli, deliveries):
    routes = cli("solve", deliveries, *QUICK, "-o", "r.xlsx", "--json").json["routes"]
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == ["routes", "overview", *(it["vehicle"] for it in routes)]
    sheet = book[routes[0]["vehicle"]]
    assert [cell.value for cell in sheet["B"]] == ["name", "Depot", *routes[0]["stops"], "Depot"]
    sheet.delete_rows(3)
    book.save("r.xlsx")
    assert "make the change there" in cli("evaluate", deliveries, "r.xlsx").err


def test_a_morning_of_changes(cli, deliveries):
    planned = cli("solve", deliveries, *QUICK, "-o", "r.csv", "--json").json
    with Path("r.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    cold = next(row for row in rows if row[1] == "Mill Pharmacy")
    cold[0] = "Large van"
    with Path("r.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    faults = cli("evaluate", deliveries, "r.csv", "--json").json["violations"]
    assert "Large van may not serve Mill Pharmacy" in faults

    vehicles, stops = deliveries / "vehicles.csv", deliveries / "stops.csv"
    vehicles.write_text(vehicles.read_text().replace("Small van,650", "Hired van,650"))
    stops.write_text(
        stops.read_text().replace("Lake Cafe", "Late order") + "Piano,52.1,10.4,2000,1,,5,,\n"
    )
    again = cli("solve", deliveries, *QUICK, "--initial", "r.csv", "-o", "new.csv", "--json")
    assert (again.status, again.json["unserved"]) == (1, ["Piano"])
    assert again.json["cost"] < 1.1 * planned["cost"]
    with Path("new.csv").open(newline="") as file:
        *_, last = csv.DictReader(file)
    assert (last["vehicle"], last["not_served_because"]) == ("", "more than any vehicle can carry")


def test_alike_vans_keep_their_routes_when_the_day_is_planned_again(day):
    folder = day(stops=LOADS, vehicles="vehicle,count,capacity\nVan,5,10\n")
    result = solved(folder, initial={"Van 4": ["A", "B"], "Van 2": ["C"]})
    assert result.solution["Van 4"] == ["A"]
    assert sorted(result.solution["Van 2"]) == ["B", "C"]


@pytest.mark.parametrize("objective", ["length", "duration"])
@pytest.mark.parametrize("size", [6, 20])
def test_one_route_leaves_as_late_as_saves_waiting(objective, size):
    line = TSP.from_coordinates([(at, 0) for at in range(size)]).with_times(
        earliest={size - 1: 100}
    )
    free, fixed = (solved(it, objective=objective) for it in (line, line.with_times(begin=0)))
    table = free.problem.timetable(free.solution)
    assert (table.waits.sum(), table.duration) == (0, 2 * (size - 1))
    assert free.history[-1].cost == pytest.approx(free.cost)
    assert fixed.problem.timetable(fixed.solution).arrivals[0] == 0


def test_loads_that_may_have_decimals_or_thousands_are_refused(day):
    stops = STOPS.replace(",", ";").format("weight", "1.200", "800", "1.200")
    with pytest.raises(InputError, match=r"'1\.200' may have decimals or thousands"):
        permbees.load(day(stops=stops, vehicles=VANS[:-3] + "2000"))
    assert solved(day(), decimal="comma").cost == 18
