"""The tables beside a shop's operations: jobs, changeovers, downtime, shifts and settings."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from permbees.family_interface import MAIN_TABLE
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, HEADINGS, LESS_USUAL, take_notes
from permbees.jobshop.rules import COLUMN_RULES, TABLE_RULES
from permbees.jobshop.rules.kinds import Cell, TableRule
from permbees.tables.headings import roles
from permbees.tables.input_file import InputFile
from permbees.tables.names import only_column
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table

NAMES = {
    MAIN_TABLE: "operations operation ops routing routings tasks steps",
    "jobs": "jobs job orders workorders",
    **{rule.keyword: rule.table_names for rule in TABLE_RULES},
    "settings": "settings",
}
MACHINE = {"machine": f"{HEADINGS['machine']} {LESS_USUAL['machine']}"}

Headings = dict[str, str]  # by role


def _columns_of(rule: type[TableRule[Any, Any]]) -> tuple[Headings, Headings]:
    """A column of lengths may also have any heading of a duration or a setup."""
    needed, optional = {each.role: each.headings for each in rule.columns}, dict(MACHINE)
    for column in rule.columns:
        if column.cell is Cell.LENGTH:
            needed[column.role] += f" {HEADINGS['duration']} {HEADINGS['setup']}"
            optional["unit"] = HEADINGS["unit"]
    return needed, optional


# For each table, the headings of the columns that it needs, and of those that it may have.
COLUMNS: dict[str, tuple[Headings, Headings]] = {
    "jobs": (
        {"job": HEADINGS["job"]},
        {"quantity": HEADINGS["quantity"]}
        | {
            rule.column.role: rule.headings_in_jobs
            for rule in COLUMN_RULES
            if rule.headings_in_jobs
        },
    ),
    **{rule.keyword: _columns_of(rule) for rule in TABLE_RULES},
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
