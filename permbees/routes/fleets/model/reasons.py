"""Why a stop is left out."""

from collections.abc import Hashable

import numpy as np

from permbees.core.arrays import Longs
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.trips import faults_of, trip_of

# By the rule that the vehicle which comes nearest to serving it would break, the gravest first.
OBSTACLES = {
    "vehicle": "no vehicle may serve it",
    "load": "more than any vehicle can carry",
    "way": "no direct way joins it to a depot",
    "time": "no vehicle can serve it in time",
    "limit": "beyond every vehicle's limits",
}


def obstacles(model: FleetModel, stops: Longs) -> dict[int, str]:
    """Find which of these stops no vehicle could serve even if it had no others, and why."""
    vehicles = list({kind: name for name, kind in model.kinds.items()}.values())
    pair_of = {stop: pair for pair in model.shipments.tolist() for stop in pair}
    found = {}
    for stop in stops.tolist():
        if rule := _obstacle(model, vehicles, np.array(pair_of.get(stop, [stop]))):
            found[stop] = OBSTACLES[rule]
    return found


def _obstacle(model: FleetModel, vehicles: list[Hashable], stops: Longs) -> str | None:
    rules, mildest = list(OBSTACLES), 0
    for vehicle in vehicles:
        broken = [rules.index(it.rule) for it in faults_of(model, trip_of(model, vehicle, stops))]
        if not broken:
            return None
        mildest = max(mildest, min(broken))
    return rules[mildest]


def reasons(model: FleetModel, unserved: Longs) -> dict[int, str]:
    found, labels, left_out = obstacles(model, unserved), model.route.labels, set(unserved.tolist())
    shipments = set(map(tuple, model.shipments.tolist()))
    for earlier, later in model.route.before.tolist():
        if earlier in left_out and (earlier, later) not in shipments:
            found.setdefault(later, f"it comes after {labels[earlier]}, which is left out")
    usual = {True: "not worth its prize", False: "no vehicle has room and time"}
    return {
        stop: found.get(stop, usual[bool(np.isfinite(model.prizes[stop]))])
        for stop in unserved.tolist()
    }
