"""The vehicles of a fleet, from their own table or from columns and fields beside the stops."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from permbees.core.arrays import tidy_number
from permbees.core.checks import check_names
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.reading.account import account_for, leave_out_rows
from permbees.reading.cells.numbers import is_number, number_in
from permbees.reading.cells.positions import is_pair, pair_in
from permbees.reading.cells.words import flag_in, is_given, names_in, unescaped
from permbees.reading.columns import (
    Cell,
    Column,
    Columns,
    Unplanned,
    chosen_columns,
    chosen_header,
    exceed_one,
    one_column_each,
    or_ignore,
    overruled,
)
from permbees.reading.document import cell_text
from permbees.reading.formats import InputFile
from permbees.reading.headings import Fillers, has_word
from permbees.reading.options import folded
from permbees.reading.table import Row, Table
from permbees.reading.values import decimal_mark
from permbees.routes.files.other_tables import VEHICLES as TABLE_NAMES
from permbees.routes.model.source import Source
from permbees.routes.stops.columns import OF_TIMES, OF_VEHICLES, STOPS, VEHICLE
from permbees.routes.stops.times import are_times_of_day

PLACE = "(depot|warehouse|base|hub|location|node|point|position|garage)"
SIDES = {
    "start": "(start|starting|initial|origin|from|home|current|depot|base)?",
    "end": "(end|ending|finish|to|return)",
}
AXES = {"lat": "lat(itude)?", "lon": "(lon|lng|long|longitude)", "x": "x", "y": "y"}
HOURS = "(shift|work|working|available|availability|operating|window|tw)"
MONEY = Fillers("eur usd gbp chf inr in")
VEHICLES = Columns(
    [
        Column(
            "vehicle",
            f"vehicle name ({VEHICLE})?(id|no|nr|code) index "
            "(vehicle|truck|van)(name|number)? fahrzeug",
            Cell.NAME,
            less_usual=(
                f"{VEHICLE}(name)? ({VEHICLE})?type (license|licence|number)?plate registration"
            ),
        ),
        Column(
            "count",
            f"count quantity qty anzahl (num|number|no|n)(of)?({VEHICLE}|available) {VEHICLE}count "
            "availablecount fleetsize",
            Cell.NUMBER,
        ),
        Column(
            "available", f"(is)?(available|active) availability ({VEHICLE})?status", Cell.YES_OR_NO
        ),
        *OF_VEHICLES,
        Column("start", f"start {SIDES['start']}{PLACE}+(id|name|code|index)?", Cell.NAME),
        Column("end", f"end {SIDES['end']}{PLACE}+(id|name|code|index)?", Cell.NAME),
        *(
            Column(f"{side} {axis}", f"{words}{PLACE}?{own}", Cell.NUMBER)
            for side, words in SIDES.items()
            for axis, own in AXES.items()
        ),
        Column(
            "earliest",
            f"earliest(start)? {HOURS}(start|from|begin)(time)? (start|departure|ready)time",
            Cell.MOMENT,
            fillers=OF_TIMES,
        ),
        Column(
            "latest",
            f"latest(end|return)? {HOURS}(end|to|until)(time)? (end|return|finish)time",
            Cell.DEADLINE,
            fillers=OF_TIMES,
        ),
        Column("hours", "shift (working|operating)?hours (time)?window", Cell.WINDOW),
        Column(
            "fixed cost",
            "fixed(cost)?(per)?(day|trip|vehicle)? costfixed dailycost costper(day|trip)",
            Cell.NUMBER,
            fillers=MONEY,
        ),
        Column(
            "cost per distance",
            "(fuel|variable|running|operating|transport)?(cost|rate)(per)?(distance|km|mile|m) "
            "per(km|mile)(cost)? "
            "(unit)?distancecost variablecost",
            Cell.NUMBER,
            fillers=MONEY,
        ),
        Column(
            "cost per time",
            "(driver|labou?r)?(cost|rate|wage)(per)?(time|hour|hr|h|minute|min) "
            "hourly(cost|rate|wage) perhour(cost)?",
            Cell.NUMBER,
            fillers=MONEY,
        ),
        Column(
            "speed",
            "(avg|average)?speed(kmh|kmph|kph|mph|kmhr|kmperhour)?",
            Cell.NUMBER,
            fillers=Fillers("kmh kph mph"),
        ),
        Column("skills", "skills? capabilities features equipment", Cell.NAMES),
    ],
    unplanned=[
        Unplanned(
            "drivers' breaks",
            "(lunch|rest)?breaks?(start|end|duration|time|after|min|minutes)* lunch",
        ),
        Unplanned(
            "reloading", "(max|num)?(trips|reloads?)(perday)? reload(time|depot)", exceed_one
        ),
        Unplanned(
            "a limit on the driving alone",
            "(max|maximum)(driving|drive|travel)(time|hours|duration)",
        ),
    ],
    describing="id no nr number plate license licence year model phone name type driver",
)
UNAVAILABLE = "maintenance broken repair unavailable inactive off out down"
OF_NUMBERS = (
    "count",
    "max stops",
    "max distance",
    "fixed cost",
    "cost per distance",
    "cost per time",
    "speed",
)


class VehicleRow(NamedTuple):
    """The cells that are given, each with its heading. Capacities go by their headings."""

    cells: dict[str, tuple[str, str]]
    capacities: dict[str, str]
    fault: Callable[[str], InputError]
    mark: str | None = None  # of decimals

    def text(self, role: str) -> str | None:
        return self.cells[role][1] if role in self.cells else None

    def number(self, role: str) -> float | None:
        try:
            return (
                tidy_number(number_in(self.cells[role][1], self.mark))
                if role in self.cells
                else None
            )
        except InputError as error:
            raise self.fault(f"{self.cells[role][0]!r}: {error}") from None

    def position(self, side: str) -> tuple[float, ...] | None:
        for axes in (("lat", "lon"), ("x", "y")):
            numbers = [self.number(f"{side} {axis}") for axis in axes]
            if numbers.count(None) == 1:
                raise self.fault(f"its {side} needs both {listed(axes)}")
            if None not in numbers:
                return tuple(it for it in numbers if it is not None)
        return pair_in(text) if (text := self.text(side)) and is_pair(text) else None

    @property
    def is_available(self) -> bool:
        text = self.text("available") or ""
        return flag_in(text) is not False and not has_word(text, UNAVAILABLE)


def _is_header(row: Row) -> bool:
    is_whole = len(row.cells) > 1 or not re.search(r"[,;\t|]", row.cell(0))
    return is_whole and bool(VEHICLES.find_any(row.cells)) and not row.numbers


def take_vehicle_table(file: InputFile) -> list[VehicleRow] | None:
    """Take the table out of `file.others`, and return its rows."""
    tables = [each for each in file.others if not each.option and has_word(each.name, TABLE_NAMES)]
    tables = [each for each in tables if not has_word(each.name, "driver drivers")] or tables
    if not tables:
        return None
    file.others = [each for each in file.others if each is not tables[0]]
    return _rows_of(Table(tables[0].document, tables[0].options, _is_header))


def _rows_of(table: Table) -> list[VehicleRow]:
    header = chosen_header(table) or max(
        table.head[:10], key=lambda it: _is_header(it) * len(it.cells)
    )
    header = table.with_units(header)
    headings = header.cells
    chosen = chosen_columns(table, header, headings, len(headings))
    check_names("role", chosen, VEHICLES.by_role)
    found = overruled(VEHICLES.find_any(headings), chosen)
    rows = list(table.body(header, len(headings)))
    if len(rows) > 1 and table.ends_in_total:
        leave_out_rows(table, [rows.pop()], "the total in ")
    for side, hour in (("start", "earliest"), ("end", "latest")):  # by their cells, they are hours
        for at in [
            at for at in found.get(side, ()) if are_times_of_day([it.cell(at) for it in rows])
        ]:
            found[side].remove(at)
            found.setdefault(hour, []).append(at)
    capacities = found.pop("capacity", [])
    found["vehicle"] = found.get("vehicle", [])[:1]
    columns = one_column_each(
        table, header, {it: own for it, own in found.items() if own}, "vehicles"
    )
    roles = {at: role for role, at in columns.items()} | dict.fromkeys(capacities, "capacity")
    account_for(table, headings, roles, header, VEHICLES)
    numeric = [
        at for at, role in roles.items() if role in (*OF_NUMBERS, "capacity") or " l" in role
    ]
    mark = decimal_mark(
        table,
        lambda: (
            Row(it.line, [cell for at in numeric if is_number(cell := it.cell(at))]) for it in rows
        ),
    )
    return [
        VehicleRow(
            {
                role: (headings[at], unescaped(row.cell(at)))
                for role, at in columns.items()
                if is_given(row.cell(at))
            },
            {headings[at]: row.cell(at) for at in capacities},
            partial(table.error, row),
            mark,
        )
        for row in rows
    ]


def rows_beside_stops(source: Source, fault: Callable[[str], InputError]) -> list[VehicleRow]:
    """Each vehicle that the stops name is a row. If they name none, all rows tell of one kind."""
    roles = {
        at: role
        for at, role in source.roles.items()
        if role in VEHICLES.by_role or role == "vehicles"
    }
    names = [at for at, role in roles.items() if role == "vehicle"][:1]
    facts = {
        at: "count" if role == "vehicles" else role
        for at, role in roles.items()
        if role in ("vehicles", *(it.role for it in OF_VEHICLES))
    }
    cells = {at: source.column(at) for at in (*names, *facts)}
    owners = [names_in(cell, lambda _: False) for cell in cells[names[0]]] if names else []
    rows = []
    for name in list(dict.fromkeys(it for own in owners for it in own)) or [""] * bool(facts):
        row = VehicleRow(
            {"vehicle": ("vehicle", name)} if name else {}, {}, fault, source.decimal_mark
        )
        for at, role in facts.items():
            own = (it for stop, it in enumerate(cells[at]) if not name or name in owners[stop])
            values = list(dict.fromkeys(it for it in own if is_given(it) and it.strip("0.,")))
            if len(values) > 1:
                cause = f"{source.headings[at]!r} has both {listed(values[:2])} for one vehicle"
                raise fault(
                    f"{cause}; give the vehicles a table, or {or_ignore(source.headings[at])}"
                )
            if role == "capacity":
                row.capacities[source.headings[at]] = next(iter(values), "")
            elif values and not (name and role == "count"):
                row.cells[role] = source.headings[at], values[0]
        rows.append(row)
    return rows


def rows_in_fields(file: InputFile) -> list[VehicleRow]:
    """Read the vehicles from a JSON object's fields, where a list has a value for each."""
    document, given = file.document, {}
    for key in [
        it for it in document.fields if folded(it) not in map(folded, file.options.ignored)
    ]:
        roles = STOPS.find([key.rpartition(".")[2]]).keys() & {
            "vehicle",
            "vehicles",
            *(it.role for it in OF_VEHICLES),
        }
        if roles and not isinstance(document.fields[key], str):
            given[key] = (
                "count" if roles & {"vehicle", "vehicles"} else roles.pop(),
                document.fields.pop(key),
            )
    fault, counts = (
        partial(document.error, None),
        {len(it) for _, it in given.values() if isinstance(it, list)},
    )
    if (
        counts
        and len(
            counts | {it for role, it in given.values() if role == "count" and isinstance(it, int)}
        )
        > 1
    ):
        raise fault(f"{listed(list(given))} do not agree on the number of vehicles")
    rows = [VehicleRow({}, {}, fault) for _ in range(max(counts, default=int(bool(given))))]
    for number, row in enumerate(rows):
        for key, (role, value) in given.items():
            cell = cell_text(value[number] if isinstance(value, list) else value)
            if role == "capacity":
                row.capacities[key] = cell
            elif not (counts and role == "count"):
                row.cells[role] = key, cell
    return rows
