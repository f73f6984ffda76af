"""How long each row of a table of operations takes on each of its machines."""

import math
import re
from collections.abc import Hashable, Mapping

from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.machine_lists import surely_listed
from permbees.jobshop.model.names import Names
from permbees.tables.document import quoted
from permbees.tables.durations import Span, heading_unit, read_spans, smallest_unit
from permbees.tables.headings import has_word
from permbees.tables.table import Row

ROLES = ("duration", "time per piece")


def read_durations(
    sheets: Mapping[str, Sheet], machines: list[list[str]], unit: str | None
) -> tuple[list[float], str | None]:
    """One for each machine of each row, and the unit of the whole shop, unless that is given."""
    sheet = sheets["operations"]
    rows = [row for row, names in zip(sheet.rows, machines, strict=True) for _ in names]
    fixed, per_piece = (_spans(sheet, role, machines) for role in ROLES)
    if unit is None:
        headings = (sheet.headings[sheet.columns[role]] for role in ROLES if role in sheet.columns)
        unit = next(filter(None, map(heading_unit, headings)), None)
        unit = unit or smallest_unit([span for span in (*fixed, *per_piece) if span])
        for row, span in zip(rows * 2, (*fixed, *per_piece), strict=True):
            if unit and span and span.amount and not span.unit:
                cause = f"'{span.amount:g}' has no unit, but other durations have one"
                raise sheet.table.error(row, f"{cause}; give one with --unit")
    quantities = _quantities(sheets)
    if quantities and not any(per_piece):
        sheet.table.document.warn("the quantity is not multiplied, as there is no time per piece")
    durations = []
    for row, whole, each in zip(rows, fixed, per_piece, strict=True):
        if not (whole or each):
            raise sheet.table.error(row, "the duration is missing")
        if each and row.line not in quantities:
            raise sheet.table.error(row, "there is a time per piece, but no quantity")
        total = whole.counted_in(unit) if whole else 0
        if each:
            total += Span(each.amount * quantities[row.line], each.unit).counted_in(unit)
            total = Span(float(f"{total:.15g}"), None).counted_in(None)
        durations.append(total)
    return durations, unit


def _spans(sheet: Sheet, role: str, machines: list[list[str]]) -> list[Span | None]:
    cells: list[tuple[Row, str | None, str | None]] = []
    for row, cell, unit, names in zip(
        sheet.rows, sheet.texts(role), sheet.units(role), machines, strict=True
    ):
        times = _times(sheet, row, cell, len(names)) if cell and not cell.isdecimal() else [cell]
        cells += [(row, time, unit) for time in times * (len(names) // len(times))]
    spans = iter(read_spans(sheet.table, [(row, time, unit) for row, time, unit in cells if time]))
    return [next(spans) if time else None for _, time, _ in cells]


def _times(sheet: Sheet, row: Row, cell: str, machines: int) -> list[str | None]:
    """One for all the machines, or one for each."""
    times = surely_listed(cell)
    if len(times) == 1 < machines and re.fullmatch(r"\d++(, ?\d++)++", cell):
        if ", " in cell or cell.count(",") > 1:
            times = cell.replace(" ", "").split(",")
        elif machines == 2 and "," in row.cells[sheet.columns["machine"]]:
            raise sheet.table.error(
                row, f"{quoted(cell)} may be one time or two; separate two by ;"
            )
    if len(times) not in (1, machines):
        raise sheet.table.error(row, f"there are {len(times)} durations, but {machines} machines")
    return [*times]


def _quantities(sheets: Mapping[str, Sheet]) -> dict[int, float]:
    """By the line of each operation. Its own row goes before its job's, unless it gives a batch."""
    operations = sheets["operations"]
    names = [row.cell(operations.columns["job"]) for row in operations.rows]
    jobs = Names("job", dict.fromkeys(names))
    own, listed_jobs = (_given(sheets.get(kind), jobs) for kind in ("operations", "jobs"))
    for job, (first, *others) in listed_jobs.items():
        if others:
            table = sheets["jobs"].table
            cause = f"job {job} has a second quantity; see {table.document.at(first[0].line)}"
            raise table.error(others[0][0], f"{cause}, and give each job one row")
    by_line = {row.line: quantity for given in own.values() for row, quantity in given}
    rivals = [
        job
        for job in own
        if job in listed_jobs and {each for _, each in own[job]} != {listed_jobs[job][0][1]}
    ]
    if rivals:
        heading = operations.headings[operations.columns["quantity"]]
        is_batch = has_word(heading, "batch lot batchsize lotsize")
        winner = "the table of jobs" if is_batch else repr(heading)
        doubt = f"{heading!r} and the table of jobs give two quantities for job {rivals[0]}"
        operations.table.document.warn(
            f"{doubt}, and that of {winner} is used; --ignore leaves out a column"
        )
        if is_batch:
            by_line = {
                row.line: each for job in own if job not in listed_jobs for row, each in own[job]
            }
    for row, job in zip(operations.rows, names, strict=True):
        given = listed_jobs.get(job) or own.get(job)
        if given and row.line not in by_line:
            if len({each for _, each in given}) > 1:
                raise operations.table.error(
                    row, f"the quantity is missing, and job {job} has several"
                )
            by_line[row.line] = given[0][1]
    return by_line


def _given(sheet: Sheet | None, jobs: Names) -> dict[Hashable, list[tuple[Row, float]]]:
    found: dict[Hashable, list[tuple[Row, float]]] = {}
    if sheet is None:
        return found
    for row, quantity in zip(sheet.rows, sheet.numbers("quantity"), strict=True):
        if quantity is not None:
            if not 0 <= quantity < math.inf:
                raise sheet.table.error(row, f"a quantity cannot be {quantity:g}")
            with sheet.at(row):
                found.setdefault(jobs.own(row.cell(sheet.columns["job"])), []).append(
                    (row, quantity)
                )
    return found
