"""Every move yields a tour, and changes the length by what it predicted."""

import numpy as np
import pytest

from permbees import TSP
from permbees.core.compiling.random import new_state
from permbees.tours.engine.graph.candidate_graph import tour_length
from permbees.tours.engine.local_search.kicks import KICKS, search_locally
from permbees.tours.engine.local_search.tour import QUEUE_LENGTH, start_from
from permbees.tours.engine.local_search.workers import NO_STATE, Worker
from tests.helpers import TOUR_KINDS, checked_cost, prepared, random_tsp


def start(problem, seed):
    ready, state = prepared(problem), new_state(np.random.default_rng(seed))
    worker = Worker(ready.graph)
    order = worker.build(state, is_wild=seed % 2 == 0)
    start_from(worker.tour, order, order)
    return ready, worker.tour, state


def checked_length(ready, tour):
    checked_cost(ready, tour.order)
    assert (tour.place[tour.order] == np.arange(len(tour.order))).all()
    return tour_length(ready.graph, tour.order)


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("depth", [1, 3, 12])
def test_each_move_gains_what_it_predicted(kind, depth):
    moves = 0
    for seed, size in enumerate([6, 7, 9, 20, 45, 120]):
        ready, tour, _ = start(random_tsp(kind, size, seed), seed)
        length = checked_length(ready, tour)
        while tour.counts[QUEUE_LENGTH]:
            gain = search_locally(ready.graph, tour, NO_STATE, depth, 1)
            assert gain >= 0
            length, moves = length - gain, moves + (gain > 0)
            assert checked_length(ready, tour) == length
    assert moves > 10


@pytest.mark.parametrize("kind", TOUR_KINDS)
def test_kicks_gain_what_they_report_even_when_cut_short(kind):
    total = 0
    for seed, size in enumerate([6, 8, 30, 150]):
        ready, tour, state = start(random_tsp(kind, size, seed), seed)
        search_locally(ready.graph, tour, NO_STATE, 1, 10**6)
        length = checked_length(ready, tour)
        for looks in [1, 2, 5, 40, 200] * 20:
            gain = search_locally(ready.graph, tour, state, KICKS, looks)
            assert gain >= 0
            length, total = length - gain, total + gain
            assert checked_length(ready, tour) == length
    assert total > 0


@pytest.mark.parametrize("metric", ["EUC", "CEIL", "ATT", "MAN", "MAX", "GEO"])
def test_kernels_and_problem_agree_on_lengths(metric):
    rng = np.random.default_rng(1)
    points = np.round(rng.uniform(-80, 80, (300, 2)) * 2) / 2  # halves, to try the rounding
    ready = prepared(TSP.from_coordinates(np.unique(points, axis=0), metric=metric))
    for _ in range(20):
        order = rng.permutation(ready.problem.size).astype(np.int32)
        assert tour_length(ready.graph, order) == checked_cost(ready, order)
