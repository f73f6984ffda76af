"""The tables of machines, people and tools, and the columns that say whom an operation needs."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.errors import unknown_name
from permbees.core.options import option
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.routings import PlannedJob
from permbees.jobshop.model.needs import NeedReader, Needs
from permbees.jobshop.model.roster import Machine, Resource, Roster
from permbees.reading.cells.durations import CLOCK
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import as_names, surely_listed, unescaped
from permbees.reading.columns import Cell, Column
from permbees.reading.headings import has_word
from permbees.reading.table import Row
from permbees.reading.values import check_spelt_alike

GROUP = "groups? (machine|resource)(group|type) gruppe"
COUNT = (
    "count quantity qty (number|no|num)(of)?machines machinecount machinesavailable "
    "parallelmachines anzahl"
)
OF_WORK = "(shift|work|working|available|availability)?"
HOURS = {
    "start": Column("start", f"{OF_WORK}(start|begin|from)(time)? opens?", Cell.MOMENT, False),
    "end": Column("end", f"{OF_WORK}(end|finish|to|until)(time)? closes?", Cell.MOMENT, False),
    "days": Column("days", "(work|working|shift|week)days", Cell.DAYS, False),
}
OF_MACHINES = (
    Column("group", GROUP, Cell.NAMES, False),
    Column("count", COUNT, Cell.NUMBER, False),
    Column("efficiency", "efficiency(pct|percent|factor)? effizienz", Cell.NUMBER, False),
    *HOURS.values(),
)
OF_RESOURCES = (
    Column("group", f"{GROUP} skills? qualifications? roles? pool", Cell.NAMES, False),
    Column("count", f"{COUNT} headcount", Cell.NUMBER, False),
    *HOURS.values(),
)
LARGEST_SHARE = 5  # a larger efficiency is in percent

# For the work, and for the setup. The roles after the first are for a column of each kind.
ROLES = (("needs", "people", "tools"), ("setup needs",))
NOBODY = ("no", "none", "nobody", "0", "false")

RowNeeds = tuple[Needs, Needs]


def read_roster(sheets: Mapping[str, Sheet]) -> Roster:
    roster, rows = Roster(), list[tuple[Sheet, Row, Machine | Resource]]()
    for kind, sheet in sorted(sheets.items()):
        if kind.startswith(("machines", "resources")):  # people and tools may have a table each
            for row, record in zip(sheet.rows, _machines(sheet), strict=True):
                rows.append((sheet, row, record if kind == "machines" else Resource(*record[:3])))
    for sheet, row, given in rows:
        with sheet.table.at(row):
            roster.add(given)
    for sheet, row, given in rows:
        with sheet.table.at(row):
            roster.check_row(given.name)
    return roster


def has_hours(found: Mapping[str, list[int]], rows: Sequence[Row]) -> bool:
    cells = [row.cell(at) for at in found.get("start", ()) for row in rows]
    return "end" in found and any(CLOCK.match(cell) for cell in cells)


def with_hours_as_shifts(sheets: Mapping[str, Sheet]) -> dict[str, Sheet]:
    """A start and an end beside a machine or a person are its shift."""
    joined = dict(sheets)
    for kind, sheet in sheets.items():
        if not kind.startswith(("machines", "resources")) or "start" not in sheet.columns:
            continue
        if "shifts" in joined:
            cause = "both this and another table give working hours; keep them in one"
            raise sheet.table.document.error(None, cause)
        if "days" not in sheet.columns:
            sheet.table.document.warn("no column of working days is given, so every day is one")
        columns = {role: at for role, at in sheet.columns.items() if role in ("machine", *HOURS)}
        rows = [row for row, it in zip(sheet.rows, sheet.texts("start"), strict=True) if it]
        shifts = replace(sheet, columns=columns, rows=rows)
        joined["shifts"] = shifts.with_column(
            "days", [it or "Mon-Sun" for it in shifts.texts("days")]
        )
    return joined


def check_machines_known(roster: Roster, sheet: Sheet | None, jobs: Sequence[PlannedJob]) -> None:
    """A machine needs no row. But a slip in its name must not make a new one."""
    routes = {id(job.route): job for job in jobs}.values()
    firsts = {
        entry.machine: (job.table, entry.row)
        for job in reversed(routes)
        for entries in job.route.values()
        for entry in reversed(entries)
    }
    strays = [name for name in firsts if roster.names.find(unescaped(name)) is None]
    are_mixed = any(map(roster.lists_as_resource, firsts))
    known = [it for it in roster.names.names if are_mixed or not roster.lists_as_resource(it)]
    for name in strays:
        error = unknown_name("machine or group", name, map(str, known))
        if error.is_near_miss:
            table, row = firsts[name]
            raise table.error(row, f"{error} If it is another, give it a row among the machines")
    if len(strays) == len(firsts) and sheet and sheet.rows:
        sheet.table.document.warn("no row names a machine or group that the operations have")


def _machines(sheet: Sheet) -> Iterator[Machine]:
    groups = [
        [*map(unescaped, surely_listed(cell))] if cell else None for cell in sheet.texts("group")
    ]
    for row, own in zip(sheet.rows, groups, strict=True):
        if not row.cell(sheet.columns["machine"]):
            cause = f"the group {own[0]} is given no member" if own else "the name is missing"
            raise sheet.table.error(row, cause)
    cells = [row.cell(sheet.columns["machine"]) for row in sheet.rows]
    counts: list[Any] = [
        None if count is None else tidy_number(count) for count in sheet.numbers("count")
    ]
    are_plain = not any(groups) and all(count in (None, 1) for count in counts)
    names = as_names(cells) if are_plain else map(unescaped, cells)
    yield from map(Machine, names, counts, groups, _efficiencies(sheet))


def _efficiencies(sheet: Sheet) -> list[float | None]:
    if (column := sheet.columns.get("efficiency")) is None:
        return [None] * len(sheet.rows)
    cells, heading = [row.cell(column) for row in sheet.rows], sheet.headings[column]
    bare = [Row(row.line, [cell.rstrip("% ")]) for row, cell in zip(sheet.rows, cells, strict=True)]
    numbers = replace(sheet, rows=bare, columns={"efficiency": 0}).numbers("efficiency")
    is_told = "%" in heading or has_word(heading, "pct percent")
    shares: list[float | None] = []
    for cell, number in zip(cells, numbers, strict=True):
        is_percent = number is not None and (cell.endswith("%") or number > LARGEST_SHARE)
        if is_percent and not (is_told or cell.endswith("%")):
            sheet.table.document.warn(f"an efficiency such as {cell} is read as {cell}%")
            is_told = True
        shares.append(number / 100 if number and is_percent else number)
    return shares


def read_needs(sheet: Sheet, roster: Roster, machines: Iterable[Hashable]) -> list[RowNeeds]:
    """Return the needs of each row's work, and those of its setup."""
    if not any(role in sheet.columns for roles in ROLES for role in roles):
        return [((), ())] * len(sheet.rows)
    reader = NeedReader(roster, machines)
    read: dict[tuple[str | None, ...], Needs] = {}  # equal cells share one value, which saves time
    columns = []
    for roles in ROLES:
        cells = list(zip(*(_cells(sheet, role, roster) for role in roles), strict=True))
        for row, own in zip(sheet.rows, cells, strict=True):
            if own not in read:
                with sheet.table.at(row):
                    read[own] = reader.needs(own)
        columns.append([read[own] for own in cells])
    found = list(zip(*columns, strict=True))
    names = (
        (row, None, str(need.name))
        for row, (work, setup) in zip(sheet.rows, found, strict=True)
        for need in (*work, *setup)
    )
    check_spelt_alike(sheet.table, names)
    for doubt in dict.fromkeys(reader.doubts):
        sheet.table.document.warn(doubt)
    return found


def _cells(sheet: Sheet, role: str, roster: Roster) -> list[str | None]:
    cells = [
        None
        if text is None or (text.casefold() in NOBODY and not _is_listed(text, roster))
        else unescaped(text)
        for text in sheet.texts(role)
    ]
    if role not in ("people", "tools") or role not in sheet.columns:
        return cells
    # Worker 3 is not machine 3, and worker 0 is somebody.
    heading, texts = sheet.headings[sheet.columns[role]], sheet.texts(role)
    if all(is_number(text) and not _is_listed(text, roster) for text in texts if text):
        cells = [text and f"{heading} {text}" for text in texts]
    if (first := next(filter(None, cells), None)) and not roster.has_resources:
        sheet.table.document.warn(
            f"each name in {heading!r}, such as {first}, is read as one person or tool that serves "
            "one operation at a time; confirm that with a table of resources, "
            f"or give {option('ignore')}"
        )
    return cells


def _is_listed(name: str, roster: Roster) -> bool:
    return roster.names.find(name) is not None
