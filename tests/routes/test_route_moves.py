"""The quick scores of a route's moves, beside routes that are counted afresh."""

import numpy as np
import pytest

import permbees
from permbees import TSP
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search.annealing import (
    COOLING,
    COST,
    PACE,
    PRICE,
    SHARE,
    TEMPERATURE,
    USUAL_PRICE,
    VIOLATION,
)
from permbees.order_search.precedences import check_precedences
from permbees.order_search.workers import Walkers
from permbees.routes.engine.ordered_stops import OrderedStops
from permbees.routes.engine.timed_stops import TimedStops


def tangled_route(size, is_symmetric, ends):
    rng = np.random.default_rng(size)
    costs = rng.integers(1, 50, (size, size))
    route = TSP.from_matrix(costs + costs.T if is_symmetric else costs)
    pairs = np.sort(rng.integers(1, size - 1, (size // 2, 2)), axis=1)
    route = route.ordered(pairs[pairs[:, 0] < pairs[:, 1]]).route(**ends)
    earliest = rng.integers(0, 20 * size, size) * (np.arange(size) > 0)
    times = rng.integers(1, 30, (size, size))
    return route.with_times(earliest=earliest, latest=earliest + 10 * size, service=2, times=times)


@pytest.mark.parametrize("ends", [{}, {"open": True}, {"start": 0, "end": 36}], ids=str)
@pytest.mark.parametrize("is_symmetric", [True, False])
@pytest.mark.parametrize("aim", ["plain", "length", "duration"])
def test_a_hot_walk_keeps_true_sums(ends, is_symmetric, aim):
    route, search = tangled_route(37, is_symmetric, ends), Search(Budget(), seed=1)
    landscape = (OrderedStops if aim == "plain" else TimedStops)(route, search)
    if aim == "duration":
        landscape.aim_at_duration()
    with Team(1) as team:
        workers = Walkers(landscape, search, team, until=lambda: False)
        workers.start()
    walker, evaluator, seen = workers._walkers[0], workers._evaluators[0], set()
    for _ in range(300):
        walker.values[[TEMPERATURE, PRICE, USUAL_PRICE]] = 40, 0.01, 0.01
        walker.values[[SHARE, PACE, COOLING]] = 0.5, 0, 1  # the temperature stays
        landscape.anneal(evaluator, walker, 40)
        check_precedences(landscape.before, walker.order, range(landscape.size))
        assert walker.values[COST] == pytest.approx(landscape.cost(walker.order))
        assert walker.values[VIOLATION] == pytest.approx(landscape.violation(walker.order))
        seen.add(walker.order.tobytes())
    assert len(seen) > 250


def test_a_beam_finds_what_annealing_misses_among_random_costs(monkeypatch):
    rng = np.random.default_rng(6)
    pairs = 1 + rng.permutation(138)[:130].reshape(-1, 2)
    route = TSP.from_matrix(rng.integers(1, 500, (140, 140))).ordered(pairs)
    limits = {"seed": 1, "threads": 1, "max_evaluations": 4_000_000}
    with_beams = permbees.solve(route, **limits)
    monkeypatch.setattr("permbees.routes.engine.ordered_stops.MAX_STOPS_FOR_BEAMS", 0)
    assert with_beams.cost < permbees.solve(route, **limits).cost


def test_a_route_is_given_even_if_there_is_no_time_to_prepare():
    route = TSP.from_coordinates(np.random.default_rng(0).random((1500, 2))).ordered([(2, 1)])
    assert permbees.solve(route, time_limit=1e-4).stop_reason == "time_limit"
