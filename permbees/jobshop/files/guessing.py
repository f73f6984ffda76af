"""Which columns would make a shop of a table whose headings say nothing."""

from itertools import groupby

from permbees.family_interface import Guess
from permbees.jobshop.files.columns import shop_roles
from permbees.tables.durations import CLOCK
from permbees.tables.input_file import InputFile
from permbees.tables.names import counts_up
from permbees.tables.table import is_number

MAX_COLUMNS = 50


def guess_shop(file: InputFile) -> Guess | None:
    """A job's rows stand together, machines recur across jobs, and the last numbers are times."""
    head = file.table.head
    width = len(head[-1].cells)
    top = next(row for row in head if len(row.cells) >= min(3, width))
    has_header = not top.numbers
    rows = file.table.head_below(top if has_header else None)
    if len(rows) < 2 or not 3 <= width <= MAX_COLUMNS:
        return None
    columns = [[row.cell(at) for row in rows] for at in range(width)]
    headings = top.cells[:width] if has_header else []
    known = {role: each[0] for role, each in shop_roles(headings).items()}
    found: dict[str, int] = {
        role: known[role] for role in ("job", "operation", "machine", "duration") if role in known
    }
    likelihood = 0.3 + 0.15 * len(found)
    tests = {
        "duration": _are_times,
        "job": _stand_together,
        "operation": _are_steps,
        "machine": _recur,
    }
    for role, test in tests.items():
        free = [at for at in range(width) if at not in {*known.values(), *found.values()}]
        fitting = [
            at
            for at in free
            if test(columns[at], columns[found["job"]] if "job" in found else None)
        ]
        if role not in found and fitting:
            found[role] = fitting[0 if role in ("job", "operation") else -1]
    if "duration" not in found:
        return None
    if not {"job", "machine"} <= found.keys():
        has_steps = any(map(counts_up, columns)) and not all(map(is_number, rows[0].cells))
        names = dict(zip(("job", "operation", "machine", "duration"), "ABCD", strict=True))
        return (
            Guess(0.1, "a shop, for which A to D stand for its headings", {"columns": names})
            if has_steps
            else None
        )
    is_named = has_header and all(
        top.cells.count(top.cell(at)) == 1 and "," not in top.cell(at) for at in found.values()
    )
    order = [role for role in ("job", "operation", "machine", "duration") if role in found]
    chosen = {role: top.cell(found[role]) if is_named else found[role] + 1 for role in order}
    return Guess(likelihood + 0.2, "a shop", {"columns": chosen})


def _are_times(cells: list[str], _: list[str] | None) -> bool:
    return all(is_number(cell) or CLOCK.fullmatch(cell) for cell in cells) and not counts_up(cells)


def _stand_together(cells: list[str], _: list[str] | None) -> bool:
    return 1 < len(set(cells)) == len(list(groupby(cells))) < len(cells)


def _are_steps(cells: list[str], jobs: list[str] | None) -> bool:
    """Each job's first has the same name, and no job's come out of order."""
    if jobs is None:
        return False
    own = [
        [cell for _, cell in each]
        for _, each in groupby(zip(jobs, cells, strict=True), key=lambda pair: pair[0])
    ]
    are_numbers = all(map(str.isdecimal, cells))
    return (
        are_numbers
        and len({each[0] for each in own}) == 1
        and all(each == sorted(each, key=int) for each in own)
    )


def _recur(cells: list[str], _: list[str] | None) -> bool:
    return 1 < len(set(cells)) < len(cells) and not any(
        "." in cell and is_number(cell) for cell in cells
    )
