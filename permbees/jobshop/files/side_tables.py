"""The tables beside a shop's operations: its jobs, machines, rules and settings."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from permbees.core.errors import unknown_name
from permbees.core.options import option
from permbees.jobshop.files import rosters
from permbees.jobshop.files.cells import Sheet, read_sheet
from permbees.jobshop.files.columns import (
    FILLERS,
    HEADINGS,
    LESS_USUAL,
    OPERATIONS,
    PRODUCT,
    is_shop_header,
)
from permbees.jobshop.rules import COLUMN_RULES, TABLE_RULES
from permbees.jobshop.rules.kinds import TableRule
from permbees.reading import settings
from permbees.reading.account import account_for
from permbees.reading.columns import (
    Cell,
    Column,
    Columns,
    by_id,
    chosen_columns,
    chosen_header,
    lacking,
    one_column_each,
    overruled,
)
from permbees.reading.formats import MAIN_TABLE, SECOND_TABLE, InputFile
from permbees.reading.headings import Fillers, has_word, roles, words_of
from permbees.reading.table import Row, Table

NAMES = {
    MAIN_TABLE: "operations operation ops tasks steps",
    SECOND_TABLE: "routings? processplans? arbeitsplan arbeitspläne",
    "jobs": "jobs job (work|production|customer|sales)?orders demand aufträge",
    "machines": "machines? workcent(er|re)s? workstations maschinen",
    "resources": "resources? people staff workers operators employees tools ressourcen",
    **{rule.keyword: rule.table_names for rule in TABLE_RULES},
    "settings": "settings",
}
MACHINE = f"{HEADINGS['machine']} {LESS_USUAL['machine']}"
ROSTERS = ("machines", "resources")
RESOURCE = "resources? person people operator worker employee tool mitarbeiter"
OF_JOBS = (
    Column("job", HEADINGS["job"], Cell.NAME, less_usual=f"{LESS_USUAL['job']} {PRODUCT} name id"),
    *(
        OPERATIONS.by_role[it]._replace(is_needed=False)
        for it in ("quantity", "status", "priority")
    ),
    *(
        rule.column._replace(headings=rule.headings_in_jobs, is_needed=False)
        for rule in COLUMN_RULES
        if rule.headings_in_jobs
    ),
)


def _columns_of(rule: type[TableRule[Any, Any]]) -> Iterator[Column]:
    """A column of lengths may also have any heading of a duration or a setup."""
    for column in rule.columns:
        if column.cell is Cell.LENGTH:
            others = f"{HEADINGS['duration']} {HEADINGS['setup']}"
            yield column._replace(headings=f"{column.headings} {others}")
            yield Column("unit", HEADINGS["unit"], is_needed=False)
        else:
            yield column
    yield Column("machine", f"{MACHINE} {RESOURCE} group skill who", Cell.NAMES, is_needed=False)


def _roster(headings: str, others: Iterable[Column]) -> Columns:
    return Columns([Column("machine", headings, less_usual="name id code"), *others], FILLERS)


TABLES = {
    "jobs": Columns(OF_JOBS, FILLERS),
    "orders": Columns(
        [*OF_JOBS, Column("product", PRODUCT, Cell.NAME)], FILLERS
    ),  # beside routings
    "machines": _roster(MACHINE, rosters.OF_MACHINES),
    "resources": _roster(f"{RESOURCE} machine", rosters.OF_RESOURCES),
    **{rule.keyword: Columns([*_columns_of(rule)], FILLERS) for rule in TABLE_RULES},
    "settings": settings.SETTINGS_TABLE,
}


def table_role(name: str) -> str | None:
    return next(iter(roles([name], NAMES, Fillers())), None)


def take_routings(file: InputFile) -> InputFile | None:
    """Take out the routings that stand beside a table of operations."""
    for other in file.others:
        if table_role(other.name) == SECOND_TABLE and any(map(is_shop_header, other.table.head)):
            file.others = [each for each in file.others if each is not other]
            return other
    return None


def ordered_names(file: InputFile) -> dict[str, set[str]]:
    """Return the first cells of the table of jobs by role, as if it had orders for products."""
    for other in file.others:
        if table_role(other.name) == "jobs":
            table = _table(other, "orders")
            header, found = _header_and_roles(table, "orders")
            columns = {role: by_id(header.cells, each)[0] for role, each in found.items()}
            rows = table.head_below(header)
            return {role: {row.cell(at) for row in rows} for role, at in columns.items()}
    return {}


def take_side_tables(file: InputFile, has_products: bool) -> dict[str, Sheet]:
    """Take out those of the file's other tables that belong to a shop."""
    sheets: dict[str, Sheet] = {}
    for other in list(file.others):
        if (kind := table_role(other.name)) in TABLES and kind is not None:
            if kind in sheets and kind != "resources":
                raise other.document.error(None, f"this is a second table of {kind}; join the two")
            layout = "orders" if kind == "jobs" and has_products else kind
            table = _table(other, layout)
            if kind in ROSTERS and "machine" not in _header_and_roles(table, kind)[1]:
                continue  # it is reported as not read
            sheets[f"{kind} in {other.name!r}" if kind in sheets else kind] = _sheet(table, layout)
            file.others = [each for each in file.others if each is not other]
    return sheets


def _table(file: InputFile, kind: str) -> Table:
    file.own_header = partial(_is_header, kind)
    vars(file).pop("table", None)  # its own headings settle its separator
    return file.table


def _found(kind: str, headings: list[str]) -> dict[str, list[int]]:
    found = TABLES[kind].find(headings)
    for role, others in TABLES[kind].find(headings, "less_usual").items():
        found.setdefault(
            role, [at for at in others if at not in found.get("product", ())] or others
        )
    only_batches = all(has_word(headings[at], "batch lot") for at in found.get("quantity", ()))
    if kind == "orders" and only_batches:
        found |= roles(headings, {"quantity": "units demand"}, FILLERS)
    if kind == "machines" and len(found.get("machine", ())) > 1:
        found |= _machines_and_groups(headings, found)
    return found


def _machines_and_groups(headings: list[str], found: dict[str, list[int]]) -> dict[str, list[int]]:
    """Beside a column of machines, one of work centres has their groups, or else their number."""
    counts = [at for at in found["machine"] if words_of(headings[at]) == ["machines"]]
    if counts and "count" not in found:
        return {"machine": [at for at in found["machine"] if at not in counts], "count": counts}
    centres = roles(headings, {"centre": "work(center|centre) wc"}, FILLERS).get("centre", [])
    machines = [at for at in found["machine"] if at not in found.get("group", ())]
    if own := [at for at in machines if at not in centres]:
        return {"machine": own} | ({"group": centres} if centres else {})
    return {"machine": machines or found["machine"]}


def _header_and_roles(table: Table, kind: str) -> tuple[Row, dict[str, list[int]]]:
    header = chosen_header(table) or max(table.head, key=lambda row: len(_found(kind, row.cells)))
    chosen = chosen_columns(table, header, header.cells, len(header.cells))
    known = TABLES[kind].by_role
    if "resource" in chosen:
        chosen["machine"] = chosen.pop("resource")
    if unknown := chosen.keys() - set(known):
        raise table.error(
            header, f"{option('columns')}: {unknown_name('role', min(unknown), known)}"
        )
    return header, overruled(_found(kind, header.cells), chosen)


def _is_header(kind: str, row: Row) -> bool:
    is_split = len(row.cells) > 1 or not any(mark in row.cells[0] for mark in ",;\t")
    return is_split and _found(kind, row.cells).keys() >= {*TABLES[kind].needed}


def _sheet(table: Table, kind: str) -> Sheet:
    known, (header, found) = TABLES[kind], _header_and_roles(table, kind)
    if kind == "changeovers" and "duration" not in found and (square := _as_square(table)):
        return square
    if kind in ROSTERS and not rosters.has_hours(found, table.head_below(header)):
        found = {role: each for role, each in found.items() if role not in rosters.HOURS}
    for role in (role for role in known.needed if role not in found):
        raise lacking(table, header, role, kind)
    sheet = read_sheet(table, header, header.cells, one_column_each(table, header, found, kind))
    if kind not in ("settings", *ROSTERS):
        sheet.require(*(role for role in known.needed if role != "product"))
    if "machine" in known.by_role.keys() - found.keys() and _may_name_machines(sheet):
        table.document.warn("no column is headed machine, so each row holds for all machines")
    return sheet


def _may_name_machines(sheet: Sheet) -> bool:
    return any(
        cells and not OPERATIONS.describes(sheet.headings[at], cells)
        for at, cells in sheet.other_columns().items()
    )


def _as_square(table: Table) -> Sheet | None:
    """Changeovers from each row's family to each column's, as a row for each pair."""
    header = next((row for row in table.head if len(row.cells) > 2), None)
    if header is None:
        return None
    left = 2 if "machine" in TABLES["machines"].find(header.cells[:1]) else 1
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
