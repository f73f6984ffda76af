"""From a table of stops, and what stands beside it, to a fleet, or to one route if that is all."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.options import option
from permbees.core.wording import composed, listed, quoted
from permbees.places.metrics import ROUNDINGS
from permbees.places.places import KM_IN, Places
from permbees.reading.cells.words import distinct
from permbees.reading.columns import differ, or_ignore
from permbees.reading.document import Document, PlacedError, cell_text
from permbees.reading.formats import InputFile
from permbees.reading.headings import words_of
from permbees.reading.options import ReadOptions
from permbees.reading.recognition import format_among
from permbees.routes.files import roads
from permbees.routes.files.other_tables import with_depots, with_other_tables
from permbees.routes.fleets.files.loads import measure_in, paired
from permbees.routes.fleets.files.stop_rules import allowed_vehicles, stop_rules
from permbees.routes.fleets.files.vehicle_tables import (
    SIDES,
    VehicleRow,
    rows_beside_stops,
    rows_in_fields,
    take_vehicle_table,
)
from permbees.routes.fleets.files.vehicles import STOP_COUNT, vehicle_of
from permbees.routes.fleets.model.vehicles import OPEN, Vehicle
from permbees.routes.fleets.problem import Fleet
from permbees.routes.model.source import Source
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import source_of


def completed(stops: TSP, file: InputFile) -> TSP | Fleet:
    """Takes the tables and the fields that it uses out of the file's."""
    _add_listed_columns(stops, file)
    rows, fault = take_vehicle_table(file), partial(file.document.error, None)
    if rows is not None:
        _check_is_the_only_list(stops, file)
        _take_sizes_for_loads(stops, file)
    beside = rows_in_fields(file) or rows_beside_stops(source_of(stops), fault)
    if rows and any(it.capacities or it.cells.keys() - {"vehicle"} for it in beside):
        raise fault(
            f"both the stops and a table describe the vehicles; name one in {option('ignore')}"
        )
    rows = [row for row in rows or beside if row.is_available] if rows or beside else None
    stops = _with_own_depots(with_other_tables(stops, file), rows or [], file.document)
    if rows:
        file.options = _with_speed(stops, rows, file.options)
    stops = roads.with_roads(_rounded(stops, file.options.rounding), file)
    try:
        return fleet_or_route(stops, rows, file.options, file.document.notes)
    except PlacedError:
        raise
    except InputError as error:
        raise fault(str(error)) from None


def fleet_or_route(
    stops: TSP, rows: list[VehicleRow] | None, options: ReadOptions, notes: Notes
) -> TSP | Fleet:
    """`rows` is None if nothing tells of the vehicles."""
    rows, source = _with_options(rows, stops, options), source_of(stops)
    capacities = [
        measure_in(it) for it in dict.fromkeys(it for row in rows for it in row.capacities)
    ]
    loads = [measure_in(source.headings[at]) for at in source.columns_of("demand")]
    loads = loads or [measure_in(source.headings[at]) for at in source.columns_of("collect")]
    others = (at for at in range(len(source.headings)) if at not in source.roles)
    carried = (
        at for at in others if any(it.startswith(source.headings[at]) for it in notes.carried)
    )
    has_amounts = any(STOPS.may_hold_rule(source.headings[at], source.column(at)) for at in carried)
    pairs = paired(loads, capacities, has_amounts or options.capacity is not None)
    keywords = stop_rules(stops, list(dict.fromkeys(pairs.values())))
    if any("max stops" in row.cells for row in rows):
        keywords["demand"][STOP_COUNT] = np.ones(stops.size)
    vehicles = [vehicle_of(row, stops, pairs, notes) for row in rows]
    names = distinct([it.name if it.name is not None else "" for it in vehicles])
    vehicles = [
        it if it.name is None else replace(it, name=name)
        for it, name in zip(vehicles, names, strict=True)
    ]
    if idle := [it.heading for it in loads if it not in pairs.values()]:
        notes.read_as += (
            f"; with no capacity, the loads in {listed([*map(repr, idle)])} bind nothing"
        )
        notes.carried += idle
    if idle := [it.heading for it in capacities if it.heading not in pairs]:
        notes.read_as += f"; no stop has a load for {listed([*map(repr, idle)])}"
    keywords["allowed"] = allowed_vehicles(stops, vehicles)
    if (route := as_one_route(stops, vehicles, keywords)) is not None:
        return route
    if keywords["skills"] and not any(each.skills for each in vehicles):
        heading = source.headings[source.columns_of("skills")[0]]
        raise InputError(
            f"{heading!r} asks for skills, but no vehicle has any; {or_ignore(heading)}"
        )
    named = [it for each in vehicles for it in (each.start, each.end) if it not in (None, OPEN)]
    depots = [stops.labels[at] for at in dict.fromkeys(stops.depots.values())]
    is_marked = bool(depots) or all(each.start is not None for each in vehicles)
    return Fleet(stops, vehicles, depots=[*depots, *named] if is_marked else None, **keywords)


def as_one_route(stops: TSP, vehicles: list[Vehicle], keywords: Mapping[str, Any]) -> TSP | None:
    """One vehicle that has no rule but its ends."""
    has_rules = keywords["demand"] or keywords["collect"] or keywords["prize"] or keywords["skills"]
    if has_rules or len(vehicles) != 1 or len(set(stops.depots.values())) > 2:
        return None
    (only,) = vehicles
    ends = {only.start, only.end, *([stops.labels[stops.first_stop]] * (only.start is None))}
    is_plain = replace(only, name=None, start=None, end=None, skills=()) == Vehicle()
    if not is_plain or not {stops.labels[at] for at in stops.depots.values()} <= ends:
        return None
    if only.start is None and only.end is None:
        return stops
    start = stops.labels[stops.first_stop] if only.start is None else only.start
    return stops.route(start, None if only.end == OPEN else only.end, only.end == OPEN)


def _check_is_the_only_list(stops: TSP, file: InputFile) -> None:
    """A list of all known places may stand beside the day's orders."""
    for other in [] if file.is_picked or source_of(stops).columns_of("demand") else file.others:
        if format_among(other, roads.STOP_FORMATS) and any(
            "demand" in STOPS.find(it.cells) for it in other.table.head[:3]
        ):
            cause = f"this has no loads, but {quoted(other.name)} has"
            raise file.document.error(
                None, f"{cause}; if those are the stops, give {option('sheet', other.name)}"
            )


def _take_sizes_for_loads(stops: TSP, file: InputFile) -> None:
    """Beside a table of vehicles, a capacity that differs by stop is that of a bin or a tank."""
    source = source_of(stops)
    sizes = [at for at in source.columns_of("capacity") if differ(source.column(at))]
    if sizes and not source.columns_of("demand"):
        stops.source = source._replace(roles={**source.roles, **dict.fromkeys(sizes, "demand")})
        file.document.notes.read_as += f"; {source.headings[sizes[0]]!r} is each stop's load"


def _add_listed_columns(stops: TSP, file: InputFile) -> None:
    """In JSON, a list with an entry for each stop is a column."""
    fields = file.document.fields
    for key in [it for it in fields if not file.options.ignores(it)]:
        roles = STOPS.find([key.rpartition(".")[2]]).keys() & {
            "demand",
            "collect",
            "prize",
            "skills",
        }
        if roles and isinstance(fields[key], list) and len(fields[key]) == stops.size:
            source = source_of(stops)
            width, cells = len(source.headings), fields.pop(key)
            rows = [
                [*[*row, *[""] * width][:width], it]
                for row, it in zip(source.rows(), cells, strict=True)
            ]
            stops.source = source._replace(
                headings=[*source.headings, key],
                rows=partial(iter, rows),
                roles={**source.roles, width: roles.pop()},
            )


def _rounded(stops: TSP, rounding: str | None) -> TSP:
    if rounding is not None and stops.metric not in ROUNDINGS.values():
        raise InputError(
            f"{stops.name} has no points in a plane, so it cannot have {option('rounding')}"
        )
    if rounding is None:
        return stops
    return replace(stops, places=replace(stops.places, metric=ROUNDINGS[rounding]))


def _with_own_depots(stops: TSP, rows: list[VehicleRow], document: Document) -> TSP:
    """A position at which a vehicle starts or ends becomes a depot, which its cell then names."""
    wanted = [(row, side, it) for row in rows for side in SIDES if (it := row.position(side))]
    if not wanted:
        return stops
    points, metric = stops.coordinates, stops.metric
    if points is None or metric is None or points.shape[1] != 2 or stops.source is None:
        raise document.error(None, "the vehicles have positions, but the stops have none like them")
    names = {tuple(points[at].tolist()): name for name, at in stops.depots.items()}
    new = list(dict.fromkeys(it for _, _, it in wanted if it not in names))
    is_only = len(new) == 1 and not names and "Depot" not in stops.labels
    labels = ["Depot"] if is_only else [f"Base {at + 1}" for at in range(len(new))]
    names |= dict(zip(new, labels, strict=True))
    for row, side, position in wanted:
        row.cells[side] = side, names[position]
    if not new:
        return stops
    axes = ["latitude", "longitude"] if metric.is_on_globe else ["x", "y"]
    cells = [[label, *position] for label, position in zip(labels, new, strict=True)]
    depots = TSP(Places.of_points(new, metric, labels))
    depots.source = Source(["name", *axes], partial(iter, cells), 0)
    return with_depots(stops, depots, document)


def _with_speed(stops: TSP, rows: list[VehicleRow], options: ReadOptions) -> ReadOptions:
    """The vehicles' own, unless an option or a matrix says how long the ways take."""
    own = [row for row in rows if "speed" in row.cells]
    if not own or options.speed is not None or options.times is not None:
        return options
    heading = own[0].cells["speed"][0]
    speeds = {
        float(row.number("speed") or 0) * (KM_IN["miles"] if "mph" in words_of(heading) else 1)
        for row in own
    }
    if len(speeds) == 1:
        return replace(options, speed=speeds.pop())
    timed = {"earliest", "latest", "hours", "max duration", "cost per time"}
    if (stops.given_timing and stops.given_timing.has_deadlines) or any(
        timed & it.cells.keys() for it in rows
    ):
        advice = (
            "give one for all, "
            f"such as the slowest with {option('speed', tidy_number(min(speeds)))}"
        )
        raise own[0].fault(f"{heading!r} states unlike speeds, which cannot be planned; {advice}")
    return options


def _with_options(
    rows: list[VehicleRow] | None, stops: TSP, options: ReadOptions
) -> list[VehicleRow]:
    """A capacity with no number of vehicles means as many as are needed, at each depot."""
    given = options.capacity
    is_table = rows is not None and any("vehicle" in row.cells or len(rows) > 1 for row in rows)
    if options.vehicles is not None and rows is not None and len(rows) > 1:
        raise InputError(f"the vehicles are listed, so there cannot be {option('vehicles')}")
    if rows == []:
        raise InputError("no vehicle is available")
    rows = [row._replace(cells=dict(row.cells)) for row in rows or [VehicleRow({}, {}, InputError)]]
    if given is not None:
        named = given if isinstance(given, Mapping) else {option("capacity").strip("`"): given}
        rows = [
            row._replace(capacities={str(it): cell_text(own) for it, own in named.items()})
            for row in rows
        ]
    if options.vehicles is not None:
        rows[0].cells["count"] = "vehicles", str(options.vehicles)
    depots = [composed(stops.labels[at]) for at in dict.fromkeys(stops.depots.values())]
    if not is_table and rows[0].capacities and "count" not in rows[0].cells:
        starts = [{"start": ("start", name)} for name in depots] if len(depots) > 1 else [{}]
        return [
            rows[0]._replace(cells=rows[0].cells | it | {"count": ("count", "inf")})
            for it in starts
        ]
    if len(depots) > 1 and not any(row.cells.keys() & SIDES.keys() for row in rows):
        cause = (
            f"there are several depots, here {listed(depots, 3)}, "
            "but no vehicle says where it starts"
        )
        raise InputError(
            f"{cause}; give a table of vehicles with the column start, or only {option('capacity')}"
        )
    return rows
