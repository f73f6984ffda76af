"""Routes with windows, beside a brute force that shares no code with the package."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pytest

import permbees
from permbees import TSP, InputError, InputWarning, InvalidSolutionError
from permbees.routes.engine import strategy
from permbees.routes.exact import best_timed_route
from tests.helpers import ALGORITHMS

ENDS = [
    {},
    {"start": 2},
    {"open": True},
    {"start": 2, "open": True},
    {"end": 3},
    {"start": 2, "end": 3},
]


@dataclass
class Day:
    costs: np.ndarray
    times: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    service: np.ndarray
    pairs: list
    ends: dict
    begin: int | None
    objective: str

    def problem(self):
        route = TSP.from_matrix(self.costs).with_precedences(self.pairs).route(**self.ends)
        windows = {"earliest": self.earliest, "latest": self.latest, "service": self.service}
        return route.with_times(**windows, times=self.times, begin=self.begin)

    def solved(self, *arguments, **limits):
        return permbees.solve(
            self.problem(), *arguments, objective=self.objective, seed=1, **limits
        )

    def measure(self, order):
        """The lateness and the cost, or None if the order breaks another rule."""
        is_open = self.ends.get("open") or "end" in self.ends
        start = self.ends.get("start", None if is_open else 0)
        if start not in (None, order[0]) or self.ends.get("end") not in (None, order[-1]):
            return None
        if any(order.index(earlier) > order.index(later) for earlier, later in self.pairs):
            return None
        began = self.begin
        if began is None:  # all times are whole, so every time of leaving can be tried
            began = np.arange(self.earliest[order[0]], 80 + self.earliest[order[0]])
        time = began = np.atleast_1d(began)
        late, length = np.maximum(0, time - self.latest[order[0]]), 0
        if start is None:
            time = np.maximum(time, self.earliest[order[0]]) + self.service[order[0]]
        for last, stop in itertools.pairwise(order if is_open else [*order, order[0]]):
            time, length = time + self.times[last, stop], length + self.costs[last, stop]
            late = late + np.maximum(0, time - self.latest[stop])
            if stop != order[0]:
                time = np.maximum(time, self.earliest[stop]) + self.service[stop]
        duration = (time - began)[late == late[0]].min()
        return late[0], duration if self.objective == "duration" else length

    def best(self):
        orders = itertools.permutations(range(len(self.costs)))
        return min(filter(None, map(self.measure, orders)))


def random_day(seed, ends, has_pairs, objective, size=8, width=60):
    rng = np.random.default_rng(seed)
    costs, times = rng.integers(1, 20, (2, size, size)) * (1 - np.eye(size, dtype=int))
    if seed % 2:
        costs = costs + costs.T
    earliest = rng.integers(0, 70, size)
    latest = earliest + rng.integers(30, 30 + width, size)
    earliest[[0, 2]], latest[[0, 2]] = (3, 5), 150
    pairs = [(5, 1), (4, 6), (4, 1)] if has_pairs else []
    begin = 8 if seed % 3 == 0 else None
    return Day(
        costs, times, earliest, latest, rng.integers(0, 9, size), pairs, ends, begin, objective
    )


def every_kind(test):
    test = pytest.mark.parametrize("ends", ENDS, ids=str)(test)
    test = pytest.mark.parametrize("has_pairs", [False, True])(test)
    test = pytest.mark.filterwarnings("ignore:no route that is on time")(test)
    return pytest.mark.parametrize("objective", ["length", "duration"])(test)


@pytest.mark.thorough
@every_kind
@pytest.mark.parametrize("is_exact", [True, False])
def test_the_best_route_is_found(monkeypatch, ends, has_pairs, objective, is_exact):
    if not is_exact:
        monkeypatch.setattr(strategy, "MAX_CITIES", 0)
    for seed in range(3):
        day = random_day(seed, ends, has_pairs, objective)
        result = day.solved(max_evaluations=60_000)
        best = day.best()
        assert day.measure(result.solution.tolist()) == best
        assert (result.violation, result.cost) == best
        assert result.is_optimal == (is_exact and result.is_feasible)


@pytest.mark.thorough
@every_kind
def test_the_least_lateness_is_found(ends, has_pairs, objective):
    day = random_day(4, ends, has_pairs, objective, width=5)
    day.service += 25
    with pytest.warns(InputWarning, match="no route that is on time was found; this one is late"):
        result = day.solved(max_evaluations=100_000, bks=1)
    assert result.violation == day.best()[0] > 0
    assert result.error_rate is None
    assert not result.is_optimal
    assert result.to_dict()["late_stops"]


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "apiary"])
@pytest.mark.parametrize("objective", ["length", "duration"])
def test_each_published_algorithm_finds_a_route_that_is_on_time(algorithm, objective):
    day = random_day(1, {"start": 2, "open": True}, True, objective)
    result = day.solved(algorithm, max_evaluations=5000)
    assert day.measure(result.solution.tolist()) == (0, result.cost)


def test_a_late_initial_route_is_mended():
    day = random_day(1, {}, False, "length")
    late = next(
        order for order in itertools.permutations(range(8)) if (day.measure(order) or (0,))[0] > 0
    )
    assert day.solved("ba1", initial=np.array(late), max_evaluations=5000).is_feasible


def test_a_proof_takes_few_stops_and_refuses_many_by_name():
    day = random_day(1, {}, True, "length")
    result = day.solved("ba1", prove=True, max_evaluations=10)
    assert result.is_optimal
    assert result.cost == day.best()[1]
    with pytest.raises(InputError, match="`prove` cannot handle time windows"):
        permbees.solve("courier", prove=True)


@pytest.fixture
def square():
    points, labels = [(0, 0), (3, 0), (3, 4), (0, 4)], ["Depot", "A", "B", "C"]
    return TSP.from_coordinates(points, labels=labels)


def test_the_checker_names_the_first_late_stop(square):
    route = square.with_times(latest={"B": 6, "C": 9})
    with pytest.raises(InvalidSolutionError, match="B is reached at 7, which is 1 after") as fault:
        route.cost(np.arange(4))
    assert len(fault.value.faults) == 2


def test_rounding_in_a_sum_of_times_is_no_lateness():
    route = TSP.from_matrix([[0, 0.1, 1], [1, 0, 0.2], [1, 1, 0]]).with_times(latest=[9, 9, 0.3])
    assert route.timetable(np.arange(3)).arrivals[2] > 0.3
    assert route.rank(np.arange(3)).violation == 0


def test_the_shortest_route_loses_if_only_its_return_is_late():
    costs = [[0, 1, 2], [2, 0, 1], [1, 2, 0]]
    times = [[0, 1, 1], [1, 0, 1], [9, 1, 0]]
    route = TSP.from_matrix(costs).with_times(latest=[5, 9, 9], times=times)
    assert best_timed_route(route).tolist() == [0, 2, 1]


def test_a_late_return_is_named(square):
    with pytest.raises(InvalidSolutionError, match="back at Depot at 14"):
        square.with_times(latest={"Depot": 13}).cost(np.arange(4))


def test_a_stop_that_only_a_detour_reaches_in_time_is_not_refused():
    route = TSP.from_matrix([[0, 1, 9], [1, 0, 1], [1, 1, 0]])
    assert permbees.solve(route.with_times(latest={2: 2})).labels == [0, 1, 2]
    with pytest.raises(InputError, match="2 cannot be reached by 1"):
        permbees.solve(route.with_times(latest={2: 1}))


def test_a_way_that_takes_forever_is_forbidden(square):
    times = np.ones((4, 4))
    times[0, 1] = times[1, 0] = math.inf
    assert permbees.solve(square.with_times(times=times, latest=99)).cost == 18


def test_times_that_do_not_bind_leave_the_problem_as_it_is(square):
    route = square.with_times(service=2, begin="08:00", speed=60)
    assert route.fingerprint() == square.fingerprint()
    assert permbees.solve(route).to_dict()["finish"] == "08:20"
    assert square.with_times(latest=50).fingerprint() != square.with_times(latest=51).fingerprint()


def test_a_duration_without_windows_is_the_quickest_tour():
    plain = permbees.load("windy50")
    route = TSP.from_matrix(1 - np.eye(50)).with_times(times=plain.matrix, service=3)
    result = permbees.solve(route, objective="duration", seed=1, max_evaluations=500_000)
    assert result.cost == plain.best_known + 49 * 3


def test_equal_work_repeats_a_run():
    first, second = (
        permbees.solve("courier", seed=3, threads=2, max_evaluations=9000) for _ in "ab"
    )
    assert first.labels == second.labels
    assert first.evaluations == 9000


@pytest.mark.parametrize("name", ["n40w40.001", "rc_201.3", "rbg017_tw", "prob10a", "EIL75A_pd"])
def test_public_instances_reach_their_best_known(data, name):
    result = permbees.solve(name, seed=1, max_evaluations=3_000_000, target="bks")
    assert result.error_rate == 0
    assert result.standing == "the best known"


def test_from_and_to_are_a_window_only_above_times_of_day(write):
    head = "name,lat,lon,From,To,Minutes on site\n"
    clocks = write("clocks.csv", head + "A,50,8,08:00,17:00,0\nB,50.1,8,09:30,,15\n")
    timing = permbees.load(clocks, speed=30).timing
    assert timing.earliest.tolist() == [480, 570]
    assert timing.latest.tolist() == [1020, math.inf]
    assert timing.service.tolist() == [0, 15]
    numbers = write("numbers.csv", "name,lat,lon,From\nA,50,8,3\nB,50.1,8,4\n")
    with pytest.warns(InputWarning, match="'From' are not applied"):
        assert permbees.load(numbers).given_timing is None


def test_an_unknown_column_with_a_unit_of_time_is_not_dropped_in_silence(write):
    path = write("stops.csv", "name,lat,lon,Parking minutes\nA,50,8,3\nB,50.1,8,4\n")
    with pytest.warns(InputWarning, match="'Parking minutes' are not applied"):
        permbees.load(path)
