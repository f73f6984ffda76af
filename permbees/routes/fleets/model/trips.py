"""Each vehicle's route with its length, loads and times, and the rules that it breaks."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs, tidy_number
from permbees.core.errors import raise_faults
from permbees.core.search import Rank
from permbees.core.wording import format_cost
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.vehicles import Kind
from permbees.routes.model.timetable import Itinerary, itinerary
from permbees.routes.model.timing import ROUNDING

Visits = Mapping[Hashable, Longs]  # the positions of each vehicle's stops, in order


class Trip(NamedTuple):
    """One vehicle's route."""

    vehicle: Hashable
    kind: Kind
    stops: Longs
    walk: Longs  # the stops, between the depots
    legs: Floats  # the length of each way along the walk
    loads: Floats  # a row for what it has on leaving the depot, and one for each stop
    times: Itinerary | None  # along the walk

    @property
    def length(self) -> float:
        return float(self.legs.sum())

    @property
    def duration(self) -> float:
        """Where nothing says how long the ways take, it is the length."""
        return self.length if self.times is None else self.times.duration

    @property
    def peak(self) -> Floats:
        return np.asarray(self.loads.max(axis=0))

    @property
    def cost(self) -> float:
        kind = self.kind
        for_time = kind.cost_per_time * self.duration
        return kind.fixed_cost + kind.cost_per_distance * self.length + for_time


class Fault(NamedTuple):
    rule: str  # "vehicle", "way", "load", "time" or "limit"
    text: str


def trip_of(model: FleetModel, vehicle: Hashable, stops: Longs) -> Trip:
    kind = model.kinds[vehicle]
    walk = np.array([kind.start, *stops.tolist(), *([] if kind.end is None else [kind.end])])
    legs = model.route.edge_costs(walk[:-1], walk[1:])
    _, brought, collected, shipped = model.loads
    changes = collected[stops] + shipped[stops] - brought[stops]
    loads = np.vstack([brought[stops].sum(axis=0), changes]).cumsum(axis=0)
    is_timed = model.timing is not None and np.isfinite(legs).all()
    return Trip(
        vehicle, kind, stops, walk, legs, loads, _times(model, kind, walk) if is_timed else None
    )


def _times(model: FleetModel, kind: Kind, walk: Longs) -> Itinerary:
    """A depot has no service, and the vehicle's own hours."""
    timing = model.timing
    assert timing is not None
    earliest, latest, service = timing.earliest[walk], timing.latest[walk], timing.service[walk]
    earliest[0], latest[0], service[0] = kind.earliest, kind.last_start, 0
    if kind.end is not None:
        earliest[-1], latest[-1], service[-1] = 0, math.inf, 0
    latest[-1] = min(latest[-1], kind.latest - service[-1])
    ways = model.timed_route.travel_times(walk[:-1], walk[1:])
    return itinerary(walk, ways, earliest, latest + model.leeway, service)


def faults_of(model: FleetModel, trip: Trip) -> Iterator[Fault]:
    labels, kind, vehicle = model.route.labels, trip.kind, vehicle_title(trip.vehicle)
    for stop in (stop for stop in trip.stops.tolist() if stop in kind.barred):
        yield Fault("vehicle", f"{vehicle} may not serve {labels[stop]}")
    for leg in np.flatnonzero(np.isinf(trip.legs)).tolist():
        start, end = (labels[place] for place in trip.walk[leg : leg + 2])
        yield Fault("way", f"{vehicle} takes the forbidden way from {start} to {end}")
    for at, name in enumerate(model.loads.names):
        if _exceeds(peak := trip.peak[at], kind.capacity[at]):
            place = labels[trip.walk[trip.loads[:, at].argmax()]]
            amounts = f"{name} of {format_cost(peak)}, but its capacity is "
            text = f"{vehicle} leaves {place} with a {amounts}{format_cost(kind.capacity[at])}"
            yield Fault("load", text)
    if _exceeds(trip.length, kind.max_distance):
        amounts = f"{format_cost(trip.length)}, but its limit is {format_cost(kind.max_distance)}"
        yield Fault("limit", f"{vehicle} goes a distance of {amounts}")
    if trip.times is not None:
        yield from _time_faults(model, trip, trip.times)


def _time_faults(model: FleetModel, trip: Trip, times: Itinerary) -> Iterator[Fault]:
    timing, vehicle = model.timing, vehicle_title(trip.vehicle)
    assert timing is not None
    for visit in np.flatnonzero(times.lateness).tolist():
        place, arrival = model.route.labels[trip.walk[visit]], timing.spoken(times.arrivals[visit])
        late = timing.spoken_span(times.lateness[visit] + model.leeway)
        verb = "reaches" if visit else "leaves"
        yield Fault("time", f"{vehicle} {verb} {place} at {arrival}, which is {late} too late")
    if _exceeds(times.departures[-1], trip.kind.latest + model.leeway) and not times.lateness[-1]:
        ends = f"{timing.spoken(times.departures[-1])}, after its hours"
        yield Fault("time", f"{vehicle} ends its last stop at {ends}")
    most = trip.kind.max_duration
    if _exceeds(times.departures[-1], times.arrivals[0] + most + model.leeway):
        spans = f"{timing.spoken_span(times.duration)}, but its limit is {timing.spoken_span(most)}"
        yield Fault("limit", f"{vehicle} takes {spans}")


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit * (1 + ROUNDING) + ROUNDING


def checked_trips(model: FleetModel, visits: Visits) -> list[Trip]:
    """Return the used vehicles' trips. Raises InvalidSolutionError, but not for unserved stops."""
    trips = [trip_of(model, vehicle, stops) for vehicle, stops in visits.items() if len(stops)]
    labels, served = model.route.labels, served_stops(trips)
    counts = np.bincount(served, minlength=model.route.size).tolist()
    raise_faults(
        *(f"{labels[depot]} is a depot, and no stop" for depot in model.depots if counts[depot]),
        *(f"{labels[at]} is served {count} times" for at, count in enumerate(counts) if count > 1),
    )
    raise_faults(
        *_tie_faults(model, trips),
        *(fault.text for trip in trips for fault in faults_of(model, trip)),
    )
    return trips


def _tie_faults(model: FleetModel, trips: Sequence[Trip]) -> Iterator[str]:
    """A stop needs those that it comes after, and a pickup needs its delivery."""
    labels, shipments = model.route.labels, set(map(tuple, model.shipments.tolist()))
    where = {
        stop: (trip.vehicle, visit)
        for trip in trips
        for visit, stop in enumerate(trip.stops.tolist())
    }
    for earlier, later in model.route.before.tolist():
        first, second = labels[earlier], labels[later]
        if later not in where:
            if earlier in where and (earlier, later) in shipments:
                yield f"{first} is picked up, but {second} is not served"
        elif earlier not in where:
            yield f"{second} must come after {first}, which is not served"
        elif where[earlier][0] != where[later][0]:
            yield f"{first} and {second} must be served by one vehicle"
        elif where[earlier][1] > where[later][1]:
            yield f"{first} must come before {second}"


def served_stops(trips: Sequence[Trip]) -> Longs:
    return np.concatenate([np.empty(0, np.int64), *(trip.stops for trip in trips)])


def unserved_stops(model: FleetModel, trips: Sequence[Trip]) -> Longs:
    return np.setdiff1d(model.stops, served_stops(trips))


def rank_of(model: FleetModel, trips: Sequence[Trip]) -> Rank:
    """Its violation is the number of required stops that are left out."""
    prizes = model.prizes[unserved_stops(model, trips)]
    lost, durations = prizes[np.isfinite(prizes)].sum(), [trip.duration for trip in trips]
    length = math.fsum([lost, *(trip.cost for trip in trips)])
    costs = {
        "length": length,
        "duration": math.fsum([lost, *durations]),
        "vehicles": len(trips),
        "longest": max(durations, default=0),
    }
    cost = tidy_number(f"{costs[model.objective]:.13g}")  # sums of tenths stay tenths
    return Rank(int(np.isinf(prizes).sum()), cost, length)


def vehicle_title(name: Hashable) -> str:
    return f"vehicle {name}" if str(name).isdecimal() else str(name)
