"""The columns of a table of stops that only a fleet can use, as the keywords of `Fleet`."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.core.wording import composed, listed, quoted
from permbees.reading.cells.words import flag_in, is_given, names_in
from permbees.reading.columns import differ, or_ignore
from permbees.routes.fleets.files.loads import Measure, amount_in, matches, measure_in
from permbees.routes.fleets.model.vehicles import Vehicle, names_of
from permbees.routes.model.route import Route
from permbees.routes.model.source import Source
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.own_table import source_of
from permbees.routes.stops.rules import pickups_in


def stop_rules(stops: Route, loads: Sequence[Measure]) -> dict[str, Any]:
    """Read the rules with these kinds of load, which go by their headings."""
    source, keywords = source_of(stops), dict[str, Any](demand={}, collect={})
    for at in source.columns_of("demand"):
        if (own := measure_in(source.headings[at])) in loads:
            keywords["demand"][own.heading] = _amounts(stops, source, at, own)
    for at in source.columns_of("collect") if loads else ():
        own = measure_in(source.headings[at])
        for load in matches(own, loads, is_alone=len(loads) == 1)[:1]:
            keywords["collect"][load.heading] = _amounts(stops, source, at, own) * own.per(load)
        if not matches(own, loads, is_alone=len(loads) == 1):
            cause = f"{own.heading!r} is of no kind of load that has a capacity"
            raise InputError(f"{cause}; {or_ignore(own.heading)}")
    _move_lone_pickups(stops, source, keywords)
    prizes = [_amounts(stops, source, at, measure_in("")) for at in _one(source, "prize")]
    skills = [
        (stop, {name.casefold() for name in names_in(cell, lambda _: False)})
        for at in _one(source, "skills")
        for stop, cell in enumerate(source.column(at))
    ]
    return keywords | {
        "prize": {
            it: own
            for each in prizes
            for it, own in zip(stops.labels, each, strict=True)
            if not np.isnan(own)
        },
        "skills": {stops.labels[stop]: names for stop, names in skills if names},
        "shipments": _shipments(stops, has_loads=bool(loads)),
    }


def _one(source: Source, role: str) -> list[int]:
    columns = source.columns_of(role)
    if len(columns) > 1:
        both = listed([repr(source.headings[at]) for at in columns[:2]])
        raise InputError(f"both {both} could be the {role}; name one in {option('ignore')}")
    return columns


def _amounts(stops: Route, source: Source, at: int, measure: Measure) -> Floats:
    amounts, shipped = np.empty(stops.size), {stop for pair in stops.shipments for stop in pair}
    mark = source.mark_of(source.headings[at]) if source.mark_of else None
    for stop, cell in enumerate(source.column(at)):
        try:
            amounts[stop] = amount_in(cell, measure, mark)
            if amounts[stop] < 0 and stop not in shipped:
                raise InputError(f"{quoted(cell)} is below 0")
        except InputError as error:
            cause = f"{source.headings[at]!r} of {stops.labels[stop]}: {error}"
            raise source.error(stop, cause) from None
    return amounts


def _move_lone_pickups(stops: Route, source: Source, keywords: dict[str, Any]) -> None:
    """The demand of a pickup that has no delivery is taken back to the depot."""
    columns = STOPS.find(source.headings).get("kind", ()) if keywords["demand"] else ()
    shipped = {stop for pair in stops.shipments for stop in pair}
    lone = [stop for stop in pickups_in(source, list(columns)) if stop not in shipped]
    for name, amounts in keywords["demand"].items() if lone else ():
        collected = np.nan_to_num(keywords["collect"].get(name, np.zeros(stops.size)))
        collected[lone] += np.nan_to_num(amounts[lone])
        keywords["collect"][name], amounts[lone] = collected, 0


def _shipments(stops: Route, has_loads: bool) -> list[tuple[Hashable, Hashable]]:
    """With no load, one of several pickups or deliveries is only a matter of order."""
    counts = Counter(stop for pair in stops.shipments for stop in pair)
    pairs = [it for it in stops.shipments if has_loads or counts[it[0]] == counts[it[1]] == 1]
    return [(stops.labels[pickup], stops.labels[delivery]) for pickup, delivery in pairs]


def allowed_vehicles(stops: Route, vehicles: Sequence[Vehicle]) -> dict[Hashable, set[Hashable]]:
    """Return the vehicles that each stop names, and that start at the depot that it names."""
    source, allowed = source_of(stops), dict[Hashable, set[Hashable]]()
    if not (source.columns_of("vehicle") or source.columns_of("depot")):
        return allowed
    groups = list(zip(vehicles, names_of(vehicles, stops.size), strict=True))
    known = {composed(name).casefold(): {name} for _, names in groups for name in names}
    known |= {composed(it.name).casefold(): {*names} for it, names in groups if it.name is not None}
    for at in _one(source, "vehicle"):
        for stop, cell in enumerate(source.column(at)):
            for name in names_in(cell, lambda it: it.casefold() in known):
                if name.casefold() not in known:
                    error = unknown_name(
                        "vehicle", name, (str(it) for _, own in groups for it in own)
                    )
                    raise source.error(stop, f"{error}; {or_ignore(source.headings[at])}")
                allowed.setdefault(stops.labels[stop], set()).update(known[name.casefold()])
    based: dict[Hashable, set[Hashable]] = {}
    for vehicle, names in groups:
        start = stops.labels[stops.first_stop] if vehicle.start is None else vehicle.start
        based.setdefault(start, set()).update(names)
    for at in source.columns_of("depot"):
        for stop, home in _homes(stops, source.column(at)).items():
            own = (
                based.get(stops.labels[stops.depots[home]], set())
                if home in stops.depots
                else set()
            )
            allowed[stops.labels[stop]] = own = own & allowed.get(stops.labels[stop], own)
            if not own:
                cause = f"no vehicle that may serve it starts at a depot called {home!r}"
                advice = or_ignore(source.headings[at])
                raise source.error(stop, f"{stops.labels[stop]}: {cause}; {advice}")
    return allowed


def _homes(stops: Route, cells: list[str]) -> dict[int, str]:
    """The depot that each stop names. There are none if the cells only mark the depots."""
    depots = set(stops.depots.values())
    homes = {stop: it for stop, it in enumerate(cells) if is_given(it) and stop not in depots}
    are_marks = all(flag_in(home) is False for home in homes.values())
    return {} if are_marks or (len(depots) < 2 and not differ(homes.values())) else homes
