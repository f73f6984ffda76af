"""The rules in a table of stops: where the route starts, what comes after what, and the times."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import composed, listed
from permbees.reading.cells.words import flag_in, is_given, names_in
from permbees.reading.columns import overruled
from permbees.reading.headings import Fillers, roles
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.model.travel import Own
from permbees.routes.stops.columns import FLEET_ROLES, STOPS, naming_columns
from permbees.routes.stops.times import are_times_of_day, read_time_columns

# What the cells of the column `kind` may say.
KINDS = {
    "depot": "depot warehouse hub dc distributioncent(er|re) base start startdepot origin lager",
    "end": "end enddepot finish",
    "pickup": "pickup pick collect collection abholung p",
    "delivery": "delivery deliver dropoff drop zustellung lieferung d",
}

Pairs = list[tuple[int, int]]  # of positions


class StopRules(NamedTuple):
    roles: dict[int, str]  # of the columns that state them
    depots: list[int]
    end: int | None
    before: Pairs
    shipments: Pairs  # among those
    timing: Timing | None

    @property
    def start(self) -> int | None:
        return next(iter(self.depots), None)

    def on(self, route: Own) -> Own:
        start, end = (None if at is None else route.labels[at] for at in (self.start, self.end))
        depots = {composed(route.labels[at]): at for at in self.depots}
        route = replace(route, depots=depots or route.depots, shipments=self.shipments)
        if start is not None or end is not None:
            route = route.route(start, end)
        return replace(route.ordered(self.before), given_timing=self.timing or route.given_timing)


def read_stop_rules(
    source: Source,
    labels: Sequence[Hashable],
    names: int | None = None,
    chosen: Mapping[str, int] = MappingProxyType({}),
    ignored: Collection[int] = (),
    date_order: str | None = None,
) -> StopRules:
    """`names` is the column of the labels, and `chosen` has the columns that the user named."""
    headings = ["" if at in ignored else each for at, each in enumerate(source.headings)]
    vague = {
        role: [at for at in columns if are_times_of_day(source.column(at))]
        for role, columns in STOPS.find(headings, "vague").items()
    }
    found = overruled(vague | STOPS.find(headings), dict(chosen))
    used, timing = read_time_columns(source, labels, found, date_order)
    marked = _kinds(source, found, used)
    shipments = _shipments(source, found, marked, used)
    before = list(shipments)
    for role in (*FLEET_ROLES, "depot"):  # only a fleet reads these, and from the source
        filled = (at for at in found.get(role, ()) if any(map(is_given, source.column(at))))
        used |= {at: role for at in filled if at not in used and at != names}
    after = [at for at in found.get("after", ()) if at not in used]
    if len(after) > 1:
        raise InputError(
            f"both {headings[after[0]]!r} and {headings[after[1]]!r} list earlier stops"
        )
    if after:
        used[after[0]] = "after"
        before += _earlier_stops(source, labels, names, after[0])
    if not marked["depot"] and not isinstance(labels, range):
        named = [
            at for at, it in enumerate(labels) if isinstance(it, str) and it.lower() == "depot"
        ]
        marked["depot"] = named[:1] if named != [0] and not before else []
    if len(marked["end"]) > 1:
        raise InputError(
            f"only one stop can be the end, not {listed([labels[it] for it in marked['end']], 3)}"
        )
    return StopRules(
        used, marked["depot"], next(iter(marked["end"]), None), before, shipments, timing
    )


def _kinds(
    source: Source, found: Mapping[str, list[int]], used: dict[int, str]
) -> dict[str, list[int]]:
    """The stops of each kind. A column that marks any is entered among the `used`."""
    marked: dict[str, list[int]] = {kind: [] for kind in KINDS}
    for at in found.get("kind", ()):
        cells = source.column(at)
        words = list(dict.fromkeys(cells))
        kinds = {
            words[it]: kind for kind, own in roles(words, KINDS, Fillers()).items() for it in own
        }
        if "pickup" not in kinds.values():  # alone, D may as well be a depot
            kinds = {word: kind for word, kind in kinds.items() if kind != "delivery"}
            if {word.casefold() for word in words} == {"c", "d"}:  # customers and a depot
                kinds = dict.fromkeys("dD", "depot")
        for stop, cell in enumerate(cells):
            if cell in kinds:
                marked[kinds[cell]].append(stop)
                used |= {at: "kind"} if kinds[cell] in ("depot", "end") else {}
    for at in found.get("depot", ()):
        flags = [flag_in(cell) if is_given(cell) else False for cell in source.column(at)]
        if None not in flags and not all(flags):  # or else it names each stop's depot
            used[at] = "depot"
            marked["depot"] += [
                it for it, flag in enumerate(flags) if flag and it not in marked["depot"]
            ]
    return marked


def _shipments(
    source: Source,
    found: Mapping[str, list[int]],
    marked: Mapping[str, list[int]],
    used: dict[int, str],
) -> Pairs:
    """Each pickup comes before the deliveries that share its shipment's name."""
    for at in found.get("shipment", ()) if marked["pickup"] else ():
        cells, pickups = source.column(at), dict[str, list[int]]()
        for stop in (stop for stop in marked["pickup"] if is_given(cells[stop])):
            pickups.setdefault(cells[stop], []).append(stop)
        pairs = [(it, stop) for stop in marked["delivery"] for it in pickups.get(cells[stop], ())]
        if pairs:
            used |= dict.fromkeys(found["kind"], "kind") | {at: "shipment"}
            return pairs
    return []


def _earlier_stops(source: Source, labels: Sequence[Hashable], names: int | None, at: int) -> Pairs:
    """They are named as in the column `names`, in another that names stops, or by their labels."""
    columns = dict.fromkeys([names, *naming_columns(source.headings, (), ())])
    namings = [_rows_by_name(source.column(column)) for column in columns if column is not None]
    namings.append(_rows_by_name(map(composed, labels)))
    wishes = source.column(at)
    attempts = [
        (naming, [names_in(cell, naming.__contains__) for cell in wishes]) for naming in namings
    ]
    naming, lists = max(
        attempts, key=lambda it: sum(name in it[0] for own in it[1] for name in own)
    )
    pairs = []
    for stop, earlier in enumerate(lists):
        for name in earlier:
            place = f"{source.headings[at]!r} of {labels[stop]}"
            if name not in naming:
                raise InputError(f"{place}: {unknown_name('stop', name, list(naming)[:10_000])}")
            if len(naming[name]) > 1:
                raise InputError(f"{place}: more than one stop is called {name!r}")
            pairs.append((naming[name][0], stop))
    return pairs


def _rows_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    return rows


def pickups_in(source: Source, columns: list[int]) -> list[int]:
    """The stops that these columns of kinds mark as such."""
    return _kinds(source, {"kind": columns}, {})["pickup"]
