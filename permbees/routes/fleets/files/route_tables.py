"""A fleet's routes as the user's own rows in visiting order, and such a table read back."""

from collections.abc import Hashable, Iterator
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.errors import PermbeesError
from permbees.family_interface import Rows, SavedSolution, SolutionTable
from permbees.reading.cells.numbers import number_in
from permbees.reading.cells.words import is_given, unescaped, unused_heading
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions
from permbees.reading.sources.opening import read_documents
from permbees.reading.table import Row, Table
from permbees.routes.fleets.model.descriptions import spoken_load
from permbees.routes.fleets.model.fleet import FLEET_OBJECTIVES
from permbees.routes.fleets.model.reasons import reasons
from permbees.routes.fleets.model.trips import Trip, trip_of, unserved_stops, vehicle_title
from permbees.routes.fleets.problem import Fleet, Routes
from permbees.routes.stops.own_table import (
    LEG,
    TIMES,
    TOTAL,
    as_label,
    label_heading,
    labels_by_text,
    own_table,
    source_of,
)
from permbees.writing.own_columns import read_further_columns, typed
from permbees.writing.workbook import sheet_titles

ROUTES, REASON = "routes", "not_served_because"
MAX_DRIVERS_SHEETS = 200
DECIMALS = 3  # of a length, which is a metre if it is in kilometres


class Visit(NamedTuple):
    place: int
    cells: list[Any]  # the user's own, and then ours


class RouteTable:
    """Times of day are text, unless they are wanted `as_cells` of a workbook."""

    def __init__(self, fleet: Fleet, as_cells: bool = False) -> None:
        self._model, self._as_cells = fleet.model, as_cells
        self.own_headings, self._own_cells = own_table(fleet.model.route)
        self._names = self.own_headings.index(label_heading(fleet.model.route))
        loads = fleet.model.loads
        self._loads = [
            at for at in range(len(loads.names)) if any(it[:, at].any() for it in loads[1:])
        ]
        self._mark = source_of(fleet.model.route).decimal_mark
        ours = [
            *(f"{loads.names[at]} on board" for at in self._loads),
            *(TIMES[:3] if fleet.model.timing else ()),
            LEG,
            TOTAL,
        ]
        self.headings = [
            *self.own_headings,
            *(unused_heading(it, self.own_headings) for it in ours),
        ]
        self.vehicle_heading = unused_heading("vehicle", self.own_headings)

    def own_cells(self, place: int) -> list[Any]:
        """In a workbook the user's numbers become numbers again, but not labels: 007 is not 7."""
        cells = self._own_cells(place)
        if self._as_cells:
            cells = [
                typed(unescaped(it), self._mark) if isinstance(it, str) else it for it in cells
            ]
            cells[self._names] = self._model.route.labels[place]
        return cells

    def visits(self, trip: Trip) -> Iterator[Visit]:
        """Yield the visits from the depot to the end. The total includes the row's leg."""
        columns: list[Iterator[Any]] = [
            map(_tidy, trip.loads[:, at].round(9)) for at in self._loads
        ]
        if trip.times is not None and (timing := self._model.timing) is not None:
            written = timing.as_cell if self._as_cells else timing.written
            times = trip.times
            columns += [
                map(written, times.arrivals),
                map(_tidy, times.waits),
                map(written, times.departures),
            ]
        totals = trip.legs.cumsum()
        columns += [map(_tidy, trip.legs), map(_tidy, np.append(totals, totals[-1]))]
        for place, *ours in zip_longest(trip.walk.tolist(), *columns):
            yield Visit(place, [*self.own_cells(place), *ours])

    def in_csv(self, cells: list[Any]) -> list[Any]:
        """Our numbers with the user's decimal mark."""
        return [str(it).replace(".", self._mark) if isinstance(it, float) else it for it in cells]


def _tidy(number: float) -> float:
    return tidy_number(round(number, DECIMALS) if abs(number) >= 0.1 else f"{number:.3g}")


def saved_table(fleet: Fleet, solution: Any, for_workbook: bool) -> SolutionTable:
    """The stops that are left out come last, with no vehicle."""
    table, trips = RouteTable(fleet, for_workbook), fleet.trips(solution)
    rows = [(it.place, [trip.vehicle, *it.cells]) for trip in trips for it in table.visits(trip)]
    left_out = reasons(fleet.model, unserved_stops(fleet.model, trips))
    gap = [None] * (len(table.headings) - len(table.own_headings))
    rows += [(stop, [None, *table.own_cells(stop), *gap, why]) for stop, why in left_out.items()]
    headings = [table.vehicle_heading, *table.headings, *[REASON] * bool(left_out)]
    body = ([*cells, None][: len(headings)] for _, cells in rows)
    return SolutionTable(
        ROUTES,
        chain([headings], body if for_workbook else map(table.in_csv, body)),
        [fleet.labels[place] for place, _ in rows],
        source_of(fleet.model.route).separator,
    )


def further_sheets(fleet: Fleet, solution: Any) -> dict[str, Rows]:
    """A line for each vehicle, and then a sheet for each driver."""
    table, trips, timing = (
        RouteTable(fleet, as_cells=True),
        fleet.trips(solution),
        fleet.model.timing,
    )
    overview: list[list[Any]] = [
        ["vehicle", "stops", "load", "length", *(["leaves", "ends"] if timing else [])]
    ]
    for trip in trips:
        hours = (trip.times.arrivals[0], trip.times.departures[-1]) if trip.times else ()
        load = spoken_load(fleet.model, trip)
        overview.append([trip.vehicle, len(trip.stops), load, _tidy(trip.length)])
        overview[-1] += map(timing.as_cell, hours) if timing else ()
    trips = trips if len(trips) <= MAX_DRIVERS_SHEETS else []
    titles = sheet_titles((vehicle_title(it.vehicle) for it in trips), (ROUTES, "overview"))
    return {"overview": overview} | {
        title: [
            [unused_heading("visit", table.headings), *table.headings],
            *(
                [at if 0 < at <= len(trip.stops) else None, *it.cells]
                for at, it in enumerate(table.visits(trip))
            ),
        ]
        for title, trip in zip(titles, trips, strict=True)
    }


class SavedRows(NamedTuple):
    table: Table
    header: Row
    rows: list[tuple[Hashable, Row]]  # each with its stop's label
    column: int


def _saved_rows(document: Document, fleet: Fleet) -> SavedRows:
    wanted, known = (
        (label_heading(fleet.model.route).casefold(), "stop"),
        labels_by_text(fleet.labels),
    )

    def column_in(row: Row) -> int | None:
        headings = [cell.casefold() for cell in row.cells]
        return next((headings.index(it) for it in wanted if it in headings), None)

    table = Table(document, ReadOptions(), lambda row: column_in(row) is not None)
    for header in table.head:
        if (column := column_in(header)) is not None:
            rows = [
                (as_label(it.cell(column), known), it)
                for it in table.rows(after=header)
                if it.cell(column)
            ]
            return SavedRows(table, header, rows, column)
    cause = f"expected the columns vehicle and {label_heading(fleet.model.route)!r}"
    raise table.error(table.head[0], f"{cause}, or lines such as Route #1: 3 1 2")


def parse_table(document: Document, fleet: Fleet) -> SavedSolution:
    """Each vehicle's stops are in the order of their rows. The rows of depots are passed over."""
    table, header, rows, column = _saved_rows(document, fleet)
    ours, headings = RouteTable(fleet), [cell.casefold() for cell in header.cells]
    wanted = (ours.vehicle_heading, "vehicle", "route", "van", "driver")
    owner = next((headings.index(it) for it in wanted if it in headings), None)
    if owner is None:
        raise table.error(header, "there is no column vehicle")
    names, depots = labels_by_text(fleet.vehicles), {fleet.labels[it] for it in fleet.model.depots}
    routes: Routes = {}
    for label, row in rows:
        if label not in depots and is_given(row.cell(owner)):
            routes.setdefault(as_label(row.cell(owner), names), []).append(label)
    if (
        document.sheet == ROUTES
        and TOTAL in headings
        and _is_as_saved(fleet, routes, rows, headings.index(TOTAL))
    ):
        _check_drivers_sheets(document, fleet, routes)
    known = {heading.casefold() for heading in (*ours.headings, REASON)}
    added = {
        at
        for at, it in enumerate(headings)
        if it in known or it.endswith(" on board") or it in TIMES
    }
    further = read_further_columns(table, header, rows, {owner, column, *added}, FLEET_OBJECTIVES)
    return SavedSolution(routes, False, *further)


def _is_as_saved(
    fleet: Fleet, routes: Routes, rows: list[tuple[Hashable, Row]], totals: int
) -> bool:
    """Whether each row still has the running total that its place in its route gives."""
    try:
        trips = [trip_of(fleet.model, *it) for it in fleet.visits(routes).items()]
        saved = {label: number_in(row.cell(totals), ".") for label, row in rows if row.cell(totals)}
    except PermbeesError:
        return False
    return all(
        abs(saved.get(fleet.labels[stop], -1) - total) < 0.1**DECIMALS
        for trip in trips
        for stop, total in zip(trip.stops.tolist(), trip.legs.cumsum()[1:], strict=False)
    )


def _check_drivers_sheets(document: Document, fleet: Fleet, routes: Routes) -> None:
    """An edit that was made only there would otherwise be lost in silence."""
    titles = sheet_titles(map(vehicle_title, routes), (ROUTES, "overview"))
    planned, depots = (
        dict(zip(titles, routes.values(), strict=True)),
        {fleet.labels[it] for it in fleet.model.depots},
    )
    for sheet in read_documents(document.path):
        if sheet.sheet in planned:
            stops = [label for label, _ in _saved_rows(sheet, fleet).rows if label not in depots]
            if stops != planned[sheet.sheet]:
                cause = (
                    f"this differs from the sheet {ROUTES!r}, "
                    "which alone is read; make the change there"
                )
                raise sheet.error(None, cause)
