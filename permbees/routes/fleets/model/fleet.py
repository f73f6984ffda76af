"""The stops, their loads and the vehicles, as the checker and the search both read them."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import composed
from permbees.routes.fleets.model.vehicles import (
    OPEN,
    Kind,
    Vehicle,
    capacities_of,
    hours_of,
    names_of,
    with_clock_of,
)
from permbees.routes.model import travel
from permbees.routes.model.route import Route
from permbees.routes.model.timing import Timing

FLEET_OBJECTIVES = ("length", "duration", "vehicles", "longest")


class Loads(NamedTuple):
    """Each array has a row for each place, and a column for each kind of load."""

    names: tuple[str, ...]
    brought: Floats  # from the depot
    collected: Floats  # for the depot
    shipped: Floats  # above 0 at a pickup, and as far below at its delivery

    @property
    def change(self) -> Floats:
        return self.collected + self.shipped - self.brought


@dataclass(frozen=True, eq=False, repr=False)
class FleetModel:
    """Places go by their positions. Those that are no depots are the stops."""

    route: Route  # the places, their times, and which stop comes after which
    vehicles: tuple[Vehicle, ...]
    depots: tuple[int, ...]
    loads: Loads
    prizes: Floats  # infinite for a stop that is required
    shipments: Longs  # pairs of a pickup and its delivery, which are among the precedences too
    skills: Mapping[int, frozenset[str]] = field(default_factory=dict)  # that a stop needs
    allowed: Mapping[int, frozenset[Hashable]] = field(default_factory=dict)  # vehicles' names
    objective: str = "length"
    is_depot_assumed: bool = False  # nothing marked one, so it is the first stop
    leeway: float = 0  # by how much the check lets a time be missed. The search takes none.

    @cached_property
    def stops(self) -> Longs:
        return np.delete(np.arange(self.route.size), self.depots)

    @cached_property
    def timed_route(self) -> Route:
        """The route, with times wherever the vehicles or the objective need them."""
        route = self.route
        if self.objective == "duration" or any(each.has_times for each in self.vehicles):
            timing = route.given_timing or Timing.blank(route.size)
            return travel.timed(route, with_clock_of(timing, self.vehicles))
        return route

    @property
    def timing(self) -> Timing | None:
        return self.timed_route.timing

    @cached_property
    def kinds(self) -> dict[Hashable, Kind]:
        """The kind of each vehicle, by its name."""
        names = names_of(self.vehicles, max(1, len(self.stops)))
        named = set[Hashable]().union(*self.allowed.values())
        kinds = {}
        for vehicle, own_names in zip(self.vehicles, names, strict=True):
            kind = self._kind(vehicle)
            for name in own_names:
                is_named = name in named and name != vehicle.name
                barred = self._barred(vehicle, name) if is_named else None
                kinds[name] = kind if barred is None else kind._replace(barred=barred)
        self._check_known(named - kinds.keys() - {each.name for each in self.vehicles}, kinds)
        return kinds

    @property
    def has_capacities(self) -> bool:
        return any(each.capacity is not None for each in self.vehicles)

    def check_times(self) -> None:
        """Refuse rules on times while nothing says how long the ways take."""
        route = self.timed_route
        travel.check_windows_can_hold(route)
        if route is not self.route:
            travel.check_pace(route)

    def _kind(self, vehicle: Vehicle) -> Kind:
        start = self.depots[0] if vehicle.start is None else self._depot(vehicle, vehicle.start)
        end = start if vehicle.end is None else self._depot(vehicle, vehicle.end)
        if start is None:
            raise InputError(f"{vehicle.title}: only its end can be {OPEN}")
        earliest, last_start, latest, max_duration = 0.0, math.inf, math.inf, math.inf
        if (timing := self.timing) is not None:
            earliest, latest, max_duration = hours_of(vehicle, timing)
            earliest = max(earliest, timing.earliest[start], timing.begin or 0)
            last_start = timing.latest[start]
            last_start = last_start if timing.begin is None else min(last_start, earliest)
            latest = latest if end is None else min(latest, timing.latest[end])
        return Kind(
            capacities_of(vehicle, self.loads.names),
            start,
            end,
            earliest,
            last_start,
            latest,
            max_duration,
            math.inf if vehicle.max_distance is None else vehicle.max_distance,
            vehicle.fixed_cost,
            vehicle.cost_per_distance,
            vehicle.cost_per_time,
            self._barred(vehicle, vehicle.name),
        )

    def _depot(self, vehicle: Vehicle, label: Hashable) -> int | None:
        by_name = {composed(self.route.labels[depot]): depot for depot in self.depots}
        if composed(label) in by_name or str(label).casefold() == OPEN:
            return by_name.get(composed(label))
        raise InputError(f"{vehicle.title}: {unknown_name('depot', str(label), by_name)}")

    def _barred(self, vehicle: Vehicle, name: Hashable) -> frozenset[int]:
        skills, names = as_set(vehicle.skills), {name, vehicle.name}
        lacks_skills = (stop for stop, needed in self.skills.items() if not needed <= skills)
        is_not_named = (stop for stop, allowed in self.allowed.items() if not allowed & names)
        return frozenset([*lacks_skills, *is_not_named])

    def _check_known(self, unknown: set[Hashable], kinds: Mapping[Hashable, Kind]) -> None:
        for stop, allowed in self.allowed.items():
            for name in allowed & unknown:
                error = unknown_name("vehicle", str(name), map(str, kinds))
                raise InputError(f"{self.route.labels[stop]}: {error}")


def as_set(names: Any) -> frozenset[Any]:
    """One name, or several, or None."""
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    return frozenset(() if names is None else [names] if is_one else names)
