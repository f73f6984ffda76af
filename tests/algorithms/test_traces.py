"""What a run records of itself, and the files that show it."""

import csv

import numpy as np
import pytest
from PIL import Image

import permbees
from permbees import InputError
from permbees.encodings import tracing
from tests.helpers import PUBLISHED


def columns(row, name):
    return [value for heading, value in row.items() if heading.startswith(f"{name}: ")]


@pytest.mark.parametrize("algorithm", PUBLISHED)
@pytest.mark.parametrize("problem", ["rastrigin:2", "windy50", "workshop"])
def test_a_trace_adds_up_and_leaves_the_run_as_it_was(algorithm, problem):
    limits = {"seed": 1, "max_evaluations": 4000}
    plain = permbees.solve(problem, algorithm, **limits)
    traced = permbees.solve(problem, algorithm, trace=True, **limits)
    assert plain.trace is None
    assert [it[1:] for it in traced.history] == [it[1:] for it in plain.history]
    *rows, last = traced.trace.rows
    assert (last["best"], last["evaluations"]) == (pytest.approx(traced.cost), 4000)
    for row in rows:
        assert row["best"] <= row["mean"] + 1e-9
        assert 0 <= row["diversity"] <= 1
        assert sum(columns(row, "tries")) == row["evaluations"]
        assert (np.array(columns(row, "successes")) <= columns(row, "tries")).all()


def test_the_mean_and_the_successes_are_those_that_an_algorithm_sees():
    means, gains = [], []

    class Climbers:
        def run(self, encoding, search):
            bees = encoding.sample(5)
            for _ in search.loop():
                gains.append(encoding.climb(bees, permbees.Move.SWAP, 1).sum())
                means.append(bees.costs.mean())

    rows = permbees.solve("windy50", Climbers(), max_iterations=30, trace=True).trace.rows
    assert [row["mean"] for row in rows] == means
    assert [row["successes: swap"] for row in rows] == np.cumsum(gains).tolist()


def test_ba1_adds_its_patches_and_aooa_its_hives_and_ages():
    ba1, aooa = (
        permbees.solve("sunflower200", name, seed=1, max_iterations=5, trace=True).trace.rows[-1]
        for name in ("ba1", "aooa")
    )
    assert np.mean(columns(ba1, "patch cost")) == pytest.approx(ba1["mean"])
    assert len(columns(ba1, "patch size")) == len(columns(ba1, "patch cost")) > 1
    assert min(columns(aooa, "hive cost")) == aooa["best"]
    assert 0 < sum(columns(aooa, "workers aged")) < sum(columns(aooa, "hive size"))


def test_a_long_run_is_thinned(monkeypatch):
    monkeypatch.setattr(tracing, "MAX_ROWS", 20)
    found = permbees.solve("sunflower200", "ba1", max_iterations=1001, trace=True).trace
    assert [row["iteration"] for row in found.rows] == [*range(64, 1001, 64), 1001]
    assert len(found.frames) <= tracing.MAX_FRAMES


def test_the_command_writes_a_table_a_plot_and_an_animation(cli, tmp_path):
    files = ["--trace", "run.csv", "--trace", "run.png", "--trace", "run.gif"]
    assert cli("solve", "meadows140", "-a", "ba1", "--max-iterations", 4, *files).status == 0
    with (tmp_path / "run.csv").open(encoding="utf-8-sig") as file:
        assert [row["iteration"] for row in csv.DictReader(file)] == ["1", "2", "3", "4"]
    with Image.open(tmp_path / "run.gif") as animation:
        assert animation.n_frames > 2
    assert (tmp_path / "run.png").stat().st_size > 10_000


def test_a_trace_never_replaces_the_result(cli):
    outcome = cli("solve", "windy50", "-a", "ba1", "-o", "run.csv", "--trace", "run.csv")
    assert "needs a file of its own" in outcome.err


def test_the_plot_shows_the_bees_on_a_function_of_two_variables():
    figure = permbees.solve("rastrigin:2", "ba1", max_iterations=9, trace=True).plot_trace()
    assert any("Where the bees were" in axes.get_title() for axes in figure.axes)


def test_what_cannot_be_recorded_is_refused():
    with pytest.raises(InputError, match="not apiary"):
        permbees.solve("windy50", trace=True)
    with pytest.raises(InputError, match="trace=True"):
        permbees.solve("windy50", "ba1", max_iterations=1).save_trace("run.csv")
