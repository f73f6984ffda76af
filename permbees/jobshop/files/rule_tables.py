"""From the cells of a planner's tables to a shop's rules. Each fault gets its table and row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any

from permbees.core.errors import InputError, UnknownNameError, unknown_name
from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import OPERATIONS
from permbees.jobshop.files.routings import PlannedJob, Route
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.shop import RuleError, Shop
from permbees.jobshop.rules import ALL_RULES, COLUMN_RULES, RULES, TABLE_RULES
from permbees.jobshop.rules.changeovers import Families
from permbees.jobshop.rules.kinds import ColumnRule, TableRule
from permbees.jobshop.rules.needs import Needs
from permbees.reading.account import leave_out_rows
from permbees.reading.cells.dates import RANGE_MARK, date_order, is_asap, is_date
from permbees.reading.cells.durations import heading_unit
from permbees.reading.cells.words import BLANKS, names_in, surely_listed, unescaped
from permbees.reading.columns import Cell, Column
from permbees.reading.headings import has_word
from permbees.reading.options import ReadOptions
from permbees.reading.settings import STEERING, read_settings, setting_name
from permbees.reading.table import Row

SETTINGS = ("begin", "unit", "objective", "dates", "changes", "freeze")
SERIAL_DATE = re.compile(r"[45]\d{4}([.,]\d+)?")  # the days from 1900 to the years 2009 to 2064
EVERY_MACHINE = ("all", "*", "any")

Places = dict[int, list[tuple[int, list[int]]]]  # by a row's line: its operations and their modes


def settings_of(sheets: Mapping[str, Sheet], options: ReadOptions) -> dict[str, Any]:
    """An option goes before the table of settings."""
    found: dict[str, Any] = dict.fromkeys(SETTINGS)
    if sheet := sheets.get("settings"):
        for row in sheet.rows:
            name = row.cell(sheet.columns["setting"])
            if setting_name(name) not in (*SETTINGS, *STEERING):
                raise sheet.table.error(
                    row, str(unknown_name("setting", name, (*SETTINGS, *STEERING)))
                )
        given = read_settings(sheet.table.document)
        found |= {name: given[name] for name in SETTINGS if given.get(name, "") not in BLANKS}
        found["changes"] = given.get("changes")  # here "none" is a choice, and not a blank
    given = {"begin": options.begin, "unit": options.unit, "dates": options.dates}
    return found | {name: value for name, value in given.items() if value is not None}


def clock_of(sheets: Mapping[str, Sheet], settings: Mapping[str, Any], unit: str | None) -> Clock:
    """Any date that can be read only one way shows the order of day and month for all."""
    cells = [
        (sheet, row, sheet.headings[sheet.columns[column.role]], text)
        for kind, sheet in sheets.items()
        for column in _columns_in(kind)
        if column.cell in (Cell.MOMENT, Cell.DEADLINE)
        for row, text in zip(sheet.rows, sheet.texts(column.role), strict=True)
        if text and not is_asap(text)
    ]
    dates = [text for *_, text in cells if is_date(text)]
    for sheet, row, _, text in cells if dates else ():
        if not is_date(text):
            raise sheet.table.error(
                row, f"{quoted(text)} is no date, but other times are, such as {dates[0]}"
            )
    _refuse_serial_numbers(cells, settings["begin"])
    dates += [
        end
        for kind, sheet in sheets.items()
        for column in _columns_in(kind)
        if column.cell is Cell.DAYS
        for text in sheet.texts(column.role)
        for end in RANGE_MARK.split(text or "")
    ]
    order = settings["dates"] or date_order([*dates, str(settings["begin"])])
    try:
        return Clock.of(settings["begin"], unit, order)
    except InputError as error:
        raise next(iter(sheets.values())).table.document.error(None, str(error)) from None


def _refuse_serial_numbers(cells: list[tuple[Sheet, Row, str, str]], begin: Any) -> None:
    """A date that has lost its format is a count of days, which lies near the beginning's."""
    if not cells or not all(SERIAL_DATE.fullmatch(text) for *_, text in cells):
        return
    sheet, row, heading, text = cells[0]
    year = re.search(r"\d{4}", str(begin or ""))
    is_near = year and abs(1900 + int(text[:5]) / 365.25 - int(year[0])) < 3
    if (is_near or has_word(heading, "date")) and not heading_unit(heading):
        cause = f"{text} looks like a spreadsheet's date that has lost its format"
        advice = f"write it as a date, or else head the column as in '{heading} (min)'"
        raise sheet.table.error(row, f"{cause}; {advice}")


def _columns_in(kind: str) -> list[Column]:
    if kind in ("operations", "routings", "jobs"):
        return [rule.column for rule in COLUMN_RULES]
    return [column for rule in TABLE_RULES if rule.keyword == kind for column in rule.columns]


class RuleReader:
    def __init__(
        self,
        builder: ShopBuilder,
        sheets: Mapping[str, Sheet],
        routes: Mapping[str, Mapping[str, Route]],
        jobs: Sequence[PlannedJob],
    ) -> None:
        self._builder, self._sheets, self._routes, self._jobs = builder, sheets, routes, jobs
        self._origins: dict[tuple[type, object], tuple[Sheet, Row]] = {}  # by rule and key
        self._parts = {order: own for each in sheets.values() for order, own in each.parts.items()}

    @cached_property
    def _places(self) -> dict[str, Places]:
        places: dict[str, Places] = {kind: {} for kind in self._routes}
        steps = ((job.source, entries) for job in self._jobs for entries in job.route.values())
        for operation, (source, entries) in enumerate(steps):
            alternatives: dict[int, list[int]] = {}
            for place, entry in enumerate(entries):
                alternatives.setdefault(entry.row.line, []).append(place)
            for line, own in alternatives.items():
                modes = self._builder.modes_from(operation, own)
                places[source].setdefault(line, []).append((operation, modes))
        return places

    @cached_property
    def _idle_names(self) -> set[str | None]:
        """The machines, families and products of the routings, of which some have no order."""
        if (sheet := self._sheets.get("routings")) is None:
            return set()
        routes = self._routes["routings"].values()
        machines = (each.machine for route in routes for at in route.values() for each in at)
        return {*machines, *sheet.texts("family"), *sheet.texts("job")}

    def read(self) -> Shop:
        self._check_jobs()
        for rule in RULES:
            if issubclass(rule, ColumnRule):
                self._read_column(rule)
                if rule is Families:
                    self._take_products_for_families()
            elif issubclass(rule, TableRule) and rule.keyword in self._sheets:
                self._read_table(rule, self._sheets[rule.keyword])
        try:
            shop = self._builder.build(ALL_RULES)
        except RuleError as error:
            steps = ((job.source, entries) for job in self._jobs for entries in job.route.values())
            for operation, (source, entries) in enumerate(steps):
                self._origins[Needs, operation] = self._sheets[source], entries[0].row
            origins = (self._origins.get((error.rule, key)) for key in error.keys)
            sheet, row = next(filter(None, origins))
            raise sheet.table.error(row, str(error)) from None
        for each in shop.rules:
            sheet = self._sheets.get(
                getattr(each, "keyword", ""), next(iter(self._sheets.values()))
            )
            for doubt in each.doubts(shop):
                sheet.table.document.warn(doubt)
        return shop

    def _check_jobs(self) -> None:
        if sheet := self._sheets.get("jobs"):
            for row in sheet.rows:
                with sheet.table.at(row):
                    self._builder.jobs.number(_job(sheet, row))

    def _read_column(self, rule: type[ColumnRule[Any, Any]]) -> None:
        for kind in self._routes:
            sheet = self._sheets[kind]
            for row, value in self._given(sheet, rule.column):
                with self._entering(rule, sheet, row):
                    for operation, modes in self._places[kind].get(row.line, ()):
                        rule.enter_row(self._builder, operation, modes, value)
        if jobs := self._sheets.get("jobs"):
            for row, value in self._given(jobs, rule.column):
                with self._entering(rule, jobs, row):
                    rule.enter_job_row(self._builder, _job(jobs, row), value)

    def _take_products_for_families(self) -> None:
        """Where there are changeovers but no families, those are between products."""
        if "changeovers" in self._sheets and not self._builder.entries(Families):
            for job, planned in zip(self._builder.shop.jobs, self._jobs, strict=True):
                if planned.product is not None:
                    Families.enter_job_row(self._builder, job.name, unescaped(planned.product))

    def _read_table(self, rule: type[TableRule[Any, Any]], sheet: Sheet) -> None:
        columns = [self._values(sheet, column) for column in rule.columns]
        idle, are_known = {}, True
        if "machine" not in sheet.columns:
            self._refuse_unread_machines(rule.keyword, sheet)
        for row, *values in zip(sheet.rows, *columns, strict=True):
            cells = zip(rule.columns, values, strict=True)
            if any(value is None and column.cell is Cell.LENGTH for column, value in cells):
                continue
            with self._entering(rule, sheet, row):
                for machine in self._machines(sheet, row):
                    try:
                        rule.enter_record(self._builder, rule.record_of(values, machine))
                    except UnknownNameError as error:  # a factory keeps rows that no order uses
                        is_known = error.is_idle or error.name in self._idle_names
                        if error.is_near_miss and not is_known:
                            raise
                        idle[row.line], are_known = row, are_known and is_known
        leave_out_rows(sheet.table, list(idle.values()), "what no operation has in ")
        if not are_known and not self._builder.entries(rule):
            sheet.table.document.warn("no row names a machine or family that the operations have")

    def _refuse_unread_machines(self, kind: str, sheet: Sheet) -> None:
        """With their column unread, each row would hold for all machines."""
        for at, cells in sheet.other_columns().items():
            known = [it for it in cells if self._builder.machines.find(it) is not None]
            if known and not OPERATIONS.describes("", cells):
                heading = sheet.headings[at] or str(at + 1)
                cause = f"{heading!r} names machines such as {known[0]}, but is not headed so"
                advice = option("columns", {f"{kind}.machine": heading})
                raise sheet.table.document.error(None, f"{cause}; add {advice}")

    @contextmanager
    def _entering(self, rule: type[Any], sheet: Sheet, row: Row) -> Iterator[None]:
        """Give any fault its place, and remember the row of each new entry for a later fault."""
        entries = self._builder.entries(rule)
        count = len(entries)
        with sheet.table.at(row):
            try:
                yield
            except RuleError as error:  # it is given twice
                if (first := self._origins.get((rule, error.keys[0]))) is None:
                    raise
                document = first[0].table.document
                table = "" if first[0] is sheet else f" of {quoted(str(document.sheet))}"
                raise InputError(f"{error}; see {document.at(first[1].line)}{table}") from None
        for key in islice(reversed(entries), len(entries) - count):
            self._origins[rule, key] = sheet, row

    def _given(self, sheet: Sheet, column: Column) -> Iterator[tuple[Row, Any]]:
        """The rows in which an optional column holds something."""
        if column.role in sheet.columns:
            cells = zip(
                sheet.rows, sheet.texts(column.role), self._values(sheet, column), strict=True
            )
            yield from ((row, value) for row, text, value in cells if text is not None)

    def _values(self, sheet: Sheet, column: Column) -> list[Any]:
        role, unit = column.role, self._builder.clock.unit
        if role not in sheet.columns:
            return [None] * len(sheet.rows)
        texts = [row.cell(sheet.columns[role]) for row in sheet.rows]
        match column.cell:
            case Cell.NUMBER:
                return sheet.numbers(role)
            case Cell.LENGTH:
                spans = zip(sheet.rows, sheet.spans(role), strict=True)
                return [span and sheet.length(row, span, unit) for row, span in spans]
            case Cell.MOMENT | Cell.DEADLINE:
                return sheet.moments(role, unit)
            case Cell.NAME:
                return list(map(unescaped, texts))
            case Cell.NAMES:
                return list(map(self._names, texts))
        return texts if column.is_needed else list(sheet.texts(role))

    def _names(self, cell: str) -> list[str]:
        names = names_in(cell, lambda name: self._builder.jobs.find(name) is not None)
        return [unescaped(job) for name in names for job in self._parts.get(name, [name])]

    def _machines(self, sheet: Sheet, row: Row) -> list[str | None]:
        cell = unescaped(row.cell(sheet.columns.get("machine", len(sheet.headings))))
        if self._builder.machines.find(cell) is not None:
            return [cell]
        return [None] if not cell or cell.lower() in EVERY_MACHINE else [*surely_listed(cell)]


def _job(sheet: Sheet, row: Row) -> str:
    return unescaped(row.cell(sheet.columns["job"]))
