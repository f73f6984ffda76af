"""The tables beside a shop's operations: jobs, changeovers, downtime, shifts and settings."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from permbees.core.errors import unknown_name
from permbees.family_interface import MAIN_TABLE
from permbees.jobshop.files.cells import Sheet, read_sheet
from permbees.jobshop.files.columns import FILLERS, HEADINGS, LESS_USUAL
from permbees.jobshop.rules import COLUMN_RULES, TABLE_RULES
from permbees.jobshop.rules.kinds import Cell, TableRule
from permbees.tables import settings
from permbees.tables.account import account_for
from permbees.tables.chosen_columns import (
    chosen_columns,
    chosen_header,
    has_chosen_headings,
    overruled,
)
from permbees.tables.headings import Fillers, roles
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
    "settings": (settings.HEADINGS, {}),
}


def table_role(name: str) -> str | None:
    return next(iter(roles([name], NAMES, Fillers())), None)


def take_side_tables(file: InputFile) -> dict[str, Sheet]:
    """Those of the file's other tables that belong to a shop."""
    sheets: dict[str, Sheet] = {}
    for other in list(file.others):
        if (kind := table_role(other.name)) in COLUMNS and kind is not None:
            if kind in sheets:
                raise other.document.error(None, f"this is a second table of {kind}; join the two")
            other.is_header = partial(_is_header, kind, other.options)
            vars(other).pop("table", None)  # its own headings settle its separator
            sheets[kind] = _sheet(other.table, kind)
            file.others = [each for each in file.others if each is not other]
    return sheets


def _found(kind: str, headings: list[str]) -> Mapping[str, list[int]]:
    needed, optional = COLUMNS[kind]
    others = {"job": LESS_USUAL["job"] + " name id"} if kind == "jobs" else {}
    return roles(headings, others, FILLERS) | roles(headings, needed | optional, FILLERS)


def _is_header(kind: str, options: ReadOptions, row: Row) -> bool:
    has_all = COLUMNS[kind][0].keys() <= _found(kind, row.cells).keys()
    return has_all or has_chosen_headings(options, row)


def _sheet(table: Table, kind: str) -> Sheet:
    needed, optional = COLUMNS[kind]
    header = chosen_header(table) or max(table.head, key=lambda row: len(_found(kind, row.cells)))
    chosen = chosen_columns(table, header, header.cells, len(header.cells))
    for role in sorted(chosen.keys() - {*needed, *optional}):
        raise table.error(header, f"--columns: {unknown_name('role', role, [*needed, *optional])}")
    found = overruled(dict(_found(kind, header.cells)), chosen)
    if kind == "changeovers" and "duration" not in found and (square := _as_square(table)):
        return square
    for role in needed:
        if role not in found:
            advice = f"if it has another heading, give --columns {kind}.{role}=HEADING"
            raise table.error(
                header, f"there is no {role} column; {kind} has {', '.join(needed)}; {advice}"
            )
    columns = {
        role: only_column(table, header, each, role, f"choose with --columns {kind}.{role}=...")
        for role, each in found.items()
    }
    sheet = read_sheet(table, header, header.cells, columns)
    sheet.require(*needed if kind != "settings" else ())
    if "machine" in optional.keys() - columns.keys() and len(columns) + len(table.ignored) < len(
        header.cells
    ):
        table.document.warn("no column is headed machine, so each row holds for all machines")
    return sheet


def _as_square(table: Table) -> Sheet | None:
    """Changeovers from each row's family to each column's, as a row for each pair."""
    header = next((row for row in table.head if len(row.cells) > 2), None)
    if header is None:
        return None
    left = 2 if roles(header.cells[:1], MACHINE, FILLERS) else 1
    families, rows = header.cells[left:], list(table.body(header, len(header.cells)))
    if not {row.cell(left - 1) for row in rows} & set(families):
        return None
    fates = ["machine", "from"][-left:] + ["changeover to it"] * len(families)
    account_for(table, header.cells, dict(enumerate(fates)), header)
    pairs = [
        Row(row.line, [row.cell(left - 1), family, cell, *row.cells[: left - 1]])
        for row in rows
        for family, cell in zip(families, row.cells[left:], strict=False)
        if cell.casefold() not in ("", "x")
    ]
    headings = ["from", "to", header.cells[left - 1], "machine"]  # the corner may give the unit
    return Sheet(table, headings, {"from": 0, "to": 1, "duration": 2, "machine": 3}, pairs)
