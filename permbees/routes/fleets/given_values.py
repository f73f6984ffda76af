"""From the values that a program gives to `Fleet`, to its model."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from permbees.core.arrays import Floats, Longs, as_plain, first_true
from permbees.core.checks import as_floats
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.reading.sources.frames import is_frame
from permbees.routes.fleets.model.fleet import Loads, as_set
from permbees.routes.fleets.model.vehicles import OPEN, Vehicle
from permbees.routes.given_values import values_by_stop
from permbees.routes.model.route import Route
from permbees.routes.stops.own_table import source_of

LOAD = "load"  # the name of the only kind


def vehicles_from(given: Any, capacity: Any) -> tuple[Vehicle, ...]:
    """A `capacity` holds for those that have none."""
    if given is None and capacity is None:
        raise InputError(f"a fleet needs {option('vehicles')} or {option('capacity')}")
    if given is None or isinstance(given, int | np.integer):
        given = Vehicle(count=as_plain(given))
    vehicles = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(each, Vehicle) for each in vehicles):
        raise InputError(f"{option('vehicles')} must be a number, a Vehicle or a list of those")
    return tuple(replace(it, capacity=capacity) if it.capacity is None else it for it in vehicles)


def depots_from(route: Route, given: Any, vehicles: Sequence[Vehicle]) -> tuple[int, ...]:
    """Return the depots given, and those that vehicles name. The first is the usual one."""
    labels = [given] if isinstance(given, str) or not isinstance(given, Iterable) else [*given]
    depots = [] if given is None else positions(route, "depots", labels).tolist()
    if not depots:
        named = [it for each in vehicles for it in (each.start, each.end) if it not in (None, OPEN)]
        is_needed = route.start is not None or any(each.start is None for each in vehicles)
        depots = [route.first_stop] * is_needed + positions(route, "vehicles", named).tolist()
    return tuple(dict.fromkeys([*depots, *([] if route.end is None else [route.end])]))


def positions(route: Route, name: str, labels: Sequence[Hashable]) -> Longs:
    try:
        return route.positions(labels)
    except InvalidSolutionError as error:
        raise InputError(f"{name}: {str(error).replace('city', 'stop', 1)}") from None


def shipments_from(route: Route, given: Iterable[Any]) -> Longs:
    try:
        labels = [label for pickup, delivery in given for label in (pickup, delivery)]
    except (TypeError, ValueError):
        raise InputError("shipments are pairs of a pickup's label and its delivery's") from None
    pairs = positions(route, "shipments", labels)
    if len(pairs) and (counts := np.bincount(pairs)).max() > 1:
        raise InputError(f"{route.labels[int(counts.argmax())]} is part of more than one shipment")
    return pairs.reshape(-1, 2)


def loads_from(route: Route, demand: Any, collect: Any, shipments: Longs) -> Loads:
    """The demand of a shipment may stand at either of its stops, or at both."""
    columns = {"demand": _columns(route, demand), "collect": _columns(route, collect)}
    names = tuple(dict.fromkeys([*columns["demand"], *columns["collect"]])) or (LOAD,)
    if LOAD in names[1:] or (names[0] == LOAD and names[1:]):
        raise InputError("demand and collect must name the same kinds of load")
    brought, collected = (
        np.column_stack([_amounts(route, role, own.get(name), 0.0) for name in names])
        for role, own in columns.items()
    )
    pickups, deliveries = shipments.T
    taken, left = np.abs(brought[pickups]), np.abs(brought[deliveries])
    if (at := first_true(np.any((taken != left) & (taken * left > 0), axis=1))) is not None:
        both = listed([route.labels[stop] for stop in shipments[at]])
        raise InputError(f"{both} are one shipment, but have different loads")
    shipped = np.zeros_like(brought)
    shipped[pickups], shipped[deliveries] = np.maximum(taken, left), -np.maximum(taken, left)
    brought[shipments.ravel()] = 0
    for role, amounts in (("demand", brought), ("collect", collected)):
        if (at := first_true(np.any(~(amounts >= 0) | np.isinf(amounts), axis=1))) is not None:
            raise InputError(f"{route.labels[at]}: {role} must be a finite number from 0")
    return Loads(names, brought, collected, shipped)


def prizes_from(route: Route, given: Any) -> Floats:
    prizes = _amounts(route, "prize", given, np.inf)
    if (at := first_true(prizes < 0)) is not None:
        raise InputError(f"{route.labels[at]}: a prize cannot be below 0")
    return prizes


def sets_from(route: Route, name: str, given: Any) -> dict[int, frozenset[Any]]:
    """Return the set of each stop that has any."""
    values = values_by_stop(route, name, given) or ()
    return {at: names for at, value in enumerate(values) if (names := as_set(value) - {""})}


def _columns(route: Route, given: Any) -> dict[str, Any]:
    """Return the values by the kind of load."""
    if given is None:
        return {}
    is_by_kind = isinstance(given, Mapping) and all(
        isinstance(it, Iterable) for it in given.values()
    )
    if is_frame(given) or is_by_kind:
        return {str(name): values for name, values in given.items()}
    if isinstance(given, np.ndarray | list | tuple) and any(map(np.ndim, given[:1])):
        table = as_floats(given, "the loads")
        return {f"{LOAD} {at + 1}": column for at, column in enumerate(table.T)}
    return {LOAD: given}


def _amounts(route: Route, name: str, given: Any, default: float) -> Floats:
    values = values_by_stop(route, name, given) or [None] * route.size
    try:
        amounts = np.array([np.nan if it is None else float(it) for it in values])
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers") from None
    return np.where(np.isnan(amounts), default, amounts)


def column_in(frame: Any, route: Route, role: str) -> Any:
    """A data frame's loads of this role, by their headings if they are of several kinds."""
    source = source_of(route)
    columns = {
        source.headings[at]: frame[source.headings[at]].tolist() for at in source.columns_of(role)
    }
    return columns if len(columns) > 1 else next(iter(columns.values()), None)
