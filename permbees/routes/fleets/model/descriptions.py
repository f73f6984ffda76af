"""A fleet and its routes, in words and in the fields of a result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.options import option
from permbees.core.wording import counted, format_cost
from permbees.routes.fleets.model.fleet import FleetModel
from permbees.routes.fleets.model.reasons import reasons
from permbees.routes.fleets.model.trips import Trip, unserved_stops, vehicle_title
from permbees.routes.model import descriptions as of_routes

MAX_LINES = 30  # of vehicles, and of stops that are left out


def summary(model: FleetModel) -> str:
    """Campaigns know an instance by this too, so its words must stay."""
    details = [counted(len(model.stops), "stop")]
    if len(model.depots) > 1:
        details.append(counted(len(model.depots), "depot"))
    is_unlimited = any(each.count is None for each in model.vehicles)
    details.append(
        "any number of vehicles" if is_unlimited else counted(len(model.kinds), "vehicle")
    )
    timing, stops = model.timing, model.stops
    counts = {
        "time window": timing and (np.isfinite(timing.latest) | (timing.earliest > 0))[stops].sum(),
        "shipment": len(model.shipments),
        "precedence": len(model.route.before) - len(model.shipments),
        "optional stop": np.isfinite(model.prizes[stops]).sum(),
    }
    return ", ".join(details + [counted(int(it), word) for word, it in counts.items() if it])


def _is_a_length(model: FleetModel) -> bool:
    """Whether the default objective is the total distance."""
    costs = {(it.fixed_cost, it.cost_per_distance, it.cost_per_time) for it in model.vehicles}
    return costs == {(0, 1, 0)} and not np.isfinite(model.prizes[model.stops]).any()


def cost_name(model: FleetModel) -> str:
    if model.objective == "length":
        return of_routes.cost_name(model.route) if _is_a_length(model) else "cost"
    return "longest route" if model.objective == "longest" else model.objective


def _is_a_time(model: FleetModel) -> bool:
    return model.objective in ("duration", "longest") and model.timing is not None


def spoken_cost(model: FleetModel, cost: float) -> str:
    """Spell the cost in full. A time is also given in hours and minutes."""
    if _is_a_time(model) and model.timing and model.timing.unit and np.isfinite(cost):
        return (
            f"{format_cost(round(cost, 3))} {model.timing.unit} ({model.timing.spoken_span(cost)})"
        )
    is_length = model.objective == "length" and _is_a_length(model)
    cost = round(cost, 3) if abs(cost) >= 1 else cost
    return of_routes.spoken_cost(model.route, cost) if is_length else format_cost(cost)


def rough_cost(model: FleetModel, cost: float) -> str:
    """Spell the cost as a picture gives it."""
    name = cost_name(model).partition(" (")[0]
    if _is_a_time(model) and model.timing:
        return f"{name} {model.timing.spoken_span(cost)}"
    if name in ("cost", "vehicles"):
        return f"{name} {format_cost(round(cost, 2))}"
    return f"{name} {of_routes.rough_length(model.route, cost)}"


def spoken_load(model: FleetModel, trip: Trip) -> str:
    """The most that it carries, against its capacity."""
    return ", ".join(
        f"{name} {format_cost(round(peak, 3))}" + (f" of {format_cost(most)}" * (most < np.inf))
        for name, peak, most in zip(model.loads.names, trip.peak, trip.kind.capacity, strict=True)
        if peak or most < np.inf
    )


def spoken_hours(model: FleetModel, trip: Trip) -> str:
    if trip.times is None or (timing := model.timing) is None:
        return ""
    return f"{timing.spoken(trip.times.arrivals[0])} to {timing.spoken(trip.times.departures[-1])}"


def spoken_trip(model: FleetModel, trip: Trip) -> str:
    length = of_routes.rough_length(model.route, trip.length)
    parts = [
        counted(len(trip.stops), "stop"),
        spoken_load(model, trip),
        length if " " in length else f"length {length}",
        spoken_hours(model, trip),
    ]
    return ", ".join(filter(None, parts))


def lines(model: FleetModel, trips: Sequence[Trip]) -> list[tuple[str, str]]:
    """Return the lines of the printed summary."""
    routes = [f"{vehicle_title(it.vehicle)}: {spoken_trip(model, it)}" for it in trips[:MAX_LINES]]
    unserved = unserved_stops(model, trips)
    unserved = unserved[np.argsort(np.isfinite(model.prizes[unserved]), kind="stable")]
    left_out = [
        f"{model.route.labels[stop]}: {reason}"
        for stop, reason in reasons(model, unserved[:MAX_LINES]).items()
    ]
    return [
        ("vehicles", _use_of_vehicles(model, trips)),
        *_listing("routes", routes, len(trips)),
        *_listing("unserved", left_out, len(unserved)),
    ]


def _listing(heading: str, texts: list[str], count: int) -> list[tuple[str, str]]:
    more = [f"and {count - len(texts):,} more, which --json lists"] * (count > len(texts))
    return [("" if at else heading, text) for at, text in enumerate(texts + more)]


def _use_of_vehicles(model: FleetModel, trips: Sequence[Trip]) -> str:
    is_unlimited = any(each.count is None for each in model.vehicles)
    text = f"{len(trips):,}" + ("" if is_unlimited else f" of {len(model.kinds):,}") + " used"
    if model.objective != "length":
        length = of_routes.rough_length(model.route, sum(trip.length for trip in trips))
        text += f", with a length of {length} in all"
    elif len(trips) == 1 < len(model.kinds) and not is_unlimited:
        advice = f"{option('objective', 'longest')} shares the work out"
        text += f", since one can do it all and that costs least; {advice}"
    if not model.has_capacities and any(amounts.any() for amounts in model.loads[1:]):
        text += "; they have no capacity, so the loads bind nothing"
    return text


def result_fields(model: FleetModel, trips: Sequence[Trip]) -> dict[str, Any]:
    labels, unserved = model.route.labels, unserved_stops(model, trips)
    return {
        "objective": model.objective,
        "routes": [_route_fields(model, trip) for trip in trips],
        "unserved": [labels[stop] for stop in unserved.tolist()],
        "reasons": list(reasons(model, unserved).values()),
    }


def _route_fields(model: FleetModel, trip: Trip) -> dict[str, Any]:
    peaks = {
        name: tidy_number(f"{it:.12g}")
        for name, it in zip(model.loads.names, trip.peak, strict=True)
    }
    fields = {
        "vehicle": trip.vehicle,
        "stops": [model.route.labels[stop] for stop in trip.stops.tolist()],
        "length": tidy_number(f"{trip.length:.13g}"),
        "load": peaks if len(peaks) > 1 else next(iter(peaks.values())),
    }
    if trip.times is None or (timing := model.timing) is None:
        return fields
    arrivals = [timing.written(time) for time in trip.times.arrivals.tolist()]
    return fields | {
        "leaves": arrivals[0],
        "arrivals": arrivals[1 : 1 + len(trip.stops)],
        "finish": timing.written(trip.times.departures[-1]),
    }
