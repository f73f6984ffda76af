"""The machines in each row of a table of operations, and how long it takes on each."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction

from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.routings import Time
from permbees.jobshop.model.names import Names
from permbees.reading.cells.durations import SECONDS_IN, Span, heading_unit, smallest_unit
from permbees.reading.cells.words import split_at, surely_listed
from permbees.reading.headings import has_word
from permbees.reading.table import Row, Table
from permbees.reading.values import read_spans

LENGTHS = ("duration", "time per piece")

# These also stand within names, as in "Saw, large" or "Cut/fold".
LIKELY_MARKS = (re.compile(r",|/| or | oder "), re.compile(r" "))
TOGETHER = re.compile(r"[+&]| and ")


def read_times(
    sheets: Mapping[str, Sheet], machines: Mapping[str, list[list[str]]], unit: str | None
) -> tuple[dict[str, list[Time]], str | None]:
    """Return each table's time for each machine of each row, and the shop's unit."""
    spans = {
        kind: [_spans(sheets[kind], role, names) for role in LENGTHS]
        for kind, names in machines.items()
    }
    rows = {
        kind: [row for row, each in zip(sheets[kind].rows, names, strict=True) for _ in each]
        for kind, names in machines.items()
    }
    if unit is None:
        every = [span for columns in spans.values() for each in columns for span in each if span]
        unit = _unit_of([sheets[kind] for kind in machines], every)
        for kind, (fixed, per_piece) in spans.items() if unit else ():
            for row, span in zip(rows[kind] * 2, (*fixed, *per_piece), strict=True):
                if span and span.amount and not span.unit:
                    cause = f"'{span.amount:g}' has no unit, but other durations have one"
                    raise sheets[kind].table.error(row, f"{cause}; give one with {option('unit')}")
    times = {}
    for kind, (fixed, per_piece) in spans.items():
        sheet = sheets[kind]
        rates = dict(zip((row.line for row in sheet.rows), _rates(sheet), strict=True))
        cells = zip(rows[kind], fixed, per_piece, strict=True)
        times[kind] = [_time(sheet, *each, rates[each[0].line], unit) for each in cells]
    return times, unit


def _unit_of(sheets: list[Sheet], spans: list[Span]) -> str | None:
    headings = (
        each.headings[each.columns[role]]
        for each in sheets
        for role in LENGTHS
        if role in each.columns
    )
    unit = next(filter(None, map(heading_unit, headings)), None) or smallest_unit(spans)
    with_rates = [each for each in sheets if any(each.texts("pieces per hour"))]
    if unit or not with_rates:
        return unit
    sheet = with_rates[0]
    for role in ("setup", "wait"):
        if any(span and span.amount and not span.unit for span in sheet.spans(role)):
            cause = (
                f"there are pieces per hour, but the {role} has no unit; "
                f"give one with {option('unit')}"
            )
            raise sheet.table.document.error(None, cause)
    return "hours"


def _rates(sheet: Sheet) -> list[float | None]:
    rates = sheet.numbers("pieces per hour")
    for row, rate in zip(sheet.rows, rates, strict=True):
        if rate is not None and not 0 < rate < math.inf:
            raise sheet.table.error(row, f"the pieces per hour cannot be {rate:g}")
    return rates


def _time(
    sheet: Sheet,
    row: Row,
    whole: Span | None,
    each: Span | None,
    rate: float | None,
    unit: str | None,
) -> Time:
    fixed = whole.counted_in(unit) if whole else 0
    if each and rate:
        raise sheet.table.error(
            row, "there are both a time per piece and pieces per hour; keep one"
        )
    if each or rate:
        amount, own = each or Span(1, "hours")
        ratio = Fraction(SECONDS_IN[own], SECONDS_IN[unit]) if own and unit else Fraction(1)
        return Time(fixed, amount * ratio.numerator, (rate or 1) * ratio.denominator, True)
    if not whole:
        raise sheet.table.error(row, "the duration is missing")
    return Time(fixed)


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
    """A cell has one time for all the machines, or one for each."""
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


def quantities_of(operations: Sheet, jobs: Sheet | None) -> dict[int, float]:
    """They go by each operation's line.

    Its own row goes before its job's, unless it gives a batch.
    """
    names = [row.cell(operations.columns["job"]) for row in operations.rows]
    if "quantity" not in {*operations.columns, *(jobs.columns if jobs else ())}:
        return {}
    known = Names("job", dict.fromkeys(names))
    own, listed_jobs = _given(operations, known), _given(jobs, known)
    for job, (first, *others) in listed_jobs.items():
        if others and jobs:
            cause = f"job {job} has a second quantity; see {jobs.table.document.at(first[0].line)}"
            raise jobs.table.error(others[0][0], f"{cause}, and give each job one row")
    by_line = {row.line: quantity for given in own.values() for row, quantity in given}
    rivals = [
        job
        for job in own
        if job in listed_jobs and {each for _, each in own[job]} != {listed_jobs[job][0][1]}
    ]
    if rivals and _warn_of_two_quantities(operations, rivals[0]):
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


def _warn_of_two_quantities(operations: Sheet, job: Hashable) -> bool:
    """Returns whether that of the table of jobs is used."""
    heading = operations.headings[operations.columns["quantity"]]
    is_batch = has_word(heading, "batch lot batchsize lotsize")
    winner = "the table of jobs" if is_batch else repr(heading)
    operations.table.document.warn(
        f"{heading!r} and the table of jobs give two quantities for job {job}, "
        f"and that of {winner} is used; {option('ignore')} leaves out a column"
    )
    return is_batch


def checked_quantities(sheet: Sheet) -> list[float | None]:
    quantities = sheet.numbers("quantity")
    for row, quantity in zip(sheet.rows, quantities, strict=True):
        if quantity is not None and not 0 <= quantity < math.inf:
            raise sheet.table.error(row, f"a quantity cannot be {quantity:g}")
    return quantities


def _given(sheet: Sheet | None, jobs: Names) -> dict[Hashable, list[tuple[Row, float]]]:
    found: dict[Hashable, list[tuple[Row, float]]] = {}
    if sheet is None:
        return found
    for row, quantity in zip(sheet.rows, checked_quantities(sheet), strict=True):
        if quantity is not None:
            with sheet.table.at(row):
                job = jobs.own(row.cell(sheet.columns["job"]))
            found.setdefault(job, []).append((row, quantity))
    return found


def machine_lists(table: Table, cells: Iterable[tuple[Row, str]]) -> dict[str, list[str]]:
    """The machines in each distinct cell."""
    rows = {cell: row for row, cell in reversed(list(cells))}
    lists = {cell: surely_listed(cell) for cell in rows}
    alone = {name for names in lists.values() for name in names}
    for mark in LIKELY_MARKS:
        pieces = {cell: split_at(mark, cell) for cell, names in lists.items() if names == [cell]}
        uses = Counter(name for names in pieces.values() for name in set(names) if len(names) > 1)
        recurring = {name for name, count in uses.items() if count > 1 and mark.pattern != " "}
        for cell, names in pieces.items():
            known = [name in alone for name in names]
            is_known = all(known) or (
                mark.pattern != " " and all(name in alone | recurring for name in names)
            )
            if len(names) > 1 and (is_known or _are_numbered_alike(names) or " or " in cell):
                lists[cell] = names
            elif len(names) > 1 and any(known) and mark.pattern != " ":
                table.document.warn(f"{quoted(cell)} is read as one machine; separate several by ;")
    for cell, names in lists.items():
        together = split_at(TOGETHER, cell)
        if len(together) > 1 and (set(together) <= alone or _are_numbered_alike(together)):
            cause = f"{quoted(cell)} asks for several machines at once"
            advice = "name the others under needs, or separate a choice of machines by ;"
            raise table.error(rows[cell], f"{cause}; {advice}")
        if not names:
            raise table.error(rows[cell], "the machine is missing")
    return lists


def _are_numbered_alike(names: list[str]) -> bool:
    patterns = {re.sub(r"\d+", "0", name) for name in names}
    return len(patterns) == 1 and "0" in patterns.pop()
