"""Vehicle routing: which vehicle serves which stops, and in what order."""

import copy
import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, ClassVar, Self

import numpy as np

from permbees.core.arrays import Array, Longs
from permbees.core.errors import InputError, InvalidSolutionError, raise_faults
from permbees.core.options import option
from permbees.core.search import Rank
from permbees.core.wording import composed, counted
from permbees.reading.sources.frames import is_frame
from permbees.routes.fleets import given_values
from permbees.routes.fleets.model import descriptions
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.reasons import reasons
from permbees.routes.fleets.model.rows import as_row, routes_in
from permbees.routes.fleets.model.trips import Trip, checked_trips, rank_of, unserved_stops
from permbees.routes.fleets.model.vehicles import OPEN, Vehicle
from permbees.routes.model.route import Route
from permbees.routes.problem import TSP

Routes = dict[Hashable, list[Hashable]]  # the labels of each used vehicle's stops, in order


class Fleet:
    """The problem of sharing stops among vehicles.

    A solution is a dictionary with the labels of each vehicle's stops. The arguments from `demand`
    to `allowed` each take one value for all stops, a list, or a dictionary by label.

    Args:
        stops: A `TSP`, which may have times, a matrix and precedences, or an array or a data frame
            of coordinates. A frame's columns of windows and loads count too.
        vehicles: A number, a `Vehicle`, or a list of those. With only a capacity, there are as many
            as are needed.
        capacity: What each vehicle that has no capacity of its own can carry.
        depots: The labels of the depots. The default is the first stop.
        demand: The load that is brought from the depot. For several kinds of load, give a
            dictionary of such values by the name of the load.
        collect: The load that is taken back to the depot, in the same form.
        prize: What it costs to leave the stop out. A stop with none is required.
        skills: The skills that its vehicle must have.
        allowed: The vehicles that may serve it.
        shipments: Pairs of a pickup and its delivery, between which their demand rides.
        name: What summaries and plots call it.
    """

    runs_user_code: ClassVar[bool] = False
    best_known: float | None = None
    chosen_objective: str | None = None  # None while the objective is only the default

    def __init__(
        self,
        stops: Any,
        vehicles: int | Vehicle | Iterable[Vehicle] | None = None,
        *,
        capacity: Any = None,
        depots: Any = None,
        demand: Any = None,
        collect: Any = None,
        prize: Any = None,
        skills: Any = None,
        allowed: Any = None,
        shipments: Iterable[Sequence[Hashable]] = (),
        name: str | None = None,
    ) -> None:
        route = stops if isinstance(stops, Route) else TSP.from_coordinates(stops)
        if is_frame(stops):
            demand = given_values.column_in(stops, route, "demand") if demand is None else demand
            collect = (
                given_values.column_in(stops, route, "collect") if collect is None else collect
            )
            shipments = [*shipments] or [[route.labels[at] for at in it] for it in route.shipments]
        vehicles = given_values.vehicles_from(vehicles, capacity)
        pairs = given_values.shipments_from(route, shipments)
        own_depots = given_values.depots_from(route, depots, vehicles)
        if route.is_open:
            end = OPEN if route.end is None else route.labels[route.end]
            vehicles = tuple(replace(it, end=end) if it.end is None else it for it in vehicles)
        self.name, self.notes = name or route.name, route.notes
        self.model = _checked(
            FleetModel(
                replace(route, start=None, end=None, is_open=False).ordered(pairs),
                vehicles,
                own_depots,
                given_values.loads_from(route, demand, collect, pairs),
                given_values.prizes_from(route, prize),
                pairs,
                given_values.sets_from(route, "skills", skills),
                given_values.sets_from(route, "allowed", allowed),
                is_depot_assumed=depots is None
                and route.start is None
                and any(it.start is None for it in vehicles),
            )
        )

    def changed(self, **fields: Any) -> Self:
        """Return the fleet with other fields in its model."""
        other = copy.copy(self)
        other.model, other.best_known = _checked(replace(self.model, **fields)), None
        return other

    @property
    def labels(self) -> Sequence[Hashable]:
        """The name or number of each stop and depot."""
        return self.model.route.labels

    @property
    def size(self) -> int:
        return self.model.route.size

    @property
    def vehicles(self) -> list[Hashable]:
        """The name of each vehicle."""
        return list(self.model.kinds)

    @property
    def cost_name(self) -> str:
        return descriptions.cost_name(self.model)

    def spoken_cost(self, cost: float) -> str:
        return descriptions.spoken_cost(self.model, cost)

    def __repr__(self) -> str:
        return f"<Fleet {self.name}: {self.summary()}>"

    def summary(self) -> str:
        return descriptions.summary(self.model)

    def trips(self, solution: Any) -> list[Trip]:
        """Return the `vehicle`, `length`, `duration`, `loads` and `times` of each route.

        The `solution` may also be a list with each vehicle's stops. Raises InvalidSolutionError if
        it breaks a rule.
        """
        self.model.check_times()
        return checked_trips(self.model, self.visits(solution))

    def unserved(self, solution: Any) -> dict[Hashable, str]:
        """Return the stops that `solution` leaves out, each with its reason."""
        found = reasons(self.model, unserved_stops(self.model, self.trips(solution)))
        return {self.labels[stop]: reason for stop, reason in found.items()}

    def cost(self, solution: Any) -> float:
        """Return the cost of `solution`.

        Raises InvalidSolutionError if it breaks a rule, or leaves out a required stop.
        """
        visits = self.visits(solution)
        served = np.concatenate([np.empty(0, np.int64), *visits.values()])
        required = self.model.stops[np.isinf(self.model.prizes[self.model.stops])]
        missing = [f"{self.labels[stop]} is not served" for stop in np.setdiff1d(required, served)]
        try:
            trips = self.trips(solution)
        except InvalidSolutionError as error:
            missing = error.faults + missing
        raise_faults(*missing)
        return rank_of(self.model, trips).cost

    def rank(self, solution: Any) -> Rank:
        """Count as `cost` does, but count the missing required stops instead of refusing."""
        return rank_of(self.model, self.trips(solution))

    def visits(self, solution: Any) -> dict[Hashable, Longs]:
        """The positions of each vehicle's stops, in the order of the vehicles."""
        names = self.model.kinds
        try:
            if not isinstance(solution, Mapping):
                routes = list(solution)
                if any(map(len, routes[len(names) :])):
                    cause = f"{len(routes)} routes, but only {counted(len(names), 'vehicle')}"
                    raise InvalidSolutionError(f"there are {cause}")
                solution = dict(zip(names, routes, strict=False))
            given = {composed(name): list(stops) for name, stops in solution.items()}
            ends = np.cumsum([len(stops) for stops in given.values()], dtype=np.int64)
            positions = _positions(self.model.route, [it for own in given.values() for it in own])
        except TypeError:
            raise InputError("routes are a list of labels for each vehicle") from None
        found = dict(zip(given, np.split(positions, ends), strict=False))
        visits = {name: found.pop(composed(name)) for name in names if composed(name) in found}
        raise_faults(*(f"there is no vehicle {name!r}" for name in found if len(found[name])))
        return visits

    def standard_form(self, solution: Array) -> Routes:
        names, labels = self.vehicles, self.labels
        routes = sorted(routes_in(solution), key=lambda route: route[0])
        return {names[at]: [labels[stop] for stop in stops.tolist()] for at, stops in routes}

    def search_form(self, solution: Any) -> Array:
        numbers = {name: number for number, name in enumerate(self.vehicles)}
        return as_row((numbers[trip.vehicle], trip.stops) for trip in self.trips(solution))

    def solution_fields(self, solution: Any) -> dict[str, Any]:
        return descriptions.result_fields(self.model, self.trips(solution))

    def doubts_about(self, solution: Any) -> list[str]:
        model, depot = self.model, self.model.depots[0]
        doubts = []
        if missing := self.rank(solution).violation:
            doubts.append(f"{counted(int(missing), 'required stop')} cannot be served")
        is_guess = model.is_depot_assumed and model.route.source is not None
        is_guess &= str(self.labels[depot]).casefold() != "depot"
        if is_guess and (model.loads.brought + model.loads.collected)[depot].any():
            cause = f"no depot is marked, so the first stop, {self.labels[depot]}, is taken for it"
            doubts.append(f"{cause}, and its load is not carried; name one with {option('start')}")
        return doubts

    def preview(self, solution: Any) -> list[tuple[str, str]]:
        return descriptions.lines(self.model, self.trips(solution))

    def fingerprint(self) -> str:
        """Names and spelling do not change it."""
        model, digest = self.model, hashlib.sha256()
        route, places, timing = model.timed_route, model.route.places, model.timing
        rule = "MATRIX" if places.metric is None else places.metric.name
        digest.update(f"fleet {rule} {model.objective} {model.depots}".encode())
        ways = places.coordinates if places.matrix is None else places.matrix
        assert ways is not None
        for numbers in (ways, *model.loads[1:], model.prizes, route.before):
            digest.update(np.add(numbers, 0.0).astype("<f8", copy=False).tobytes())
        if timing is not None:
            digest.update(timing.as_bytes(route.pace))
        for kind, alike in groupby(model.kinds.values()):
            numbers = np.array(
                [*kind.capacity, *kind[1:-1], len([*alike]), *sorted(kind.barred)], float
            )
            digest.update(np.nan_to_num(numbers, nan=-1).astype("<f8").tobytes())
        return digest.hexdigest()[:24]


def _positions(route: Route, labels: list[Hashable]) -> Longs:
    try:
        return route.positions(labels)
    except InvalidSolutionError:
        known = set(map(composed, route.labels))
        raise_faults(*(f"there is no stop {it!r}" for it in labels if composed(it) not in known))
        raise


def _checked(model: FleetModel) -> FleetModel:
    route = model.route
    if len(route.fixed_edges):
        raise InputError("a fleet cannot have fixed edges")
    if route.places.matrix is not None and route.places.matrix.min() < 0:
        raise InputError("a fleet's ways cannot cost less than 0")
    if tied := [depot for depot in model.depots if depot in route.before]:
        raise InputError(f"{route.labels[tied[0]]} is a depot, so it cannot be tied to a stop")
    model.kinds  # noqa: B018 (it checks the vehicles)
    return model
