"""Earlier routes, fitted to a fleet that has changed since, or that they were edited against."""

import logging
from collections.abc import Hashable, Mapping, Sequence
from functools import reduce

import numpy as np

from permbees.core.errors import InvalidSolutionError
from permbees.core.wording import composed, listed
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.trips import faults_of, trip_of

log = logging.getLogger("permbees")


def mended(
    model: FleetModel, routes: Mapping[Hashable, Sequence[Hashable]]
) -> dict[Hashable, list[Hashable]]:
    """Drop the vehicles and stops that are gone, and the stops that break a rule where they are."""
    labels = model.route.labels
    vehicles = {composed(name): name for name in model.kinds}
    free = {composed(labels[stop]): stop for stop in model.stops.tolist()}
    known, kept = set(free), {}
    for name, stops in routes.items():
        if (vehicle := vehicles.get(composed(name))) is not None:
            own = [free.pop(it) for it in map(composed, stops) if it in free]
            kept[vehicle] = _within_rules(model, vehicle, own)
    given = {composed(stop) for stops in routes.values() for stop in stops}
    if given and not given & known:
        raise InvalidSolutionError("none of its stops is one of this fleet's")
    changes: dict[str, Sequence[Hashable]] = {
        "vehicles that are gone": [
            it for it in routes if composed(it) not in vehicles and len(routes[it])
        ],
        "stops that are gone": sorted(given - set(map(composed, labels))),
        "stops to fit in": [
            labels[it]
            for it in np.setdiff1d(model.stops, [it for own in kept.values() for it in own])
        ],
    }
    if told := [f"{what}: {listed(names)}" for what, names in changes.items() if names]:
        log.info("Against the initial routes, there are %s.", "; ".join(told))
    return {vehicle: [labels[stop] for stop in stops] for vehicle, stops in kept.items()}


def _within_rules(model: FleetModel, vehicle: Hashable, stops: list[int]) -> list[int]:
    """Each stop stays if the route up to it keeps the rules."""

    def is_allowed(own: list[int]) -> bool:
        return not own or not any(faults_of(model, trip_of(model, vehicle, np.array(own))))

    while True:
        kept = _with_ties_kept(model, stops)
        if not is_allowed(kept):
            kept = reduce(
                lambda own, stop: [*own, stop] if is_allowed([*own, stop]) else own,
                kept,
                list[int](),
            )
        if kept == stops:
            return kept
        stops = kept


def _with_ties_kept(model: FleetModel, stops: list[int]) -> list[int]:
    visits, pairs = {stop: visit for visit, stop in enumerate(stops)}, model.route.before
    pairs = pairs[np.isin(pairs[:, 1], stops)].tolist()
    broken = {later for earlier, later in pairs if visits.get(earlier, len(stops)) > visits[later]}
    broken |= {pickup for pickup, delivery in model.shipments.tolist() if delivery not in visits}
    return [stop for stop in stops if stop not in broken]
