import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.text import Text
from scipy.spatial.distance import pdist, squareform

import permbees
from permbees import TSP


def solved(problem):
    return permbees.solve(problem, seed=1, max_evaluations=2000)


@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_each_format(cli, tmp_path, name, mark):
    assert cli("solve", "windy50", "--max-evaluations", 999, "--plot", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(mark)


def test_the_plot_shows_the_tour_to_scale_and_its_convergence(tmp_path):
    result = solved("meadows140")
    tour, convergence = result.plot(tmp_path / "a.png").axes
    starts = np.array(tour.collections[0].get_segments())[:, 0]
    assert (starts == result.problem.coordinates[result.solution]).all()
    assert tour.get_aspect() == 1
    assert convergence.lines[0].get_ydata()[-1] == pytest.approx(result.error_rate)


def test_the_time_axis_has_a_round_tick_when_the_first_tour_comes_late(tmp_path):
    result = solved("meadows140")
    late = replace(result, seconds=0.064, history=[result.history[-1]._replace(seconds=0.02)])
    convergence = late.plot(tmp_path / "a.png").axes[1]
    assert [tick.get_text() for tick in convergence.get_xticklabels()[:2]] == ["0", "0.01"]


def drawn_points(result):
    """By city. They are marked in the order of the tour."""
    marks = result.plot().axes[0].findobj(PathCollection)[0]
    return np.asarray(marks.get_offsets())[result.solution.argsort()]


def test_north_is_up():
    cities = TSP.from_coordinates([(59.55, 10.45), (41.54, 12.30), (38.43, -9.08)], metric="GEO")
    oslo, rome, lisbon = drawn_points(solved(cities))
    assert oslo[1] > rome[1]
    assert lisbon[0] < rome[0]


def test_a_bare_matrix_gets_an_embedding_and_says_so(tmp_path):
    distances = pdist(np.random.default_rng(0).random((20, 2)))
    problem = TSP.from_matrix(squareform(distances))
    assert np.corrcoef(pdist(drawn_points(solved(problem))), distances)[0, 1] > 0.999
    assert "embedding" in solved(problem).plot(tmp_path / "a.png").axes[0].get_xlabel()


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.filterwarnings("error")
def test_tiny_tours_plot(tmp_path, size):
    for problem in (TSP.from_coordinates(np.zeros((size, 2))), TSP.from_matrix(1 - np.eye(size))):
        assert len(solved(problem).plot(tmp_path / "a.png").axes) == 2


def test_names_keep_clear_of_each_other(tmp_path):
    points = np.random.default_rng(0).normal(size=(20, 2)).repeat(2, axis=0) ** 3
    problem = TSP.from_coordinates(points, labels=[f"Shop {number}" for number in range(40)])
    figure = solved(problem).plot(tmp_path / "a.png")
    figure.draw_without_rendering()
    names = [text for text in figure.axes[0].texts if text.get_text() and text.get_visible()]
    boxes = [Text.get_window_extent(name) for name in names]
    assert len(boxes) > 25
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert re.fullmatch(r"points \(40 stops\): length \d+\.\d", figure.get_suptitle())
