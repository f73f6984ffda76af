"""A fleet's model as the kernels' arrays. Places are renumbered, with near ones together."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.compiling.random import new_states
from permbees.core.search import Search
from permbees.places.places import Places
from permbees.routes.fleets.engine.neighbours import near_stops
from permbees.routes.fleets.engine.records import (
    DIALS,
    KIND,
    LOAD,
    NODE,
    NONE,
    ROUTE,
    STOP,
    TALLY,
    TIMES,
    Board,
    Cargo,
    Clock,
    Ties,
)
from permbees.routes.fleets.engine.ties import new_ties
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.rows import as_row, routes_in
from permbees.routes.fleets.model.vehicles import Kind
from permbees.routes.model.route import NO_EDGES
from permbees.tours.engine.graph.distances import new_distances
from permbees.tours.round_trip import RoundTrip

MAX_PLACES_IN_A_TABLE = 2000
TOLERANCE = 1e-11  # the share by which a sum may pass its limit. The check allows more.
LARGEST = 1e300  # for a limit that is not given, so that only a broken rule is infinite
FAINT = 1e-6  # the price of distance where only time counts, which breaks the ties


class Network:
    """What all boards share. `positions` has each number's position in the model."""

    def __init__(self, model: FleetModel, search: Search) -> None:
        self.model, self._search = model, search
        self.positions = _in_strips(model.route.places)
        self.numbers = np.argsort(self.positions).astype(np.int32)
        self.stops = np.sort(self.numbers[model.stops])
        self._ring = RoundTrip.through(
            self._renumbered(model.route.places), NO_EDGES, with_hub=True
        )
        self.distances = new_distances(self._ring, MAX_PLACES_IN_A_TABLE)
        self.vehicles: dict[Kind, list[int]] = {}  # their numbers in the model, by their kind
        for number, kind in enumerate(model.kinds.values()):
            self.vehicles.setdefault(kind, []).append(number)
        self.counts = np.minimum([*map(len, self.vehicles.values())], len(self.stops))
        self._loads = _binding_loads(model, list(self.vehicles))
        self.has_plain_loads = len(self._loads) < 2 and not (
            model.loads.collected[:, self._loads].any() or model.loads.shipped[:, self._loads].any()
        )
        self.kinds = self._kind_records()
        self._ties = new_ties(self.numbers[model.route.before], self._ring.size)
        self.records = self._stop_records()
        self._has_cargo = bool(
            not self.has_plain_loads
            or len(model.route.before)
            or any(it.barred for it in self.vehicles)
        )
        self._clock = self._new_clock()
        self.near = near_stops(self._ring, self.distances.table, self.stops, self._clock, search)
        self._keys = self._sorting_keys()
        self._earlier_vehicles = np.full(model.route.size, NONE)
        for vehicle, stops in () if search.initial is None else routes_in(search.initial):
            self._earlier_vehicles[stops] = vehicle

    def column(self, values: Array, nowhere: float = 0) -> Array:
        """Order the values by the places' new numbers."""
        return np.concatenate([values[self.positions], np.full_like(values[:1], nowhere)])

    def ways(self, starts: Any, ends: Any) -> Floats:
        table = self.distances.table
        return table[starts, ends] if len(table) else self._ring.edge_costs(starts, ends)

    def new_board(self) -> Board:
        places = self._ring.size
        routes = np.zeros(len(self.kinds) + min(self.counts.sum(), len(self.stops)) + 1, ROUTE)
        routes["number"] = np.arange(len(routes))
        nodes = np.zeros(places + 2 * len(routes), NODE)
        nodes["number"] = nodes["place"] = np.arange(len(nodes))
        nodes["route"][places:] = routes["number"].repeat(2)
        tally = np.zeros(1, TALLY)
        tally["slots"] = len(routes)  # so that the first plan finds them all cleared
        clock = self._clock
        if clock is not None:
            clock = clock._replace(nodes=np.pad(clock.nodes, (0, len(nodes) - places)))
        ties = Ties(np.pad(self._ties.nodes, (0, len(nodes) - places)), self._ties.others)
        return Board(
            self.distances,
            self.near,
            self._keys,
            self.records.copy(),
            self.kinds.copy(),
            nodes,
            routes,
            np.zeros(1, DIALS),
            tally,
            nodes.copy(),
            routes.copy(),
            out=np.zeros(len(nodes), np.int32),
            missing=np.zeros(len(nodes), np.int32),
            changed=np.zeros(len(nodes), np.int32),
            best=np.zeros(len(nodes), np.int32),
            state=new_states(self._search.rng, 1)[0],
            clock=clock,
            cargo=self._new_cargo(len(nodes)) if self._has_cargo else None,
            ties=ties if len(ties.others) else None,
        )

    def for_problem(self, plan: Ints) -> Ints:
        """The row in the model's terms. Vehicles of one kind are used in their order.

        After an initial solution, each keeps as many of its stops as it can instead.
        """
        row, marks = self.positions[np.maximum(plan, 0)].astype(np.int32), np.flatnonzero(plan < 0)
        routes = np.cumsum(plan < 0) - 1
        for kind, vehicles in enumerate(self.vehicles.values()):
            own = np.flatnonzero(plan[marks] == ~kind)
            chosen = vehicles[: len(own)]
            if self._search.initial is not None:
                earlier = self._earlier_vehicles[row]
                is_own = (plan >= 0) & np.isin(routes, own) & np.isin(earlier, vehicles)
                chosen = _matched(
                    own.tolist(), vehicles, np.column_stack([routes, earlier])[is_own]
                )
            row[marks[own]] = ~np.array(chosen, np.int32)
        return row

    def from_problem(self, row: Ints) -> Ints:
        kinds = {it: kind for kind, own in enumerate(self.vehicles.values()) for it in own}
        return as_row((kinds[vehicle], self.numbers[stops]) for vehicle, stops in routes_in(row))

    def _renumbered(self, places: Places) -> Places:
        if places.coordinates is None:
            return places
        return replace(places, coordinates=places.coordinates[self.positions])

    def _kind_records(self) -> Array:
        records, groups = np.zeros(len(self.vehicles), KIND), dict[Hashable, int]()
        table = self.distances.table
        longest = 0.75 * table.max() if self.distances.has_forbidden else math.inf
        for record, kind in zip(records, self.vehicles, strict=True):
            capacity = kind.capacity[self._loads[0]] if self._loads else math.inf
            record["start"] = self.numbers[kind.start]
            record["end"] = len(self.numbers) if kind.end is None else self.numbers[kind.end]
            record["earliest"], record["capacity"] = kind.earliest, _widened(capacity)
            for limit in ("last_start", "latest", "max_duration"):
                record[limit] = _widened(getattr(kind, limit))
            record["max_distance"] = _widened(min(kind.max_distance, longest))
            prices = kind.fixed_cost, kind.cost_per_distance, kind.cost_per_time
            if self.model.objective == "duration":
                prices = 0, FAINT * self.model.timed_route.pace, 1
            record["fixed"], record["per_distance"], record["per_time"] = prices
            rules = kind._replace(fixed_cost=0, cost_per_distance=0, cost_per_time=0)
            rules = rules._replace(capacity=()) if self.has_plain_loads else rules
            record["group"] = groups.setdefault(rules, len(groups))
        return records

    def _stop_records(self) -> Array:
        model, records = self.model, np.zeros(self._ring.size, STOP)
        if self._loads:
            records["demand"] = self.column(model.loads.brought[:, self._loads[0]])
        prizes = self.column(model.prizes)
        records["is_required"] = is_required = np.isinf(prizes)
        depots = self.kinds["start"][:1]
        self.reach = self.ways(depots, np.arange(self._ring.size))
        records["price"] = np.where(is_required, self._price_of_absence(), prizes)
        records["partner"] = NONE
        pairs = self.numbers[model.route.before]
        is_alone = (np.bincount(pairs.ravel(), minlength=1)[pairs] == 1).all(axis=1)
        first, second = np.vstack([pairs[is_alone], self.numbers[model.shipments]]).T
        records["partner"][first], records["partner"][second] = second, first
        records["is_first"][first] = True
        records["is_shipped"][self.numbers[model.shipments]] = True
        return records

    def _price_of_absence(self) -> float:
        """A required stop costs far more to leave out than to serve alone, or than all prizes."""
        model, kinds, table = self.model, self.kinds, self.distances.table
        longest = table.max() if len(table) else 2 * self.reach.max()
        price = kinds["fixed"].max() + 2 * longest * kinds["per_distance"].max()
        if (timing := model.timing) is not None:
            ways = (
                longest
                if timing.given_times is None
                else np.nan_to_num(timing.given_times, posinf=0).max()
            )
            span = 2 * ways * model.timed_route.pace + timing.service.max() + timing.earliest.max()
            price += span * kinds["per_time"].max()
        return float(1000 * price + 2 * model.prizes[np.isfinite(model.prizes)].sum()) or 1.0

    def _new_clock(self) -> Clock | None:
        """Pairs are put back by their times, and the longest route is found by them."""
        model, timing, kinds = self.model, self.model.timing, self.kinds
        has_limit = (kinds["max_duration"] < LARGEST).any()
        counts = bool(has_limit or kinds["per_time"].any() or model.objective == "longest")
        binds = timing is not None and (timing.has_deadlines or (kinds["latest"] < LARGEST).any())
        if not (counts or binds or self._has_cargo):
            return None
        times, table = np.zeros(self._ring.size, TIMES), np.empty((0, 0))
        times["latest"] = LARGEST
        if timing is None:
            return Clock(times, table, 1.0, counts)
        times["earliest"], times["service"] = map(self.column, (timing.earliest, timing.service))
        times["latest"] = _widened(self.column(timing.latest))
        pace = float(model.timed_route.pace)
        if timing.given_times is not None:
            table = np.pad(
                pace * timing.given_times[np.ix_(self.positions, self.positions)], (0, 1)
            )
            table[np.isinf(table)] = 0  # those ways are forbidden by their costs
        return Clock(times, table, pace, counts)

    def _new_cargo(self, nodes: int) -> Cargo:
        given, columns = self.model.loads, [] if self.has_plain_loads else self._loads
        capacities = np.array([kind.capacity for kind in self.vehicles])[:, columns]
        loads, places = np.zeros((nodes, len(columns)), LOAD), self._ring.size
        loads["brought"][:places] = self.column(given.brought)[:, columns]
        loads["change"][:places] = self.column(given.change)[:, columns]
        has_bars = any(it.barred for it in self.vehicles)
        barred = np.zeros((len(self.kinds) * has_bars, places), np.bool_)
        for row, kind in zip(barred, self.vehicles, strict=False):
            row[self.numbers[list(kind.barred)]] = True
        return Cargo(np.ascontiguousarray(_widened(capacities)), loads, barred)

    def _sorting_keys(self) -> Array:
        """One is drawn for each attempt, so a key that stands more often is used more often."""
        stops, chance = self.records, np.zeros(self._ring.size)
        keys = [chance] * 4 + [-stops["demand"]] * 4 + [-self.reach] * 2 + [self.reach]
        if self._clock is not None and self.model.timing and self.model.timing.has_deadlines:
            times = self._clock.nodes
            closes = np.minimum(times["latest"], 1e30)
            keys += [closes - times["earliest"]] * 2 + [times["earliest"], -closes]
        if not stops["is_required"][self.stops].all():
            keys += [-stops["price"]] * 4
        return np.column_stack(keys).clip(-1e30, 1e30).astype(np.float32)


def _matched(routes: list[int], vehicles: list[int], wishes: Longs) -> list[int]:
    """A vehicle for each route. The most frequent pairs of a route and a vehicle go first."""
    chosen, spare = {}, dict.fromkeys(vehicles)
    pairs, counts = np.unique(wishes, axis=0, return_counts=True)
    for route, vehicle in pairs[np.argsort(-counts, kind="stable")].tolist():
        if route not in chosen and vehicle in spare:
            chosen[route] = vehicle
            del spare[vehicle]
    others = iter(spare)
    return [chosen[route] if route in chosen else next(others) for route in routes]


def _widened(limit: Any) -> Any:
    return np.minimum(LARGEST, limit * (1 + TOLERANCE) + TOLERANCE)


def _in_strips(places: Places) -> Longs:
    if places.coordinates is None:
        return np.arange(places.size)
    x, y = places.coordinates.T[:2]
    return np.lexsort((y, x.argsort().argsort() // (4 * math.isqrt(places.size))))


def _binding_loads(model: FleetModel, kinds: list[Kind]) -> list[int]:
    """The kinds of load that could fill a vehicle, with the tightest first."""
    _, brought, collected, shipped = model.loads
    totals = (brought + collected + np.maximum(shipped, 0))[model.stops].sum(axis=0)
    least = np.min([kind.capacity for kind in kinds], axis=0)
    binding = np.flatnonzero(totals > least).tolist()
    return sorted(binding, key=lambda at: least[at] / totals[at])
