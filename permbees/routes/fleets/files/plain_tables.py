"""A fleet as tables of stops and of vehicles, from which it reads back the same."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from permbees.core.arrays import Floats, tidy_number
from permbees.family_interface import Rows
from permbees.routes.files.plain_tables import tour_tables
from permbees.routes.fleets.model.fleet import FleetModel, as_set
from permbees.routes.fleets.model.vehicles import AMOUNTS, OPEN, hours_of, names_of
from permbees.routes.fleets.problem import Fleet
from permbees.routes.problem import TSP
from permbees.routes.stops.own_table import source_of


def fleet_tables(fleet: Fleet) -> dict[str, Rows]:
    model = fleet.model
    shipments = set(map(tuple, model.shipments.tolist()))
    after = np.array(
        [it for it in model.route.before.tolist() if tuple(it) not in shipments], np.int64
    )
    route = replace(model.timed_route, before=after.reshape(-1, 2), source=source_of(model.route))
    if route.given_timing is not None:  # the vehicles have the speed
        route.given_timing = replace(
            route.given_timing,
            speed=None,
            plain_unit=route.given_timing.plain_unit or route.given_timing.unit,
        )
    tables = tour_tables(TSP.of(route, fleet.name))
    columns = {
        name: cells for name, cells in _stop_columns(model).items() if any(it != "" for it in cells)
    }
    further = chain([list(columns)], zip(*columns.values(), strict=True))
    stops = ([*own, *more] for own, more in zip(tables.pop("stops"), further, strict=True))
    return {"stops": stops, "vehicles": _vehicles(model), **tables}


def _suffixes(model: FleetModel) -> dict[int, str]:
    """Return the end of the headings for each kind of load that has a capacity."""
    limited = [
        at
        for at in range(len(model.loads.names))
        if any(it.capacity[at] < math.inf for it in set(model.kinds.values()))
    ]
    return {at: f" {number}" if limited[1:] else "" for number, at in enumerate(limited, start=1)}


def _cells(numbers: Floats) -> list[Any]:
    return [tidy_number(it) if it and it < math.inf else "" for it in numbers.tolist()]


def _stop_columns(model: FleetModel) -> dict[str, list[Any]]:
    places, loads = range(model.route.size), model.loads
    kinds, numbers = dict.fromkeys(model.depots, "depot"), dict[int, int]()
    for number, pair in enumerate(model.shipments.tolist(), start=1):
        kinds |= dict(zip(pair, ("pickup", "delivery"), strict=True))
        numbers |= dict.fromkeys(pair, number)
    columns: dict[str, list[Any]] = {
        "type": [kinds.get(at, "") for at in places],
        "shipment": [numbers.get(at, "") for at in places],
    }
    for at, suffix in _suffixes(model).items():
        demands = loads.brought[:, at] + np.abs(loads.shipped[:, at])
        columns[f"demand{suffix}"] = [it or 0 for it in _cells(demands)]
        columns[f"collect{suffix}"] = _cells(loads.collected[:, at])
    columns["prize"] = [tidy_number(it) if it < math.inf else "" for it in model.prizes.tolist()]
    for heading, sets in (("skills", model.skills), ("vehicle", model.allowed)):
        columns[heading] = [";".join(sorted(map(str, sets.get(at, ())))) for at in places]
    return columns


def _vehicles(model: FleetModel) -> Iterator[list[Any]]:
    labels, timing, rows = model.route.labels, model.timing, []
    names = names_of(model.vehicles, len(model.stops))
    for vehicle, own in zip(model.vehicles, names, strict=True):
        if not own:
            continue
        kind = model.kinds[own[0]]
        row = {"vehicle": "" if vehicle.name is None else vehicle.name, "count": len(own)}
        row |= {f"capacity{it}": kind.capacity[at] for at, it in _suffixes(model).items()}
        row |= {"start": labels[kind.start], "end": OPEN if kind.end is None else labels[kind.end]}
        if timing is not None:
            earliest, latest, longest = hours_of(vehicle, timing)
            row |= {"earliest": earliest and timing.written(earliest)}
            row |= {"latest": timing.written(latest) if latest < math.inf else ""}
            row |= {f"max duration ({timing.unit})" if timing.unit else "max duration": longest}
            row |= {"speed": timing.speed or ""}
        row |= {name.replace("_", " "): getattr(kind, name) for name in AMOUNTS}
        row["skills"] = ";".join(sorted(map(str, as_set(vehicle.skills))))
        rows.append(
            {
                name: "" if it == math.inf else tidy_number(it) if isinstance(it, float) else it
                for name, it in row.items()
            }
        )
    usual = {"count": 1, "earliest": 0, "fixed cost": 0, "cost per distance": 1, "cost per time": 0}
    headings = [
        it for it in rows[0] if it == "count" or any(row[it] != usual.get(it, "") for row in rows)
    ]
    yield headings
    yield from (
        [row[it] or ("" if it == "earliest" else row[it]) for it in headings] for row in rows
    )
