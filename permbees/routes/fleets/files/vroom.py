"""A request for VROOM or openrouteservice, with the longitude first and times in seconds."""

import re
from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import first_true
from permbees.core.checks import checked_labels
from permbees.core.errors import InputError
from permbees.core.wording import composed
from permbees.places.checks import checked_matrix
from permbees.places.metrics import Metric
from permbees.places.places import KM_IN, Places
from permbees.reading.account import leave_out_keys
from permbees.reading.columns import or_ignore
from permbees.reading.document import PlacedError
from permbees.reading.formats import InputFile
from permbees.reading.sources.json_text import parse_json
from permbees.routes.files import roads
from permbees.routes.fleets.files.tables import as_one_route
from permbees.routes.fleets.files.vehicles import STOP_COUNT
from permbees.routes.fleets.given_values import LOAD
from permbees.routes.fleets.model.vehicles import OPEN, Vehicle
from permbees.routes.fleets.problem import Fleet
from permbees.routes.model import travel
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP

OF_JOBS = "location location_index service setup time_windows delivery pickup amount skills"
OF_VEHICLES = (
    "id description profile type start start_index end end_index capacity skills time_window costs "
    "fixed per_hour per_km max_tasks max_distance max_travel_time"
)
UNPLANNED = {
    "breaks": "drivers' breaks",
    "speed_factor": "unlike speeds",
    "service_per_type": "a service that depends on the vehicle",
    "setup_per_type": "a setup that depends on the vehicle",
    "per_task_hour": "a price for the time at the stops",
}
IDLE_FIELDS = (("speed_factor", 1), ("per_task_hour", 0), ("priority", 0))
Record = dict[str, Any]


class Place(NamedTuple):
    label: Hashable
    fields: Record


def is_request(file: InputFile) -> bool:
    text = file.document.text
    keys = (
        r'"vehicles"\s*+:\s*+\[',
        r'"(jobs|shipments)"\s*+:\s*+\[',
        r'"location(_index"|"\s*+:\s*+\[)',
    )
    return text.lstrip()[:1] == "{" and all(re.search(key, text) for key in keys)


def read_request(file: InputFile) -> TSP | Fleet:
    document = file.document
    content = parse_json(document)
    try:
        problem = _problem(content, file)
    except PlacedError:
        raise
    except InputError as error:
        raise document.error(None, str(error)) from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else "a value has the wrong form"
        raise document.error(None, f"this looks like a request for VROOM, but {cause}") from None
    return problem


def _problem(content: Record, file: InputFile) -> TSP | Fleet:
    vehicles = _kept([_with_prices(it, file) for it in content["vehicles"]], OF_VEHICLES, file)
    halves = [
        it[side]
        | {key: it[key] for key in it.keys() - {"pickup", "delivery"}}
        | {"id": it[side]["id"]}
        for it in content.get("shipments", ())
        for side in ("pickup", "delivery")
    ]
    tasks = [
        Place(it["id"], it) for it in _kept([*content.get("jobs", ()), *halves], OF_JOBS, file)
    ]
    jobs, steps = tasks[: len(tasks) - len(halves)], tasks[len(tasks) - len(halves) :]
    if len({it.label for it in (*jobs, *steps)}) < len(jobs) + len(steps):
        sides = ("pickup", "delivery") * (len(steps) // 2)
        steps = [
            Place(f"{side} {it.label}", it.fields) for side, it in zip(sides, steps, strict=True)
        ]
    depots = _depots(vehicles)
    places = [*depots.values(), *jobs, *steps]
    stops = roads.with_roads(_stops(content, places, vehicles, file), file)
    loads = [it.fields.get("delivery", it.fields.get("amount")) for it in places]
    width = max(len(it.get("capacity", ())) for it in vehicles)
    names = [LOAD] if width == 1 else [f"{LOAD} {at + 1}" for at in range(width)]

    def columns(amounts: list[Any]) -> dict[str, Any]:
        table = np.array([it or [0] * width for it in amounts], np.float64)
        return dict(zip(names, table.T, strict=True))

    keywords: dict[str, Any] = {
        "demand": columns(loads),
        "collect": columns([it.fields.get("pickup") for it in places]),
        "prize": {},
        "skills": {it.label: set(it.fields["skills"]) for it in places if it.fields.get("skills")},
        "shipments": [
            (one.label, other.label) for one, other in zip(steps[::2], steps[1::2], strict=True)
        ],
    }
    if any("max_tasks" in each for each in vehicles):
        keywords["demand"][STOP_COUNT] = np.ones(stops.size)
    fleet = [_vehicle(each, depots, names, stops) for each in vehicles]
    stops.depots = {composed(it.label): at for at, it in enumerate(depots.values())}
    if (route := as_one_route(stops, fleet, keywords)) is not None:
        return route.with_precedences(keywords["shipments"])
    return Fleet(stops, fleet, depots=list(stops.depots), **keywords)


def _with_prices(vehicle: Record, file: InputFile) -> Record:
    return vehicle if file.options.ignores("costs") else vehicle | (vehicle.get("costs") or {})


def _kept(records: list[Record], known: str, file: InputFile) -> list[Record]:
    """Any other field is refused, if we know its rule, or else reported."""
    keys = dict.fromkeys(key for record in records for key in record)
    ignored = {key for key in keys if file.options.ignores(key)} - {"id"}
    kept = [
        {key: it for key, it in record.items() if key not in ignored and it not in (None, [], {})}
        for record in records
    ]
    stated = set()
    for key, value in (it for record in kept for it in record.items() if it not in IDLE_FIELDS):
        if key in UNPLANNED or (key == "time_windows" and len(value) > 1):
            rule = UNPLANNED.get(key, "several windows for a stop")
            raise InputError(f"{key!r} states {rule}, which cannot be planned; {or_ignore(key)}")
        stated.add(key)
    unknown = stated - {*known.split(), "id", "description"}
    others = [key for key in keys if key in unknown | ignored]
    leave_out_keys(file.document, others, unknown, file.options)
    return kept


def _end(vehicle: Record, side: str) -> Hashable:
    """What tells this end from others, or None if it has none."""
    index, position = vehicle.get(f"{side}_index"), vehicle.get(side)
    return index if index is not None else position and tuple(position)


def _depots(vehicles: list[Record]) -> dict[Hashable, Place]:
    ends = {
        _end(it, side): {"location": it.get(side), "location_index": it.get(f"{side}_index")}
        for it in vehicles
        for side in ("start", "end")
        if _end(it, side) is not None
    }
    names = ["Depot"] if len(ends) == 1 else [f"Depot {at + 1}" for at in range(len(ends))]
    return {key: Place(name, own) for (key, own), name in zip(ends.items(), names, strict=True)}


def _stops(content: Record, places: list[Place], vehicles: list[Record], file: InputFile) -> TSP:
    """The ways cost their time, as VROOM has it, unless a vehicle counts its distance."""
    labels, fields = [it.label for it in places], [it.fields for it in places]
    profiles = {it.get("profile", "car") for it in vehicles}
    tables = {"durations": content["matrix"]} if "matrix" in content else {}
    if content.get("matrices"):
        if len(profiles) > 1:
            raise InputError("the vehicles have unlike profiles, which cannot be planned")
        tables = content["matrices"][profiles.pop()]
    points = [it["location"][1::-1] for it in fields if it.get("location")]
    stops = TSP(Places(checked_labels(labels, len(labels), "stop")), name=file.document.stem)
    if len(points) == len(places):
        stops.places = Places.of_points(points, Metric.GREAT_CIRCLE, labels)
    elif not tables:
        raise InputError("each job and vehicle needs its position, or there must be matrices")
    rows = np.array([it["location_index"] for it in fields] if tables else [], np.int64)
    squares = {name: checked_matrix(it)[np.ix_(rows, rows)] for name, it in tables.items()}
    counts_distance = any("max_distance" in it or it.get("per_km") for it in vehicles)
    ways = next(
        (it for it in ("distances",) * counts_distance + ("costs", "durations") if it in squares),
        None,
    )
    if ways is not None:
        stops = travel.costed(
            stops, squares[ways], {"distances": "metres", "durations": "seconds"}.get(ways)
        )
    windows = [(it.get("time_windows") or [(0, np.inf)])[0] for it in fields]
    service = np.array([it.get("service", 0) + it.get("setup", 0) for it in fields], np.float64)
    earliest, latest = np.array(windows, np.float64).T
    if (at := first_true(~((earliest >= 0) & (latest >= earliest) & (service >= 0)))) is not None:
        raise InputError(
            f"the times of {labels[at]} must be from 0, and its window must not end first"
        )
    has_hours = any("time_window" in it or it.get("costs") for it in vehicles)
    if squares or has_hours or service.any() or np.isfinite(latest).any():
        times = None if ways == "durations" else squares.get("durations")
        stops.given_timing = Timing(
            earliest,
            latest,
            service,
            times,
            plain_unit="seconds",
            headings=("time_windows",) * bool(np.isfinite(latest).any()),
        )
    cells = [[label, it.get("description", "")] for label, it in zip(labels, fields, strict=True)]
    stops.source = Source(["id", "description"], partial(iter, cells), 0)
    file.document.tell(
        f"a request for VROOM, with {'its ' + ways if ways else 'distances as the crow flies'}"
    )
    return stops


def _vehicle(given: Record, depots: dict[Hashable, Place], loads: list[str], stops: TSP) -> Vehicle:
    start, end = (_end(given, side) for side in ("start", "end"))
    if start is None:
        raise InputError(f"vehicle {given['id']} has no start, which cannot be planned")
    unit, has_costs = stops.places.unit, "costs" in given
    metres = 1000 * KM_IN[unit] if unit in KM_IN else None
    limits = {"max_travel_time": unit == "seconds", "max_distance": metres}
    needs = limits | ({"per_km": metres} if given.get("per_km") else {})
    for key in (key for key, scale in needs.items() if key in given and not scale):
        cause = f"{key!r} cannot be planned while the ways are counted in {unit or 'costs'}"
        raise InputError(f"{cause}; {or_ignore(key)}")
    prices = {"fixed_cost": given.get("fixed", 0)}
    if has_costs and unit == "seconds":
        prices["cost_per_distance"] = given.get("per_hour", 3600) / 3600
    elif has_costs and metres:
        prices["cost_per_distance"] = given.get("per_km", 0) * metres / 1000
        prices["cost_per_time"] = given.get("per_hour", 3600) / 3600
    capacities = dict(zip(loads, given.get("capacity", ()), strict=False))
    capacities |= {STOP_COUNT: given["max_tasks"]} if "max_tasks" in given else {}
    earliest, latest = given.get("time_window", (None, None))
    return Vehicle(
        given["id"],
        capacity=capacities or None,
        start=depots[start].label,
        end=OPEN if end is None else depots[end].label,
        earliest=earliest,
        latest=latest,
        max_distance=next(
            (given[key] / scale for key, scale in limits.items() if scale and key in given), None
        ),
        skills=frozenset(given.get("skills", ())),
        **prices,
    )
