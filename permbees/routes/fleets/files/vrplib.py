"""VRPLIB's files, with the sections of PyVRP and LKH-3 for windows, prizes and mixed fleets."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from permbees.core.arrays import Floats, tidy_number
from permbees.core.errors import InputError
from permbees.core.wording import listed, quoted
from permbees.places.files.tsplib import TsplibFile, numbered_rows, split_tsplib
from permbees.places.metrics import ROUNDING_WORDS, ROUNDINGS, Metric
from permbees.reading.document import PlacedError
from permbees.reading.formats import InputFile
from permbees.reading.number_text import NumberText
from permbees.routes.files.tsplib import cities_of
from permbees.routes.files.tsplib_keywords import check_keywords, check_sections
from permbees.routes.fleets.model.vehicles import MAX_VEHICLES, OPEN, Vehicle
from permbees.routes.fleets.problem import Fleet
from permbees.routes.problem import TSP

# The rounding with which each type's best-known values were published.
ROUNDING_OF_TYPE = {
    **dict.fromkeys(("CVRP", "ACVRP", "DCVRP", "OVRP", "MTSP", "TSP", "ATSP"), "nearest"),
    **dict.fromkeys(("VRPTW", "CVRPTW", "PCVRPTW"), "tenth"),
    **dict.fromkeys(("MDVRPTW", "SDVRPTW", "HFVRP", "MDVRP", "PDPTW", "VRPSPD"), "none"),
}
# Their published solutions were found with three decimals.
LEEWAY = dict.fromkeys(("MDVRPTW", "SDVRPTW"), 0.01)
# Each is one value for all vehicles, or with _SECTION a row for each.
OF_VEHICLES = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "start",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_distance",
}
COUNTS = ("VEHICLES", "SALESMEN")
KEYWORDS = {*OF_VEHICLES, *COUNTS, "SERVICE_TIME", "DISTANCE"}
OF_NODES = "NODE_COORD DISPLAY_DATA DEMAND LINEHAUL BACKHAUL TIME_WINDOW SERVICE_TIME PRIZE"
OTHERS = "EDGE_WEIGHT DEPOT PICKUP_AND_DELIVERY VEHICLES_ALLOWED_CLIENTS"
SECTIONS = [f"{name}_SECTION" for name in (*OF_NODES.split(), *OTHERS.split(), *OF_VEHICLES)]
UNPLANNED = {
    "RELOAD": "reloading",
    "RELEASE_TIME": "release times of goods",
    "MUTUALLY_EXCLUSIVE": "groups of which one stop is served",
}


def read_vrplib(given: InputFile) -> Fleet:
    file = split_tsplib(given.document)
    kind = _kind(file)
    check_keywords(file, KEYWORDS, given.options, refuse_unknown=True)
    check_sections(file, SECTIONS, _unplanned_rule)
    rounding = given.options.rounding or ROUNDING_OF_TYPE[kind]
    stops = _stops(file, rounding)
    columns = _node_columns(file, stops)
    try:
        if times := {
            it: columns.pop(it) for it in ("earliest", "latest", "service") if it in columns
        }:
            stops = stops.with_times(**times)
        vehicles, allowed = _vehicles(file, kind), _allowed(file, stops)
        fleet = Fleet(stops, vehicles, depots=_depots(file), allowed=allowed, **columns)
    except PlacedError:
        raise
    except InputError as error:
        raise file.document.error(None, str(error)) from None
    is_rounded = stops.metric in ROUNDINGS.values()
    costs = f"distances {ROUNDING_WORDS[rounding]}" if is_rounded else "its own distances"
    file.document.tell(f"VRPLIB's {kind}, with {costs}")
    return fleet.changed(leeway=LEEWAY.get(kind, 0))


def _kind(file: TsplibFile) -> str:
    if "TYPE" not in file.entries:
        return "VRPTW" if "TIME_WINDOW_SECTION" in file.sections else "CVRP"
    if (kind := file.entries["TYPE"].word) not in ROUNDING_OF_TYPE:
        known = listed([it for it in ROUNDING_OF_TYPE if not it.endswith("TSP")], 20)
        raise file.error("TYPE", f"TYPE {quoted(kind)} is not supported, only {known}")
    return kind


def _unplanned_rule(section: str) -> str | None:
    rule = next((UNPLANNED[word] for word in UNPLANNED if word in section), None)
    return rule and f"{section} asks for {rule}, which cannot be planned"


def _stops(file: TsplibFile, rounding: str) -> TSP:
    is_full = (
        "EDGE_WEIGHT_FORMAT" in file.entries and "FULL" in file.entry("EDGE_WEIGHT_FORMAT").word
    )
    weight_type = file.entry("EDGE_WEIGHT_TYPE").word
    if weight_type == "EXACT_2D":
        weight_type, rounding = "EUC_2D", "none"
    stops = cities_of(file, weight_type, directed=is_full and weight_type == "EXPLICIT")
    if stops.matrix is not None:
        stops.places = replace(stops.places, symmetric=np.array_equal(stops.matrix, stops.matrix.T))
    elif stops.metric is Metric.EUC:
        stops.places = replace(stops.places, metric=ROUNDINGS[rounding])
    return stops


def _node_columns(file: TsplibFile, stops: TSP) -> dict[str, Any]:
    """Return the columns by the keywords of `Fleet` and of `with_times`."""

    def rows(name: str, width: int | None = None) -> Floats:
        return numbered_rows(file, f"{name}_SECTION", stops.labels, width, "node")

    present = {keyword.removesuffix("_SECTION") for keyword in file.sections}
    columns: dict[str, Any] = {}
    for name, role in (("DEMAND", "demand"), ("LINEHAUL", "demand"), ("BACKHAUL", "collect")):
        if name in present:
            columns[role] = amounts[:, 0] if (amounts := rows(name)).shape[1] == 1 else amounts
    if "TIME_WINDOW" in present:
        columns["earliest"], columns["latest"] = rows("TIME_WINDOW", 2).T
    if "SERVICE_TIME" in file.entries:
        columns["service"] = _number(file, "SERVICE_TIME")
    if "SERVICE_TIME" in present:
        columns["service"] = rows("SERVICE_TIME", 1)[:, 0]
    if "PRIZE" in present:  # as PyVRP has it, a stop with no prize is required
        columns["prize"] = np.where((prizes := rows("PRIZE", 1)[:, 0]) == 0, np.inf, prizes)
    if "PICKUP_AND_DELIVERY" in present:
        demand, earliest, latest, service, first, second = rows("PICKUP_AND_DELIVERY", 6).T
        if latest.any():
            columns |= {"earliest": earliest, "latest": latest, "service": service}
        if _kind(file) == "VRPSPD":
            return columns | {"demand": second, "collect": first}
        pairs = zip(stops.labels, map(tidy_number, second), strict=True)
        columns |= {"demand": demand, "shipments": [pair for pair in pairs if pair[1]]}
    return columns


def _depots(file: TsplibFile) -> list[float] | None:
    if "DEPOT_SECTION" not in file.sections:
        return None
    return [tidy_number(it) for it in file.sections["DEPOT_SECTION"].numbers() if it != -1]


def _number(file: TsplibFile, keyword: str) -> float:
    entry = file.entries[keyword]
    numbers = NumberText(file.document, entry.line, entry.value).numbers()
    if len(numbers) != 1:
        raise file.error(keyword, f"{keyword} needs one number")
    return tidy_number(numbers[0])


def _count(file: TsplibFile) -> int | None:
    keyword = next((each for each in COUNTS if each in file.entries), None)
    if keyword is not None and _number(file, keyword) not in range(1, MAX_VEHICLES + 1):
        raise file.error(keyword, f"{keyword} must be a whole number from 1 to {MAX_VEHICLES:,}")
    return None if keyword is None else int(_number(file, keyword))


def _vehicles(file: TsplibFile, kind: str) -> list[Vehicle]:
    count = _count(file)
    if count is None and "CAPACITY" not in file.entries:
        raise file.document.error(None, "the header has neither VEHICLES nor CAPACITY")
    own: list[dict[str, Any]] = [{"end": OPEN} if kind == "OVRP" else {} for _ in range(count or 1)]
    # In these older files the limit on a route includes its service times.
    keywords = OF_VEHICLES | {"DISTANCE": "max_duration"}
    for keyword, role in keywords.items():
        if f"{keyword}_SECTION" in file.sections:
            file.entry("VEHICLES")
            width = None if role == "capacity" else 1
            rows = numbered_rows(
                file, f"{keyword}_SECTION", range(1, len(own) + 1), width, "vehicle"
            )
            values = [tuple(row) if len(row) > 1 else tidy_number(row[0]) for row in rows.tolist()]
        elif keyword in file.entries and (keyword != "DISTANCE" or _number(file, keyword)):
            values = [_number(file, keyword)] * len(own)
        else:
            continue
        is_in_hundredths = kind == "HFVRP" and "cost" in role
        for vehicle, value in zip(own, values, strict=True):
            vehicle[role] = np.divide(value, 100).item() if is_in_hundredths else value
    return [Vehicle(count=count and len([*alike]), **fields) for fields, alike in groupby(own)]


def _allowed(file: TsplibFile, stops: TSP) -> dict[Hashable, set[int]] | None:
    """The file lists the stops of each vehicle, and a fleet takes the vehicles of each stop."""
    if (section := file.sections.get("VEHICLES_ALLOWED_CLIENTS_SECTION")) is None:
        return None
    section.numbers()
    allowed: dict[Hashable, set[int]] = {label: set() for label in stops.labels}
    lines, count = list(section.lines()), _count(file)
    if [float(words[0]) for _, words in lines] != [*range(1, (count or 0) + 1)]:
        raise section.error_at(0, "there must be a line for each of the VEHICLES, in their order")
    for vehicle, (line, words) in enumerate(lines, start=1):
        for node in map(tidy_number, words[1:]):
            if node not in allowed:
                raise file.document.error(line, f"there is no node {node}")
            allowed[node].add(vehicle)
    depots = _depots(file) or stops.labels[:1]
    if barred := [label for label, own in allowed.items() if not own and label not in depots]:
        raise section.error_at(0, f"no vehicle may serve node {barred[0]}")
    return allowed
