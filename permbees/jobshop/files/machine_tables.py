"""Tables with a column for each machine, and an operation in each row."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.jobshop.files.columns import NOT_MACHINES, OPERATIONS, find_columns, shop_roles
from permbees.jobshop.files.routings import Alternative, PlannedJob, Time, jobs_of, routes_of
from permbees.jobshop.problem import JobShop
from permbees.reading.account import account_for
from permbees.reading.cells.durations import heading_unit, smallest_unit
from permbees.reading.cells.numbers import is_number
from permbees.reading.grids import MACHINE, NO_TIME
from permbees.reading.headings import has_word
from permbees.reading.table import MAX_TITLE_ROWS, Row, Table
from permbees.reading.values import read_spans

SEPARATED = re.compile(r"[a-z]*+[\W_]*+([0-9]{1,9})[^0-9]++([0-9]{1,9})\W?", re.IGNORECASE)
HALVED = re.compile(r"j[\W_]*+([0-9]{2})([0-9]{2})", re.IGNORECASE)
JOINED = re.compile(r"op?[\W_]*+([0-9]{2,9})", re.IGNORECASE)


class ByMachine(NamedTuple):
    header: Row
    machines: list[int]
    has_operations: bool  # and not whole jobs, in its rows


def find_by_machine(table: Table) -> ByMachine | None:
    for header in table.head[:MAX_TITLE_ROWS]:
        below, found = table.head_below(header), shop_roles(header.cells)
        if not below or "machine" in found or "duration" in found or header.numbers > 1:
            continue
        if "time per piece" in found or "pieces per hour" in found:
            continue
        taken = {column for each in found.values() for column in each}
        timed = [
            at
            for at, heading in enumerate(header.cells)
            if heading
            and at not in taken
            and not has_word(heading, NOT_MACHINES)
            and 2 * sum(_is_time(row.cell(at)) for row in below) > len(below)
        ]
        numbered = [at for at, heading in enumerate(header.cells) if MACHINE.fullmatch(heading)]
        names = {row.cells[0] for row in below}
        if names & set(header.cells[1:]):  # the same labels both ways make a matrix
            return None
        has_steps = "operation" in found or "sequence" in found
        has_steps = has_steps or all(re.fullmatch(r"O[\d,_]{2,}", name) for name in names)
        has_steps = has_steps or _count_steps([row.cells[0] for row in below])
        is_plain = len(numbered) >= 2 and set(timed) <= set(numbered)
        if len(numbered) >= 2 and (has_steps or is_plain):
            return ByMachine(
                header, numbered if is_plain else sorted({*timed, *numbered}), has_steps
            )
        if len(timed) >= 2 and has_steps and "job" in found and _has_gaps(below, timed):
            return ByMachine(header, timed, has_steps)
    return None


def parse_by_machine(table: Table, layout: ByMachine) -> JobShop:
    header, headings = layout.header, layout.header.cells
    columns = find_columns(table, header, len(headings))
    name = columns.get("operation", columns.get("sequence", 0))
    fates = dict.fromkeys(layout.machines, "time on this machine") | {name: "operation"}
    fates |= {columns["job"]: "job"} if "job" in columns else {}
    account_for(table, headings, fates, header, OPERATIONS)
    rows = list(table.body(header, len(headings)))
    jobs = (
        _filled_down(table, rows, columns["job"]) if "job" in columns else _jobs(table, rows, name)
    )
    cells = [(row, job, at) for row, job in zip(rows, jobs, strict=True) for at in layout.machines]
    cells = [each for each in cells if each[0].cell(each[2]).casefold() not in NO_TIME]
    spans = read_spans(
        table, [(row, row.cell(at), heading_unit(headings[at])) for row, _, at in cells]
    )
    unit = smallest_unit(spans)
    entries = [
        Alternative(row, job, row.cell(name), None, headings[at], Time(span.counted_in(unit)))
        for (row, job, at), span in zip(cells, spans, strict=True)
    ]
    if not table.options.literal and any(entry.time.fixed in (0, -1) for entry in entries):
        entries = [entry for entry in entries if entry.time.fixed not in (0, -1)]
        doubt = "a time of 0 or -1 is read as a machine that cannot do the operation"
        table.document.warn(f"{doubt}; {option('literal', True)} takes the numbers as they stand")
    lines = {entry.row.line for entry in entries}
    for row in rows:
        if row.line not in lines or not row.cell(name):
            raise table.error(row, "an operation needs a name, and a time on some machine")
    if not {"operation", "sequence"} & columns.keys() and not rows[0].cell(name).startswith("O"):
        table.document.warn(
            f"{quoted(rows[0].cell(name))} is read as an operation, which any one of the machines "
            f"does; if it is a job that passes them all, add {option('read_as', 'flow-shop')}"
        )
    unlike = [repr(headings[at]) for at in layout.machines if not MACHINE.fullmatch(headings[at])]
    if 0 < len(unlike) <= len(layout.machines) - 2:
        table.document.warn(
            f"{listed(unlike)} is read as a machine; if it is none, {option('ignore')} it"
        )
    table.document.tell("an operation in each row, with its time on each machine that can do it")
    routes = routes_of(table, entries)
    planned = [PlannedJob(job, "operations", table, route) for job, route in routes.items()]
    return JobShop(jobs_of(planned), name=table.document.stem, unit=unit)


def _count_steps(names: list[str]) -> bool:
    """Whether names such as J1-2 or j0102 count each job's operations from 1."""
    found = [SEPARATED.fullmatch(name) or HALVED.fullmatch(name) for name in names]
    steps = [(each[1], int(each[2])) for each in found if each]
    counts = [[step for _, step in own] for _, own in groupby(steps, key=lambda each: each[0])]
    are_counted = all(own == list(range(1, len(own) + 1)) for own in counts)
    return len(steps) == len(names) > len(counts) > 1 and are_counted


def _is_time(cell: str) -> bool:
    return is_number(cell) or cell.casefold() in NO_TIME


def _has_gaps(rows: list[Row], columns: list[int]) -> bool:
    """Without gaps, two columns of numbers could be anything, such as a machine and its time."""
    cells = [row.cell(at) for row in rows for at in columns]
    has_times = all(any(is_number(row.cell(at)) for row in rows) for at in columns)
    return has_times and not all(map(is_number, cells))


def _filled_down(table: Table, rows: list[Row], column: int) -> Iterator[str]:
    """Printed tables name a job only in its first row."""
    job = ""
    for row in rows:
        if not (job := row.cell(column) or job):
            raise table.error(row, "the job is missing")
        yield job


def _jobs(table: Table, rows: list[Row], column: int) -> Iterator[str]:
    """Read the job from a name such as O1,2 or O12, where each job counts its steps from 1."""
    job, count = "", 0
    for row in rows:
        name = row.cell(column)
        digits = joined[1] if (joined := JOINED.fullmatch(name)) else ""
        if separated := SEPARATED.fullmatch(name) or HALVED.fullmatch(name):
            job = separated[1]
        elif job and digits == f"{job}{count + 1}":
            count += 1
        elif digits.endswith("1"):
            job, count = digits[:-1], 1
        else:
            cause = f"{quoted(name)} does not say which job it belongs to; add a job column"
            raise table.error(row, cause)
        yield job
