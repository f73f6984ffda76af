"""What an order's status and its priority mean for the plan."""

import re
from collections.abc import Mapping
from dataclasses import replace

from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.jobshop.files.cells import Sheet
from permbees.reading.columns import is_finished, or_ignore
from permbees.reading.headings import words_of
from permbees.reading.table import Row

HELD = re.compile("(on.?)?hold|blocked|paused|suspended|gesperrt", re.IGNORECASE)
WEIGHTS = {
    1: "low lowest verylow minor niedrig baja",
    2: "normal medium med standard regular mittel media",
    4: "high important major hoch alta",
    8: "urgent rush critical highest veryhigh asap emergency dringend eilig urgente",
}
WEIGHT_OF = {word: weight for weight, words in WEIGHTS.items() for word in words.split()}
RANK = re.compile(r"p?(\d{1,9}(?:[.,]\d+)?)(?:\W+[^\W\d]+)?|([a-e])")  # as 1, P1, 1-High or A


def without_finished(sheets: Mapping[str, Sheet]) -> dict[str, Sheet]:
    """A finished row of the table of jobs takes the job's operations with it."""
    finished = {kind: _finished_rows(sheet) for kind, sheet in sheets.items()}
    if not any(finished.values()):
        return dict(sheets)
    gone = {_job(sheets["jobs"], row) for row in finished.get("jobs", ())}
    if operations := sheets.get("operations"):
        done = {row.line for row in finished["operations"]}
        going_on = {_job(operations, row) for row in operations.rows if row.line not in done}
        gone |= {_job(operations, row) for row in finished["operations"]} - going_on
    left = dict(sheets)
    for kind in sheets.keys() & {"operations", "jobs"}:
        sheet, lines = sheets[kind], {row.line for row in finished[kind]}
        rows = [it for it in sheet.rows if it.line not in lines and _job(sheet, it) not in gone]
        parts = {order: [it for it in own if it not in gone] for order, own in sheet.parts.items()}
        left[kind] = replace(sheet, rows=rows, parts=parts | {job: [] for job in gone})
        if names := dict.fromkeys(_name(sheet, row, gone) for row in finished[kind]):
            sheet.table.document.leave_out(
                f"what is finished or cancelled ({listed([*names], 10)})"
            )
    work = [left[kind] for kind in ("operations", "jobs") if kind in left]
    if not any(sheet.rows for sheet in (work if "routings" in left else work[:1])):
        sheet = next(sheets[kind] for kind, rows in finished.items() if rows)
        advice = option("ignore", sheet.headings[sheet.columns["status"]])
        cause = f"every order is finished or cancelled; to plan them all the same, add {advice}"
        raise sheet.table.document.error(None, cause)
    return left


def _finished_rows(sheet: Sheet) -> list[Row]:
    if "status" not in sheet.columns:
        return []
    cells = sheet.texts("status")
    rows = [(row, cell) for row, cell in zip(sheet.rows, cells, strict=True) if cell]
    if held := dict.fromkeys(_job(sheet, row) for row, cell in rows if HELD.fullmatch(cell)):
        doubt = f"what is on hold is planned like the rest: {listed([*held], 10)}"
        sheet.table.document.warn(f"{doubt}; a release date holds a job back")
    return [row for row, cell in rows if is_finished(cell)]


def _job(sheet: Sheet, row: Row) -> str:
    return row.cell(sheet.columns["job"])


def _name(sheet: Sheet, row: Row, whole_jobs: set[str]) -> str:
    job, step = _job(sheet, row), sheet.columns.get("operation", sheet.columns.get("machine", 0))
    return job if job in whole_jobs else f"{row.cell(step)} of {job}"


def with_priorities_as_weights(sheets: Mapping[str, Sheet]) -> dict[str, Sheet]:
    """Where there are weights, those count and the priorities only describe."""
    has_weights = any(any(sheet.texts("weight")) for sheet in sheets.values())
    has_due_dates = any(any(sheet.texts("due")) for sheet in sheets.values())
    changed = dict(sheets)
    for kind, sheet in sorted(sheets.items()):  # those of the jobs come first
        document = sheet.table.document
        if not any(sheet.texts("priority")):
            continue
        if has_weights:
            columns = dict(sheet.columns)
            document.notes.carried.append(document.within(sheet.headings[columns.pop("priority")]))
            changed[kind] = replace(sheet, columns=columns)
            continue
        changed[kind], has_weights = sheet.with_column("weight", _weights(sheet)), True
        if not has_due_dates:
            document.warn(
                f"with no due dates, priorities count only with {option('objective', 'flow-time')}"
            )
    return changed


def _weights(sheet: Sheet) -> list[str]:
    """A job with no priority is normal, or of the last rank."""
    heading, cells = sheet.headings[sheet.columns["priority"]], sheet.texts("priority")
    given = {cell: row for row, cell in zip(sheet.rows, cells, strict=True) if cell}
    ranks = {cell: RANK.fullmatch(cell.casefold()) for cell in given}
    if all(ranks.values()):
        numbers = {
            cell: float(it[1].replace(",", ".")) if it[1] else ord(it[2])
            for cell, it in ranks.items()
            if it
        }
        order = sorted(set(numbers.values()), reverse=True)
        places = {number: place for place, number in enumerate(order, start=1)}
        weights, usual = {cell: places[number] for cell, number in numbers.items()}, 1
        if len(order) > 1:
            doubt = f"in {heading!r}, {min(numbers, key=numbers.__getitem__)} is the most urgent"
            advice = f"if higher is more urgent, add {option('columns', {'weight': heading})}"
            sheet.table.document.warn(f"{doubt}; {advice}")
    else:
        weights = {cell: WEIGHT_OF.get("".join(words_of(cell)), 0) for cell in given}
        usual = WEIGHT_OF["normal"]
        if unknown := next((cell for cell in given if not weights[cell]), None):
            cause = f"{quoted(unknown)} is no priority, such as low, normal, high or urgent"
            raise sheet.table.error(given[unknown], f"{cause}; {or_ignore(heading)}")
    ranked = {_job(sheet, row) for row, cell in zip(sheet.rows, cells, strict=True) if cell}
    return [
        str(weights[cell]) if cell else "" if _job(sheet, row) in ranked else str(usual)
        for row, cell in zip(sheet.rows, cells, strict=True)
    ]
