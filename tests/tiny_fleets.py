"""Tiny fleets with any mix of rules, and a brute force that shares no code with the package."""

import math
from dataclasses import dataclass, field
from itertools import combinations, pairwise, permutations, product

import numpy as np

from permbees import TSP, Fleet, Vehicle

DEPOTS, STOPS = (0, 1), (2, 3, 4, 5, 6)
SIZE = len(DEPOTS + STOPS)
RULES = [
    *("capacity", "two loads", "collections", "windows", "shipments", "after", "skills"),
    *("named vehicles", "prizes", "costs", "depots", "open ends", "max duration"),
    *("max distance", "hours", "one-way", "own times", "forbidden ways"),
]
OBJECTIVES = ("length", "duration", "vehicles", "longest")


@dataclass
class Tiny:
    points: np.ndarray
    ways: np.ndarray
    times: np.ndarray
    vehicles: list[dict]
    demand: np.ndarray = field(default_factory=lambda: np.zeros((SIZE, 2)))
    collect: np.ndarray = field(default_factory=lambda: np.zeros((SIZE, 2)))
    earliest: np.ndarray = field(default_factory=lambda: np.zeros(SIZE))
    latest: np.ndarray = field(default_factory=lambda: np.full(SIZE, np.inf))
    service: np.ndarray = field(default_factory=lambda: np.zeros(SIZE))
    shipments: list = field(default_factory=list)
    after: list = field(default_factory=list)
    skills: dict = field(default_factory=dict)
    allowed: dict = field(default_factory=dict)
    prizes: dict = field(default_factory=dict)

    def fleet(self) -> Fleet:
        stops = TSP.from_coordinates(self.points).with_matrix(self.ways)
        stops = stops.with_times(
            earliest=self.earliest, latest=self.latest, service=self.service, times=self.times
        )
        return Fleet(
            stops.with_precedences(self.after),
            [Vehicle(**each) for each in self.vehicles],
            depots=DEPOTS,
            demand=self.demand,
            collect=self.collect,
            prize=self.prizes,
            skills=self.skills,
            allowed=self.allowed,
            shipments=self.shipments,
        )


def tiny(rules, seed) -> Tiny:
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 30, (SIZE, 2))
    ways = np.ceil(np.linalg.norm(points[:, None] - points, axis=2))
    if "one-way" in rules:
        ways += rng.integers(0, 12, ways.shape)
    if "forbidden ways" in rules:
        ways[np.ix_(STOPS, STOPS)] += np.where(rng.random((5, 5)) < 0.3, np.inf, 0)
    times = ways + (rng.integers(0, 9, ways.shape) if "own times" in rules else 0)
    np.fill_diagonal(ways, 0), np.fill_diagonal(times, 0)
    case = Tiny(points, ways, times, [{"name": name} for name in "ABC"[: 2 + seed % 2]])
    stops = rng.permutation(STOPS).tolist()

    def give(key, values):
        for vehicle in case.vehicles:
            vehicle[key] = values[rng.integers(len(values))]

    if {"capacity", "two loads", "collections", "shipments"} & set(rules):
        columns = 1 + ("two loads" in rules)
        case.demand[2:, :columns] = rng.integers(1, 7, (5, columns))
        give("capacity", [(8, 12), (11, 8), (6, 9)])
    if "collections" in rules:
        case.collect[2:, 0] = rng.integers(0, 7, 5)
    if "shipments" in rules:
        case.shipments = [tuple(stops[:2]), tuple(stops[2:4])][: 1 + seed % 2]
        for pickup, delivery in case.shipments:
            case.demand[delivery] = case.demand[pickup]
    if "after" in rules:
        case.after = [(stops[1], stops[4]), (stops[2], stops[4])][: 1 + seed // 2 % 2]
    if "windows" in rules:
        case.earliest[2:], case.service[2:] = rng.integers(0, 60, 5), rng.integers(0, 6, 5)
        case.latest[2:] = case.earliest[2:] + rng.integers(10, 40, 5)
    if "skills" in rules:
        case.skills = {stops[0]: {"cold"}, stops[3]: {"cold", "lift"}, stops[4]: {"lift"}}
        give("skills", [{"cold"}, {"lift"}, {"cold", "lift"}])
    if "named vehicles" in rules:
        case.allowed = {stops[0]: {"A"}, stops[2]: {"B"}}
    if "prizes" in rules:
        case.prizes = {stop: int(rng.integers(2, 30)) for stop in stops[1:]}
    choices = {
        "costs": {"fixed_cost": [0, 15], "cost_per_distance": [1, 2], "cost_per_time": [0, 0.5]},
        "depots": {"start": DEPOTS, "end": DEPOTS},
        "open ends": {"end": ["open", "open", 0]},
        "max duration": {"max_duration": [45, 60, 75]},
        "max distance": {"max_distance": [40, 55, 70]},
        "hours": {"earliest": [0, 20], "latest": [65, 90]},
    }
    for rule in sorted(choices.keys() & rules):
        for key, values in choices[rule].items():
            give(key, values)
    return case


def measured_route(case: Tiny, vehicle: dict, stops) -> tuple[float, float] | None:
    """The cost and the duration, or None if the route breaks a rule."""
    if not stops:
        return 0, 0
    start = vehicle.get("start", 0)
    end = vehicle.get("end", start)
    walk = [start, *stops, *([] if end == "open" else [end])]
    length = sum(case.ways[leg] for leg in pairwise(walk))
    may_serve = all(
        case.skills.get(stop, set()) <= vehicle.get("skills", set())
        and vehicle["name"] in case.allowed.get(stop, "ABC")
        for stop in stops
    )
    is_in_order = all(
        (first in stops[: stops.index(second)])
        if second in stops
        else not (first in stops and (first, second) in case.shipments)
        for first, second in case.shipments + case.after
    )
    if not (may_serve and is_in_order and length <= vehicle.get("max_distance", 1e9)):
        return None
    pickups, shipped = dict(case.shipments), set(np.ravel(case.shipments))
    load = peak = sum((case.demand[it] for it in stops if it not in shipped), np.zeros(2))
    for stop in stops:
        load = load + case.collect[stop] + case.demand[stop] * (1 if stop in pickups else -1)
        peak = np.maximum(peak, load)
    if (peak > vehicle.get("capacity", math.inf)).any():
        return None
    duration = _least_duration(case, vehicle, walk)
    if duration > vehicle.get("max_duration", 1e9):
        return None
    cost = vehicle.get("fixed_cost", 0) + vehicle.get("cost_per_distance", 1) * length
    return cost + vehicle.get("cost_per_time", 0) * duration, duration


def _least_duration(case: Tiny, vehicle: dict, walk) -> float:
    """All times are whole, so every time of leaving can be tried."""
    time = leaves = np.arange(vehicle.get("earliest", 0), 100.0)
    for here, there in pairwise(walk):
        time = time + case.times[here, there]
        time = np.where(time > case.latest[there], np.inf, np.maximum(time, case.earliest[there]))
        time = time + case.service[there]
    return np.where(time <= vehicle.get("latest", 1e9), time - leaves, np.inf).min()


def rank(case: Tiny, objective, routes, measures) -> tuple[int, float, float]:
    left_out = set(STOPS).difference(*routes)
    lost = sum(case.prizes.get(stop, 0) for stop in left_out)
    costs, durations = zip(*measures, strict=True)
    by_objective = {
        "length": lost + sum(costs),
        "duration": lost + sum(durations),
        "vehicles": sum(map(bool, routes)),
        "longest": max(durations),
    }
    return len(left_out - case.prizes.keys()), by_objective[objective], lost + sum(costs)


def best_rank(case: Tiny, objective) -> tuple[int, float, float]:
    subsets = [it for size in range(len(STOPS) + 1) for it in combinations(STOPS, size)]
    options = [
        {
            subset: {measured_route(case, vehicle, order) for order in permutations(subset)}
            - {None}
            for subset in subsets
        }
        for vehicle in case.vehicles
    ]
    ranks = []
    for owners in product(range(len(options) + 1), repeat=len(STOPS)):
        routes = [
            tuple(stop for stop, owner in zip(STOPS, owners, strict=True) if owner == vehicle)
            for vehicle in range(len(options))
        ]
        choices = product(*(own[route] for own, route in zip(options, routes, strict=True)))
        ranks += [rank(case, objective, routes, measures) for measures in choices]
    return min(ranks)
