"""From the cells of a planner's tables to a shop's rules. Each fault gets its table and row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import listed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.machine_lists import surely_listed
from permbees.jobshop.model.building import CycleError, RuleBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.rules import Changeover, Downtime, Shift
from permbees.jobshop.problem import ALWAYS_OPEN, JobShop
from permbees.tables.dates import date_order, is_date
from permbees.tables.document import quoted
from permbees.tables.names import unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row

SETTINGS = ("begin", "unit", "objective", "dates")
MOMENTS = ("release", "due", "start", "end")
EVERY_MACHINE = ("all", "*", "any")

Places = Mapping[int, tuple[int, Sequence[Any]]]  # for each row's line, its operation and machines


def settings_of(sheets: Mapping[str, Sheet], options: ReadOptions) -> dict[str, Any]:
    """An option goes before the table of settings."""
    found: dict[str, Any] = dict.fromkeys(SETTINGS)
    if sheet := sheets.get("settings"):
        for row, name, value in zip(
            sheet.rows, sheet.texts("setting"), sheet.texts("value"), strict=True
        ):
            if str(name).lower() not in SETTINGS:
                raise sheet.table.error(row, str(unknown_name("setting", str(name), SETTINGS)))
            found[str(name).lower()] = value
    given = {"begin": options.begin, "unit": options.unit, "dates": options.dates}
    return found | {name: value for name, value in given.items() if value is not None}


def clock_of(sheets: Mapping[str, Sheet], settings: Mapping[str, Any], unit: str | None) -> Clock:
    """Any date that can be read only one way shows the order of day and month for all."""
    cells = [
        (sheet, row, text)
        for kind, sheet in sheets.items()
        for role in MOMENTS * (kind != "shifts")
        for row, text in zip(sheet.rows, sheet.texts(role), strict=True)
        if text
    ]
    dates = [text for *_, text in cells if is_date(text)]
    for sheet, row, text in cells if dates else ():
        if not is_date(text):
            raise sheet.table.error(
                row, f"{quoted(text)} is no date, but other times are, such as {dates[0]}"
            )
    order = settings["dates"] or date_order([*dates, str(settings["begin"])])
    try:
        return Clock.of(settings["begin"], unit, order)
    except InputError as error:
        raise sheets["operations"].table.document.error(None, str(error)) from None


class RuleReader:
    def __init__(self, shop: JobShop, sheets: Mapping[str, Sheet], places: Places) -> None:
        self._shop, self._sheets, self._places = shop, sheets, places
        self._builder, self._unit = RuleBuilder(shop), shop.clock.unit
        self._arc_rows: dict[tuple[int, int], tuple[Sheet, Row]] = {}

    def read(self) -> None:
        self._read_operations(self._sheets["operations"])
        readers = {
            "jobs": self._read_jobs,
            "changeovers": self._read_changeovers,
            "shifts": self._read_shifts,
            "downtime": self._read_downtime,
        }
        for kind, read in readers.items():
            if kind in self._sheets:
                read(self._sheets[kind])
        try:
            self._builder.check_cycles()
        except CycleError as error:
            arcs = zip(error.operations, error.operations[1:], strict=False)
            sheet, row = next(self._arc_rows[arc] for arc in arcs if arc in self._arc_rows)
            raise sheet.table.error(row, str(error)) from None

    def _read_operations(self, sheet: Sheet) -> None:
        for kind in ("setup", "wait"):
            for row, span in _given(sheet, sheet.spans(kind)):
                operation, machines = self._places[row.line]
                length = sheet.length(row, span, self._unit)
                with sheet.at(row):
                    for machine in machines:
                        self._builder.set_for_option(kind, operation, machine, length)
        for row, family in _given(sheet, sheet.texts("family")):
            with sheet.at(row):
                self._builder.set_family(self._places[row.line][0], unescaped(family))
        for row, names in _given(sheet, sheet.texts("after")):
            self._add_after(sheet, row, self._places[row.line][0], names)
        self._read_job_columns(sheet)

    def _read_jobs(self, sheet: Sheet) -> None:
        builder = self._builder
        for row, after, family in zip(
            sheet.rows, sheet.texts("after"), sheet.texts("family"), strict=True
        ):
            with sheet.at(row):
                job = builder.jobs.number(_job(sheet, row))
            operations = range(*self._shop.job_starts[job : job + 2])
            if after:
                self._add_after(sheet, row, operations[0], after)
            for operation in operations if family else ():
                builder.rules.families.setdefault(operation, unescaped(str(family)))
        self._read_job_columns(sheet)

    def _read_job_columns(self, sheet: Sheet) -> None:
        for kind in ("release", "due", "weight"):
            values = sheet.numbers(kind) if kind == "weight" else sheet.moments(kind, self._unit)
            for row, value in _given(sheet, values):
                with sheet.at(row):
                    self._builder.set_for_job(kind, _job(sheet, row), value)

    def _add_after(self, sheet: Sheet, row: Row, later: int, cell: str) -> None:
        if self._builder.jobs.find(cell) is not None:
            names = [cell]
        else:
            names = surely_listed(cell) if re.search(r"[;\[]", cell) else cell.split(",")
        with sheet.at(row):
            for name in names:
                earlier = self._builder.add_after(later, unescaped(name.strip()))
                self._arc_rows[earlier, later] = sheet, row

    def _read_changeovers(self, sheet: Sheet) -> None:
        for row, span in _given(sheet, sheet.spans("duration")):
            families = [unescaped(row.cell(sheet.columns[role])) for role in ("from", "to")]
            length = sheet.length(row, span, self._unit)
            with sheet.at(row):
                for machine in self._machines(sheet, row):
                    self._builder.add_changeover(
                        Changeover(families[0], families[1], length, machine)
                    )

    def _read_shifts(self, sheet: Sheet) -> None:
        for row in sheet.rows:
            days, start, end = (row.cell(sheet.columns[role]) for role in ("days", "start", "end"))
            with sheet.at(row):
                for machine in self._machines(sheet, row):
                    self._builder.add_shift(Shift(days, start, end, machine))
        if always := self._builder.machines_without_shifts():
            sheet.table.document.warn(ALWAYS_OPEN.format(listed(always)))

    def _read_downtime(self, sheet: Sheet) -> None:
        times = (sheet.moments(role, self._unit) for role in ("start", "end"))
        for row, start, end in zip(sheet.rows, *times, strict=True):
            with sheet.at(row):
                for machine in self._machines(sheet, row):
                    self._builder.add_downtime(Downtime(start, end, machine))

    def _machines(self, sheet: Sheet, row: Row) -> list[str | None]:
        cell = unescaped(row.cell(sheet.columns.get("machine", len(sheet.headings))))
        if self._builder.machines.find(cell) is not None:
            return [cell]
        return [None] if not cell or cell.lower() in EVERY_MACHINE else [*surely_listed(cell)]


def _job(sheet: Sheet, row: Row) -> str:
    return unescaped(row.cell(sheet.columns["job"]))


def _given(sheet: Sheet, values: Sequence[Any]) -> Iterator[tuple[Row, Any]]:
    return (
        (row, value) for row, value in zip(sheet.rows, values, strict=True) if value is not None
    )
