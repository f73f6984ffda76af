"""Fleets from Python: building them, the rules of a run, and the published algorithms."""

import pickle
from itertools import combinations

import numpy as np
import pytest

import permbees
from permbees import TSP, Fleet, InputError, InvalidSolutionError, Search, Vehicle
from permbees.core.budget import Budget
from permbees.routes.fleets.encoding.giant_tour import GiantTourEncoding
from permbees.routes.fleets.engine import network
from tests.tiny_fleets import STOPS, measured_route, tiny

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be served")
SQUARE = TSP.from_coordinates([(0, 0), (3, 0), (3, 4), (0, 4)], labels=["Depot", "A", "B", "C"])


def solved(fleet, evaluations=3000, **options):
    return permbees.solve(fleet, **{"seed": 0, "threads": 1} | options, max_evaluations=evaluations)


def scattered(size, seed=0, **rules):
    rng = np.random.default_rng(seed)
    stops = TSP.from_coordinates(rng.random((size, 2)) * 100)
    return Fleet(stops, **{"capacity": 50, "demand": rng.integers(1, 10, size)} | rules)


def test_the_example_of_the_manual():
    result = solved(Fleet(SQUARE, Vehicle("Van", count=2, capacity=10), demand=[0, 6, 4, 6]))
    assert result.cost == 18
    assert sorted(result.solution) == ["Van 1", "Van 2"]
    assert sorted(map(sorted, result.solution.values())) == [["A"], ["B", "C"]]
    assert pickle.loads(pickle.dumps(result.problem)).cost(result.solution) == 18


def test_each_stop_that_is_left_out_gets_its_reason():
    points = [(0, 0), (1, 0), (2, 0), (90, 0), (0, 1), (0, 2), (0, 9), (0, 3), (40, 0)]
    labels = ["Depot", "heavy", "cold", "far", "big", "bigger", "cheap", "later", "beyond"]
    stops = TSP.from_coordinates(points, labels=labels).with_times(latest={"far": 50})
    fleet = Fleet(
        stops.with_precedences([("heavy", "later")]),
        Vehicle(capacity=10, max_distance=60),
        demand={"heavy": 11, "big": 7, "bigger": 8},
        skills={"cold": "fridge"},
        prize={"cheap": 1},
    )
    result = solved(fleet)
    assert (result.violation, result.error_rate) == (6, None)
    assert fleet.unserved(result.solution) == {
        "heavy": "more than any vehicle can carry",
        "cold": "no vehicle may serve it",
        "far": "no vehicle can serve it in time",
        "bigger": "no vehicle has room and time",
        "cheap": "not worth its prize",
        "later": "it comes after heavy, which is left out",
        "beyond": "beyond every vehicle's limits",
    }


def test_a_vehicle_leaves_at_the_earliest_time_that_saves_all_the_waiting_it_can():
    stops = SQUARE.with_times(earliest={"B": "09:00"}, latest={"A": "08:30"}, speed=60)
    (trip,) = Fleet(stops, Vehicle(earliest="07:00")).trips([["A", "B", "C"]])
    assert (trip.times.arrivals[0], trip.duration) == (8 * 60 + 27, 40)
    (trip,) = Fleet(stops, Vehicle(earliest="07:00")).trips([["B", "C"]])
    assert (trip.times.arrivals[0], trip.times.waits.sum()) == (8 * 60 + 55, 0)


def test_one_vehicle_of_several_is_explained():
    result = solved(Fleet(SQUARE, 3, demand=1))
    line = dict(result.problem.preview(result.solution))["vehicles"]
    assert all(words in line for words in ("1 of 3 used", "longest", "loads bind nothing"))
    assert solved(result.problem, objective="longest").cost == 10


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "needs `vehicles` or `capacity`"),
        ({"vehicles": 0}, "at least one vehicle"),
        ({"vehicles": "two"}, "must be a number, a Vehicle"),
        ({"capacity": 5, "demand": [1, 2]}, "demand has 2 values for 4 stops"),
        (
            {"capacity": 5, "demand": {"kg": [1] * 4, "m3": [1] * 4}},
            "capacity for each of kg and m3",
        ),
        ({"capacity": {"kgs": 5}, "demand": {"kg": [1] * 4}}, "did you mean kg"),
        ({"vehicles": 2, "prize": {"A": -1}}, "A: a prize cannot be below 0"),
        ({"vehicles": 2, "shipments": [("A", "B"), ("A", "C")]}, "more than one shipment"),
        ({"vehicles": 2, "shipments": [("A", "B")], "demand": [0, 1, 2, 0]}, "different loads"),
        ({"vehicles": 2, "shipments": [("Depot", "B")]}, "Depot is a depot"),
        ({"vehicles": 2, "allowed": {"A": 3}}, "A: unknown vehicle '3'"),
        ({"vehicles": Vehicle(start="Dept")}, "there is no stop 'Dept'"),
        ({"vehicles": [Vehicle("V"), Vehicle("V")]}, "more than one vehicle"),
        ({"vehicles": Vehicle(earliest="22:00", latest="02:00")}, "end before they begin"),
        ({"vehicles": Vehicle(max_duration="8 h")}, "other times have no unit"),
    ],
)
def test_bad_values_are_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        Fleet(SQUARE, **keywords)


def test_hours_on_the_globe_need_a_speed():
    stops = TSP.from_coordinates([(50, 7), (50.1, 7)], metric="great-circle")
    with pytest.raises(InputError, match="how long the ways take"):
        solved(Fleet(stops, Vehicle(latest="12:00")))


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([["A", "B"], ["B", "C"]], "B is served 2 times"),
        ([["A", "Depot", "B", "C"]], "Depot is a depot"),
        ({"Lorry": ["A"]}, "no vehicle 'Lorry'"),
        ([["A"], ["B"], ["C"]], "3 routes, but only 2 vehicles"),
    ],
)
def test_a_solution_that_is_none_is_refused(routes, fault):
    with pytest.raises(InvalidSolutionError, match=fault):
        Fleet(SQUARE, 2).cost(routes)


@pytest.mark.parametrize("size", [1, 2])
def test_the_smallest_fleets(size):
    assert solved(Fleet([(0, 0), (3, 4)][:size], 2)).cost == 10 * (size - 1)


@pytest.mark.parametrize("size", [40, 400])
@pytest.mark.parametrize("threads", [2, 3])
def test_a_run_keeps_its_limit_and_can_be_repeated(size, threads):
    first, second = (solved(scattered(size), 20_000, threads=threads) for _ in range(2))
    assert (first.solution, first.evaluations) == (second.solution, 20_000)
    assert first.history[-1].cost == pytest.approx(first.cost)
    assert first.cost < first.history[0].cost


def test_parts_share_few_unlike_vehicles_and_stops_that_are_left_out():
    vans = [Vehicle(count=8, capacity=size, fixed_cost=size) for size in (40, 60, 70)]
    prizes = dict.fromkeys(range(1, 400, 2), 5)
    result = solved(scattered(400, vehicles=vans, prize=prizes), 40_000, threads=3)
    assert result.is_feasible
    assert result.history[-1].cost == pytest.approx(result.cost)


@pytest.mark.parametrize("metric", ["euclidean", "EUC_2D", "tenth", "great-circle"])
def test_without_a_table_the_search_counts_as_the_check_does(monkeypatch, metric):
    monkeypatch.setattr(network, "MAX_PLACES_IN_A_TABLE", 0)
    points = np.random.default_rng(0).random((200, 2)) * 60
    stops = TSP.from_coordinates(points, metric=metric).with_times(
        latest=10**5, speed=60, unit="min"
    )
    result = solved(Fleet(stops, Vehicle(count=None, capacity=9, end="open"), demand=1))
    assert result.is_feasible
    assert result.history[-1].cost == pytest.approx(result.cost, rel=1e-11)


def test_vehicles_that_are_nearly_full_still_take_every_stop():
    demands = np.random.default_rng(1).permuted(np.tile([17, 13, 9, 7, 4], 12))
    result = solved(scattered(61, vehicles=12, demand=[0, *demands]), 100_000)
    assert result.is_feasible


def test_an_initial_solution_is_never_made_worse():
    good = solved(scattered(80), 50_000)
    assert solved(good.problem, 50, initial=good).cost <= good.cost


@pytest.mark.parametrize("encoding", ["native", "guided", "keys", "memetic"])
@pytest.mark.parametrize("algorithm", ["ba1", "aooa"])
def test_the_bee_algorithms_run_on_a_giant_tour(algorithm, encoding):
    fleet = scattered(12)
    result = solved(fleet, 20_000, algorithm=algorithm, encoding=encoding)
    assert result.history[-1].cost == pytest.approx(result.cost)
    assert result.cost <= 1.1 * solved(fleet).cost


@pytest.mark.parametrize(
    "rule", ["capacity", "two loads", "collections", "windows", "max duration", "max distance"]
)
@pytest.mark.parametrize("count", [1, 2, None])
def test_the_split_is_the_best_of_all_cuts(rule, count):
    for seed in range(6):
        case = tiny(("capacity", rule, "one-way", "costs" if seed % 2 else "open ends"), seed)
        case.vehicles = [case.vehicles[0] | {"count": count}]
        fleet = case.fleet()
        encoding = GiantTourEncoding(Search(Budget(), 0), fleet)
        row = encoding.random(1)[0]
        tour = [STOPS[item] for item in row]
        costs = []
        for cuts in (it for size in range(count or 5) for it in combinations(range(1, 5), size)):
            routes = [
                measured_route(case, case.vehicles[0], it.tolist()) for it in np.split(tour, cuts)
            ]
            costs += [] if None in routes else [sum(cost for cost, _ in routes)]
        found = fleet.rank(fleet.standard_form(encoding.for_problem(row)))
        assert found[:2] == (0, min(costs)) if costs else found.violation > 0


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ({"shipments": [(1, 2)], "demand": 1}, "shipments"),
        ({"prize": {1: 5}}, "optional stops"),
        ({"vehicles": [Vehicle(capacity=40), Vehicle(capacity=60)]}, "unlike vehicles"),
    ],
)
def test_a_rule_that_allows_no_split_is_named(rules, name):
    with pytest.raises(InputError, match=f"with {name}.*only apiary"):
        solved(scattered(9, **rules), algorithm="ba1")


def test_a_campaign_runs_on_fleets(tmp_path):
    report = permbees.bench(
        [scattered(10)], ["ba1", "apiary"], runs=2, max_evaluations=2000, out=tmp_path, jobs=1
    )
    assert "apiary" in str(report)


def test_each_route_has_its_own_colour():
    result = solved(scattered(60))
    axes = result.plot(convergence=False).axes[0]
    lines = [it for it in axes.collections if type(it).__name__ == "LineCollection"]
    assert len({tuple(it.get_color()[0][:3]) for it in lines}) == len(result.solution)
