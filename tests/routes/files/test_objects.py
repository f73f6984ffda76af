import networkx
import numpy as np
import pandas
import pytest
import tsplib95
from networkx.algorithms.approximation import traveling_salesman_problem

import permbees
from permbees import TSP
from tests.helpers import ROOT, tsplib_text

PLACES = pandas.DataFrame(
    {"Lon": [0, 1, 0, 1], "city": list("abcd"), "Lat": [0, 1, 1, 0], "load": [5, 6, 7, 8]}
)


def test_arrays_and_lists():
    assert permbees.solve([[0, 1, 3], [1, 0, 1], [3, 1, 0]]).cost == 5
    assert permbees.solve(np.array([[0, 0], [3, 0], [3, 4]])).cost == 12
    with pytest.raises(permbees.InputError, match="points or costs"):
        permbees.solve([[0, 5], [5, 0]])
    with pytest.raises(permbees.InputError, match="row 0, column 1 is nan"):
        TSP.from_matrix(np.ma.masked_equal([[0, 7], [1, 0]], 7))


@pytest.mark.parametrize("frame", [PLACES, PLACES.set_index("city")])
def test_a_frame_of_places(frame, tmp_path):
    result = permbees.solve(frame)
    assert "the loads in 'load' bind nothing" in result.to_dict()["read_as"]
    assert result.labels == list("acbd")
    assert result.cost == pytest.approx(4 * 111.19, rel=1e-4)
    result.save(tmp_path / "route.csv")
    assert list(pandas.read_csv(tmp_path / "route.csv")["load"]) == [5, 7, 6, 8]


def test_a_frame_must_say_which_columns_are_coordinates():
    with pytest.raises(permbees.InputError, match="3 columns hold numbers"):
        TSP.from_coordinates(PLACES.set_axis(["p", "q", "r", "s"], axis=1))


def test_a_frame_of_costs_is_matched_by_name():
    costs = pandas.DataFrame([[0, 1, 9], [9, 0, 2], [3, 9, 0]], list("xyz"), list("xyz"))
    result = permbees.solve(costs[["z", "x", "y"]])
    assert result.cost == 6
    assert result.labels == list("xyz")


def test_a_graph_with_any_labels(tmp_path):
    grid = networkx.grid_2d_graph(4, 5)
    result = permbees.solve(grid, start=(1, 1))
    assert result.cost == 20
    assert result.labels[0] == (1, 1)
    assert networkx.is_path(grid, result.problem.walk(result.solution))
    result.save(tmp_path / "tour.json")
    assert permbees.solve(grid, "ba", initial=tmp_path / "tour.json", max_evaluations=9).cost == 20


def test_its_own_edges_or_shortest_paths(tmp_path):
    star = networkx.Graph([("hub", leaf, {"km": leaf}) for leaf in range(7)])
    with pytest.raises(permbees.NoSolutionError, match="shortest_paths=True"):
        permbees.solve(TSP.from_graph(star, "km"))
    result = permbees.solve(TSP.from_graph(star, "km", shortest_paths=True))
    assert result.cost == networkx.path_weight(star, result.to_dict()["walk"], "km") == 42
    result.plot(tmp_path / "star.png")
    with pytest.raises(permbees.InputError, match="no number as its 'miles'"):
        TSP.from_graph(star, "miles")


def test_directions_and_parallel_edges():
    graph = networkx.MultiDiGraph()
    graph.add_weighted_edges_from(
        [(0, 2, 1), (2, 1, 1), (1, 0, 1), (1, 0, 5), (0, 1, 0), (0, 0, -9)]
    )
    result = permbees.solve(graph)
    assert result.cost == 3
    assert result.labels == [0, 2, 1]


@pytest.mark.parametrize("weight", ["weight", "km"])
def test_as_a_method_of_networkx(weight):
    graph = networkx.cycle_graph(9)
    networkx.set_edge_attributes(graph, 2, weight)
    graph.add_edge(0, 4, **{weight: 3})
    walk = traveling_salesman_problem(graph, weight=weight, method=permbees.tsp_method)
    assert walk[0] == walk[-1]
    assert networkx.path_weight(graph, walk, weight) == 18


@pytest.mark.parametrize("file", ["meadows140.tsp", "windy50.atsp"])
def test_tsplib95_problems(file):
    theirs = tsplib95.load(ROOT / "instances" / file)
    result = permbees.solve(theirs, target="bks", seed=0)
    assert theirs.trace_tours([result.labels]) == [result.cost] == [result.best_known]


def test_a_cut_off_tsplib95_problem_is_refused():
    cut = tsplib_text([(0, 0), (1, 5), (7, 2)]).replace("DIMENSION: 3", "DIMENSION: 52")
    with pytest.raises(permbees.InputError, match="DIMENSION is 52"):
        TSP.from_tsplib95(tsplib95.parse(cut))


def test_a_graphs_only_number_is_its_cost():
    graph = networkx.cycle_graph(4)
    networkx.set_edge_attributes(graph, 2.5, "length")
    networkx.set_edge_attributes(graph, True, "paved")
    assert permbees.solve(graph).cost == 10
    assert permbees.solve(TSP.from_graph(graph, weight=None)).cost == 4
    networkx.set_edge_attributes(graph, 9, "travel_time")
    with pytest.raises(permbees.InputError, match="length and travel_time"):
        permbees.solve(graph)


@pytest.mark.parametrize(
    ("columns", "cost"),
    [
        ({"from": list("aab"), "to": list("bcc"), "km": [1, 2, 4]}, 7),
        ({"name": list("abc"), "x": ["0,0", "1,5", "1,5"], "y": [0, 0, 2]}, 6),
        ({"name": list("abc"), "xy": [(0, 0), (3, 0), (3, 4)]}, 12),
        ({0: [0, 3, 3, 3], 1: [0, 0, 2, 4]}, 12),
        ({"name": list("abc"), "a": [0, 1, 2], "b": [None, 0, 4], "c": [None, None, 0]}, 7),
    ],
)
def test_a_frame_is_read_as_its_file_would_be(columns, cost):
    assert permbees.solve(pandas.DataFrame(columns)).cost == cost


def test_a_frame_of_something_else_is_no_tour():
    with pytest.raises(permbees.InputError, match="nothing shows"):
        permbees.solve(
            pandas.DataFrame({"name": list("abc"), "age": [3, 4, 5], "salary": [7, 1, 2]})
        )
