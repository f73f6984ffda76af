"""A planner's table, with a row for each operation, or for each machine that can do one."""

import math
from collections import Counter
from collections.abc import Iterator

from permbees.core.wording import listed
from permbees.jobshop.files.cells import read_sheet
from permbees.jobshop.files.columns import (
    NAMES,
    described,
    find_columns,
    is_shop_header,
)
from permbees.jobshop.files.machine_lists import machine_lists
from permbees.jobshop.files.operation_times import read_durations
from permbees.jobshop.files.orders import refuse_alternative_routings, split_orders
from permbees.jobshop.files.routings import Entry, jobs_of
from permbees.jobshop.files.rule_tables import RuleReader, clock_of, settings_of
from permbees.jobshop.files.side_tables import take_side_tables
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.problem import JobShop
from permbees.tables.chosen_columns import chosen_header
from permbees.tables.decimals import read_numbers
from permbees.tables.input_file import InputFile
from permbees.tables.table import Row, Table

UNHEADED = (*NAMES, "duration")


def parse_shop_table(file: InputFile) -> JobShop:
    table, document = file.table, file.document
    header, headings, columns = _layout(table)
    sheet = read_sheet(table, header, headings, columns)
    if not sheet.rows:
        raise document.error(None, "there are no rows below the headings")
    sheet.require(*NAMES, "sequence")
    refuse_alternative_routings(sheet)
    sheets = split_orders({"operations": sheet} | take_side_tables(file))
    sheet, settings = sheets["operations"], settings_of(sheets, file.options)

    lists = machine_lists(table, ((row, row.cells[columns["machine"]]) for row in sheet.rows))
    machines = [lists[row.cells[columns["machine"]]] for row in sheet.rows]
    durations, unit = read_durations(sheets, machines, Clock.of(None, settings["unit"]).unit)
    if not any(durations):
        document.warn("every duration is 0")
    times = iter(durations)
    steps = zip(sheet.rows, _steps(table, sheet.rows, columns), machines, strict=True)
    entries = [
        Entry(row, row.cells[columns["job"]], *step, machine, next(times))
        for row, step, names in steps
        for machine in names
    ]
    jobs, places = jobs_of(table, entries)
    builder = ShopBuilder(jobs, clock_of(sheets, settings, unit))
    shop = JobShop.of(RuleReader(builder, sheets, places).read(), document.stem)

    document.tell(f"operations, with {described(headings, columns)}")
    if others := [kind for kind in sheets if kind != "operations"]:
        document.notes.read_as += f"; also {listed(others)}"
    return shop.with_objective(settings["objective"] or shop.objective)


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
        if role not in columns and not (role == "duration" and "time per piece" in columns):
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
