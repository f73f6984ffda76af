"""The tables of machines and of other resources, with their groups, counts and efficiencies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.errors import unknown_name
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.machine_lists import surely_listed
from permbees.jobshop.files.routings import PlannedJob
from permbees.jobshop.model.roster import Machine, Resource, Roster
from permbees.tables.headings import has_word
from permbees.tables.names import as_names, unescaped
from permbees.tables.table import Row

HEADINGS = {
    "group": "groups? (machine|resource)(group|type) gruppe",
    "count": "count quantity qty (number|no|num)(of)?machines machinecount machinesavailable "
    "parallelmachines anzahl",
    "efficiency": "efficiency(pct|percent|factor)? effizienz",
}
RESOURCE_HEADINGS = {
    "group": f"{HEADINGS['group']} skills? qualifications? roles? pool",
    "count": f"{HEADINGS['count']} headcount",
}
LARGEST_SHARE = 5  # a larger efficiency is in percent


def read_roster(sheets: Mapping[str, Sheet]) -> Roster:
    roster, rows = Roster(), list[tuple[Sheet, Row, Machine | Resource]]()
    for kind, sheet in sorted(sheets.items()):
        if kind.startswith(("machines", "resources")):  # people and tools may have a table each
            for row, record in zip(sheet.rows, _machines(sheet), strict=True):
                rows.append((sheet, row, record if kind == "machines" else Resource(*record[:3])))
    for sheet, row, given in rows:
        with sheet.at(row):
            roster.add(given)
    for sheet, row, given in rows:
        with sheet.at(row):
            roster.check_row(given.name)
    return roster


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
    for name in strays:
        error = unknown_name("machine or group", name, map(str, roster.names.names))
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
