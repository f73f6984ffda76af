"""From the cells that describe a vehicle to a `Vehicle`, in the units of the stops."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from permbees.core.errors import InputError, InvalidSolutionError, unknown_name
from permbees.core.notes import Notes
from permbees.places.places import KM_IN, unit_in
from permbees.reading.cells.durations import SECONDS_IN, heading_unit
from permbees.reading.cells.moments import window_in
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import as_names, names_in
from permbees.reading.columns import or_ignore
from permbees.reading.headings import words_of
from permbees.routes.fleets.files.loads import Measure, amount_in, measure_in
from permbees.routes.fleets.files.vehicle_tables import (
    SIDES,
    VehicleRow,
)
from permbees.routes.fleets.model.vehicles import OPEN, Vehicle
from permbees.routes.problem import TSP

STOP_COUNT = "number of stops"  # as a kind of load
LONGEST_SHIFT = 24  # a plain number up to this is taken for hours


def vehicle_of(row: VehicleRow, stops: TSP, loads: Mapping[str, Measure], notes: Notes) -> Vehicle:
    try:
        capacities = {
            load.heading: amount_in(row.capacities[heading], own := measure_in(heading), row.mark)
            * own.per(load)
            for heading, load in loads.items()
        }
        hours = window_in(text) if (text := row.text("hours")) else (None, None)
    except ValueError as error:
        raise row.fault(str(error)) from None
    capacities = {name: it for name, it in capacities.items() if not np.isnan(it)}
    if (most := row.number("max stops")) is not None:
        capacities[STOP_COUNT] = most
    count, name = row.number("count"), row.text("vehicle")
    amounts = {
        role.replace(" ", "_"): row.number(role)
        for role in ("max distance", "fixed cost", "cost per distance", "cost per time")
    }
    for role, scale in _scales(row, stops).items():
        amounts[role] = scale * (amounts[role] or 0)
    fields: dict[str, Any] = {
        "count": 1 if count is None else None if count == np.inf else count,
        "capacity": capacities or None,
        "earliest": row.text("earliest") or hours[0] or None,
        "latest": row.text("latest") or hours[1] or None,
        "max_duration": _max_duration(row, stops, notes),
        "skills": frozenset(
            it.casefold() for it in names_in(row.text("skills") or "", lambda _: False)
        ),
        **{side: _depot(row, side, stops) for side in SIDES},
        **{role: amount for role, amount in amounts.items() if amount is not None},
    }
    try:
        return Vehicle(None if name is None else as_names([name])[0], **fields)
    except InputError as error:
        raise row.fault(str(error)) from None


def _scales(row: VehicleRow, stops: TSP) -> dict[str, float]:
    """What turns the units of the row's headings into the fleet's, by the fields of `Vehicle`."""
    scales, own = {}, stops.places.unit
    for role, power in (("max distance", 1), ("cost per distance", -1)):
        heading = row.cells[role][0] if role in row.cells else ""
        unit = "miles" if "mile" in words_of(heading) else unit_in(heading)
        if heading and own in SECONDS_IN and (unit in KM_IN or power > 0):
            cause = f"{heading!r} needs distances, but the ways are given in {own}"
            raise row.fault(f"{cause}; {or_ignore(heading)}")
        if unit in KM_IN and own in KM_IN:
            scales[role.replace(" ", "_")] = (KM_IN[unit or ""] / KM_IN[own or ""]) ** power
    heading = row.cells.get("cost per time", ("", ""))[0]
    if unit := heading_unit(heading.replace("hourly", "hour")):
        plain = (stops.timing and stops.timing.unit) or "minutes"
        scales["cost_per_time"] = SECONDS_IN[plain] / SECONDS_IN[unit]
    return scales


def _max_duration(row: VehicleRow, stops: TSP, notes: Notes) -> str | None:
    if "max duration" not in row.cells:
        return None
    heading, cell = row.cells["max duration"]
    if not is_number(cell):
        return cell
    amount, unit, timing = row.number("max duration") or 0, heading_unit(heading), stops.timing
    is_in_minutes = timing is not None and timing.unit == "minutes" and not timing.plain_unit
    if unit is None and is_in_minutes and amount <= LONGEST_SHIFT:
        unit, remark = "hours", f"; {heading!r} is in hours"
        notes.read_as += remark * (remark not in notes.read_as)
    return f"{amount} {unit or ''}".strip()


def _depot(row: VehicleRow, side: str, stops: TSP) -> Hashable:
    """Find the depot by any of its names. A stop may be named too."""
    if (name := row.text(side)) is None or name.casefold() == OPEN:
        return name and OPEN
    if name in stops.depots:
        return stops.labels[stops.depots[name]]
    with suppress(InvalidSolutionError):
        return stops.labels[int(stops.positions([name])[0])]
    known = list(stops.depots) or map(str, stops.labels[:10_000])
    raise row.fault(f"{unknown_name('depot', name, known)}; {or_ignore(row.cells[side][0])}")
