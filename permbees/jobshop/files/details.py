"""The columns that only describe, which are carried into the work lists and the tooltips."""

from collections.abc import Mapping, Sequence
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.routings import PlannedJob
from permbees.reading.cells.words import WHOLE_NUMBER, unescaped
from permbees.reading.sources.sheets import as_percent
from permbees.reading.table import Row

MAX_COLUMNS = 30  # of each table

Details = dict[str, Any]  # by heading


def details_of(sheets: Mapping[str, Sheet], jobs: Sequence[PlannedJob]) -> dict[str, list[Any]]:
    """Return a cell for each operation, under each heading."""
    of_job: dict[str, Details] = {}
    if table := sheets.get("jobs"):
        for row, cells in _described(table):
            name = row.cell(table.columns["job"])
            of_job[name] = _joined(of_job.get(name, {}), cells)
    by_line = {
        kind: {row.line: cells for row, cells in _described(sheets[kind])}
        for kind in {job.source for job in jobs}
    }
    operations = []
    for job in jobs:
        own = {"product": _cell(job.product or ""), "quantity": job.quantity}
        shared, rows = _joined(own, of_job.get(job.name, {})), by_line[job.source]
        for entries in job.route.values():
            cells = shared
            if entries[0].quantity is not None:
                cells = shared | {"quantity": entries[0].quantity}
            for entry in entries if rows else ():
                cells = _joined(cells, rows.get(entry.row.line, {}))
            operations.append(cells)
    headings = dict.fromkeys(name for each in operations for name in each)
    columns = {name: [each.get(name) for each in operations] for name in headings}
    columns["quantity"] = [each and tidy_number(each) for each in columns["quantity"]]
    return {name: cells for name, cells in columns.items() if cells.count(None) < len(cells)}


def _described(sheet: Sheet) -> list[tuple[Row, Details]]:
    """The rows that have any such cell."""
    columns = {
        at: heading.casefold() if heading.casefold() == "product" else heading
        for at, heading in enumerate(sheet.headings)
        if (at not in sheet.columns.values() or at == sheet.columns.get("status"))
        and heading.casefold() not in ("", "quantity")
        and not heading.startswith("Unnamed: ")  # as pandas heads its index
    }
    chosen = list(columns.items())[:MAX_COLUMNS]
    rows = (
        (row, {heading: _cell(row.cell(at)) for at, heading in chosen if row.cell(at)})
        for row in (sheet.rows if chosen else ())
    )
    return [(row, cells) for row, cells in rows if cells]


def _cell(text: str) -> Any:
    return int(text) if WHOLE_NUMBER.fullmatch(text) else unescaped(as_percent(text)) or None


def _joined(first: Details, second: Details) -> Details:
    """Two cells under one heading, such as an order's note and an operation's, both stay."""
    if not second:
        return first
    joined = dict(first)
    for heading, cell in second.items():
        earlier = joined.get(heading)
        if earlier is None:
            joined[heading] = cell
        elif str(cell) not in str(earlier).split("; ") and cell != earlier:
            joined[heading] = f"{earlier}; {cell}"
    return joined
