"""Flow shops as tables: a job in each row and a machine in each column, or the other way round."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.wording import listed
from permbees.orderings.flow_shop import FlowShop
from permbees.reading.account import account_for
from permbees.reading.cells.durations import PART, heading_unit, in_full, is_time, smallest_unit
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import as_names, counts_up, is_sum
from permbees.reading.columns import Columns, Unplanned
from permbees.reading.formats import Guess
from permbees.reading.grids import JOB, MACHINE, NO_TIME, is_job_header, is_machine_header
from permbees.reading.headings import has_word, words_in
from permbees.reading.table import MAX_TITLE_ROWS, Row, Table
from permbees.reading.values import read_spans

NAME_WORDS = "job jobs order product part item batch name id no nr auftrag"
RULE_WORDS = "due deadline release ready earliest latest weight priority quantity qty setup after"
SUM_WORDS = "total totals sum summe gesamt average"
PLAIN_WORDS = f"{NAME_WORDS} {SUM_WORDS} description note notes comment customer"
FLOW_SHOP = Columns(
    unplanned=[
        Unplanned(
            "a rule that only a table with a row for each operation can hold",
            "due(date|time)? deadline release(date|time)? ready(time)? setup(time)? after "
            "predecessors?",
        )
    ],
    describing=PLAIN_WORDS,
)


class FlowLayout(NamedTuple):
    header: Row | None
    names: int | None  # the column that names the rows
    timed: list[int]


def is_numbered(table: Table) -> bool:
    """Whether headings such as M1, or J1 over rows such as M1, stand over all its times."""
    if (header := _numbered_header(table)) is None:
        return _has_machine_rows(table)
    pattern = MACHINE if is_machine_header(header) else JOB
    timed = _layout(table).timed
    return len(timed) >= 2 and all(pattern.fullmatch(header.cell(at)) for at in timed)


def guess(table: Table) -> Guess | None:
    header, _, timed = _layout(table)
    if (
        header is None
        or not 2 <= len(timed) == len(header.cells) - 1
        or not has_word(header.cell(0), NAME_WORDS)
    ):
        return None
    kind = "a flow shop, whose jobs pass these columns' machines in turn"
    return Guess(0.4, kind, {"read_as": "flow-shop"})


def _has_machine_rows(table: Table) -> bool:
    """Whether each row is a name such as M1: and then only times."""
    rows = table.head
    are_times = all(row.numbers == len(row.cells) - 1 == rows[0].numbers > 3 for row in rows)
    return (
        len(rows) > 1
        and are_times
        and all(MACHINE.fullmatch(row.cells[0].rstrip(":")) for row in rows)
    )


def parse_table(table: Table) -> FlowShop:
    (header, names, timed), document = _layout(table), table.document
    if not timed:
        raise table.error(header or table.head[0], "expected a column of times for each machine")
    headings = header.cells if header else [""] * max(len(row.cells) for row in table.head)
    rows = list(table.body(header, len(headings)))
    is_turned = _has_machine_rows(table) or (
        header is not None
        and not is_machine_header(header)
        and (is_job_header(header) or has_word(header.cell(0), "machine machines"))
        and not MACHINE.fullmatch(header.cell(0))
    )
    fates = dict.fromkeys(timed, "time")
    if names is not None:
        fates[names] = "machine" if is_turned else "job"
    account_for(table, headings, fates, header or rows[0], FLOW_SHOP, has_header=header is not None)
    across = as_names(headings[at] or str(count) for count, at in enumerate(timed, start=1))
    down = _row_names(table, rows, names, "machine" if is_turned else "job")
    for name, count in Counter(across).most_common(1):
        if count > 1:
            raise table.error(header or rows[0], f"two columns are called {name!r}")
    times, unit = _times(table, rows, headings, timed)
    jobs, machines = (across, down) if is_turned else (down, across)
    shop = FlowShop(
        times.T if is_turned else times, labels=jobs, machines=machines, name=document.stem
    )
    shop.unit = unit
    numbers = [int(found[0]) for name in machines if (found := re.search(r"\d{1,9}", str(name)))]
    if all(MACHINE.fullmatch(str(name)) for name in machines) and numbers != sorted(numbers):
        document.warn(f"jobs pass the machines in the table's order: {listed(list(machines))}")
    row, column = ("machine", "job") if is_turned else ("job", "machine")
    document.tell(f"a flow shop, with a {row} in each row and a {column} in each column")
    return shop


def _numbered_header(table: Table) -> Row | None:
    has_machines_below = MACHINE.fullmatch(table.head[-1].cells[0])
    for row in table.head[:-1][:MAX_TITLE_ROWS]:
        if is_machine_header(row) or (has_machines_below and is_job_header(row)):
            return row
    return None


def _layout(table: Table) -> FlowLayout:
    width = len(table.head[-1].cells)
    top = next(row for row in table.head if len(row.cells) >= min(2, width))
    has_words = not top.cells[0] or not all(map(_may_be_time, top.cells[1:] or top.cells))
    has_words = has_words or top.cells[0].casefold() in (*NAME_WORDS.split(), "machine")
    has_header = has_words if table.options.header is None else table.options.header
    header = _numbered_header(table) or (top if has_header else None)
    below, headings = table.head_below(header), header.cells if header else [""] * width
    timed: list[int] = []
    others: list[int] = []
    for at, heading in enumerate(headings):
        cells = [row.cell(at) for row in below if row.cell(at).casefold() not in NO_TIME]
        is_named = bool(MACHINE.fullmatch(heading) or JOB.fullmatch(heading))
        has_times = 2 * sum(map(_may_be_time, cells)) > len(cells)
        numbers_rows = at == 0 and counts_up(cells) and (header is not None or len(cells) > 4)
        is_rule_or_sum = has_word(heading, f"{RULE_WORDS} {SUM_WORDS}")
        is_other = is_rule_or_sum or numbers_rows or _names_rows(heading, at, header)
        if cells or heading:
            (timed if is_named or (has_times and not is_other) else others).append(at)
    free = [at for at in others if not has_word(headings[at], f"{RULE_WORDS} {SUM_WORDS}")]
    named = [at for at in free if has_word(headings[at], NAME_WORDS)]
    return FlowLayout(header, next(iter(named + free), None), timed)


def _names_rows(heading: str, column: int, header: Row | None) -> bool:
    if header is None:
        return False
    if column == 0 and (not heading or has_word(heading, f"{NAME_WORDS} machine machines")):
        return True
    has_only_name_words = words_in(heading) <= {*NAME_WORDS.split(), "jobid", "jobname", "jobno"}
    return has_only_name_words and any(map(str.isalpha, heading))


def _row_names(table: Table, rows: list[Row], column: int | None, noun: str) -> Sequence[Hashable]:
    if column is None:
        return range(1, len(rows) + 1)
    names, seen = as_names(row.cell(column).removesuffix(":") for row in rows), set()
    for row, name in zip(rows, names, strict=True):
        if is_sum(name):
            raise table.error(row, f"{name!r} looks like a sum; delete or rename the row")
        if name == "" or name in seen:
            fault = f"{name!r} comes twice" if name != "" else "has no name"
            raise table.error(row, f"the {noun} {fault}; a flow shop has one row for each")
        seen.add(name)
    return names


def _times(
    table: Table, rows: list[Row], headings: list[str], timed: list[int]
) -> tuple[Floats, str | None]:
    units = [heading_unit(heading) for heading in headings]
    cells = [(row, in_full(row.cell(at), headings[at]), units[at]) for row in rows for at in timed]
    if gaps := [row for row, cell, _ in cells if cell.casefold() in NO_TIME]:
        where = table.document.at(gaps[0].line)
        table.document.warn(
            f"a cell with no time, as in {where}, is read as 0, and the job keeps its turn"
        )
    cells = [(row, "0" if cell.casefold() in NO_TIME else cell, unit) for row, cell, unit in cells]
    spans = read_spans(table, cells)
    for (row, cell, _), span in zip(cells, spans, strict=True):
        if span.amount < 0:
            raise table.error(row, f"a time cannot be {cell}")
    unit = smallest_unit(spans)
    if unit and any(span.amount and not span.unit for span in spans):
        table.document.warn(f"times with no unit are read as {unit}")
    return np.reshape([span.counted_in(unit) for span in spans], (len(rows), -1)), unit


def _may_be_time(cell: str) -> bool:
    return (
        is_number(cell) or cell.casefold() in NO_TIME or is_time(cell) or bool(PART.fullmatch(cell))
    )
