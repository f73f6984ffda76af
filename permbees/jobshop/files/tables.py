"""A planner's table of operations."""

from collections.abc import Hashable, Iterator

import numpy as np

from permbees.core.errors import InputError
from permbees.jobshop.problem import LONGEST_DURATION, JobShop
from permbees.tables.decimals import read_numbers
from permbees.tables.headings import roles
from permbees.tables.names import as_names, check_spelt_alike, only_column
from permbees.tables.table import Row, Table, is_number

HEADINGS = {
    "job": "job order workorder auftrag",
    "operation": "operation op step task arbeitsgang",
    "machine": "machine resource workstation workcenter workcentre maschine",
    "duration": "duration time processingtime minutes hours dauer",
    "start": "start starttime begin",
    "end": "end endtime finish finishtime",
}
FILLERS = "id no nr number name in min mins minutes h hours s seconds days"
NAMES = ("job", "operation", "machine")


def is_shop_header(row: Row) -> bool:
    return len({*NAMES, "duration"} & roles(row.cells, HEADINGS, FILLERS).keys()) >= 3


def parse_shop_table(table: Table) -> JobShop:
    rows, durations = read_operations(table, ("duration",))
    check_spelt_alike(table, ((row, None, row.cells[0]) for row in rows))
    check_spelt_alike(table, ((row, row.cells[0], row.cells[1]) for row in rows))
    check_spelt_alike(table, ((row, None, row.cells[2]) for row in rows))
    jobs: dict[Hashable, dict[Hashable, dict[Hashable, float]]] = {}
    names = zip(*(as_names(row.cells[column] for row in rows) for column in range(3)), strict=True)
    for row, (job, operation, machine), (duration,) in zip(rows, names, durations, strict=True):
        if not 0 <= duration <= LONGEST_DURATION:
            raise table.error(row, f"a duration cannot be {duration:g}")
        alternatives = jobs.setdefault(job, {}).setdefault(operation, {})
        if machine in alternatives:
            cause = f"job {job}, operation {operation} has machine {machine} twice; "
            raise table.error(row, cause + "give each operation of a job its own name or number")
        alternatives[machine] = duration
    for job, operations in jobs.items():  # numbers give the order, and else the rows do
        if all(is_number(str(operation)) for operation in operations):
            jobs[job] = dict(sorted(operations.items(), key=lambda item: _as_float(item[0])))
    return JobShop(jobs, name=table.document.stem)


def read_operations(table: Table, times: tuple[str, ...]) -> tuple[list[Row], list[list[float]]]:
    """Rows of the three names and then the times, and those times as numbers."""
    wanted = (*NAMES, *times)
    header = next(filter(is_shop_header, table.head), None)
    if header is None:
        if table.options.read_as != "shop":
            raise table.error(table.head[0], f"expected the headings {', '.join(wanted)}")
        columns, width = list(range(len(wanted))), len(wanted)
        header = table.head[0] if table.options.header else None
    else:
        found, width = roles(header.cells, HEADINGS, FILLERS), len(header.cells)
        for role in wanted:
            if role not in found:
                raise table.error(header, f"there is no {role} column")
        columns = [only_column(table, header, found[role], role, "rename one") for role in wanted]

    rows = []
    for row in table.rows(after=header):
        if len(row.cells) > width:
            raise table.error(row, f"there are {len(row.cells)} cells, but {width} columns")
        for role, column in zip(wanted, columns, strict=True):
            if not row.cell(column):
                raise table.error(row, f"the {role} is missing")
        rows.append(Row(row.line, [row.cells[column] for column in columns]))
    if not rows:
        raise InputError(f"{table.document.path}: there are no rows below the headings")

    def cells() -> Iterator[Row]:
        return (Row(row.line, row.cells[3:]) for row in rows)

    numbers = read_numbers(table, cells)[0]
    if not np.isfinite(numbers).all():
        index = int(np.isfinite(numbers).argmin())
        raise table.error(rows[index // len(times)], f"a time cannot be {numbers[index]}")
    plain = [int(n) if n.is_integer() and abs(n) < 2**53 else n for n in numbers.tolist()]
    return rows, [plain[start : start + len(times)] for start in range(0, len(plain), len(times))]


def _as_float(name: Hashable) -> float:
    try:
        return float(str(name).replace(",", "."))
    except ValueError:
        return np.inf
