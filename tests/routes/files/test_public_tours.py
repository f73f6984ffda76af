"""The TSPLIB files, against their published optima and an independent reader."""

import numpy as np
import pytest
import tsplib95

import permbees
from permbees.catalogue import table
from permbees.places.metrics import Metric

PUBLIC = [entry for entry in table.entries() if entry.url and entry.kind in ("tsp", "atsp")]


def test_all_are_listed():
    assert len(PUBLIC) == 224


@pytest.mark.thorough
@pytest.mark.parametrize("entry", PUBLIC, ids=lambda entry: entry.name)
def test_loads_is_recognised_and_agrees_with_tsplib95(data, entry):
    ours, theirs = permbees.load(data / entry.file), tsplib95.load(data / entry.file)
    assert ours.name == entry.name
    assert ours.size == int(entry.size)
    assert ours.best_known == entry.best_known
    nodes = list(theirs.get_nodes())
    pairs = np.random.default_rng(0).integers(ours.size, size=(300, 2))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    expected = [theirs.get_weight(nodes[start], nodes[end]) for start, end in pairs]
    gaps = np.abs(ours.edge_costs(*pairs.T) - expected)
    if ours.metric is Metric.GEO:  # tsplib95 takes the true pi, and the specification 3.141592
        assert gaps.max() <= 1
        assert gaps.mean() < 0.03
    else:
        assert not gaps.any()


def test_optimal_tours_score_their_best_known(cli, data):
    tours = sorted(data.glob("tsplib/*.opt.tour"))
    assert len(tours) == 32
    for path in tours:
        score = cli("evaluate", path.name.partition(".")[0], path, "--json").json
        assert score["cost"] == score["best_known"], path.name


@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)]
)
def test_the_specifications_check_values(data, name, length):
    problem = permbees.load(name)
    assert problem.cost(np.arange(problem.size)) == length
