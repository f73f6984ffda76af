from types import SimpleNamespace

import numpy as np
import pytest

from permbees.algorithms import Apiary
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine import regions, strategy
from permbees.tours.engine.graph.candidate_graph import Incumbent, tour_length
from permbees.tours.engine.local_search.workers import greedy_tour, polish
from permbees.tours.engine.regions import sweep
from tests.helpers import checked_cost, prepared, random_tsp


@pytest.mark.parametrize("kind", ["points", "fixed"])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("region_size", [20, 400])
def test_a_sweep_gives_a_shorter_tour_of_the_predicted_length(kind, threads, region_size):
    ready, search = prepared(random_tsp(kind, 3500, seed=threads)), Search(Budget(), seed=1)
    incumbent = Incumbent(ready.graph, greedy_tour(ready.graph, search))
    with Team(threads) as team:
        for _ in range(2):
            before = incumbent.length
            sweep(incumbent, search, team, polish, region_size, share=1)
            assert np.isfinite(checked_cost(ready, incumbent.order))
            assert tour_length(ready.graph, incumbent.order) == incumbent.length < before


def test_regions_are_even_where_the_default_integer_has_32_bits(monkeypatch):
    def arange(*span, dtype=np.int32, usual=np.arange):
        return usual(*span, dtype=dtype)

    nodes = np.arange(200_000, dtype=np.int32)
    points = np.random.default_rng(0).random((len(nodes), 3))
    monkeypatch.setattr(regions, "np", SimpleNamespace(**vars(np) | {"arange": arange}))
    parts = regions._partition(points, nodes, 8, Search(Budget(), seed=0))
    assert {len(part) for part in parts} == {6, 7}


@pytest.mark.parametrize(("descent_seconds", "needs_regions"), [(0.01, False), (5, True)])
def test_regions_are_chosen_when_the_time_holds_few_descents(
    monkeypatch, descent_seconds, needs_regions
):
    ready, now = prepared(random_tsp("points", 5000, seed=1)), [0.0]

    def pass_time(seconds):
        now[0] += seconds
        return now[0]

    monkeypatch.setattr("permbees.core.clock.clock.now", lambda: pass_time(1e-6))
    monkeypatch.setattr(strategy, "polish", lambda *_: pass_time(descent_seconds))
    search = Search(Budget(time_limit=60), seed=1)
    incumbent = Incumbent(ready.graph, greedy_tour(ready.graph, search))
    with Team(1) as team:
        phases = strategy._Phases(incumbent, Apiary(), search, team, has_points=True)
        phases.descend()
    assert phases.needs_regions() == needs_regions
