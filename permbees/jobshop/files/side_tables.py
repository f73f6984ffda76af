"""The tables beside a shop's operations: jobs, changeovers, downtime, shifts and settings."""

from collections.abc import Mapping
from functools import partial

from permbees.family import MAIN_TABLE
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, HEADINGS, LESS_USUAL, take_notes
from permbees.tables.headings import roles
from permbees.tables.input_file import InputFile
from permbees.tables.names import only_column
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table

NAMES = {
    MAIN_TABLE: "operations operation ops routing routings tasks steps",
    "jobs": "jobs job orders workorders",
    "changeovers": "changeovers changeover changeovertimes setups setuptimes",
    "downtime": "downtime downtimes maintenance breakdowns outages unavailability",
    "shifts": "shifts shift workinghours calendar",
    "settings": "settings",
}
START, END = "start starttime startdate begin from", "end endtime enddate finish to until"
MACHINE = {"machine": f"{HEADINGS['machine']} {LESS_USUAL['machine']}"}
# For each table, the headings of the columns that it needs, and of those that it may have.
COLUMNS: dict[str, tuple[dict[str, str], dict[str, str]]] = {
    "jobs": (
        {"job": HEADINGS["job"]},
        {
            role: HEADINGS[role]
            for role in ("release", "due", "weight", "quantity", "after", "family")
        },
    ),
    "changeovers": (
        {
            "from": "from fromfamily previous previousfamily von",
            "to": "to tofamily next nextfamily nach",
            "duration": f"{HEADINGS['duration']} {HEADINGS['setup']} changeover changeovertime",
        },
        MACHINE | {"unit": HEADINGS["unit"]},
    ),
    "downtime": ({"start": START, "end": END}, MACHINE),
    "shifts": ({"days": "days day weekday weekdays", "start": START, "end": END}, MACHINE),
    "settings": ({"setting": "setting option key", "value": "value"}, {}),
}


def table_role(name: str) -> str | None:
    return next(iter(roles([name], NAMES, fillers="")), None)


def take_side_tables(file: InputFile) -> dict[str, Sheet]:
    """Those of the file's other tables that belong to a shop."""
    sheets: dict[str, Sheet] = {}
    for other in list(file.others):
        if (kind := table_role(str(other.document.sheet))) in COLUMNS and kind is not None:
            if kind in sheets:
                raise other.document.error(None, f"this is a second table of {kind}; join the two")
            options = ReadOptions(separator=file.options.separator, decimal=file.options.decimal)
            sheets[kind] = _sheet(Table(other.document, options, partial(_is_header, kind)), kind)
            file.others.remove(other)
    return sheets


def _found(kind: str, headings: list[str]) -> Mapping[str, list[int]]:
    needed, optional = COLUMNS[kind]
    others = {"job": LESS_USUAL["job"] + " name id"} if kind == "jobs" else {}
    return roles(headings, others, FILLERS) | roles(headings, needed | optional, FILLERS)


def _is_header(kind: str, row: Row) -> bool:
    return COLUMNS[kind][0].keys() <= _found(kind, row.cells).keys()


def _sheet(table: Table, kind: str) -> Sheet:
    header = max(table.head, key=lambda row: len(_found(kind, row.cells)))
    found, needed = _found(kind, header.cells), COLUMNS[kind][0]
    for role in needed:
        if role not in found:
            raise table.error(header, f"there is no {role} column; {kind} has {', '.join(needed)}")
    columns = {
        role: only_column(table, header, each, role, "rename one") for role, each in found.items()
    }
    rows = list(table.body(header, len(header.cells))) if table.head_below(header) else []
    sheet = Sheet(table, header.cells, columns, rows)
    sheet.require(*needed if kind != "settings" else ())
    take_notes(table, header.cells, set(columns.values()))
    if "machine" in COLUMNS[kind][1].keys() - columns.keys() and len(columns) < len(header.cells):
        table.document.warn("no column is headed machine, so each row holds for all machines")
    return sheet
