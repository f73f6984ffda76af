"""A planner's table, with a row for each operation, or for each machine that can do one."""

import math
import re
from collections import Counter
from collections.abc import Iterator

from permbees.jobshop.files.columns import (
    FILLERS,
    LESS_USUAL,
    NAMES,
    described,
    find_columns,
    is_shop_header,
    take_notes,
)
from permbees.jobshop.files.machine_lists import machine_lists, surely_listed
from permbees.jobshop.files.routings import Entry, jobs_of
from permbees.jobshop.problem import JobShop
from permbees.tables.chosen_columns import chosen_header
from permbees.tables.decimals import read_numbers
from permbees.tables.document import quoted
from permbees.tables.durations import Span, heading_unit, read_spans, smallest_unit, unit_named
from permbees.tables.headings import roles
from permbees.tables.table import Row, Table

UNHEADED = (*NAMES, "duration")


def parse_shop_table(table: Table) -> JobShop:
    header, headings, columns = _layout(table)
    rows = list(table.body(header, len(headings)))
    for row in rows:
        for role in (*UNHEADED, "sequence"):
            if role in columns and not row.cell(columns[role]):
                raise table.error(row, f"the {role} is missing")
    lists = machine_lists(table, ((row, row.cells[columns["machine"]]) for row in rows))
    machines = [lists[row.cells[columns["machine"]]] for row in rows]
    spans, unit = _durations(table, rows, machines, headings, columns)
    durations = (span.counted_in(unit) for span in spans)
    steps = zip(rows, _steps(table, rows, columns), machines, strict=True)
    entries = [
        Entry(row, row.cells[columns["job"]], *step, machine, next(durations))
        for row, step, names in steps
        for machine in names
    ]
    shop = JobShop(jobs_of(table, entries), name=table.document.stem)
    table.document.tell(
        f"operations, with {described(headings, columns)}" + f", in {unit}" * bool(unit)
    )
    take_notes(table, headings, set(columns.values()))
    _check_parts(table, rows, headings, columns)
    return shop


def _layout(table: Table) -> tuple[Row | None, list[str], dict[str, int]]:
    header = chosen_header(table) or next(filter(is_shop_header, table.head), None)
    if header is None:
        header = table.head[0] if table.options.header else None
        if not table.options.roles:
            return header, [""] * len(UNHEADED), {role: at for at, role in enumerate(UNHEADED)}
        if table.options.header is None and not table.head[0].numbers:
            header = table.head[0]
    headings = header.cells if header else [""] * max(len(row.cells) for row in table.head)
    columns = find_columns(table, header, len(headings))
    for role in ("job", "machine", "duration"):
        if role not in columns:
            if role == "duration" and {"start", "end"} <= set(map(str.casefold, headings)):
                raise table.document.error(None, "this is a schedule, with no duration column")
            is_spare = len(columns) < len(headings)
            advice = f"; if it has another heading, give --columns {role}=HEADING" * is_spare
            raise table.error(header or table.head[0], f"there is no {role} column{advice}")
    return header, headings, columns


def _steps(
    table: Table, rows: list[Row], columns: dict[str, int]
) -> Iterator[tuple[str, float | None]]:
    """Each row's operation, and its sequence number."""
    name = columns.get("operation", columns.get("sequence"))
    if name is None:
        advice = "if one does, name it with --columns operation=HEADING"
        doubt = "no column names the operations, so each row is the next one of its job"
        table.document.warn(f"{doubt}; {advice}")
        counts = Counter[str]()
        for row in rows:
            counts[row.cells[columns["job"]]] += 1
            yield str(counts[row.cells[columns["job"]]]), None
    elif "sequence" in columns and "operation" in columns:
        cells = [Row(row.line, [row.cells[columns["sequence"]]]) for row in rows]
        numbers = read_numbers(table, lambda: iter(cells))[0].tolist()
        for row, number in zip(rows, numbers, strict=True):
            if not math.isfinite(number):
                raise table.error(row, f"a sequence number cannot be {number}")
        yield from zip((row.cells[name] for row in rows), numbers, strict=True)
    else:
        yield from ((row.cells[name], None) for row in rows)


def _durations(
    table: Table,
    rows: list[Row],
    machines: list[list[str]],
    headings: list[str],
    columns: dict[str, int],
) -> tuple[list[Span], str | None]:
    """One for each machine of each row, and the unit of the whole shop."""
    usual, cells = heading_unit(headings[columns["duration"]]), []
    for row, names in zip(rows, machines, strict=True):
        word, cell = row.cell(columns.get("unit", len(headings))), row.cells[columns["duration"]]
        if word and not unit_named(word):
            raise table.error(row, f"{quoted(word)} is no unit of time, such as minutes or hours")
        times = [cell] if cell.isdecimal() else surely_listed(cell)
        if len(times) == 1 < len(names) and re.fullmatch(r"\d++(, ?\d++)++", cell):
            if ", " not in cell and len(names) == 2 and "," in row.cells[columns["machine"]]:
                raise table.error(row, f"{quoted(cell)} may be one time or two; separate two by ;")
            times = (
                cell.replace(" ", "").split(",") if ", " in cell or cell.count(",") > 1 else times
            )
        if len(times) not in (1, len(names)):
            raise table.error(row, f"there are {len(times)} durations, but {len(names)} machines")
        unit = unit_named(word) or usual
        cells += [(row, time, unit) for time in times * (len(names) // len(times))]
    spans = read_spans(table, cells)
    unit = usual or smallest_unit(spans)
    for (row, cell, _), span in zip(cells, spans, strict=True):
        if unit and span.amount and not span.unit:
            raise table.error(row, f"{quoted(cell)} has no unit, but other durations have one")
    return spans, unit


def _check_parts(
    table: Table, rows: list[Row], headings: list[str], columns: dict[str, int]
) -> None:
    """An order of several parts is really several jobs."""
    for column in roles(headings, LESS_USUAL, FILLERS).get("job", ()):
        pairs = {(row.cells[columns["job"]], row.cell(column)) for row in rows}
        if column not in columns.values() and len(pairs) > len({job for job, _ in pairs}):
            doubt = f"{headings[column]!r} changes within a job, whose rows are still one chain"
            table.document.warn(f"{doubt}; if each is a job of its own, give each its own name")
